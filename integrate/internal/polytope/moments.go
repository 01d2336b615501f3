package polytope

import (
	"context"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// moments lists the monomials that divide those of an integrand, by ascending
// degree. Both power series at a vertex, the integrand's and the cone's, are
// vectors with one element for each.
type moments struct {
	monomials  []poly.Monomial
	index      map[poly.Monomial]int
	degree     int
	starts     []int // the first moment of each degree, and then their number
	axes       []axis
	factorials []big.Int // b! (dim+top)! / (dim+|b|)! for each moment x^b
}

// An axis is a variable of the integrand.
type axis struct {
	variable  form
	exponents []int   // by moment
	lower     []int32 // each moment divided by the variable, or -1
	// shift moves the origin of a polynomial to v along this axis, once it has
	// been moved along the earlier ones: a[to] += v * a[from], step by step.
	shift []step
}

type step struct{ to, from int32 }

// newMoments plans the integration of polynomials with the given monomials, in
// a sum whose greatest degree is top.
func newMoments(ctx context.Context, support []poly.Monomial, dim, top int) (*moments, error) {
	ms := &moments{index: map[poly.Monomial]int{}}
	var levels [][]poly.Monomial
	add := func(m poly.Monomial, degree int) {
		if _, ok := ms.index[m]; !ok {
			ms.index[m], levels[degree] = 0, append(levels[degree], m)
		}
	}
	var variables []poly.Var
	for _, m := range support {
		ms.degree = max(ms.degree, m.Degree())
		for x := range m.Powers() {
			variables = append(variables, x)
		}
	}
	slices.Sort(variables)
	levels = make([][]poly.Monomial, ms.degree+1)
	for _, m := range support {
		add(m, m.Degree())
	}
	for degree := ms.degree; degree > 0; degree-- {
		for _, m := range levels[degree] {
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			for x := range m.Powers() {
				add(divide(m, x), degree-1)
			}
		}
	}
	for _, level := range levels {
		ms.starts = append(ms.starts, len(ms.monomials))
		for _, m := range level {
			ms.index[m], ms.monomials = len(ms.monomials), append(ms.monomials, m)
		}
	}
	ms.starts = append(ms.starts, len(ms.monomials))

	nonzero := make([]bool, len(ms.monomials))
	for _, m := range support {
		nonzero[ms.index[m]] = true
	}
	for _, x := range slices.Compact(variables) {
		a, err := ms.newAxis(ctx, x, nonzero)
		if err != nil {
			return nil, err
		}
		ms.axes = append(ms.axes, a)
	}
	return ms, ms.weigh(ctx, dim, top)
}

func divide(m poly.Monomial, x poly.Var) poly.Monomial {
	rest, k := m.Without(x)
	return rest.Mul(poly.Power(x, k-1))
}

// newAxis plans Horner's shift, without the steps that would add a known zero.
// It updates nonzero.
func (ms *moments) newAxis(ctx context.Context, x poly.Var, nonzero []bool) (axis, error) {
	a := axis{variable: form(x), lower: make([]int32, len(ms.monomials))}
	exponents := make([]int, len(ms.monomials))
	a.exponents = exponents
	for i, m := range ms.monomials {
		a.lower[i] = -1
		if exponents[i] = m.Exponent(x); exponents[i] > 0 {
			a.lower[i] = int32(ms.index[divide(m, x)])
		}
	}
	for pass := range slices.Max(exponents) {
		if ctx.Err() != nil {
			return a, context.Cause(ctx)
		}
		for i, k := range slices.Backward(exponents) {
			if k > pass && nonzero[i] {
				nonzero[a.lower[i]] = true
				a.shift = append(a.shift, step{a.lower[i], int32(i)})
			}
		}
	}
	return a, nil
}

func (ms *moments) weigh(ctx context.Context, dim, top int) error {
	ms.factorials = make([]big.Int, len(ms.monomials))
	ms.factorials[0].MulRange(int64(dim+1), int64(dim+top))
	var x, y big.Int
	for degree := 1; degree <= ms.degree; degree++ {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		// Each follows from that of the moment divided by one of its variables.
		for b := ms.starts[degree]; b < ms.starts[degree+1]; b++ {
			a := &ms.axes[slices.IndexFunc(ms.axes, func(a axis) bool { return a.exponents[b] > 0 })]
			x.Mul(&ms.factorials[a.lower[b]], y.SetInt64(int64(a.exponents[b])))
			ms.factorials[b].Quo(&x, y.SetInt64(int64(dim+degree)))
		}
	}
	return nil
}

// clearDenominators rewrites terms of degree up to top for variables that are
// multiplied by scale. It returns integer coefficients, and the positive unit in
// which Brion's formula then gives the integral.
func clearDenominators(support []poly.Monomial, coefs []poly.Rat, scale poly.Rat, dim, top int) ([]*big.Int, poly.Rat) {
	common := commonDenominator(coefs)
	multiple, stretches := common.Num(), powersOf(nil, scale.Num(), top)
	values := make([]*big.Int, len(coefs))
	for i, c := range coefs {
		value := c.Denom()
		value.Quo(multiple, value).Mul(value, c.Num())
		values[i] = value.Mul(value, &stretches[top-support[i].Degree()])
	}
	return values, common.Mul(scale.Pow(dim + top)).Mul(poly.FromBigInt(factorial(dim + top))).Inv()
}

// termsOf returns the monomials of f and their coefficients.
func termsOf(f poly.Poly) (support []poly.Monomial, coefs []poly.Rat) {
	for m, c := range f.Terms() {
		support, coefs = append(support, m), append(coefs, c)
	}
	return support, coefs
}
