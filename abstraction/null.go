package abstraction

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// seldomZero reports whether p is proven to vanish on a null set only, even if
// log(u) is read as log|u| and a fractional power as one of |u|.
//
// Read p as a polynomial in the reals that no symbol holds. It is enough that
// one of its coefficients is seldom zero.
func (t *Table) seldomZero(ctx context.Context, p poly.Poly) bool {
	symbols := symbolsOf(p)
	if len(symbols) == 0 {
		return !p.IsZero()
	}
	var held []poly.Var
	for _, v := range symbols {
		held = append(held, t.symbols[v-firstSymbol].reals...)
	}
	_, coefs := p.Split(func(v poly.Var) bool { return !isSymbol(v) && !slices.Contains(held, v) })
	return slices.ContainsFunc(coefs, func(c poly.Poly) bool {
		switch symbols := symbolsOf(c); {
		case len(t.Reals(c)) == 0:
			sign, err := t.constantSign(ctx, c)
			return err == nil && sign != 0
		case len(symbols) == 1:
			return t.isFree(ctx, symbols[0], c)
		default:
			return len(symbols) == 0
		}
	})
}

// isFree reports whether the only symbol of p is proven not to be a root of p on any region.
func (t *Table) isFree(ctx context.Context, v poly.Var, p poly.Poly) bool {
	s := t.symbols[v-firstSymbol].term
	if s.Len() != 1 {
		return false
	}
	u, den, err := t.expander.Expand(ctx, s.Term(0))
	if _, whole := den.Constant(); err != nil || !whole || u.Degree() <= 0 || len(symbolsOf(u)) > 0 {
		return false
	}
	// The exponential, logarithm, sine, cosine and arctangent of a polynomial u are
	// transcendental over the rational functions. A power of u is not constant.
	if s.Op() != algebra.OpPow || len(p.Vars()) == 1 {
		return true
	}
	// Where a + b*sqrt|u| is zero, so is a^2 - b^2*u or a^2 + b^2*u.
	coefs := p.Coefficients(v)
	if len(coefs) != 2 || !s.Number().Equal(poly.Frac(1, 2)) {
		return false
	}
	a, errA := algebra.Product(coefs[0], coefs[0])
	b, errB := algebra.Product(coefs[1], coefs[1])
	b, err = algebra.Product(b, u)
	return errA == nil && errB == nil && err == nil && !a.Equal(b) && !a.Equal(b.Neg())
}

func symbolsOf(p poly.Poly) []poly.Var {
	return slices.DeleteFunc(p.Vars(), func(v poly.Var) bool { return !isSymbol(v) })
}
