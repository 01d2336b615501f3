package circuit

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/layout"
	"github.com/wmisdd/wmisdd/poly"
)

// used returns the variables that the vtree needs: those of the formulas in order
// of appearance, and then the others whose two functions may not add up to 1.
func (c *encoding) used() []compile.Var {
	vars := variablesOf(slices.Concat(c.trees, c.required, c.weighing)...)
	seen := make([]bool, len(c.leaves))
	for _, v := range vars {
		seen[v] = true
	}
	for v, l := range c.leaves {
		if !seen[v] && l.kind != kindPredicate {
			vars = append(vars, compile.Var(v))
		}
	}
	return vars
}

// structure returns the hypergraph of the variables vars and of some conjuncts.
func (c *encoding) structure(vars []compile.Var, conjuncts []algebra.Formula) layout.Structure {
	s := layout.Structure{
		Reals:  len(c.variables),
		Scopes: make([][]int, len(c.leaves)),
		Lowest: make([]bool, len(c.leaves)),
		Skip:   slices.Repeat([]bool{true}, len(c.leaves)),
		Kept:   c.keptReals,
		Stuck:  c.stuck(vars),
	}
	for _, v := range vars {
		l := c.leaves[v]
		for _, x := range l.reals {
			s.Scopes[v] = append(s.Scopes[v], int(x))
		}
		s.Lowest[v], s.Skip[v] = l.kind == kindParameter, l.kind == kindSelector
	}
	for _, f := range conjuncts {
		c.tie(&s, f)
	}
	return s
}

// tie adds the groups of variables that a conjunct ties together. A narrow one
// ties all of its own. For a wide one that would say nothing about their order.
func (c *encoding) tie(s *layout.Structure, f algebra.Formula) {
	const maxClique, maxClause, maxGuards = 12, 32, 20
	vars := variablesOf(f)
	if len(vars) <= maxClique || len(vars) <= maxClause && f.Depth() <= 2 {
		s.Groups = append(s.Groups, vars)
		return
	}
	// An atom with many cases has a few guards, and one predicate for each case.
	// Below the guards those are independent.
	parents := countParents([]algebra.Formula{f})
	isCase := func(v compile.Var) bool { return parents[c.variable(v).Expr] == 1 }
	if guards := slices.DeleteFunc(slices.Clone(vars), isCase); 1 < len(guards) && len(guards) <= min(maxGuards, len(vars)/3) {
		for _, v := range vars {
			if isCase(v) {
				s.Groups, s.Lowest[v] = append(s.Groups, append(slices.Clip(guards), v)), true
			}
		}
		return
	}
	// Any other is taken to be a chain, in the order that its author gave. That
	// suits parities, counts and decision lists, and keeps the graph sparse.
	for i := 1; i < len(vars); i++ {
		s.Groups = append(s.Groups, vars[i-1:i+1])
	}
}

// stuck marks the reals that the fold cannot eliminate past a neighbour.
func (c *encoding) stuck(vars []compile.Var) []bool {
	stuck := make([]bool, len(c.variables))
	mark := func(reals []poly.Var) {
		for _, x := range reals {
			stuck[x] = true
		}
	}
	mark(c.singular)
	for _, v := range vars {
		for _, t := range slices.Concat(c.leaves[v].positive.Terms, c.leaves[v].negative.Terms) {
			for _, con := range t.Cell {
				if con.Form.Coefs == nil {
					mark(con.Form.Reals)
				}
			}
			for _, symbol := range t.Poly.Vars() {
				if !c.space.IsReal(symbol) {
					mark(c.space.Reals(poly.Variable(symbol)))
				}
			}
		}
	}
	return stuck
}

// implications returns the clauses that order the predicates of each form.
func (c *encoding) implications(vars []compile.Var) []algebra.Formula {
	var clauses []algebra.Formula
	for i, v := range vars {
		l := c.leaves[v]
		if l.form == nil || slices.ContainsFunc(vars[:i], func(w compile.Var) bool { return c.leaves[w].form == l.form }) {
			continue
		}
		chain := slices.DeleteFunc(slices.Clone(vars[i:]), func(w compile.Var) bool { return c.leaves[w].form != l.form })
		slices.SortFunc(chain, func(v, w compile.Var) int { return c.leaves[v].limit.Cmp(c.leaves[w].limit) })
		for j := 1; j < len(chain); j++ {
			clauses = append(clauses, c.b.Implies(c.variable(chain[j-1]), c.variable(chain[j])))
		}
	}
	return clauses
}

func (c *encoding) variable(v compile.Var) algebra.Formula {
	return algebra.Formula{Expr: c.b.Var(algebra.Var(v))}
}

// A proposal is a vtree, without the selectors, and clauses that hold anyway.
// A nil shape withdraws it.
type proposal func(context.Context) (shape *compile.Shape, lemmas []algebra.Formula, err error)

// proposals returns the vtrees worth a try, the most promising first.
func (c *encoding) proposals(vars []compile.Var) []proposal {
	conjuncts := slices.Concat(c.required, c.weighing, c.treeGuards)
	structural := func(ctx context.Context) (*compile.Shape, []algebra.Formula, error) {
		shape, err := c.structure(vars, conjuncts).Shape(ctx)
		return shape, nil, err
	}
	ordered := func(ctx context.Context) (*compile.Shape, []algebra.Formula, error) {
		lemmas := c.implications(vars)
		if len(lemmas) == 0 {
			return nil, nil, nil
		}
		shape, err := c.structure(vars, slices.Concat(conjuncts, lemmas)).Shape(ctx)
		return shape, lemmas, err
	}
	below := slices.DeleteFunc(slices.Clone(vars), func(v compile.Var) bool { return c.leaves[v].kind == kindSelector })
	sorted := func(context.Context) (*compile.Shape, []algebra.Formula, error) {
		lemmas := c.implications(vars)
		if len(lemmas) == 0 {
			return nil, nil, nil
		}
		return compile.RightLinear(c.byLimit(below)), lemmas, nil
	}
	written := func(context.Context) (*compile.Shape, []algebra.Formula, error) {
		return compile.RightLinear(below), nil, nil
	}
	list := []proposal{structural, ordered, written, sorted}
	if c.grouping != nil {
		list = slices.Insert(list, 0, func(context.Context) (*compile.Shape, []algebra.Formula, error) {
			return c.suggested(below), nil, nil
		})
	}
	return list
}

// byLimit brings the predicates of each form together, in order, at the first of them.
func (c *encoding) byLimit(vars []compile.Var) []compile.Var {
	place := make([]int, len(c.leaves))
	first := map[any]int{}
	for i, v := range vars {
		if place[v] = i; c.leaves[v].form != nil {
			if _, ok := first[c.leaves[v].form]; !ok {
				first[c.leaves[v].form] = i
			}
			place[v] = first[c.leaves[v].form]
		}
	}
	return slices.SortedFunc(slices.Values(vars), func(v, w compile.Var) int {
		if place[v] != place[w] {
			return place[v] - place[w]
		}
		return c.leaves[v].limit.Cmp(c.leaves[w].limit)
	})
}

// suggested returns the problem's own grouping, with the rest of vars below it.
func (c *encoding) suggested(vars []compile.Var) *compile.Shape {
	placed := map[compile.Var]bool{}
	seen := map[*algebra.Grouping]bool{nil: true}
	var convert func(g *algebra.Grouping) *compile.Shape
	convert = func(g *algebra.Grouping) *compile.Shape {
		if seen[g] {
			return nil
		}
		if seen[g] = true; g.Left != nil || g.Right != nil {
			return compile.Join(convert(g.Left), convert(g.Right))
		}
		v, ok := c.booleans[g.Var]
		if !ok || placed[compile.Var(v.Var())] {
			return nil
		}
		placed[compile.Var(v.Var())] = true
		return compile.Leaf(compile.Var(v.Var()))
	}
	shape := convert(c.grouping)
	return compile.Join(shape, compile.RightLinear(slices.DeleteFunc(slices.Clone(vars), func(v compile.Var) bool { return placed[v] })))
}
