package piecewise

import (
	"context"

	"github.com/wmisdd/wmisdd/poly"
)

// Row returns the values of f, a function of x and y with linear cells, at each
// of xs and one value of y.
//
// A point on a boundary counts as if it lay a little to the right, and far less
// upward. That is one and the same side for every term, so those that cancel
// around the point cancel at it too.
func (s *Space) Row(ctx context.Context, f Function, x poly.Var, xs []poly.Rat, y poly.Var, at poly.Rat) ([]poly.Rat, error) {
	values := make([]poly.Rat, len(xs))
	if !s.Box[y].holds(at) {
		return values, nil
	}
	var sum accumulator
	for _, t := range f.Terms {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if cell, ok := s.section(t.Cell, x, y, at); ok {
			sum.add(cell, t.Poly.Substitute(y, poly.Const(at)), one, false)
		}
	}
	row, err := s.total(ctx, &sum)
	if err == nil {
		row, err = s.Sweep(ctx, row)
	}
	if err != nil {
		return nil, err
	}
	for _, t := range row.Terms {
		r := s.RangeIn(t.Cell, x)
		for i, point := range xs {
			if r.holds(point) {
				values[i] = t.Poly.Substitute(x, poly.Const(point)).ConstantTerm()
			}
		}
	}
	return values, nil
}

// holds reports whether v is in a, or is its lower end.
func (a Interval) holds(v poly.Rat) bool {
	return (a.Lo == nil || a.Lo.Value.Cmp(v) <= 0) && (a.Hi == nil || v.Cmp(a.Hi.Value) < 0)
}

// section returns the interval of x that a cell holds at one value of y.
func (s *Space) section(c Cell, x, y poly.Var, at poly.Rat) (Cell, bool) {
	var negative []poly.Poly
	for _, con := range c {
		if con.Form.Poly.DegreeIn(x) > 0 {
			for _, p := range con.Negative() {
				negative = append(negative, p.Substitute(y, poly.Const(at)))
			}
		} else if !con.holds(at) {
			return nil, false
		}
	}
	return s.Where(negative)
}
