package arith

import (
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

// DoubleBits is about the relative accuracy of one operation on Doubles.
const DoubleBits = 100

const (
	// roundoff bounds the error of the midpoint of a sum, relative to the sum
	// of the operands' sizes, and of a product, relative to its size. With
	// u = 2^-53 the errors are below 4u^2 and 9u^2: see Add and Mul. What is
	// left over covers any underflow, since mantissas are above 2^-256.
	roundoff = 0x1p-102
	// slack covers the dozen roundings that go into a radius, and taking the
	// high part of a midpoint for its size.
	slack = 1 + 0x1p-48
)

// A Double is the set (hi + lo ± rad) * block^e, where |lo| <= 2^-53 |hi|, and
// |hi| + rad is 0, infinite, or in the range of a mantissa. An infinite radius
// means that nothing is known. The zero value is exactly 0.
type Double struct {
	hi, lo, rad float64
	e           int64
}

func unknown() Double { return Double{rad: math.Inf(1)} }

// DoubleOfFloat returns the number f.
func DoubleOfFloat(f float64) Double { return Double{hi: f}.normal() }

func doubleOfWide(a wide) Double { return Double{hi: a.m, e: a.e} }

// DoubleOf returns a narrow ball round r.
func DoubleOf(r poly.Rat) Double {
	if num, den, ok := r.Frac64(); ok && num > -1<<53 && num < 1<<53 && den < 1<<53 {
		// The remainder of a rounded quotient is a float, so lo is rounded once.
		hi := float64(num) / float64(den)
		lo := math.FMA(-hi, float64(den), float64(num)) / float64(den)
		return Double{hi: hi, lo: lo, rad: math.Abs(lo) * 0x1p-52}
	}
	f := new(big.Float).SetPrec(128).SetRat(r.Big())
	exponent := f.MantExp(f)
	hi, _ := f.Float64()
	lo, _ := f.Sub(f, big.NewFloat(hi)).Float64()
	return Double{hi: hi, lo: lo, rad: 0x1p-105}.shifted(int64(exponent))
}

// DoubleOfBall returns a ball that holds x.
func DoubleOfBall(x ball.Ball) Double {
	lo, hi, finite := x.Bounds()
	if !finite {
		return unknown()
	}
	return DoubleOf(poly.FromBig(lo)).Widen(IntervalOf(poly.FromBig(hi.Sub(hi, lo))))
}

// Ball returns a ball of prec bits that holds x.
func (x Double) Ball(prec uint) ball.Ball {
	if !x.known() {
		return Whole().Ball(prec)
	}
	part := func(lo, hi float64) ball.Ball {
		return Interval{newWide(lo, x.e, down), newWide(hi, x.e, up)}.Ball(prec)
	}
	return part(x.hi, x.hi).Add(part(x.lo, x.lo)).Add(part(-x.rad, x.rad))
}

// Interval returns an interval that holds x.
func (x Double) Interval() Interval {
	if !x.known() {
		return Whole()
	}
	end := func(dir direction) wide {
		rest := newWide(x.lo, x.e, dir).add(newWide(x.rad*float64(dir), x.e, dir), dir)
		return newWide(x.hi, x.e, dir).add(rest, dir)
	}
	return Interval{end(down), end(up)}
}

// Mid returns the midpoint of x.
func (x Double) Mid() Double { return Double{x.hi, x.lo, 0, x.e}.normal() }

// Widen adds to x every number that is no larger in size than one of by.
func (x Double) Widen(by Interval) Double {
	size := by.Abs().hi
	return x.Add(Double{rad: size.m, e: size.e})
}

func (x Double) known() bool   { return x.rad <= math.MaxFloat64 }
func (x Double) isZero() bool  { return x.hi == 0 && x.rad == 0 }
func (x Double) size() float64 { return math.Abs(x.hi) + x.rad }

// normal brings the mantissas into range.
func (x Double) normal() Double {
	if size := x.size(); size >= minMantissa && size < maxMantissa {
		return x
	}
	return x.rescaled()
}

func (x Double) rescaled() Double {
	switch size := x.size(); {
	case size == 0:
		return Double{}
	case !(size <= math.MaxFloat64) || x.e > maxBlocks || x.e < -maxBlocks:
		return unknown()
	case size < minMantissa:
		return Double{x.hi * block, x.lo * block, x.rad * block, x.e - 1}.normal()
	}
	// The last term of the radius covers parts that underflow.
	return Double{x.hi / block, x.lo / block, x.rad/block*slack + 0x1p-1000, x.e + 1}.normal()
}

// shifted returns x * 2^exponent.
func (x Double) shifted(exponent int64) Double {
	factor, e := blocks(exponent)
	x = Double{x.hi * factor, x.lo * factor, x.rad * factor, x.e + e}
	x.rad = x.rad*slack + x.size()*0x1p-200 // for parts that underflow
	return x.normal()
}

// Neg returns -x.
func (x Double) Neg() Double { return Double{-x.hi, -x.lo, x.rad, x.e} }

// Add returns x + y.
func (x Double) Add(y Double) Double {
	if x.e != y.e {
		if x.e < y.e {
			x, y = y, x
		}
		switch {
		case !x.known() || !y.known():
			return unknown()
		case x.isZero():
			return y
		case y.isZero():
			return x
		case x.e == y.e+1:
			y = Double{y.hi / block, y.lo / block, y.rad / block, x.e}
		default:
			y = Double{rad: 1 / block}
		}
	}
	// Only two additions round. With s = |x.hi| + |y.hi|, their results are
	// below u*s and about 2u*s, so together they err by less than 4u^2 * s.
	sum, excess := twoSum(x.hi, y.hi)
	hi, lo := twoSum(sum, excess+(x.lo+y.lo))
	rad := (x.rad + y.rad + roundoff*(math.Abs(x.hi)+math.Abs(y.hi))) * slack
	return Double{hi, lo, rad, x.e}.normal()
}

// Mul returns x * y.
func (x Double) Mul(y Double) Double {
	// Relative to u^2 |p|, the dropped x.lo*y.lo is at most 1, the two small
	// products err by 1 each, their sum by 2, and the last sum by 3.
	p := float64(x.hi * y.hi)
	hi, lo := twoSum(p, math.FMA(x.hi, y.hi, -p)+(float64(x.hi*y.lo)+float64(x.lo*y.hi)))
	rad := (math.Abs(x.hi)*y.rad + x.rad*y.size() + roundoff*math.Abs(p)) * slack
	z := Double{hi, lo, rad, x.e + y.e}
	if z.e > maxBlocks || z.e < -maxBlocks {
		return unknown()
	}
	return z.normal()
}

// Square returns x^2.
func (x Double) Square() Double { return x.Mul(x) }

// Signum returns the sign of x, if it has one.
func (x Double) Signum() Double {
	if math.Abs(x.hi) > x.rad*slack {
		return Double{hi: math.Copysign(1, x.hi)}
	}
	return Double{rad: 1}
}

// Abs returns |x|. A ball round -m or round m holds the same sizes.
func (x Double) Abs() Double {
	if x.hi < 0 {
		return x.Neg()
	}
	return x
}
