package polytope

import (
	"math"
	"math/big"
)

// A double is a number within about err of hi + lo, where |lo| <= 2^-53 |hi|.
//
// Errors are computed in floats from positive terms, with hi standing for
// hi + lo. So each operation may understate one by a factor of 1 - 2^-48, and
// whoever reads an error doubles it. Overflow leaves an infinity or a NaN in err.
type double struct{ hi, lo, err float64 }

// doubleRoundoff is 64 times the square of the relative error u = 2^-53 of one
// operation in float64.
const doubleRoundoff = 0x1p-100

// doubleOf returns x * 2^shift.
func doubleOf(x *big.Int, shift int) double {
	if x.Sign() == 0 {
		return double{}
	}
	// The leading 106 bits, in two exact halves.
	var top, low big.Int
	extra := x.BitLen() - 106
	if top.Abs(x); extra > 0 {
		top.Rsh(&top, uint(extra))
	} else {
		top.Lsh(&top, uint(-extra))
	}
	low.And(&top, low.SetInt64(1<<53-1))
	sign := float64(x.Sign())
	hi, lo := twoSum(
		math.Ldexp(sign*float64(top.Rsh(&top, 53).Int64()), shift+extra+53),
		math.Ldexp(sign*float64(low.Int64()), shift+extra))
	return double{hi, lo, doubleRoundoff*math.Abs(hi) + tiny}
}

// twoSum returns a + b rounded, and the exact error of that (Knuth).
func twoSum(a, b float64) (sum, err float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

// plusProduct returns a + b*c.
//
// With m = |a.hi| + |b.hi*c.hi|, the sum of the high parts is exact, and the five
// low parts come to at most 4um. Six roundings on the way, or fewer if some are
// fused, lose at most 4u^2 m each, and b.lo*c.lo is below u^2 m. The conversion
// keeps the leading product from being fused into twoSum.
func (a double) plusProduct(b, c double) double {
	product := float64(b.hi * c.hi)
	low := math.FMA(b.hi, c.hi, -product) + (b.hi*c.lo + b.lo*c.hi)
	sum, carry := twoSum(a.hi, product)
	hi, lo := twoSum(sum, carry+(a.lo+low))
	return double{hi, lo, a.err + (math.Abs(b.hi)*c.err + b.err*(math.Abs(c.hi)+c.err) +
		(doubleRoundoff*(math.Abs(a.hi)+math.Abs(product)) + tiny))}
}

func (a double) times(b double) double { return double{}.plusProduct(a, b) }
func (a double) neg() double           { return double{-a.hi, -a.lo, a.err} }

// zero reports whether a is exactly 0.
func (a double) zero() bool { return a.hi == 0 && a.err == 0 }

// inverse returns 1/a, with an infinite error if a may be near 0.
//
// For any q, with r = 1 - q*a, 1/a is q + q*r + q*r^2/(1-r). The last part is
// below 2|q|r^2 if |r| < 1/2.
func (a double) inverse() double {
	q := double{hi: 1 / a.hi}
	r := double{hi: 1}.plusProduct(q.neg(), a)
	size := math.Abs(r.hi) + 2*r.err
	inverse := q.plusProduct(q, r)
	if inverse.err += 2 * math.Abs(q.hi) * size * size; !(size < 0.25) {
		inverse.err = math.Inf(1)
	}
	return inverse
}

// power returns a^n, for a positive n.
func (a double) power(n int) double {
	if n == 1 {
		return a
	}
	half := a.power(n / 2)
	if half = half.times(half); n%2 == 1 {
		return half.times(a)
	}
	return half
}
