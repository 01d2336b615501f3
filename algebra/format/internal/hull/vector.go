package hull

import "math/big"

// Scaled returns a positive multiple of v whose entries are integers.
func Scaled(v []*big.Rat) Vector {
	scale := big.NewInt(1)
	var gcd big.Int
	for _, x := range v {
		if !x.IsInt() {
			gcd.GCD(nil, nil, scale, x.Denom())
			scale.Mul(scale, gcd.Quo(x.Denom(), &gcd))
		}
	}
	z := make(Vector, len(v))
	for i, x := range v {
		z[i] = new(big.Int).Quo(scale, x.Denom())
		z[i].Mul(z[i], x.Num())
	}
	return z
}

// Negated returns -v.
func Negated(v Vector) Vector {
	z := make(Vector, len(v))
	for i, x := range v {
		z[i] = new(big.Int).Neg(x)
	}
	return z
}

func dot(x, y Vector) *big.Int {
	var sum, product big.Int
	for i := range x {
		sum.Add(&sum, product.Mul(x[i], y[i]))
	}
	return &sum
}

// combine returns a*x - b*y, divided by the common factor of its entries.
func combine(a *big.Int, x Vector, b *big.Int, y Vector) Vector {
	z := make(Vector, len(x))
	var product, content big.Int
	for i := range z {
		z[i] = new(big.Int).Mul(a, x[i])
		z[i].Sub(z[i], product.Mul(b, y[i]))
		if content.BitLen() != 1 {
			content.GCD(nil, nil, &content, z[i])
		}
	}
	if content.BitLen() > 1 {
		for _, entry := range z {
			entry.Quo(entry, &content)
		}
	}
	return z
}

// words is the number of machine words in the digits of v.
func words(v Vector) (n int) {
	for _, x := range v {
		n += len(x.Bits())
	}
	return n
}

// cost estimates the word operations in one pass of products over v.
func cost(v Vector) (work int) {
	for _, x := range v {
		n := min(len(x.Bits()), 1<<20)
		work += bigCost + 4*n*n
	}
	return work
}
