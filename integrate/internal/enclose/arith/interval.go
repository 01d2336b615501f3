package arith

import (
	"fmt"
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

// An Interval is a closed interval whose ends may be infinite. An end that is
// computed without rounding stays exact. The zero value is exactly 0.
type Interval struct{ lo, hi wide }

// Between returns the interval from lo to hi.
func Between(lo, hi float64) Interval { return Interval{newWide(lo, 0, down), newWide(hi, 0, up)} }

// Point returns the interval that holds only the finite number f.
func Point(f float64) Interval { return Between(f, f) }

// Whole returns the whole line.
func Whole() Interval { return Interval{wideInf.neg(), wideInf} }

// PowerOfTwo returns 2^exponent.
func PowerOfTwo(exponent int64) Interval {
	factor, e := blocks(exponent)
	return Interval{newWide(factor, e, down), newWide(factor, e, up)}
}

// IntervalOf returns a narrow interval round r.
func IntervalOf(r poly.Rat) Interval {
	if num, den, ok := r.Frac64(); ok && num > -1<<53 && num < 1<<53 && den < 1<<53 {
		q := float64(num) / float64(den)
		excess := math.FMA(-q, float64(den), float64(num))
		return Between(rounded(q, excess, down), rounded(q, excess, up))
	}
	exact := r.Big()
	return Interval{wideOf(exact, down), wideOf(exact, up)}
}

// Ball returns a ball of prec bits that holds x.
func (x Interval) Ball(prec uint) ball.Ball {
	// Ends beyond 2^±2,000,000 would be slow as fractions, and move outward.
	const limit = 1 << 12
	end := func(a wide, dir direction) *big.Rat {
		outward := (a.m > 0) == (dir == up)
		switch {
		case a.isInf() || a.e > limit && outward:
			return nil
		case a.e < -limit && !outward:
			return new(big.Rat)
		case a.e > limit:
			a = wide{math.Copysign(minMantissa, a.m), limit}
		case a.e < -limit:
			a = wide{math.Copysign(maxMantissa, a.m), -limit}
		}
		f := big.NewFloat(a.m)
		r, _ := f.SetMantExp(f, int(a.e)*blockBits).Rat(nil)
		return r
	}
	return ball.FromBounds(end(x.lo, down), end(x.hi, up), prec)
}

// String shows the ends roughly.
func (x Interval) String() string { return fmt.Sprintf("[%g, %g]", x.lo.float(), x.hi.float()) }

// Ends returns the ends as floats, which is exact between 2^-1022 and 2^1023.
func (x Interval) Ends() (lo, hi float64) { return x.lo.float(), x.hi.float() }

// Center returns a float near the middle of a finite x.
func (x Interval) Center() float64 { return (x.lo.float() + x.hi.float()) / 2 }

// Finite reports whether both ends are.
func (x Interval) Finite() bool { return !x.lo.isInf() && !x.hi.isInf() }

// Sign returns 1 if all of x is above 0, -1 if all is below, and otherwise 0.
func (x Interval) Sign() int {
	switch {
	case x.lo.m > 0:
		return 1
	case x.hi.m < 0:
		return -1
	}
	return 0
}

// Side returns 1 if none of x is below 0, else -1 if none is above, else 0.
func (x Interval) Side() int {
	switch {
	case x.lo.m >= 0:
		return 1
	case x.hi.m <= 0:
		return -1
	}
	return 0
}

// Within reports whether x is a subset of y.
func (x Interval) Within(y Interval) bool { return !x.lo.less(y.lo) && !y.hi.less(x.hi) }

// Log2Max, Log2Min and Log2Width return, to within 0.1, the binary logarithm
// of the greatest size in x, the least size, and the width. They guide choices
// and prove nothing.
func (x Interval) Log2Max() float64 { return x.Abs().hi.log2() }

// Log2Min is described with Log2Max.
func (x Interval) Log2Min() float64 { return x.Abs().lo.log2() }

// Log2Width is described with Log2Max.
func (x Interval) Log2Width() float64 { return x.hi.add(x.lo.neg(), up).log2() }

// Hull returns the least interval that holds x and y.
func (x Interval) Hull(y Interval) Interval {
	return Interval{lesser(x.lo, y.lo), greater(x.hi, y.hi)}
}

// Meet returns the common part of two enclosures of one set. If there is none,
// the set is empty, and x will do.
func (x Interval) Meet(y Interval) Interval {
	if z := (Interval{greater(x.lo, y.lo), lesser(x.hi, y.hi)}); !z.hi.less(z.lo) {
		return z
	}
	return x
}

// Upward returns the half-line that starts at the lower end of x.
func (x Interval) Upward() Interval { return Interval{x.lo, wideInf} }

// Symmetric returns the least interval that holds x and -x.
func (x Interval) Symmetric() Interval { return x.Hull(x.Neg()) }

// Neg returns -x.
func (x Interval) Neg() Interval { return Interval{x.hi.neg(), x.lo.neg()} }

// Add returns x + y.
func (x Interval) Add(y Interval) Interval {
	return Interval{x.lo.add(y.lo, down), x.hi.add(y.hi, up)}
}

// Sub returns x - y.
func (x Interval) Sub(y Interval) Interval { return x.Add(y.Neg()) }

// Mul returns x * y. Exactly 0 times an unbounded interval is the whole line,
// so that the result also holds the limit of a product on the face of a box.
func (x Interval) Mul(y Interval) Interval {
	if x.hi.m <= 0 && x.lo.m < 0 {
		x, y = x.Neg(), y.Neg()
	}
	a, b, c, d := x.lo, x.hi, y.lo, y.hi
	switch {
	case b.m == 0 && !y.Finite(), c.m == 0 && d.m == 0 && !x.Finite():
		return Whole()
	case a.m >= 0 && c.m >= 0:
		return Interval{a.mul(c, down), b.mul(d, up)}
	case a.m >= 0 && d.m <= 0:
		return Interval{b.mul(c, down), a.mul(d, up)}
	case a.m >= 0:
		return Interval{b.mul(c, down), b.mul(d, up)}
	case c.m >= 0:
		return Interval{a.mul(d, down), b.mul(d, up)}
	}
	return Interval{lesser(a.mul(d, down), b.mul(c, down)), greater(a.mul(c, up), b.mul(d, up))}
}

// Abs returns |x|.
func (x Interval) Abs() Interval {
	switch x.Side() {
	case 1:
		return x
	case -1:
		return x.Neg()
	}
	return Interval{wide{}, greater(x.lo.neg(), x.hi)}
}

// Signum returns the signs of x.
func (x Interval) Signum() Interval {
	if sign := x.Sign(); sign != 0 {
		return Point(float64(sign))
	}
	return Between(-1, 1)
}

// Square returns x^2.
func (x Interval) Square() Interval {
	x = x.Abs()
	return Interval{x.lo.mul(x.lo, down), x.hi.mul(x.hi, up)}
}

// Inv returns 1/x at the numbers other than 0, or the whole line if there are none.
func (x Interval) Inv() Interval {
	switch {
	case x.lo.m >= 0 && x.hi.m > 0:
		return Interval{x.hi.inv(down), x.lo.inv(up)}
	case x.lo.m < 0 && x.hi.m <= 0:
		return x.Neg().Inv().Neg()
	}
	return Whole()
}

// Sqrt returns the square root of x.
func (x Interval) Sqrt() Interval { return Interval{x.lo.sqrt(down), x.hi.sqrt(up)} }

// Exp returns e^x.
func (x Interval) Exp() Interval {
	at := func(a wide) Interval {
		switch f := a.float(); {
		case a.m == 0:
			return Point(1)
		case f > maxExpArgument:
			return PowerOfTwo(maxExpArgument).Upward()
		case f < -maxExpArgument:
			return PowerOfTwo(-maxExpArgument).Hull(Interval{})
		}
		return doubleOfWide(a).Exp().Interval()
	}
	return Interval{at(x.lo).lo, at(x.hi).hi}
}

// Log returns the natural logarithm of x.
func (x Interval) Log() Interval {
	at := func(a wide) Interval {
		switch {
		case a.m <= 0 || a.isInf():
			return Whole()
		case a == wideOne:
			return Interval{}
		}
		return doubleOfWide(a).Log().Interval()
	}
	return Interval{at(x.lo).lo, at(x.hi).hi}
}

// Atan returns the arctangent of x.
func (x Interval) Atan() Interval {
	at := func(a wide) Interval {
		switch f := a.float(); {
		case a.m == 0:
			return Interval{}
		case math.Abs(f) > 0x1p60:
			return halfPi().Interval().Add(Between(-0x1p-60, 0)).Mul(Point(math.Copysign(1, f)))
		}
		return doubleOfWide(a).Atan().Interval()
	}
	return Interval{at(x.lo).lo, at(x.hi).hi}
}

// Sin returns the sine of x.
func (x Interval) Sin() Interval {
	sin, _ := x.sinCos()
	return sin
}

// Cos returns the cosine of x.
func (x Interval) Cos() Interval {
	_, cos := x.sinCos()
	return cos
}

func (x Interval) sinCos() (sin, cos Interval) {
	unit := Between(-1, 1)
	if x == (Interval{}) {
		return x, Point(1)
	}
	if !x.Within(Between(-maxExpArgument, maxExpArgument)) || x.Log2Width() > 3 {
		return unit, unit
	}
	if !x.hi.add(x.lo.neg(), up).less(wide{m: 3}) {
		mid := Point(x.Center()).lo
		sinA, cosA := Interval{x.lo, mid}.sinCos()
		sinB, cosB := Interval{mid, x.hi}.sinCos()
		return sinA.Hull(sinB), cosA.Hull(cosB)
	}
	at := func(a wide) (sin, cos Interval) {
		if a.m == 0 {
			return Interval{}, Point(1)
		}
		s, c := doubleOfWide(a).sinCos()
		return s.Interval(), c.Interval()
	}
	// Since x is shorter than pi, a derivative has at most one zero in it, and
	// has one inside only if its signs at the ends differ.
	wave := func(atLo, atHi, slopeLo, slopeHi Interval) Interval {
		z := atLo.Hull(atHi)
		if slopeLo.hi.m > 0 && slopeHi.lo.m < 0 {
			z.hi = wideOne
		}
		if slopeLo.lo.m < 0 && slopeHi.hi.m > 0 {
			z.lo = wideOne.neg()
		}
		return z.Meet(unit)
	}
	sinLo, cosLo := at(x.lo)
	sinHi, cosHi := at(x.hi)
	return wave(sinLo, sinHi, cosLo, cosHi), wave(cosLo, cosHi, sinLo.Neg(), sinHi.Neg())
}
