package circuit

import (
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
)

// conjuncts returns distinct formulas whose conjunction is f, none of them a
// conjunction or a negated disjunction.
func conjuncts(b *algebra.Builder, f algebra.Formula) []algebra.Formula {
	return openConjuncts(b, f, func(algebra.Expr) bool { return true })
}

// openConjuncts is like conjuncts, but below f it opens only the junctions that pass a test.
func openConjuncts(b *algebra.Builder, f algebra.Formula, opens func(algebra.Expr) bool) []algebra.Formula {
	var list []algebra.Formula
	var seen map[algebra.Formula]bool
	var visit func(g algebra.Formula)
	visit = func(g algebra.Formula) {
		if g.Op() == algebra.OpTrue || seen[g] {
			return
		} else if seen != nil {
			seen[g] = true
		}
		inner, positive := literalOf(g)
		junction := positive && inner.Op() == algebra.OpAnd || !positive && inner.Op() == algebra.OpOr
		if !junction || g != f && !opens(inner.Expr) {
			list = append(list, g)
			return
		}
		if seen == nil {
			seen = map[algebra.Formula]bool{}
		}
		for i := range inner.Len() {
			if positive {
				visit(inner.Formula(i))
			} else {
				visit(b.Not(inner.Formula(i)))
			}
		}
	}
	visit(f)
	return list
}

// literalOf strips a negation from f.
func literalOf(f algebra.Formula) (inner algebra.Formula, positive bool) {
	if f.Op() == algebra.OpNot {
		return f.Formula(0), false
	}
	return f, true
}

// factors splits products and quotients at the top of a weight, so that factors
// over different reals stay apart.
func factors(w algebra.Factor) []algebra.Factor {
	// Shared subterms can make the full list exponentially long.
	const maxFactors = 1 << 16
	// Each quotient walks its dividend again.
	const maxQuotientDepth = 32
	b := w.Term.Builder()
	var list []algebra.Factor
	budget := maxFactors
	var visit func(t algebra.Term) bool
	visit = func(t algebra.Term) bool {
		switch budget--; t.Op() {
		case algebra.OpMul:
			for i := range t.Len() {
				if budget < 0 || !visit(t.Term(i)) {
					return false
				}
			}
			return true
		case algebra.OpPow:
			if base := t.Term(0); base.Op() == algebra.OpMul && t.Number().IsInt() {
				powers := make([]algebra.Term, base.Len())
				for i := range powers {
					powers[i] = b.Pow(base.Term(i), t.Number())
				}
				return visit(b.Mul(powers...))
			}
		case algebra.OpDiv:
			if t.Depth() > maxQuotientDepth && !t.Term(1).IsConstant() {
				break
			}
			// Factors that share a variable with the divisor may cancel against it.
			below := t.Term(1).Vars()
			var shared, apart []algebra.Term
			for _, f := range factors(algebra.Factor{Term: t.Term(0)}) {
				if slices.ContainsFunc(f.Term.Vars(), func(x algebra.Var) bool { return slices.Contains(below, x) }) {
					shared = append(shared, f.Term)
				} else {
					apart = append(apart, f.Term)
				}
			}
			for _, f := range apart {
				list = append(list, algebra.Factor{Term: f, Pos: w.Pos})
			}
			budget -= len(apart)
			t = b.Div(b.Mul(shared...), t.Term(1))
		}
		if t != b.Int(1) {
			list = append(list, algebra.Factor{Term: t, Pos: w.Pos})
		}
		return true
	}
	if !visit(w.Term) {
		return []algebra.Factor{w}
	}
	return list
}
