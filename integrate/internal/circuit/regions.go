package circuit

import (
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/monomial"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
)

// groupRegions gives a conjunction of predicates one variable, with the functions
// [cell] and 1 - [cell]. Its negation is then two terms, where cutting it into
// disjoint cells takes one for each predicate; over many such conjunctions the
// difference is exponential.
//
// Any conjunction could be treated so. It pays where its predicates are mostly
// its own, so that the SDD loses little, and where it ties few more reals
// together than they did.
func (c *encoding) groupRegions() {
	if !slices.ContainsFunc(c.leaves, func(l leaf) bool { return l.form != nil }) {
		return
	}
	parents := countParents(slices.Concat(c.required, c.weighing, c.trees))
	var rewrite func(algebra.Expr) algebra.Expr
	rewrite = c.b.Rewriter(func(x algebra.Expr) (algebra.Expr, bool) {
		f := algebra.Formula{Expr: x}
		if x.Op() == algebra.OpOr {
			f = c.b.Not(f)
		} else if x.Op() != algebra.OpAnd {
			return x, x.Len() == 0
		}
		if x.Len() > maxRegion {
			return x, false
		}
		// The order of the operands is kept, since the vtree may follow it.
		var all, literals []algebra.Formula
		private := 0
		for _, g := range openConjuncts(c.b, f, func(y algebra.Expr) bool { return parents[y] == 1 }) {
			if v, _ := literalOf(g); v.Op() != algebra.OpBool || !c.isPlain(c.leaves[v.Var()].form) {
				g.Expr = rewrite(g.Expr)
			} else if literals = append(literals, g); parents[v.Expr] == 1 {
				private++
			}
			all = append(all, g)
		}
		if len(literals) > 1 && 2*private >= len(literals) {
			if v, ok := c.region(literals); ok {
				all[slices.Index(all, literals[0])] = v
				all = slices.DeleteFunc(all, func(g algebra.Formula) bool { return slices.Contains(literals, g) })
			}
		}
		if f = c.b.And(all...); x.Op() == algebra.OpOr {
			f = c.b.Not(f)
		}
		return f.Expr, true
	})
	for _, list := range [][]algebra.Formula{c.required, c.weighing} {
		for i, f := range list {
			list[i] = algebra.Formula{Expr: rewrite(f.Expr)}
		}
	}
}

// countParents returns how often each subformula is an operand or a root, negated or not.
func countParents(roots []algebra.Formula) map[algebra.Expr]int {
	parents := map[algebra.Expr]int{}
	exprs := make([]algebra.Expr, len(roots))
	for i, f := range roots {
		inner, _ := literalOf(f)
		exprs[i] = f.Expr
		parents[inner.Expr]++
	}
	for x := range algebra.Walk(exprs...) {
		for i := 0; i < x.Len() && x.Op() != algebra.OpNot; i++ {
			inner, _ := literalOf(x.Formula(i))
			parents[inner.Expr]++
		}
	}
	return parents
}

// maxRegion is the most operands of a junction that is worth opening.
const maxRegion = 256

// isPlain reports whether a form's cells always have a closed form, so that
// signed terms cannot spoil the kind of an answer.
func (c *encoding) isPlain(f *piecewise.Form) bool {
	if f == nil || f.Coefs != nil {
		return f != nil
	}
	return monomial.IsAtom(f.Poly) && !slices.ContainsFunc(f.Poly.Vars(), func(v poly.Var) bool { return !c.space.IsReal(v) })
}

// region returns one variable for a conjunction of literals, if that pays.
func (c *encoding) region(literals []algebra.Formula) (algebra.Formula, bool) {
	var cell piecewise.Cell
	widest := 0
	for _, g := range literals {
		v, positive := literalOf(g)
		l := &c.leaves[v.Var()]
		var ok bool
		if cell, ok = c.space.Meet(cell, l.value(positive).Terms[0].Cell); !ok {
			return c.b.False(), true
		}
		widest = max(widest, len(l.reals))
	}
	reals := cell.Reals()
	if len(reals) > 2*widest {
		return algebra.Formula{}, false
	} else if !c.space.MayBeOpen(cell) {
		return c.b.False(), true
	}
	return c.declare(leaf{positive: piecewise.On(cell, one), negative: outside(cell), both: piecewise.One(), reals: reals}), true
}
