package abstraction

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// less abstracts a < b. Where a side is itself an if, abs, min or max, the
// comparison moves inside, which needs no predicate to tell the cases apart.
func (t *Table) less(ctx context.Context, a, b algebra.Term) (algebra.Formula, error) {
	src := t.source
	if f, ok := t.distribute(a, algebra.OpMax, func(s algebra.Term) algebra.Formula { return src.Less(s, b) }); ok {
		return t.Skeleton(ctx, f)
	}
	if f, ok := t.distribute(b, algebra.OpMin, func(s algebra.Term) algebra.Formula { return src.Less(a, s) }); ok {
		return t.Skeleton(ctx, f)
	}
	return t.overPieces(ctx, src.Sub(a, b), func(d algebra.Term) (algebra.Formula, error) { return t.negative(ctx, d) })
}

// distribute applies compare to the operands of s. The comparison must hold for
// both operands of the operator strict, and for either of its opposite.
func (t *Table) distribute(s algebra.Term, strict algebra.Op, compare func(algebra.Term) algebra.Formula) (algebra.Formula, bool) {
	op := s.Op()
	var f, g algebra.Formula
	switch op {
	case algebra.OpIf:
		return t.source.IfFormula(s.Formula(0), compare(s.Term(1)), compare(s.Term(2))), true
	case algebra.OpAbs:
		op, f, g = algebra.OpMax, compare(s.Term(0)), compare(t.source.Neg(s.Term(0)))
	case algebra.OpMin, algebra.OpMax:
		f, g = compare(s.Term(0)), compare(s.Term(1))
	default:
		return f, false
	}
	if op == strict {
		return t.source.And(f, g), true
	}
	return t.source.Or(f, g), true
}

// overPieces returns where the piece of s that applies passes a test.
func (t *Table) overPieces(ctx context.Context, s algebra.Term, test func(algebra.Term) (algebra.Formula, error)) (algebra.Formula, error) {
	pieces, err := t.Pieces(ctx, s)
	if err != nil {
		return algebra.Formula{}, err
	}
	where := make([]algebra.Formula, len(pieces))
	for i, piece := range pieces {
		f, err := test(piece.Value)
		if isUndefined(err) {
			f = t.logic.False()
		} else if err != nil {
			return f, err
		}
		where[i] = t.logic.And(piece.Guard, f)
	}
	return t.logic.Or(where...), nil
}

// negative abstracts d < 0, for a term without cases. A quotient or product is
// negative where an odd number of its factors are.
func (t *Table) negative(ctx context.Context, d algebra.Term) (algebra.Formula, error) {
	num, den, err := t.expander.Expand(ctx, d)
	odd := t.logic.False()
	if err != nil || num.IsZero() {
		return odd, err
	}
	for _, p := range []poly.Poly{num, den} {
		factors, err := signFactors(ctx, p)
		if err != nil {
			return odd, err
		}
		for _, factor := range factors {
			if len(t.Reals(factor)) > 0 {
				odd = t.logic.Xor(odd, t.below(factor))
				continue
			}
			sign, err := t.constantSign(ctx, factor)
			if err != nil || sign == 0 {
				return t.logic.False(), err
			}
			odd = t.logic.Xor(odd, t.truth(sign < 0))
		}
	}
	return odd, nil
}

// maxFactoredTerms keeps factoring, which only simplifies, from costing more than it saves.
const maxFactoredTerms = 200

// signFactors returns polynomials whose product has the sign of p.
func signFactors(ctx context.Context, p poly.Poly) ([]poly.Poly, error) {
	if p.Degree() <= 1 || p.Len() > maxFactoredTerms {
		return []poly.Poly{p}, nil
	}
	scale, divisors, err := poly.Factor(ctx, p)
	if err != nil {
		return nil, err
	}
	// A comparison of two monomials always has a closed form, which factors such
	// as x^2 + x*y + y^2 would hide.
	if p.Len() == 2 && slices.ContainsFunc(divisors, func(d poly.Divisor) bool { return d.Poly.Len() > 2 }) {
		return []poly.Poly{p}, nil
	}
	factors := []poly.Poly{poly.Const(scale)}
	for _, d := range divisors {
		if d.Multiplicity%2 == 1 {
			factors = append(factors, d.Poly)
		} else if slices.ContainsFunc(d.Poly.Vars(), isSymbol) {
			// Symbols may obey an identity that makes this factor vanish on a region.
			factors = append(factors, d.Poly.Mul(d.Poly))
		}
	}
	return factors, nil
}

// zero returns where s vanishes, apart from a null set. Where that is not
// evident it fails if strict, and otherwise assumes that s does not vanish.
func (t *Table) zero(ctx context.Context, s algebra.Term, strict bool) (algebra.Formula, error) {
	return t.overPieces(ctx, s, func(d algebra.Term) (algebra.Formula, error) {
		num, _, err := t.expander.Expand(ctx, d)
		switch {
		case err != nil:
			return algebra.Formula{}, err
		case len(t.Reals(num)) == 0:
			sign, err := t.constantSign(ctx, num)
			return t.truth(sign == 0), err
		case strict && !t.seldomZero(ctx, num):
			err = algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "cannot tell whether %s is zero on a region or only on a null set", algebra.Printable(d.String()))
		}
		return t.logic.False(), err
	})
}

// seldomZero reports whether p is proven to vanish on a null set only.
//
// Read p as a polynomial in the reals that no symbol holds. It is enough that
// one of its coefficients is seldom zero. That is so if the coefficient is a
// polynomial with a nonzero constant among its own coefficients, or has just one
// symbol that is transcendental over the rational functions, or is a polynomial
// in just one root, with constant coefficients.
func (t *Table) seldomZero(ctx context.Context, p poly.Poly) bool {
	var held []poly.Var
	for _, v := range p.Vars() {
		if isSymbol(v) {
			held = append(held, t.symbols[v-firstSymbol].reals...)
		}
	}
	_, coefs := p.Split(func(v poly.Var) bool { return !isSymbol(v) && !slices.Contains(held, v) })
	return slices.ContainsFunc(coefs, func(c poly.Poly) bool {
		if len(t.Reals(c)) == 0 {
			sign, err := t.constantSign(ctx, c)
			return err == nil && sign != 0
		}
		symbols := slices.DeleteFunc(c.Vars(), func(v poly.Var) bool { return !isSymbol(v) })
		if len(symbols) != 1 {
			return len(symbols) == 0
		}
		s := t.symbols[symbols[0]-firstSymbol].term
		if s.Len() != 1 || s.Op() == algebra.OpPow && len(c.Vars()) > 1 {
			return false
		}
		num, den, err := t.expander.Expand(ctx, s.Term(0))
		_, whole := den.Constant()
		return err == nil && whole && num.Degree() > 0 && !slices.ContainsFunc(num.Vars(), isSymbol)
	})
}

// errUndefined marks a constant with no value, such as log(-1).
var errUndefined = fmt.Errorf("undefined constant: %w", algebra.ErrInput)

// isUndefined reports whether err says that a piece has no value anywhere. Any
// value will do for such a piece, since [Table.Undefined] covers its guard.
func isUndefined(err error) bool {
	return errors.Is(err, errUndefined) || errors.Is(err, algebra.ErrZeroDivisor)
}
