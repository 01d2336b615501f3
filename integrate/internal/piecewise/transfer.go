package piecewise

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// Where returns the cell on which some linear polynomials are all below 0, or
// false if intervals alone show it empty.
func (s *Space) Where(negative []poly.Poly) (cell Cell, ok bool) {
	for _, p := range negative {
		half, ok := s.below(p)
		if ok {
			cell, ok = s.Meet(cell, half)
		}
		if !ok {
			return nil, false
		}
	}
	return cell, true
}

// Negative returns the polynomials that are all below 0 exactly where c holds.
func (c Cell) Negative() (negative []poly.Poly) {
	for _, con := range c {
		negative = append(negative, con.Negative()...)
	}
	return negative
}

// Import returns a function of some reals of another space, with linear cells,
// as a function of s that is 0 outside the other's box.
func (s *Space) Import(ctx context.Context, f Function, from *Space, reals []poly.Var) (Function, error) {
	var box Cell
	for _, x := range reals {
		box = append(box, Constraint{from.Form(poly.Variable(x)), from.Box[x]})
	}
	var sum accumulator
	for _, t := range f.Terms {
		if cell, ok := s.Where(slices.Concat(box, t.Cell).Negative()); ok {
			sum.add(cell, t.Poly, one, false)
		}
	}
	return s.total(ctx, &sum)
}
