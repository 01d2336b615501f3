package piecewise

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// Adopt returns the cell of s with the constraints of a linear cell of any space,
// or false if intervals alone show it empty.
func (s *Space) Adopt(c Cell) (adopted Cell, ok bool) {
	for _, con := range c {
		next, ok := Confine(s.Form(con.Form.Poly), con.Interval)
		if ok {
			adopted, ok = s.Meet(adopted, next)
		}
		if !ok {
			return nil, false
		}
	}
	return adopted, true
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
		if cell, ok := s.Adopt(slices.Concat(box, t.Cell)); ok {
			sum.add(cell, t.Poly, one, false)
		}
	}
	return s.total(ctx, &sum)
}
