package polytope

import (
	"context"
	"math/big"
	"math/bits"

	"github.com/wmisdd/wmisdd/poly"
)

// A cell is a polytope, with its vertices listed, and a polynomial in its
// system's variables.
type cell struct {
	*system
	*skeleton
	f poly.Poly
}

// An integrand is a polynomial made ready for Brion's formula. The integral is
// unit times the sum of the terms.
type integrand struct {
	*moments
	coefs []coefficient
	unit  poly.Rat
}

func (c *cell) integrand(ctx context.Context) (*integrand, error) {
	support, coefs := termsOf(c.f)
	values, unit := clearDenominators(support, coefs, c.scale, c.dim, c.f.Degree())
	ms, err := newMoments(ctx, support, c.dim, c.f.Degree())
	if err != nil {
		return nil, err
	}
	return &integrand{ms, ms.coefficients(support, values), unit}, nil
}

// roundedSum returns the sum over the given classes of their terms times
// multiplier, each rounded to an integer with an error below 1.
func (c *cell) roundedSum(ctx context.Context, f *integrand, h *height, classes []int32, multiplier *big.Int, jobs int) (*big.Int, error) {
	var sums []*big.Int
	err := spread(ctx, len(classes), classRun, jobs, func() func(int) error {
		cone, sum := newCone(c.system, h), new(big.Int)
		sums = append(sums, sum)
		levels := c.bounds.like(c.dim)
		var num, quo, rem big.Int
		return func(i int) error {
			class := classes[i]
			if err := cone.open(c.basis(int(class)), f.moments); err != nil {
				return err
			}
			for v := c.firsts[class]; v < c.firsts[class+1]; v++ {
				upper := c.upper(v)
				for j, g := range cone.tight {
					levels.set(j, &c.bounds, int(g.side(upper.has(g))))
				}
				if err := cone.add(ctx, levels, c.negative(upper), f.coefs); err != nil {
					return err
				}
			}
			n, err := cone.numerator(ctx)
			if err != nil {
				return err
			}
			quo.QuoRem(num.Mul(n, multiplier), cone.denominator(), &rem)
			sum.Add(sum, &quo)
			return nil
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
const classRun = 32

// negative reports whether an odd number of a vertex's bounds are lower ones.
func (s *system) negative(upper bitset) bool { return (s.dim-upper.count())%2 == 1 }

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
func (c *cell) exactByRounding(ctx context.Context, den *big.Int, jobs int) (poly.Rat, error) {
	f, err := c.integrand(ctx)
	if err != nil {
		return poly.Rat{}, err
	}
	classes := make([]int32, c.classes())
	for i := range classes {
		classes[i] = int32(i)
	}
	guard := uint(bits.Len(uint(len(classes))) + 1)
	var sum *big.Int
	err = withDirection(c.dim, c.dim*len(classes), func(direction []poly.Rat) (err error) {
		sum, err = c.roundedSum(ctx, f, newHeight(direction), classes, new(big.Int).Lsh(den, guard), jobs)
		return err
	})
	if err != nil {
		return poly.Rat{}, err
	}
	sum.Rsh(sum, guard-1).Add(sum, big.NewInt(1)).Rsh(sum, 1)
	return fraction(sum, den).Mul(f.unit), nil
}
