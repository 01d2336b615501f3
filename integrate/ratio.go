package integrate

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
)

// checkDivisor fails unless the weight v of some evidence is proven not to be zero.
func (v Value) checkDivisor(ctx context.Context, pos algebra.Pos) error {
	sign := 0
	switch v.kind {
	case Estimate:
		sign = v.doubt.Sign() // only an empty region leaves no doubt; estimatedRatio judges the rest
	case Enclosure:
		if v.lo.Sign()*v.hi.Sign() > 0 {
			return nil
		} else if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return algebra.Errorf(ErrUndecided, pos, "cannot tell whether the evidence has weight zero: its weight is %v", v)
	default:
		var err error
		if sign, err = v.exact.Sign(ctx); err != nil {
			return public(err, pos)
		}
	}
	if sign == 0 {
		return algebra.Errorf(ErrNullEvidence, pos, "the evidence has weight zero, so the query has no value")
	}
	return nil
}

// ratio returns num / den, where den has passed checkDivisor.
func ratio(ctx context.Context, num, den Value, pos algebra.Pos) (Value, error) {
	if num.kind == Estimate && den.kind == Estimate {
		return estimatedRatio(num, den, pos)
	}
	if num.kind <= ClosedForm && num.exact.IsZero() {
		return num, nil
	}
	if max(num.kind, den.kind) <= ClosedForm {
		quotient, err := num.exact.Quo(den.exact)
		v := exactly(quotient, num.digits)
		return v, cmp.Or(public(err, pos), v.checkSize(pos))
	}
	a, b := num.Bounds()
	c, d := den.Bounds()
	if c.Sign()*d.Sign() <= 0 {
		return Value{}, algebra.Errorf(ErrUndecided, pos, "cannot bound the evidence's weight away from zero")
	}
	// Away from a zero divisor the quotient is monotone in each operand.
	corners := []*big.Rat{new(big.Rat).Quo(a, c), new(big.Rat).Quo(a, d), new(big.Rat).Quo(b, c), new(big.Rat).Quo(b, d)}
	v := enclosure(slices.MinFunc(corners, (*big.Rat).Cmp), slices.MaxFunc(corners, (*big.Rat).Cmp), num.digits, "")
	v.warning, v.policy = cmp.Or(num.warning, den.warning), max(num.policy, den.policy)
	if num.kind == Enclosure && num.again == nil || den.kind == Enclosure && den.again == nil {
		return v, nil
	}
	v.again = func(ctx context.Context, r request) (Value, error) {
		parts := [2]Value{num, den}
		for i, part := range parts {
			var err error
			if part.kind != Enclosure {
				parts[i] = exactly(part.exact, r.digits)
			} else if parts[i], err = part.again(ctx, r); err != nil {
				return Value{}, err
			}
		}
		return ratio(ctx, parts[0], parts[1], pos)
	}
	return v, nil
}
