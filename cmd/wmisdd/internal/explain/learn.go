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
const rounds, stepsPerRound, maxConflict, learningWork = 32, 2000, 32, 1 << 21

// learn returns the root without some of the models that have no volume.
//
// A search meets the same conflict again under each assignment of the variables
// that lie between its predicates. A clause in the SDD rules them all out at once.
func (l *lister) learn(ctx context.Context) (compile.Node, error) {
	m, root := l.manager, l.root
	m.SetLimit(m.Work() + learningWork)
	for range rounds {
		conflicts, err := l.conflicts(ctx, root)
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
	for _, err = range l.manager.Cubes(ctx, root, keep) {
		if steps--; err != nil || steps < 0 {
			break
		}
	}
	return conflicts, err
}

// conflict returns few literals of a pruned prefix that contradict each other, if
// those that share a real with the last one are enough.
func (l *lister) conflict(prefix []compile.Literal) []compile.Literal {
	reals := l.variables[prefix[len(prefix)-1].Var].negative.Vars()
	near := slices.DeleteFunc(slices.Clone(prefix), func(literal compile.Literal) bool {
		return !slices.ContainsFunc(l.variables[literal.Var].negative.Vars(), func(x poly.Var) bool { return slices.Contains(reals, x) })
	})
	pruner := l.newPruner()
	contradict := func(literals []compile.Literal) bool {
		for i := range literals {
			if !pruner.keep(literals[:i+1]) {
				return true
			}
		}
		return false
	}
	if len(near) > maxConflict || !contradict(near) {
		return nil
	}
	for i := len(near) - 2; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(near), i, i+1); contradict(fewer) {
			near = fewer
		}
	}
	return near
}
