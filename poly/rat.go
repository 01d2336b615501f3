package poly

import (
	"cmp"
	"math/big"
	"math/bits"
)

// A Rat is an immutable rational number in lowest terms. The zero value is 0.
type Rat struct {
	num integer
	den integer // zero stands for 1
}

// Int returns the integer n.
func Int(n int64) Rat { return Rat{num: integerOf(n)} }

// Frac returns a/b. It panics if b is zero.
func Frac(a, b int64) Rat { return Int(a).Quo(Int(b)) }

// FromBig returns a copy of r.
func FromBig(r *big.Rat) Rat { return reduced(integerCopy(r.Num()), integerCopy(r.Denom())) }

// FromBigInt returns a copy of n.
func FromBigInt(n *big.Int) Rat { return Rat{num: integerCopy(n)} }

// reduced returns num/den for coprime num and den, den positive.
func reduced(num, den integer) Rat {
	if den == unit || num.isZero() {
		return Rat{num: num}
	}
	return Rat{num, den}
}

// ratio returns num/den for a positive den.
func ratio(num, den integer) Rat {
	g := num.gcd(den)
	return reduced(num.quo(g), den.quo(g))
}

func (x Rat) denom() integer {
	if x.den.isZero() {
		return unit
	}
	return x.den
}

// Big returns x as a new big.Rat.
func (x Rat) Big() *big.Rat {
	// Num and Denom of an initialised big.Rat are references into it. Setting
	// them spares the GCD that SetFrac would take.
	z := big.NewRat(1, 1)
	z.Num().Set(x.num.view(z.Num()))
	z.Denom().Set(x.denom().view(z.Denom()))
	return z
}

// Num returns the numerator, which carries the sign, as a new big.Int.
func (x Rat) Num() *big.Int { return x.num.toBig() }

// Denom returns the denominator, which is positive, as a new big.Int.
func (x Rat) Denom() *big.Int { return x.denom().toBig() }

// Frac64 returns the numerator and denominator, if both fit an int64.
func (x Rat) Frac64() (num, den int64, ok bool) {
	return x.num.small, x.denom().small, x.num.big == nil && x.den.big == nil
}

// Int64 returns x, if it is an integer that fits an int64.
func (x Rat) Int64() (int64, bool) { return x.num.small, x.num.big == nil && x.IsInt() }

// Float64 returns the float64 nearest to x.
func (x Rat) Float64() float64 {
	if x.num.bitLen() <= 53 && x.den.bitLen() <= 53 {
		return float64(x.num.small) / float64(x.denom().small)
	}
	f, _ := x.Big().Float64()
	return f
}

// Sign returns -1, 0 or 1.
func (x Rat) Sign() int { return x.num.sign() }

// IsZero reports whether x is 0.
func (x Rat) IsZero() bool { return x.num.isZero() }

// IsOne reports whether x is 1.
func (x Rat) IsOne() bool { return x.num == unit && x.IsInt() }

// IsInt reports whether x is an integer.
func (x Rat) IsInt() bool { return x.den.isZero() }

// BitLen returns the length in bits of the longer of numerator and denominator.
func (x Rat) BitLen() int { return max(x.num.bitLen(), x.den.bitLen()) }

// Equal reports whether x and y are the same number.
func (x Rat) Equal(y Rat) bool { return x.num.cmp(y.num) == 0 && x.den.cmp(y.den) == 0 }

// Cmp returns the sign of x - y.
func (x Rat) Cmp(y Rat) int {
	if x.den.cmp(y.den) == 0 {
		return x.num.cmp(y.num)
	}
	sign := x.Sign()
	if c := cmp.Compare(sign, y.Sign()); c != 0 {
		return c
	}
	a, b, ok := x.Frac64()
	c, d, ok2 := y.Frac64()
	if ok && ok2 {
		hi, lo := bits.Mul64(magnitude(a), uint64(d))
		hi2, lo2 := bits.Mul64(magnitude(c), uint64(b))
		return sign * cmp.Or(cmp.Compare(hi, hi2), cmp.Compare(lo, lo2))
	}
	return x.num.mul(y.denom()).cmp(y.num.mul(x.denom()))
}

// Neg returns -x.
func (x Rat) Neg() Rat { return Rat{x.num.neg(), x.den} }

// Abs returns the magnitude of x.
func (x Rat) Abs() Rat { return Rat{x.num.abs(), x.den} }

// Add returns x + y.
func (x Rat) Add(y Rat) Rat {
	switch {
	case x.IsZero():
		return y
	case y.IsZero():
		return x
	case x.IsInt() && y.IsInt():
		return Rat{num: x.num.add(y.num)}
	}
	// With g the GCD of the denominators, only a factor of g can cancel.
	g := x.denom().gcd(y.denom())
	a, b := x.denom().quo(g), y.denom().quo(g)
	num := x.num.mul(b).add(y.num.mul(a))
	h := num.gcd(g)
	return reduced(num.quo(h), a.mul(y.denom().quo(h)))
}

// Sub returns x - y.
func (x Rat) Sub(y Rat) Rat { return x.Add(y.Neg()) }

// Mul returns x * y.
func (x Rat) Mul(y Rat) Rat {
	g, h := x.num.gcd(y.denom()), y.num.gcd(x.denom())
	return reduced(x.num.quo(g).mul(y.num.quo(h)), x.denom().quo(h).mul(y.denom().quo(g)))
}

// Inv returns 1/x. It panics if x is zero.
func (x Rat) Inv() Rat {
	switch x.Sign() {
	case 0:
		panic("poly: division by zero")
	case -1:
		return reduced(x.denom().neg(), x.num.neg())
	}
	return reduced(x.denom(), x.num)
}

// Quo returns x / y. It panics if y is zero.
func (x Rat) Quo(y Rat) Rat { return x.Mul(y.Inv()) }

// Pow returns x^n, with 0^0 = 1. It panics if x is zero and n negative.
func (x Rat) Pow(n int) Rat {
	if n < 0 {
		x, n = x.Inv(), -n
	}
	if n == 0 {
		return Int(1)
	}
	return reduced(x.num.pow(n), x.denom().pow(n))
}

// AppendKey appends a prefix-free encoding of x, for use in map keys.
// The encoding is not a storage format.
func (x Rat) AppendKey(key []byte) []byte { return x.den.appendKey(x.num.appendKey(key)) }

// String returns "p/q", or "p" for an integer.
func (x Rat) String() string {
	var scratch big.Int
	if x.IsInt() {
		return x.num.view(&scratch).String()
	}
	return x.num.view(&scratch).String() + "/" + x.den.view(&scratch).String()
}

// SumRats returns the sum of xs. It adds in a balanced tree, which keeps the
// operands of each GCD short.
func SumRats(xs []Rat) Rat {
	switch len(xs) {
	case 0:
		return Rat{}
	case 1:
		return xs[0]
	}
	return SumRats(xs[:len(xs)/2]).Add(SumRats(xs[len(xs)/2:]))
}
