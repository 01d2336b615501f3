package polytope

import (
	"context"
	"math/big"
	"math/bits"

	"github.com/wmisdd/wmisdd/poly"
)

// roundedSum returns the sum of the terms of some classes times multiplier, each
// rounded to an integer with an error below 1.
func (a *arrangement) roundedSum(ctx context.Context, classes []class, h *height, multiplier *big.Int, jobs int) (*big.Int, error) {
	var sums []*big.Int
	err := spread(ctx, len(classes), classRun, jobs, func() func(int) error {
		cone, sum := newCone(a, h), new(big.Int)
		sums = append(sums, sum)
		var scaled, quo, rem big.Int
		return func(i int) error {
			num, err := cone.numerator(ctx, &classes[i])
			if err == nil {
				quo.QuoRem(scaled.Mul(num, multiplier), cone.denominator(), &rem)
				sum.Add(sum, &quo)
			}
			return err
		}
	})
	total := new(big.Int)
	for _, sum := range sums {
		total.Add(total, sum)
	}
	return total, err
}

// classRun is the number of classes that a job takes at a time. Neighbours in
// the list are a pivot or two apart.
const classRun = 16

// shortBits is the longest denominator for which rounding each term beats
// adding fractions; see BenchmarkExact.
const shortBits = 1 << 15

// shortDenominator returns a multiple of the denominator of the sum of the
// terms, or nil if it finds no short one.
//
// Two multiples are known. The polytope has integer vertices once stretched by
// the least common multiple of the determinants, which gives that number to the
// power dim+degree. And as a rational function of the matrix, the sum is free of
// the height, so no slope divides its denominator: by Gauss's lemma that leaves
// the product over the classes of det^(degree+1).
func (c *cell) shortDenominator(ctx context.Context) (*big.Int, error) {
	if !c.matrix.short() {
		return nil, nil
	}
	var t tableau
	t.reset(c.system, c.allRows())
	counts := map[int64]int{}
	for class := range c.classes() {
		if class%1024 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		det, ok := t.wordDet(c.basis(class))
		if !ok {
			return nil, nil
		}
		counts[det]++
	}
	degree, multiple, productBits := c.f.Degree(), big.NewInt(1), 0
	for det, count := range counts {
		if lcm(multiple, big.NewInt(det)); multiple.BitLen()*(degree+1) > shortBits {
			return nil, nil
		}
		productBits += bits.Len64(uint64(det-1)) * count * (degree + 1)
	}
	if min(productBits, multiple.BitLen()*(c.dim+degree)) > 8*shortBits {
		return nil, nil
	}
	stretch, product := power(multiple, c.dim+degree), big.NewInt(1)
	for det, count := range counts {
		product.Mul(product, power(big.NewInt(det), min(count*(degree+1), stretch.BitLen())))
		product.Rem(product, stretch)
	}
	if product.GCD(nil, nil, product, stretch).BitLen() > shortBits {
		return nil, nil
	}
	return product, nil
}

// exactByRounding returns the integral, given a multiple of the denominator of
// the sum. That multiple of the sum is an integer, so it is enough to know it to
// within a half.
func (a *arrangement) exactByRounding(ctx context.Context, den *big.Int, jobs int) (poly.Rat, error) {
	guard := uint(bits.Len(uint(len(a.classes))) + 1)
	var sum *big.Int
	err := withDirection(a.dim, a.dim*len(a.classes), func(direction []poly.Rat) (err error) {
		sum, err = a.roundedSum(ctx, a.classes, newHeight(direction), new(big.Int).Lsh(den, guard), jobs)
		return err
	})
	if err != nil {
		return poly.Rat{}, err
	}
	sum.Rsh(sum, guard-1).Add(sum, big.NewInt(1)).Rsh(sum, 1)
	return fraction(sum, den).Mul(a.unit), nil
}
