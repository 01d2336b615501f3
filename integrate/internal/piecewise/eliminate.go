package piecewise

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// Neighbours returns how many other reals share a constraint of t with x. It
// reports false if x cannot be eliminated from t: its range is infinite, or it
// occurs in a non-linear form or inside a symbol.
func (s *Space) Neighbours(t Term, x poly.Var) (int, bool) {
	var others []poly.Var
	for _, con := range t.Cell {
		if _, found := slices.BinarySearch(con.Form.Reals, x); found {
			if con.Form.Coefs == nil {
				return 0, false
			}
			others = append(others, con.Form.Reals...)
		}
	}
	if s.symbols != nil {
		for _, v := range t.Poly.Vars() {
			if !s.IsReal(v) && slices.Contains(s.symbols.Reals(v), x) {
				return 0, false
			}
		}
	}
	slices.Sort(others)
	return max(len(slices.Compact(others))-1, 0), s.Box[x].Finite()
}

// Eliminate averages over x each term of f in which x has at most the given
// number of neighbours. It leaves the other terms, and reports whether any changed.
func (s *Space) Eliminate(ctx context.Context, f Function, x poly.Var, neighbours int) (Function, bool, error) {
	size := 0
	for _, t := range f.Terms {
		size += 8*t.Poly.Len() + 8*len(t.Cell)
	}
	results, changed := make([][]Term, len(f.Terms)), make([]bool, len(f.Terms))
	err := s.each(ctx, len(f.Terms), size, func(i int) error {
		t := f.Terms[i]
		if results[i] = f.Terms[i : i+1]; !t.mentions(x) {
			return nil
		}
		if n, ok := s.Neighbours(t, x); ok && n <= neighbours {
			var err error
			results[i], err = s.average(ctx, t, x)
			changed[i] = true
			return err
		}
		return nil
	})
	if err != nil || !slices.Contains(changed, true) {
		return f, false, err
	}
	var sum accumulator
	for _, terms := range results {
		for _, t := range terms {
			sum.add(t.Cell, t.Poly, one, false)
		}
	}
	if f, err = s.total(ctx, &sum); err == nil && len(f.Terms) > fewTerms {
		f, err = s.Sweep(ctx, f)
	}
	return f, true, err
}

func (t Term) mentions(x poly.Var) bool {
	for _, con := range t.Cell {
		if _, found := slices.BinarySearch(con.Form.Reals, x); found {
			return true
		}
	}
	return t.Poly.DegreeIn(x) > 0
}

// Bounds rewrites the constraints of a cell that mention x, which must be linear,
// as lower and upper bounds on x, with those of its finite range first.
func (s *Space) Bounds(c Cell, x poly.Var) (lower, upper []poly.Poly, rest Cell) {
	r := s.RangeIn(c, x)
	lower, upper = []poly.Poly{poly.Const(r.Lo.Value)}, []poly.Poly{poly.Const(r.Hi.Value)}
	for _, con := range c {
		i, found := slices.BinarySearch(con.Form.Reals, x)
		if !found {
			rest = append(rest, con)
			continue
		} else if con.Form.axis == x {
			continue
		}
		a := con.Form.Coefs[i]
		others := con.Form.Poly.Sub(poly.Term(a, poly.Power(x, 1)))
		from, to := con.Lo, con.Hi
		if a.Sign() < 0 {
			from, to = to, from
		}
		if from != nil {
			lower = append(lower, poly.Const(from.Value).Sub(others).Scale(a.Inv()))
		}
		if to != nil {
			upper = append(upper, poly.Const(to.Value).Sub(others).Scale(a.Inv()))
		}
	}
	return lower, upper, rest
}

// average returns terms whose sum is the average of t over x. With F an
// antiderivative, the integral is
//
//	  the sum over upper bounds u of F(u) [u is the least, and above every lower bound]
//	- the sum over lower bounds l of F(l) [l is the greatest, and below every upper bound].
//
// Distinct bounds tie only on a null set, so where the interval is not empty
// exactly one term of each sum applies. If one side has a single bound that can
// apply, its term is folded into those of the other side.
func (s *Space) average(ctx context.Context, t Term, x poly.Var) ([]Term, error) {
	lower, upper, rest := s.Bounds(t.Cell, x)
	if len(lower)+len(upper) == 2 {
		return []Term{{rest, s.Average(t.Poly, t.Cell, x)}}, nil
	}
	primitive := t.Poly.Antiderivative(x).Scale(s.Measure(x).Inv())
	bounds := slices.Concat(lower, upper)
	var sides [2][]Term
	for i, bound := range bounds {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		cell, ok := rest, true
		for j := 0; j < len(bounds) && ok; j++ {
			if j == i {
				continue
			}
			gap := bounds[j].Sub(bound) // negative for another lower bound, positive for an upper one
			if j >= len(lower) {
				gap = gap.Neg()
			}
			var half Cell
			if half, ok = s.below(gap); ok {
				cell, ok = s.Meet(cell, half)
			}
		}
		if !ok || !s.MayBeOpen(cell) {
			continue
		}
		if value := primitive.Substitute(x, bound); i < len(lower) {
			sides[0] = append(sides[0], Term{cell, value.Neg()})
		} else {
			sides[1] = append(sides[1], Term{cell, value})
		}
	}
	for i, side := range sides {
		if other := sides[1-i]; len(side) == 1 {
			for j := range other {
				other[j].Poly = other[j].Poly.Add(side[0].Poly)
			}
			return other, nil
		}
	}
	return append(sides[0], sides[1]...), nil
}

// Average returns the average over x of p, cut to the range of x in a cell.
func (s *Space) Average(p poly.Poly, c Cell, x poly.Var) poly.Poly {
	r := s.RangeIn(c, x)
	if p.DegreeIn(x) <= 0 {
		return p.Scale(r.Hi.Value.Sub(r.Lo.Value).Quo(s.Measure(x)))
	}
	primitive := p.Antiderivative(x)
	return primitive.Substitute(x, poly.Const(r.Hi.Value)).Sub(primitive.Substitute(x, poly.Const(r.Lo.Value))).Scale(s.Measure(x).Inv())
}
