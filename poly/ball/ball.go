package ball

import (
	"fmt"
	"math"
	"math/big"
)

const (
	minPrec = 32      // no ball works with fewer bits
	maxExp  = 1 << 24 // finite bounds are 0 or within 2^±maxExp

	down = big.ToNegativeInf
	up   = big.ToPositiveInf
)

// A Ball is a closed interval that holds a real number. The zero value is
// exactly 0.
type Ball struct {
	// The bounds have at most prec bits and are never changed. Nil is 0. The
	// lower one is never +Inf and the upper one never -Inf.
	lo, hi *big.Float
	prec   uint
}

// FromRat returns the narrowest ball of prec bits that holds r.
func FromRat(r *big.Rat, prec uint) Ball { return FromBounds(r, r, prec) }

// FromBounds returns the narrowest ball of prec bits that holds all numbers
// from lo to hi. A nil bound is infinite, so two of them give the whole line.
// It panics if lo is above hi.
func FromBounds(lo, hi *big.Rat, prec uint) Ball {
	x := whole(prec)
	if lo != nil && hi != nil && lo != hi && lo.Cmp(hi) > 0 {
		panic("ball: lower bound above upper bound")
	}
	if lo != nil {
		x.lo = float(x.prec, down).SetRat(lo)
	}
	if hi != nil {
		x.hi = float(x.prec, up).SetRat(hi)
	}
	return between(x.lo, x.hi, x.prec)
}

// Bounds returns new copies of the ends of x. An infinite end is nil, and
// finite reports that neither is.
func (x Ball) Bounds() (lo, hi *big.Rat, finite bool) {
	lo, _ = x.lower().Rat(nil)
	hi, _ = x.upper().Rat(nil)
	return lo, hi, x.finite()
}

// Sign returns the sign that all numbers in x share, if there is one. So it
// knows the sign 0 only of a ball that is exactly 0.
func (x Ball) Sign() (sign int, known bool) {
	if s := x.lower().Sign(); s == x.upper().Sign() {
		return s, true
	}
	return 0, false
}

// Accuracy returns a number of bits n such that the width of x is at most 2^-n
// times the size of any number in it. It is math.MaxInt32 for a single number,
// 0 included, and 0 where not even one bit is known.
func (x Ball) Accuracy() int {
	if x.isPoint() {
		return math.MaxInt32
	}
	if _, known := x.Sign(); !known || !x.finite() {
		return 0
	}
	return max(0, exponent(x.Abs().lower())-exponent(x.width())-1)
}

// String shows the ends of x to 17 digits. They round to nearest, so the text
// is for reading and proves nothing.
func (x Ball) String() string {
	return fmt.Sprintf("[%.17g, %.17g]", x.lower(), x.upper())
}

func (x Ball) lower() *big.Float { return orZero(x.lo) }
func (x Ball) upper() *big.Float { return orZero(x.hi) }
func (x Ball) precision() uint   { return max(x.prec, minPrec) }
func (x Ball) finite() bool      { return !x.lower().IsInf() && !x.upper().IsInf() }
func (x Ball) isPoint() bool     { return x.lower().Cmp(x.upper()) == 0 }

// width returns an upper bound on the length of x.
func (x Ball) width() *big.Float {
	return add(x.upper(), negated(x.lower()), x.precision(), up)
}

// magnitude returns an e such that all of the finite ball x is below 2^e in size.
func (x Ball) magnitude() int { return max(exponent(x.lower()), exponent(x.upper())) }

// rounded returns x with another precision.
func (x Ball) rounded(prec uint) Ball {
	return between(float(prec, down).Set(x.lower()), float(prec, up).Set(x.upper()), prec)
}

// scaled returns x * 2^e.
func (x Ball) scaled(e int) Ball {
	return between(new(big.Float).SetMantExp(x.lower(), e), new(big.Float).SetMantExp(x.upper(), e), x.prec)
}

// hull returns the narrowest ball that holds x and y.
func hull(x, y Ball) Ball {
	return Ball{least(x.lower(), y.lower()), greatest(x.upper(), y.upper()), max(x.prec, y.prec)}
}

// between is the ball with the given ends, moved outward if they are out of range.
func between(lo, hi *big.Float, prec uint) Ball {
	return Ball{clamped(lo, -1), clamped(hi, 1), prec}
}

// clamped brings f into range by moving it in the direction dir, which is ±1.
func clamped(f *big.Float, dir int) *big.Float {
	e, sign := f.MantExp(nil), f.Sign()
	switch {
	case e > maxExp && sign == dir:
		return new(big.Float).SetInf(dir < 0)
	case e > maxExp:
		return powerOfTwo(sign, maxExp-1)
	case e < -maxExp && sign == dir:
		return powerOfTwo(sign, -maxExp)
	case e < -maxExp:
		return new(big.Float)
	}
	return f
}

func whole(prec uint) Ball {
	return Ball{new(big.Float).SetInf(true), new(big.Float).SetInf(false), max(prec, minPrec)}
}

// point returns a ball round the finite number f.
func point(f *big.Float, prec uint) Ball { return Ball{f, f, prec}.rounded(prec) }

func integer(n int64, prec uint) Ball { return point(new(big.Float).SetInt64(n), prec) }

// within returns the ball from -2^e to 2^e.
func within(e int, prec uint) Ball { return between(powerOfTwo(-1, e), powerOfTwo(1, e), prec) }

func float(prec uint, mode big.RoundingMode) *big.Float {
	return new(big.Float).SetPrec(prec).SetMode(mode)
}

func powerOfTwo(sign, e int) *big.Float {
	f := float(minPrec, big.ToNearestEven).SetInt64(int64(sign))
	return f.SetMantExp(f, e)
}

// exponent returns the e with 2^(e-1) <= |f| < 2^e for a finite f, and for 0
// an e below that of any bound.
func exponent(f *big.Float) int {
	if f.Sign() == 0 {
		return -2 * maxExp
	}
	return f.MantExp(nil)
}

func negated(f *big.Float) *big.Float { return new(big.Float).Neg(f) }

func orZero(f *big.Float) *big.Float {
	if f == nil {
		return new(big.Float)
	}
	return f
}

func least(a, b *big.Float) *big.Float {
	if a.Cmp(b) <= 0 {
		return a
	}
	return b
}

func greatest(a, b *big.Float) *big.Float {
	if a.Cmp(b) >= 0 {
		return a
	}
	return b
}
