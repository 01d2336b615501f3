package polytope

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A Sum is an exact integral. Unless a formula gives it at once, it is still a
// list of vertices, and the arithmetic is left to Total. The zero value is 0.
type Sum struct {
	value   poly.Rat
	pending *cell
}

// Exact returns the integral of f over p.
func (p *Polytope) Exact(ctx context.Context, f poly.Poly, jobs int) (Sum, error) {
	value, c, err := p.begin(ctx, f, jobs)
	if c != nil {
		c.den, err = c.shortDenominator(ctx)
	}
	return Sum{value, c}, err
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
	return poly.Rat{}, &cell{system: p.system, skeleton: k, f: f}, nil
}

// Total returns the sum of coefs[i] * sums[i]. One call on many Sums is much
// cheaper than many calls: a vertex that several polytopes share is done once,
// or cancels, and one fraction is reduced. It panics if coefs is shorter than sums.
func Total(ctx context.Context, coefs []poly.Rat, sums []Sum, jobs int) (poly.Rat, error) {
	values, groups := gather(coefs, sums)
	for _, cells := range groups {
		long := slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return c.den != nil })
		cells = append(slices.DeleteFunc(cells, func(c cell) bool { return c.den == nil }), long...)
		for len(cells) > 0 {
			n, den := shortBatch(cells)
			a, err := arrange(ctx, cells[:n])
			if err != nil {
				return poly.Rat{}, err
			}
			var value poly.Rat
			if den != nil {
				value, err = a.exactByRounding(ctx, den, jobs)
			} else {
				value, err = a.exactByFractions(ctx, jobs)
			}
			if err != nil {
				return poly.Rat{}, err
			}
			values, cells = append(values, value), cells[n:]
		}
	}
	return sumRats(ctx, values)
}

// gather returns the terms of a linear combination that are known, and the cells
// of the others by dimension.
func gather(coefs []poly.Rat, sums []Sum) (values []poly.Rat, groups [][]cell) {
	byDim := map[int][]cell{}
	for i, s := range sums {
		if s.pending == nil || coefs[i].IsZero() {
			values = append(values, s.value.Mul(coefs[i]))
			continue
		}
		c := *s.pending
		c.f = c.f.Scale(coefs[i])
		byDim[c.dim] = append(byDim[c.dim], c)
	}
	for _, dim := range slices.Sorted(maps.Keys(byDim)) {
		groups = append(groups, byDim[dim])
	}
	return values, groups
}

const (
	// batchVertices keeps an arrangement within some 200 MB.
	batchVertices = 1 << 21
	// Cells that share little would only lengthen each other's bases and bounds.
	batchCells, batchScaleBits = 1024, 16
)

// shortBatch returns how many of the cells to merge, and a short multiple of their
// denominators. Cells that have none come last and make one batch, since adding
// long fractions again would cost more than anything that batches save.
func shortBatch(cells []cell) (n int, den *big.Int) {
	if cells[0].den == nil {
		return len(cells), nil
	}
	den, scale, vertices := cells[0].den, cells[0].scale.Num(), cells[0].vertices()
	for n = 1; n < min(len(cells), batchCells) && cells[n].den != nil; n++ {
		c, next := cells[n], new(big.Int).Set(den)
		lcm(next, c.den)
		lcm(scale, c.scale.Num())
		if vertices += c.vertices(); vertices > batchVertices || next.BitLen() > shortBits || scale.BitLen() > c.scale.BitLen()+batchScaleBits {
			break
		}
		den = next
	}
	return n, den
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
