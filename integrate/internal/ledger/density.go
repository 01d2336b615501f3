package ledger

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/monomial"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/symbolic"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// A Density is a function of a few kept reals on the box: the sum of its two parts.
type Density struct {
	// Polynomial mentions only the kept reals.
	Polynomial piecewise.Function
	// Each of Rest has the kept reals among its variables, and is integrated over the others.
	Rest []region.Integral
}

// Density adds up shares, with the given values in place of their factors, and
// integrates out what it can. A share whose value is not zero must converge
// absolutely. If it may give up, it leaves a costly polyhedron among the rest.
func (l *Ledger) Density(ctx context.Context, shares []Share, values []closed.Number, kept []poly.Var, mayGiveUp bool) (Density, error) {
	shares, values = mergeShares(shares, values)
	functions, rests := make([]piecewise.Function, len(shares)), make([][]region.Integral, len(shares))
	err := l.Space.Crew.Each(ctx, len(shares), func(i int) error {
		d, err := l.reduce(ctx, shares[i], kept, mayGiveUp)
		if err == nil {
			d, err = l.scaled(ctx, d, values[i], kept)
		}
		functions[i], rests[i] = d.Polynomial, d.Rest
		return err
	})
	if err != nil {
		return Density{}, err
	}
	sum, err := l.Space.Sum(ctx, functions...)
	return Density{sum, slices.Concat(rests...)}, err
}

// mergeShares drops the shares whose value is zero, and adds up the polynomials over one polyhedron.
func mergeShares(shares []Share, values []closed.Number) (merged []Share, scales []closed.Number) {
	index := map[string]int{}
	for i, s := range shares {
		r, rational := values[i].Rat()
		if values[i].IsZero() {
			continue
		} else if !rational || s.general != nil {
			merged, scales = append(merged, s), append(scales, values[i])
			continue
		}
		key := string(s.part.Cell.AppendKey(fmt.Append(nil, s.part.Reals)))
		if j, ok := index[key]; ok {
			merged[j].weight = merged[j].weight.Add(s.weight.Scale(r))
			continue
		}
		index[key], s.weight = len(merged), s.weight.Scale(r)
		merged, scales = append(merged, s), append(scales, closed.FromRat(poly.Int(1)))
	}
	return merged, scales
}

// reduce returns the density of a share without its factor.
func (l *Ledger) reduce(ctx context.Context, s Share, kept []poly.Var, mayGiveUp bool) (d Density, err error) {
	space, weight := l.Space, s.weight
	if s.general != nil {
		var den poly.Poly
		weight, den, err = new(algebra.Expander).Expand(ctx, s.general.Weight)
		if _, whole := den.Constant(); err != nil || !whole || !s.part.Cell.IsLinear() {
			if d.Rest, err = monomial.Partial(ctx, *s.general, kept); errors.Is(err, region.ErrUnsupported) {
				d.Rest, err = symbolic.Partial(ctx, *s.general, kept)
			}
			return d, err
		}
		if space, err = l.spaceAround(ctx, s.part); space == nil || weight.IsZero() {
			return d, err
		}
	}
	others := slices.DeleteFunc(slices.Clone(s.part.Reals), func(x poly.Var) bool { return slices.Contains(kept, x) })
	p := polyhedron{space, piecewise.Component{Reals: others}, weight}
	var nonEmpty bool
	if p.Cell, nonEmpty = space.Where(s.part.Cell.Negative()); nonEmpty {
		p, nonEmpty = p.chained()
	}
	if !nonEmpty {
		return d, nil
	}
	order, widths := p.Order()
	p.weight = p.weight.Scale(measure(p.space, order))
	const quick = 2e7 // nanoseconds
	if !mayGiveUp || slices.Max(append(widths, 0)) <= 2 || iterationCost(&integral{Component: p.Component, weight: p.weight}, widths) < quick {
		d.Polynomial, err = p.space.Iterate(ctx, p.Cell, p.weight, order)
	} else if d.Polynomial, err = p.iterateIfSmall(ctx, order); errors.Is(err, errTooLarge) {
		in := l.Region(s.part, weight)
		for i, x := range in.Vars {
			in.Ranges[i] = space.Box[x].Meet(l.Space.RangeIn(s.part.Cell, x)).Range()
		}
		return Density{Rest: []region.Integral{*in}}, nil
	}
	if err == nil && p.space != l.Space {
		d.Polynomial, err = l.Space.Import(ctx, d.Polynomial, p.space, kept)
	}
	return d, err
}

var errTooLarge = errors.New("the pieces have grown too large")

// iterateIfSmall averages over some reals in order, or fails with errTooLarge
// before a step that would take long.
func (p polyhedron) iterateIfSmall(ctx context.Context, order []poly.Var) (f piecewise.Function, err error) {
	const maxWords = 1 << 14
	f = piecewise.On(p.Cell, p.weight)
	for i := 0; i < len(order) && err == nil; i++ {
		words := 0
		for _, t := range f.Terms {
			words += len(t.Cell)*len(t.Cell) + t.Poly.Len()*(1+t.Poly.BitLen()/64)
		}
		if words > maxWords {
			return f, errTooLarge
		}
		f, _, err = p.space.Eliminate(ctx, f, order[i], math.MaxInt)
	}
	return f, err
}

// spaceAround returns a space whose box is the least around a polyhedron, or nil
// if that is empty. It is also nil if the polyhedron is unbounded, where only the
// polynomial 0 converges.
func (l *Ledger) spaceAround(ctx context.Context, part piecewise.Component) (*piecewise.Space, error) {
	ranges, rows := l.Space.Polyhedron(part.Cell, part.Reals)
	hull, feasible, err := polytope.Bounds(ctx, len(ranges), append(BoxRows(ranges), rows...))
	if err != nil || !feasible || slices.ContainsFunc(hull, func(r polytope.Range) bool { return r.Lo == nil || r.Hi == nil }) {
		return nil, err
	}
	box := slices.Clone(l.Space.Box)
	for i, x := range part.Reals {
		box[x] = piecewise.Interval{Lo: piecewise.At(poly.FromBig(hull[i].Lo)), Hi: piecewise.At(poly.FromBig(hull[i].Hi))}
	}
	return piecewise.NewSpace(box, nil, l.Space.Crew), nil
}

// scaled returns c * d.
func (l *Ledger) scaled(ctx context.Context, d Density, c closed.Number, kept []poly.Var) (_ Density, err error) {
	if r, rational := c.Rat(); rational {
		d.Polynomial, err = l.Space.Mul(ctx, d.Polynomial, piecewise.On(nil, poly.Const(r)))
	} else {
		d = Density{Rest: l.Regions(d, kept)}
	}
	for i := 0; i < len(d.Rest) && err == nil; i++ {
		in := &d.Rest[i]
		var factor algebra.Term
		if factor, err = region.Constant(in.Builder, c); err == nil {
			in.Weight = in.Builder.Mul(factor, in.Weight)
		}
	}
	return d, err
}

// Regions returns the whole of a density in the form of its rest.
func (l *Ledger) Regions(d Density, kept []poly.Var) []region.Integral {
	all := slices.Clone(d.Rest)
	for _, t := range d.Polynomial.Terms {
		all = append(all, *l.Region(piecewise.Component{Reals: kept, Cell: t.Cell}, t.Poly))
	}
	return all
}
