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
	var nonzero []algebra.Formula
	for _, p := range []poly.Poly{num, den} {
		factors, err := signFactors(ctx, p)
		if err != nil {
			return odd, err
		}
		for _, factor := range factors {
			even := factor.Multiplicity%2 == 0
			if even && t.seldomZero(ctx, factor.Poly) {
				continue
			}
			negative, zero, err := t.signs(ctx, factor.Poly)
			if err != nil {
				return odd, err
			}
			if nonzero = append(nonzero, t.logic.Not(zero)); !even {
				odd = t.logic.Xor(odd, negative)
			}
		}
	}
	return t.logic.And(append(nonzero, odd)...), nil
}

// maxFactoredTerms keeps factoring, which only simplifies, from costing more than it saves.
const maxFactoredTerms = 200

// signFactors returns powers whose product has the sign of p.
func signFactors(ctx context.Context, p poly.Poly) ([]poly.Divisor, error) {
	whole := []poly.Divisor{{Poly: p, Multiplicity: 1}}
	if p.Degree() <= 1 || p.Len() > maxFactoredTerms {
		return whole, nil
	}
	scale, divisors, err := poly.Factor(ctx, p)
	// A comparison of two monomials always has a closed form, which factors such
	// as x^2 + x*y + y^2 would hide.
	if p.Len() == 2 && slices.ContainsFunc(divisors, func(d poly.Divisor) bool { return d.Poly.Len() > 2 }) {
		return whole, err
	}
	return append(divisors, poly.Divisor{Poly: poly.Const(scale), Multiplicity: 1}), err
}

// zero returns where s vanishes, apart from a null set.
func (t *Table) zero(ctx context.Context, s algebra.Term) (algebra.Formula, error) {
	return t.overPieces(ctx, s, func(d algebra.Term) (algebra.Formula, error) {
		num, _, err := t.expander.Expand(ctx, d)
		if err != nil || t.seldomZero(ctx, num) {
			return t.logic.False(), err
		}
		_, zero, err := t.signs(ctx, num)
		return zero, err
	})
}

// errUndefined marks a constant with no value, such as log(-1).
var errUndefined = fmt.Errorf("undefined constant: %w", algebra.ErrInput)

// isUndefined reports whether err says that a piece has no value anywhere. Any
// value will do for such a piece, since [Table.Undefined] covers its guard.
func isUndefined(err error) bool {
	return errors.Is(err, errUndefined) || errors.Is(err, algebra.ErrZeroDivisor)
}
