package ledger

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// A Share is one term of a density: Factor times the integral of a weight over a
// part of a cell, in all of the part's reals but those that are kept.
type Share struct {
	Factor *Number

	part    piecewise.Component // holds the kept reals
	weight  poly.Poly
	general *region.Integral // nil for a polynomial over a polyhedron in a finite box
}

// Shares is like [Ledger.Enter], but leaves some reals, in ascending order, free.
// The integral of the result over those is scale times the average of f.
func (l *Ledger) Shares(ctx context.Context, f Integrand, kept []poly.Var, scale poly.Rat) ([]Share, error) {
	var shares []Share
	var factors [][]piecewise.Term
	index := map[string]int{}
	for _, t := range f.Terms {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		part, apart := l.around(t, kept, f.Number)
		inside, outside := separate(t.Poly, func(v poly.Var) bool {
			return f.Number(v) == nil && slices.Contains(part.Reals, l.Space.Reals(poly.Variable(v))[0])
		})
		for i, weight := range inside {
			key := string(weight.AppendKey(part.Cell.AppendKey(nil)))
			j, ok := index[key]
			if !ok {
				j, index[key] = len(shares), len(shares)
				// The part may hold reals that only other monomials of the term mention.
				own := piecewise.Component{Reals: slices.Concat(kept, part.Cell.Reals(), l.Space.Reals(weight)), Cell: part.Cell}
				slices.Sort(own.Reals)
				own.Reals = slices.Compact(own.Reals)
				shares, factors = append(shares, Share{part: own, weight: weight}), append(factors, nil)
			}
			factors[j] = append(factors[j], piecewise.Term{Cell: apart, Poly: outside[i]})
		}
	}
	for i := range shares {
		s := &shares[i]
		f.Function = piecewise.Function{Terms: factors[i]}
		average, err := l.Enter(ctx, f)
		if err != nil {
			return nil, err
		}
		if s.Factor = average.Times(scale.Quo(measure(l.Space, s.part.Reals))); !l.isPolyhedral(s.part, s.weight) {
			s.general = l.Region(s.part, s.weight)
		}
	}
	return shares, nil
}

// around splits the cell of a term into the part that hangs together with some
// reals, and the rest.
func (l *Ledger) around(t piecewise.Term, reals []poly.Var, number func(poly.Var) *Number) (piecewise.Component, piecewise.Cell) {
	groups := [][]poly.Var{reals}
	for _, v := range t.Poly.Vars() {
		if !l.Space.IsReal(v) && number(v) == nil {
			groups = append(groups, l.Space.Reals(poly.Variable(v)))
		}
	}
	parts := t.Cell.Components(groups)
	part := parts[slices.IndexFunc(parts, func(c piecewise.Component) bool { return slices.Contains(c.Reals, reals[0]) })]
	return part, slices.DeleteFunc(slices.Clone(t.Cell), func(c piecewise.Constraint) bool { return slices.Contains(part.Reals, c.Form.Reals[0]) })
}

func measure(space *piecewise.Space, reals []poly.Var) poly.Rat {
	volume := poly.Int(1)
	for _, x := range reals {
		volume = volume.Mul(space.Measure(x))
	}
	return volume
}
