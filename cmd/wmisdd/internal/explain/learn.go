package explain

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/poly"
)

// Limits on learning: rounds, literals tried in each, the predicates in one
// conflict, and the SDD work in all.
const rounds, stepsPerRound, maxConflict, learningWork = 32, 2000, 48, 1 << 21

// learn returns the root without some of the models that have no volume.
//
// A search meets the same conflict again under each assignment of the variables
// that lie between its predicates. A clause in the SDD rules them all out at once.
func (l *lister) learn(ctx context.Context) (compile.Node, error) {
	m, root := l.manager, l.root
	m.SetLimit(m.Work() + learningWork)
	for round := range rounds {
		conflicts, err := l.conflicts(ctx, root)
		if round == 0 && len(conflicts) > 0 {
			conflicts = append(l.pairs(), conflicts...)
		}
		for i := 0; i < len(conflicts) && err == nil; i++ {
			var literals []compile.Node
			for _, literal := range conflicts[i] {
				literals = append(literals, m.Literal(literal.Var, literal.Positive))
			}
			var next compile.Node
			if next, err = m.AndAll(ctx, literals); err == nil {
				next, err = m.And(ctx, root, next.Not())
			}
			if err == nil {
				root = next
			}
		}
		if len(conflicts) == 0 && err == nil || errors.Is(err, compile.ErrLimit) {
			break
		} else if err != nil {
			return root, err
		}
	}
	return root, nil
}

// pairs returns the conflicts between two predicates that share a real.
func (l *lister) pairs() (conflicts [][]compile.Literal) {
	pruner, steps := l.newPruner(), 4*stepsPerRound
	earlier := map[poly.Var][]compile.Var{}
	for i, p := range l.variables {
		for _, x := range p.negative.Vars() {
			for _, v := range earlier[x] {
				for signs := 0; signs < 4 && steps > 0; signs, steps = signs+1, steps-1 {
					pair := []compile.Literal{{Var: v, Positive: signs < 2}, {Var: compile.Var(i), Positive: signs%2 == 0}}
					if pruner.keep(pair[:1]) && !pruner.keep(pair) {
						conflicts = append(conflicts, pair)
					}
				}
				if steps == 0 {
					return conflicts
				}
			}
			earlier[x] = append(earlier[x], compile.Var(i))
		}
	}
	return conflicts
}

// conflicts returns the distinct ones that a short search of an SDD meets.
func (l *lister) conflicts(ctx context.Context, root compile.Node) (conflicts [][]compile.Literal, err error) {
	pruner, steps, seen := l.newPruner(), stepsPerRound, map[string]bool{}
	keep := func(prefix []compile.Literal) bool {
		if steps--; steps < 0 {
			return false
		} else if pruner.keep(prefix) {
			return true
		}
		steps -= maxConflict
		if c := l.conflict(prefix); c != nil && !seen[fmt.Sprint(c)] {
			seen[fmt.Sprint(c)], conflicts = true, append(conflicts, c)
		}
		return false
	}
	var first []compile.Literal
	for model, err := range l.manager.Models(ctx, root, keep) {
		if err != nil {
			return nil, err
		} else if first == nil {
			first = slices.Clone(model)
		}
		if steps--; steps < 0 {
			break
		}
	}
	// Some conflicts take more than ranges to see.
	first = slices.DeleteFunc(first, func(literal compile.Literal) bool { return l.variables[literal.Var].negative.Degree() != 1 })
	if c := shrunk(first, func(literals []compile.Literal) bool { return l.isNull(ctx, literals) }); c != nil {
		conflicts = append(conflicts, c)
	}
	return conflicts, context.Cause(ctx)
}

// conflict returns few literals of a pruned prefix that contradict each other, if
// those that share a real with the last one are enough.
func (l *lister) conflict(prefix []compile.Literal) []compile.Literal {
	reals := l.variables[prefix[len(prefix)-1].Var].negative.Vars()
	near := slices.DeleteFunc(slices.Clone(prefix), func(literal compile.Literal) bool {
		return !slices.ContainsFunc(l.variables[literal.Var].negative.Vars(), func(x poly.Var) bool { return slices.Contains(reals, x) })
	})
	pruner := l.newPruner()
	return shrunk(near, func(literals []compile.Literal) bool {
		for i := range literals {
			if !pruner.keep(literals[:i+1]) {
				return true
			}
		}
		return false
	})
}

// shrunk returns some of the literals, none of which can be spared for them to
// contradict each other. It returns nil if they do not, or are too many.
func shrunk(literals []compile.Literal, contradict func([]compile.Literal) bool) []compile.Literal {
	if len(literals) == 0 || len(literals) > maxConflict || !contradict(literals) {
		return nil
	}
	for i := len(literals) - 1; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(literals), i, i+1); contradict(fewer) {
			literals = fewer
		}
	}
	return literals
}
