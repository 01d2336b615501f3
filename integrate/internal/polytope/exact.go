package polytope

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A Sum is an exact integral. If its fraction is long, it is still a list of
// vertices, and most of the work is left to Total. The zero value is 0.
type Sum struct {
	value   poly.Rat
	pending *cell
}

// Exact returns the integral of f over p.
func (p *Polytope) Exact(ctx context.Context, f poly.Poly, jobs int) (Sum, error) {
	value, c, err := p.begin(ctx, f, jobs)
	if c == nil {
		return Sum{value: value}, err
	}
	den, err := c.shortDenominator(ctx)
	if err != nil {
		return Sum{}, err
	}
	if den == nil {
		return Sum{pending: c}, nil
	}
	value, err = c.exactByRounding(ctx, den, jobs)
	return Sum{value: value}, err
}

// begin returns the integral of f if a closed formula or a hull gives it, and
// otherwise a cell for Brion's formula.
func (p *Polytope) begin(ctx context.Context, f poly.Poly, jobs int) (poly.Rat, *cell, error) {
	if p.Empty() {
		return poly.Rat{}, nil, nil
	}
	if vars := f.Vars(); len(vars) > 0 && int(vars[len(vars)-1]) >= len(p.box) {
		return poly.Rat{}, nil, fmt.Errorf("polytope: the integrand has variable %d, in %d dimensions", vars[len(vars)-1], len(p.box))
	}
	switch f = p.restrict(f); {
	case p.rows == 0 || f.IsZero():
		return f.ConstantTerm(), nil, nil
	case p.rows == 1:
		value, err := integrateSlab(ctx, p.system, f, jobs)
		return value, nil, err
	case p.hull != nil:
		value, err := p.hull.integrate(ctx, f, jobs)
		return value, nil, err
	}
	k, err := p.skeleton(ctx)
	if err != nil {
		return poly.Rat{}, nil, err
	}
	return poly.Rat{}, &cell{p.system, k, f}, nil
}

// Total returns the sum of coefs[i] * sums[i]. One call on many Sums is much
// cheaper than many calls: a vertex that several polytopes share is done once,
// or cancels, and one fraction is reduced. It panics if coefs is shorter than sums.
func Total(ctx context.Context, coefs []poly.Rat, sums []Sum, jobs int) (poly.Rat, error) {
	total, groups, err := gather(ctx, coefs, sums)
	if err != nil {
		return poly.Rat{}, err
	}
	for _, a := range groups {
		value, err := a.exactByFractions(ctx, jobs)
		if err != nil {
			return poly.Rat{}, err
		}
		total = total.Add(value)
	}
	return total, nil
}

// gather returns the share of a linear combination that is known, and an
// arrangement for each dimension of the rest.
func gather(ctx context.Context, coefs []poly.Rat, sums []Sum) (poly.Rat, []*arrangement, error) {
	var values []poly.Rat
	byDim := map[int][]cell{}
	for i, s := range sums {
		if c := s.pending; c != nil && !coefs[i].IsZero() {
			byDim[c.dim] = append(byDim[c.dim], cell{c.system, c.skeleton, c.f.Scale(coefs[i])})
		} else {
			values = append(values, s.value.Mul(coefs[i]))
		}
	}
	var groups []*arrangement
	for _, dim := range slices.Sorted(maps.Keys(byDim)) {
		a, err := arrange(ctx, byDim[dim])
		if err != nil {
			return poly.Rat{}, nil, err
		}
		groups = append(groups, a)
	}
	known, err := sumRats(ctx, values)
	return known, groups, err
}

// sumRats adds in a balanced tree, and can be cancelled between its branches.
func sumRats(ctx context.Context, xs []poly.Rat) (poly.Rat, error) {
	if len(xs) <= 8 {
		return poly.SumRats(xs), context.Cause(ctx)
	}
	left, err := sumRats(ctx, xs[:len(xs)/2])
	if err != nil {
		return poly.Rat{}, err
	}
	right, err := sumRats(ctx, xs[len(xs)/2:])
	return left.Add(right), err
}
