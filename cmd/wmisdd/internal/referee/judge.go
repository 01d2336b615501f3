package referee

import (
	"context"
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

const (
	// Once the verdict is known, more digits only sharpen the error that is
	// reported. An enclosure is refined for that no further than a float64 needs.
	curiousDigits = 18
	// maxDigits ends the search for a verdict when the truth lies on the edge of the tolerance.
	maxDigits = 5000
)

// A Tolerance accepts a number whose error is at most Absolute, or at most
// Relative times the size of the truth.
type Tolerance struct{ Relative, Absolute *big.Rat }

// Digits returns how many digits of the truth will settle most verdicts.
func (t Tolerance) Digits() int {
	if t.Relative.Sign() == 0 {
		return curiousDigits
	}
	return min(max(int(-log10(t.Relative)), 3)+3, maxDigits)
}

// A Verdict says how a number compares with the truth. All of it is proven.
type Verdict struct {
	Truth       integrate.Value // refined as far as was needed
	Within      bool
	Least, Most *big.Rat // bounds on the size of the error
	Relative    *big.Rat // an upper bound on the relative error; nil if the truth may be 0
}

// Judge compares a number with a proven value, which it refines until it can
// tell whether the number is within tolerance. It starts from a value that has
// [Tolerance.Digits] digits.
func Judge(ctx context.Context, truth integrate.Value, number *big.Rat, t Tolerance) (Verdict, error) {
	for digits := t.Digits(); ; {
		v, decided := compare(truth, number, t)
		limit := maxDigits
		if decided && truth.Kind() == integrate.Enclosure {
			limit = curiousDigits
		}
		if decided && (v.Sharp() || digits >= limit) {
			return v, nil
		}
		if digits >= limit || truth.Warning() != "" {
			return settle(ctx, v, decided)
		}
		digits = min(digits+max(digits/2, 4), limit)
		finer, err := truth.Refine(ctx, digits)
		if err != nil && decided {
			return v, nil
		} else if err != nil {
			return v, err
		}
		truth = finer
	}
}

// settle gives the verdict when no more digits are to be had.
func settle(ctx context.Context, v Verdict, decided bool) (Verdict, error) {
	if decided {
		return v, nil
	}
	if ctx.Err() != nil {
		return v, context.Cause(ctx)
	}
	_, lower, upper := v.Truth.Decimals(curiousDigits)
	return v, algebra.Errorf(integrate.ErrUndecided, algebra.Pos{},
		"cannot tell whether the number is within tolerance: the truth is only proven to lie in [%s, %s]", lower, upper)
}

func compare(truth integrate.Value, number *big.Rat, t Tolerance) (v Verdict, decided bool) {
	lo, hi := truth.Bounds()
	if v.Truth = truth; lo == nil {
		return v, false
	}
	v.Least, v.Most = sizes(new(big.Rat).Sub(lo, number), new(big.Rat).Sub(hi, number))
	smallest, largest := sizes(lo, hi)
	if smallest.Sign() > 0 {
		v.Relative = new(big.Rat).Quo(v.Most, smallest)
	}
	allows := func(size, err *big.Rat) bool {
		return err.Cmp(t.Absolute) <= 0 || err.Cmp(new(big.Rat).Mul(t.Relative, size)) <= 0
	}
	v.Within = allows(smallest, v.Most)
	return v, v.Within || !allows(largest, v.Least)
}

// sizes returns the least and the greatest magnitude in [lo, hi].
func sizes(lo, hi *big.Rat) (least, most *big.Rat) {
	least, most = new(big.Rat).Abs(lo), new(big.Rat).Abs(hi)
	if least.Cmp(most) > 0 {
		least, most = most, least
	}
	if lo.Sign() != hi.Sign() {
		least.SetInt64(0)
	}
	return least, most
}

// Sharp reports whether the error is known to within one per cent. If not, the
// number may have more correct digits than Digits says.
func (v Verdict) Sharp() bool {
	return new(big.Rat).Mul(v.Most, big.NewRat(99, 100)).Cmp(v.Least) <= 0
}

// Exact reports whether the number is the truth itself.
func (v Verdict) Exact() bool { return v.Most.Sign() == 0 }

// Digits returns the greatest n for which the relative error is proven to be at
// most 10^-n, or 0. It has no meaning for an exact number.
func (v Verdict) Digits() int {
	if v.Relative == nil || v.Exact() {
		return 0
	}
	n := max(int(-log10(v.Relative))+1, 0) // never too few
	for ; n > 0; n-- {
		scaled := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
		if scaled.Mul(scaled, v.Relative.Num()).Cmp(v.Relative.Denom()) <= 0 {
			break
		}
	}
	return n
}

// log10 takes a positive number of any size.
func log10(r *big.Rat) float64 {
	var mantissa big.Float
	exponent := new(big.Float).SetPrec(53).SetRat(r).MantExp(&mantissa)
	f, _ := mantissa.Float64()
	return math.Log10(f) + float64(exponent)*math.Log10(2)
}

// Brief returns a number to two digits, or "" for nil.
func Brief(r *big.Rat) string {
	if r == nil {
		return ""
	}
	return new(big.Float).SetPrec(53).SetRat(r).Text('g', 2)
}
