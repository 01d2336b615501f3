package poly

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
)

// An integer is immutable. It is held in small whenever its magnitude is below
// 2^63, so negating small never overflows and each value has one form.
type integer struct {
	small int64
	big   *big.Int
}

var unit = integer{small: 1}

func integerOf(n int64) integer {
	if n == math.MinInt64 {
		return integer{big: big.NewInt(n)}
	}
	return integer{small: n}
}

// adopt takes ownership of z.
func adopt(z *big.Int) integer {
	if z.BitLen() < 64 {
		return integer{small: z.Int64()}
	}
	return integer{big: z}
}

func integerCopy(z *big.Int) integer {
	if z.BitLen() < 64 {
		return integer{small: z.Int64()}
	}
	return integer{big: new(big.Int).Set(z)}
}

// view returns x for reading only, in scratch if x is small.
func (x integer) view(scratch *big.Int) *big.Int {
	if x.big != nil {
		return x.big
	}
	return scratch.SetInt64(x.small)
}

func (x integer) toBig() *big.Int {
	z := new(big.Int)
	return z.Set(x.view(z))
}

func (x integer) isZero() bool { return x == integer{} }

func (x integer) sign() int {
	if x.big != nil {
		return x.big.Sign()
	}
	return cmp.Compare(x.small, 0)
}

func (x integer) bitLen() int {
	if x.big != nil {
		return x.big.BitLen()
	}
	return bits.Len64(magnitude(x.small))
}

func (x integer) cmp(y integer) int {
	switch {
	case x.big == nil && y.big == nil:
		return cmp.Compare(x.small, y.small)
	case x.big == nil:
		return -y.big.Sign()
	case y.big == nil:
		return x.big.Sign()
	}
	return x.big.Cmp(y.big)
}

func (x integer) neg() integer {
	if x.big == nil {
		return integer{small: -x.small}
	}
	z := new(big.Int).SetBits(x.big.Bits()) // shares the digits, which nobody writes
	if x.big.Sign() > 0 {
		z.Neg(z)
	}
	return integer{big: z}
}

func (x integer) abs() integer {
	if x.sign() < 0 {
		return x.neg()
	}
	return x
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return uint64(-n)
	}
	return uint64(n)
}

func addSmall(a, b int64) (int64, bool) {
	s := a + b
	return s, (s > a) == (b > 0) && s != math.MinInt64
}

func mulSmall(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, hi == 0 && lo <= math.MaxInt64
}

func (x integer) add(y integer) integer {
	if x.big == nil && y.big == nil {
		if s, ok := addSmall(x.small, y.small); ok {
			return integer{small: s}
		}
	}
	var a, b big.Int
	return adopt(new(big.Int).Add(x.view(&a), y.view(&b)))
}

func (x integer) mul(y integer) integer {
	switch {
	case x.big == nil && y.big == nil:
		if p, ok := mulSmall(x.small, y.small); ok {
			return integer{small: p}
		}
	case x == unit:
		return y
	case y == unit:
		return x
	}
	var a, b big.Int
	return adopt(new(big.Int).Mul(x.view(&a), y.view(&b)))
}

// quo truncates.
func (x integer) quo(y integer) integer {
	if y == unit {
		return x
	}
	if x.big == nil && y.big == nil {
		return integer{small: x.small / y.small}
	}
	var a, b big.Int
	return adopt(new(big.Int).Quo(x.view(&a), y.view(&b)))
}

func (x integer) pow(n int) integer {
	if x.bitLen()*n < 64 {
		z := int64(1)
		for range min(n, 64) {
			z *= x.small
		}
		return integer{small: z}
	}
	var a big.Int
	return adopt(new(big.Int).Exp(x.view(&a), big.NewInt(int64(n)), nil))
}

// gcd is never negative.
func (x integer) gcd(y integer) integer {
	if x == unit || y == unit {
		return unit
	}
	if x.big != nil && y.big != nil {
		return adopt(new(big.Int).GCD(nil, nil, x.big, y.big))
	}
	if y.big != nil {
		x, y = y, x
	}
	b := magnitude(y.small)
	if b == 0 {
		return x.abs()
	}
	a := magnitude(x.small)
	if x.big != nil {
		words := x.big.Bits()
		for i := len(words) - 1; i >= 0; i-- {
			if bits.UintSize == 64 {
				_, a = bits.Div64(a, uint64(words[i]), b)
			} else {
				a = bits.Rem64(a>>32, a<<32|uint64(words[i]), b)
			}
		}
	}
	for b != 0 {
		a, b = b, a%b
	}
	return integer{small: int64(a)}
}

func (x integer) lcm(y integer) integer {
	if x.cmp(y) == 0 {
		return x
	}
	return x.mul(y.quo(x.gcd(y)))
}

// appendKey appends a prefix-free encoding of x.
func (x integer) appendKey(key []byte) []byte {
	if x.big == nil {
		return binary.AppendVarint(append(key, 0), x.small)
	}
	words := x.big.Bits()
	key = binary.AppendVarint(append(key, 1), int64(x.big.Sign()*len(words)))
	for _, w := range words {
		key = binary.LittleEndian.AppendUint64(key, uint64(w))
	}
	return key
}

// An accumulator is a mutable sum, small + big.
type accumulator struct {
	small int64
	big   *big.Int
}

// addProduct adds x*y, with scratch as working storage.
func (a *accumulator) addProduct(x, y integer, scratch *[3]big.Int) {
	if x.big == nil && y.big == nil {
		if p, ok := mulSmall(x.small, y.small); ok {
			if s, ok := addSmall(a.small, p); ok {
				a.small = s
				return
			}
		}
	}
	u, v := x.view(&scratch[0]), y.view(&scratch[1])
	if a.big == nil {
		a.big = new(big.Int).Mul(u, v)
		return
	}
	a.big.Add(a.big, scratch[2].Mul(u, v))
}

// result ends the accumulator's use.
func (a *accumulator) result() integer {
	if a.big == nil {
		return integer{small: a.small}
	}
	if a.small != 0 {
		a.big.Add(a.big, big.NewInt(a.small))
	}
	return adopt(a.big)
}
