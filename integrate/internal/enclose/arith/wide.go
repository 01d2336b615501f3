package arith

import (
	"math"
	"math/big"
)

// Mantissas stay between 2^-256 and 2^256, so that neither their products nor
// the rounding errors of those can leave the range of a float64.
const (
	blockBits   = 512
	block       = 0x1p512
	maxMantissa = 0x1p256
	minMantissa = 0x1p-256
	maxBlocks   = 1 << 40
)

// A direction is that of rounding.
type direction float64

const (
	down direction = -1
	up   direction = 1
)

// A wide is the number m * block^e. For zero and the infinities, e is 0.
type wide struct {
	m float64
	e int64
}

var (
	wideOne = wide{m: 1}
	wideInf = wide{m: math.Inf(1)}
)

// newWide returns m * block^e, which is exact unless e is out of all range.
func newWide(m float64, e int64, dir direction) wide {
	if size := math.Abs(m); size >= minMantissa && size < maxMantissa && e == 0 {
		return wide{m, 0}
	}
	if m == 0 || math.IsInf(m, 0) {
		return wide{m: m}
	}
	for math.Abs(m) >= maxMantissa {
		m, e = m/block, e+1
	}
	for math.Abs(m) < minMantissa {
		m, e = m*block, e-1
	}
	outward := (m > 0) == (dir == up)
	switch {
	case e > maxBlocks && outward:
		return wide{m: math.Inf(int(dir))}
	case e > maxBlocks:
		return wide{math.Copysign(1, m), maxBlocks - 1}
	case e < -maxBlocks && outward:
		return wide{math.Copysign(1, m), 1 - maxBlocks}
	case e < -maxBlocks:
		return wide{}
	}
	return wide{m, e}
}

// blocks splits a binary exponent into whole blocks and a factor for the mantissa.
func blocks(exponent int64) (factor float64, e int64) {
	e = (exponent + blockBits/2) >> 9
	return math.Float64frombits(uint64(1023+exponent-e*blockBits) << 52), e
}

// rounded returns f or its neighbour, where the exact value is f plus
// something with the sign of excess.
func rounded(f, excess float64, dir direction) float64 {
	if excess*float64(dir) > 0 {
		return math.Nextafter(f, math.Inf(int(dir)))
	}
	return f
}

// twoSum returns a + b rounded, and the exact error of that (Knuth).
func twoSum(a, b float64) (sum, excess float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

func (a wide) isInf() bool { return math.Abs(a.m) > math.MaxFloat64 }
func (a wide) neg() wide   { return wide{-a.m, a.e} }

func (a wide) less(b wide) bool {
	if a.e == b.e || a.m == 0 || b.m == 0 || (a.m < 0) != (b.m < 0) || a.isInf() || b.isInf() {
		return a.m < b.m
	}
	return (a.e < b.e) == (a.m > 0)
}

func lesser(a, b wide) wide {
	if b.less(a) {
		return b
	}
	return a
}

func greater(a, b wide) wide {
	if a.less(b) {
		return b
	}
	return a
}

// add returns a + b. They may not be opposite infinities.
func (a wide) add(b wide, dir direction) wide {
	switch {
	case b.m == 0 || a.isInf():
		return a
	case a.m == 0 || b.isInf():
		return b
	case a.e < b.e:
		a, b = b, a
	}
	if a.e > b.e {
		// Past one block, b is far below the last bit of a: only its sign counts.
		if b.m /= block; a.e > b.e+1 {
			b.m = math.Copysign(1/block, b.m)
		}
	}
	sum, excess := twoSum(a.m, b.m)
	return newWide(rounded(sum, excess, dir), a.e, dir)
}

// mul returns a * b. An infinite end stands for large finite numbers, so its
// product with 0 is 0.
func (a wide) mul(b wide, dir direction) wide {
	if a.m == 0 || b.m == 0 {
		return wide{}
	}
	p := float64(a.m * b.m)
	if math.IsInf(p, 0) {
		return wide{m: p}
	}
	return newWide(rounded(p, math.FMA(a.m, b.m, -p), dir), a.e+b.e, dir)
}

// inv returns 1/a for an a that is not negative.
func (a wide) inv(dir direction) wide {
	if a.m == 0 || a.isInf() {
		return wide{m: 1 / math.Abs(a.m)}
	}
	q := 1 / a.m
	return newWide(rounded(q, math.FMA(-q, a.m, 1), dir), -a.e, dir)
}

// sqrt returns the root of a, or 0 if a is negative.
func (a wide) sqrt(dir direction) wide {
	if a.m <= 0 || a.isInf() {
		return wide{m: max(a.m, 0)}
	}
	if a.e&1 != 0 {
		a.m *= block
	}
	r := math.Sqrt(a.m)
	return newWide(rounded(r, math.FMA(-r, r, a.m), dir), a.e>>1, dir)
}

// float returns about a, with overflow and underflow.
func (a wide) float() float64 {
	if a.e == 0 {
		return a.m
	}
	return math.Ldexp(a.m, int(max(-4, min(4, a.e)))*blockBits)
}

// log2 returns about the binary logarithm of |a|. It uses only exact
// operations, so that choices made by it are the same on every machine.
func (a wide) log2() float64 {
	if a.m == 0 {
		return math.Inf(-1)
	}
	fraction, exponent := math.Frexp(math.Abs(a.m))
	return float64(int64(exponent)+a.e*blockBits) + (fraction + fraction - 2)
}

// wideOf returns r, rounded.
func wideOf(r *big.Rat, dir direction) wide {
	mode := big.ToPositiveInf
	if dir == down {
		mode = big.ToNegativeInf
	}
	f := new(big.Float).SetPrec(53).SetMode(mode).SetRat(r)
	factor, e := blocks(int64(f.MantExp(f)))
	m, _ := f.Float64()
	return newWide(m*factor, e, dir)
}
