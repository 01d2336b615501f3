package polytope

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestDoublesHoldExactValues(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	rat := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	check := func(name string, got double, want *big.Rat) {
		t.Helper()
		off := new(big.Rat).Add(rat(got.hi), rat(got.lo))
		if off.Sub(off, want); !math.IsInf(got.err, 1) && off.Abs(off).Cmp(rat(2*got.err)) > 0 {
			t.Fatalf("%s: %v is off by %v", name, got, off.FloatString(60))
		}
	}
	random := func() (double, *big.Rat) {
		n := big.NewInt(r.Int64() - r.Int64())
		n.Lsh(n, 64).Add(n, big.NewInt(r.Int64()))
		shift := 110 + r.IntN(40)
		return doubleOf(n, -shift), new(big.Rat).SetFrac(n, power(big.NewInt(2), shift))
	}
	for range 2000 {
		a, x := random()
		b, y := random()
		c, z := random()
		check("conversion", a, x)
		product := new(big.Rat).Mul(y, z)
		check("sum", a.plusProduct(b, c), new(big.Rat).Add(x, product))
		check("inverse", a.inverse(), new(big.Rat).Inv(x))
		check("power", b.power(3), new(big.Rat).Mul(y, new(big.Rat).Mul(y, y)))
		// All but the last bits cancel.
		rest := double{hi: -b.hi * c.hi}.plusProduct(b, c)
		product.Add(product, rat(-b.hi*c.hi))
		check("difference", rest, product)
		check("its inverse", rest.inverse(), product.Inv(product))
	}
}
