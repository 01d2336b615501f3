package integrate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// A Kind says how much is known of a [Value]. Each is weaker than the one before.
type Kind int

// The kinds.
const (
	Rational   Kind = iota // an exact fraction
	ClosedForm             // exact, with logarithms, radicals, pi and the like
	Enclosure              // proven bounds
	Estimate               // a guess, with a guess of its error
)

// String returns "rational", "closed-form", "enclosure" or "estimate".
func (k Kind) String() string {
	if k < Rational || k > Estimate {
		return fmt.Sprintf("Kind(%d)", int(k))
	}
	return [...]string{"rational", "closed-form", "enclosure", "estimate"}[k]
}

// A Value is an immutable real number. The zero value is exactly 0.
type Value struct {
	kind    Kind
	digits  int           // asked for
	exact   closed.Number // of a rational or closed form
	lo, hi  *big.Rat      // of a closed form or enclosure
	warning string

	// An enclosure can be worked out again, more closely or exactly.
	policy ledger.Policy
	again  func(context.Context, request) (Value, error)

	guess, doubt *big.Rat // of an estimate
}

type request struct {
	policy ledger.Policy
	digits int
}

// bitsFor returns a relative accuracy that leaves bounds, and those of a quotient,
// within one unit of the last digit.
func bitsFor(digits int) int { return int(math.Ceil(float64(digits)*math.Log2(10))) + 2 }

func exactly(x closed.Number, digits int) Value {
	v := Value{digits: digits, exact: x}
	if _, rational := x.Rat(); !rational {
		bits := bitsFor(digits)
		bounds := x.Ball(uint(bits + 16))
		v.kind = ClosedForm
		if v.lo, v.hi, _ = bounds.Bounds(); bounds.Accuracy() < bits {
			v.warning = looseWarning(digits, "the value is zero or too close to it")
		}
	}
	return v
}

// checkSize fails for a closed form too large to have bounds.
func (v Value) checkSize(pos algebra.Pos) error {
	if v.kind == ClosedForm && (v.lo == nil || v.hi == nil) {
		return algebra.Errorf(algebra.ErrLimit, pos, "%s is too large to write in decimals", abridge(v.exact.String()))
	}
	return nil
}

// enclosure returns the value between lo and hi. The reason, if any, says why they are too far apart.
func enclosure(lo, hi *big.Rat, digits int, reason string) Value {
	if lo.Cmp(hi) == 0 {
		return exactly(closed.FromRat(poly.FromBig(lo)), digits)
	}
	v := Value{kind: Enclosure, digits: digits, lo: lo, hi: hi}
	if reason != "" {
		v.warning = looseWarning(digits, reason)
	}
	return v
}

// cutShort returns a value of few digits in place of one that time did not allow.
func (v Value) cutShort(digits int) Value {
	if v.kind != Enclosure {
		return exactly(v.exact, digits)
	}
	v.digits, v.warning = digits, looseWarning(digits, shortfall(context.DeadlineExceeded))
	return v
}

func looseWarning(digits int, reason string) string {
	return fmt.Sprintf("the bounds are proven, but agree to fewer than %d digits: %s", digits, reason)
}

// Kind returns how much is known of v.
func (v Value) Kind() Kind { return v.kind }

// Rat returns a copy of v, if its kind is [Rational].
func (v Value) Rat() (*big.Rat, bool) {
	if v.kind != Rational {
		return nil, false
	}
	r, _ := v.exact.Rat()
	return r.Big(), true
}

// Exact returns v as a constant term of the .wmi language, such as "1/3" or
// "5 + 8*log(2)", if its kind is [Rational] or [ClosedForm].
func (v Value) Exact() (string, bool) {
	if v.kind > ClosedForm {
		return "", false
	} else if r, ok := v.exact.Rat(); ok {
		return r.String(), true
	}
	return v.exact.String(), true
}

// Bounds returns copies of numbers that v is proven to lie between, ends
// included. They are equal for a rational, and nil for an estimate.
func (v Value) Bounds() (lo, hi *big.Rat) {
	if r, ok := v.Rat(); ok {
		return r, new(big.Rat).Set(r)
	} else if v.lo == nil || v.hi == nil {
		return nil, nil
	}
	return new(big.Rat).Set(v.lo), new(big.Rat).Set(v.hi)
}

// Estimate returns copies of an estimate and of the integrator's own guess at
// its error, if the kind of v is [Estimate].
func (v Value) Estimate() (value, doubt *big.Rat, ok bool) {
	if v.kind != Estimate {
		return nil, nil, false
	}
	return new(big.Rat).Set(v.guess), new(big.Rat).Set(v.doubt), true
}

// Float64 returns the float nearest to the middle of the bounds, or to the estimate.
func (v Value) Float64() float64 {
	f, _ := v.middle().Float64()
	return f
}

func (v Value) middle() *big.Rat {
	if r, ok := v.Rat(); ok {
		return r
	} else if v.kind == Estimate {
		return v.guess
	}
	// Bounds on a tiny value share a long power of two, which poly cancels first.
	return poly.FromBig(v.lo).Add(poly.FromBig(v.hi)).Mul(poly.Frac(1, 2)).Big()
}

// Warning says why the bounds of v are wider than was asked. It is usually empty.
func (v Value) Warning() string { return v.warning }

// Refine returns the same number with bounds that agree to some significant
// digits, or as closely as can be reached, with a [Value.Warning]. It leaves an
// estimate as it is.
func (v Value) Refine(ctx context.Context, digits int) (Value, error) {
	switch err := checkDigits(digits); {
	case err != nil:
		return v, err
	case v.kind == Enclosure && v.again != nil:
		return v.again(ctx, request{v.policy, digits})
	case v.kind <= ClosedForm && digits != v.digits:
		return exactly(v.exact, digits), nil
	}
	return v, nil
}

// Cmp returns the sign of v - threshold, proven. It refines v until it can tell,
// and at last seeks its exact value. It fails with [ErrUndecided] if the two still
// cannot be told apart, as when they are equal and v has no exact form, and for
// an estimate.
func (v Value) Cmp(ctx context.Context, threshold *big.Rat) (int, error) {
	const mostDigits = 120
	for v.kind == Enclosure {
		if v.lo.Cmp(threshold) > 0 {
			return 1, nil
		} else if v.hi.Cmp(threshold) < 0 {
			return -1, nil
		} else if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		} else if v.again == nil {
			break
		}
		next := request{v.policy, 2 * v.digits}
		if v.warning != "" || next.digits > mostDigits {
			next = request{ledger.Always, v.digits}
		}
		closer, err := v.again(ctx, next)
		if errors.Is(err, ErrNoExactForm) {
			break
		} else if err != nil {
			return 0, err
		}
		v = closer
	}
	if v.kind > ClosedForm {
		return 0, algebra.Errorf(ErrUndecided, algebra.Pos{}, "cannot prove whether %v is above or below %s", v, abridge(threshold.RatString()))
	}
	sign, err := v.exact.Sub(closed.FromRat(poly.FromBig(threshold))).Sign(ctx)
	return sign, public(err, algebra.Pos{})
}

// isZero reports whether v is exactly 0, or is the estimate for an empty region.
func (v Value) isZero() bool {
	return v.kind == Rational && v.exact.IsZero() || v.kind == Estimate && v.doubt.Sign() == 0
}
