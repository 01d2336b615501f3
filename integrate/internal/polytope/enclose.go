package polytope

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// Enclose returns proven bounds on the integral of f over p. They differ by at
// most 2^-bits times the size of the integral, unless that size is some
// 2^-(2*bits+256) times what the box and f would suggest, or less; long coefficients
// lower that limit. They are equal where the exact value is as cheap.
//
// Up to about 70 bits, the time hardly depends on bits.
func (p *Polytope) Enclose(ctx context.Context, f poly.Poly, bits, jobs int) (lo, hi poly.Rat, err error) {
	return EncloseTotal(ctx, []poly.Rat{poly.Int(1)}, []*Polytope{p}, []poly.Poly{f}, bits, jobs)
}

// EncloseTotal returns proven bounds on the sum of coefs[i] times the integral of
// fs[i] over ps[i]. Like Total, it does a shared vertex once or not at all, and so
// is much cheaper than an Enclose for each. The bits are measured against the share
// of the sum that it merged, so they are fewer if the shares cancel. It panics if
// coefs or fs is shorter than ps.
func EncloseTotal(ctx context.Context, coefs []poly.Rat, ps []*Polytope, fs []poly.Poly, bits, jobs int) (lo, hi poly.Rat, err error) {
	sums := make([]Sum, len(ps))
	err = spread(ctx, len(ps), 1, jobs, func() func(int) error {
		return func(i int) (err error) {
			sums[i].value, sums[i].pending, err = ps[i].begin(ctx, fs[i], max(jobs/len(ps), 1))
			return err
		}
	})
	if err != nil {
		return lo, hi, err
	}
	values, groups := gather(coefs, sums)
	if lo, err = sumRats(ctx, values); err != nil {
		return lo, hi, err
	}
	hi = lo
	for _, cells := range groups {
		a, err := arrange(ctx, cells)
		if err == nil && len(a.classes) > 0 {
			err = withDirection(a.dim, math.MaxInt32, func(direction []poly.Rat) error {
				least, most, err := a.enclose(ctx, a.centredHeight(direction), max(bits, 8), jobs)
				lo, hi = lo.Add(least.Mul(a.unit)), hi.Add(most.Mul(a.unit))
				return err
			})
		}
		if err != nil {
			return poly.Rat{}, poly.Rat{}, err
		}
	}
	return lo, hi, nil
}

// centredHeight returns a height that is 0 at the centre of the box, and changes
// about equally along each of its edges. That keeps the terms small.
func (s *system) centredHeight(direction []poly.Rat) *height {
	widths := s.widths()
	widest := slices.Max(widths)
	var origin poly.Rat
	for x, width := range widths {
		direction[x] = direction[x].Mul(poly.Int(2).Pow(widest - width))
		origin = origin.Add(direction[x].Mul(s.bounds.rat(2 * x).Add(s.bounds.rat(2*x + 1))))
	}
	h := newHeight(direction)
	h.origin.Rsh(origin.Num(), 1)
	return h
}

// enclose bounds the sum of the terms. It computes each class in doubles, and
// then again exactly those whose errors are too large, as happens beside an edge
// that is nearly level. With an error, both bounds are 0.
func (a *arrangement) enclose(ctx context.Context, h *height, bits, jobs int) (lo, hi poly.Rat, err error) {
	m := newImage(a, h)
	terms, err := m.terms(ctx, jobs)
	if err != nil {
		return lo, hi, err
	}
	// Exact terms are added up in units of 2^-shift.
	shift := max(0, 3*bits+320+a.sliverBits()-m.exponent)
	multiplier := new(big.Int).Lsh(big.NewInt(1), uint(shift))
	exact, rounded := new(big.Int), 0
	for tolerance := 0x1p300; ; {
		var redo []class
		var sum floatSum
		for k, t := range terms {
			if !(t.err <= tolerance) {
				redo, terms[k] = append(redo, a.classes[k]), double{}
			} else {
				sum.add(t)
			}
		}
		part, err := a.roundedSum(ctx, redo, h, multiplier, jobs)
		if err != nil {
			return lo, hi, err
		}
		exact.Add(exact, part)
		rounded += len(redo)

		mid, radius := sum.fixed(m.exponent + shift)
		mid.Add(mid, exact)
		radius.Add(radius, big.NewInt(int64(rounded)))
		if sum.err == 0 || mid.BitLen() > radius.BitLen()+bits+2 {
			low := new(big.Int).Sub(mid, radius)
			return fraction(low, multiplier), fraction(mid.Add(mid, radius), multiplier), nil
		}
		// Aim at the largest size that the sum may have. If it proves smaller, go round again.
		size := max(mid.BitLen(), radius.BitLen()) - m.exponent - shift
		tolerance = largestKept(terms, min(math.Ldexp(1, size-bits-6), sum.err/2))
	}
}

// sliverBits returns how many more bits below the size of the box a sum may need
// because its rows are long. Rows of n bits can meet at an angle of 2^-n, which
// may shrink each dimension and each degree of the weight by that factor. The
// result decides only how narrow bounds are, and is 0 for rows that fit words.
func (a *arrangement) sliverBits() int {
	longest := 0
	for i := range a.matrix.bigs {
		longest = max(longest, a.matrix.bigs[i].BitLen())
	}
	return (a.dim + a.top) * max(longest-64, 0)
}

// terms returns that of each class, in doubles.
func (m *image) terms(ctx context.Context, jobs int) ([]double, error) {
	terms := make([]double, len(m.classes))
	return terms, spread(ctx, len(terms), classRun, jobs, func() func(int) error {
		cone := newFloatCone(m)
		return func(k int) (err error) {
			terms[k], err = cone.term(ctx, &m.classes[k])
			return err
		}
	})
}

// largestKept returns the largest error that may stay if all that are no larger
// must add up to at most the budget.
func largestKept(terms []double, budget float64) float64 {
	errs := make([]float64, len(terms))
	for i, t := range terms {
		errs[i] = t.err
	}
	slices.Sort(errs)
	for _, err := range errs {
		if err == 0 {
			continue
		}
		if budget -= err + tiny; budget < 0 {
			return math.Nextafter(err, 0)
		}
	}
	return 0
}

// A floatSum adds doubles without rounding, in units of 2^-floatSumBits.
type floatSum struct {
	mid     big.Int
	err     float64
	scratch big.Int
}

// floatSumBits makes a unit smaller than tiny, and so than any error but 0.
const floatSumBits = 500

func (s *floatSum) add(x double) {
	if x.zero() {
		return
	}
	s.mid.Add(&s.mid, truncate(&s.scratch, x.hi, floatSumBits))
	s.mid.Add(&s.mid, truncate(&s.scratch, x.lo, floatSumBits))
	s.err += x.err + tiny
}

// fixed returns the sum and a bound on its error, both times 2^shift.
func (s *floatSum) fixed(shift int) (mid, radius *big.Int) {
	radius = truncate(new(big.Int), 2*s.err, shift)
	return shiftBy(new(big.Int).Set(&s.mid), shift-floatSumBits), radius.Add(radius, big.NewInt(2))
}

// truncate sets z to an integer within 1 of x * 2^shift, for a finite x.
func truncate(z *big.Int, x float64, shift int) *big.Int {
	mantissa, exponent := math.Frexp(x)
	return shiftBy(z.SetInt64(int64(mantissa*(1<<53))), exponent-53+shift)
}

func shiftBy(z *big.Int, shift int) *big.Int {
	if shift < 0 {
		return z.Rsh(z, uint(-shift))
	}
	return z.Lsh(z, uint(shift))
}
