package region

import "github.com/wmisdd/wmisdd/algebra"

// Literal returns a term of an [Integral] with the meaning that terms have
// elsewhere. It replaces the operand of each logarithm and fractional power by
// what magnitude gives, which must be its absolute value.
func Literal(t algebra.Term, magnitude func(algebra.Op, algebra.Term) algebra.Term) algebra.Term {
	b := t.Builder()
	var rewrite func(algebra.Expr) algebra.Expr
	rewrite = b.Rewriter(func(e algebra.Expr) (algebra.Expr, bool) {
		if e.Op() == algebra.OpLog || e.Op() == algebra.OpPow && !e.Number().IsInt() {
			return b.Rebuild(e, magnitude(e.Op(), algebra.Term{Expr: rewrite(e.Arg(0))}).Expr), true
		}
		return e, e.Len() == 0
	})
	return algebra.Term{Expr: rewrite(t.Expr)}
}
