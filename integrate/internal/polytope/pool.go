package polytope

import (
	"math/big"
	"math/bits"
)

// A pool holds storage that one goroutine is done with. A small problem is over
// before the first garbage collection, so each new integer would cost fresh pages.
type pool struct {
	free    []*big.Int
	factors []*big.Int
	lacking [2][]divisor
}

// get returns an integer of any value.
func (spare *pool) get() *big.Int {
	if len(spare.free) == 0 {
		return new(big.Int)
	}
	z := spare.free[len(spare.free)-1]
	spare.free = spare.free[:len(spare.free)-1]
	return z
}

func (spare *pool) put(xs ...*big.Int) { spare.free = append(spare.free, xs...) }

// times returns x*y, and takes x over.
func (spare *pool) times(x, y *big.Int) *big.Int {
	z := spare.get().Mul(x, y)
	spare.put(x)
	return z
}

// productOf multiplies out the powers. It takes the bits of the exponents from
// the top, so that all the atoms share each squaring.
func (spare *pool) productOf(powers []divisor) *big.Int {
	top := 0
	for _, p := range powers {
		top |= p.exponent
	}
	product := spare.get().SetInt64(1)
	for bit := bits.Len(uint(top)) - 1; bit >= 0; bit-- {
		spare.factors = spare.factors[:0]
		for _, p := range powers {
			if p.exponent>>bit&1 == 1 {
				spare.factors = append(spare.factors, &p.value)
			}
		}
		if product = spare.times(product, product); len(spare.factors) > 0 {
			factor := spare.multiplyAll(spare.factors)
			product = spare.times(product, factor)
			spare.put(factor)
		}
	}
	return product
}

// multiplyAll returns the product of one or more factors, which it only reads.
func (spare *pool) multiplyAll(factors []*big.Int) *big.Int {
	switch len(factors) {
	case 1:
		return spare.get().Set(factors[0])
	case 2:
		return spare.get().Mul(factors[0], factors[1])
	}
	right := spare.multiplyAll(factors[len(factors)/2:])
	product := spare.times(spare.multiplyAll(factors[:len(factors)/2]), right)
	spare.put(right)
	return product
}
