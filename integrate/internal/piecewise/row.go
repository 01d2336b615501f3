package piecewise

import (
	"context"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// Row returns the values of f, a function of x and y with linear cells, at each
// of xs and one value of y. They are exact until they are rounded to floats.
//
// A point on a boundary counts as if it lay a little to the right, and far less
// upward. That is one and the same side for every term, so those that cancel
// around the point cancel at it too.
func (s *Space) Row(ctx context.Context, f Function, x poly.Var, xs []poly.Rat, y poly.Var, at poly.Rat) ([]float64, error) {
	values := make([]float64, len(xs))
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
	den := poly.Int(1) // common to xs
	for _, point := range xs {
		den = den.Mul(poly.FromBigInt(point.Mul(den).Denom()))
	}
	for _, t := range row.Terms {
		r := s.RangeIn(t.Cell, x)
		valueAt := evaluator(t.Poly, x, den)
		for i, point := range xs {
			if r.holds(point) {
				values[i] = valueAt(point.Mul(den).Num())
			}
		}
	}
	return values, nil
}

// evaluator returns the function that gives p, a polynomial in x, at num/den for a
// whole den. It works in integers, with no GCD, and rounds only at the end.
func evaluator(p poly.Poly, x poly.Var, den poly.Rat) func(num *big.Int) float64 {
	const bits = 64
	scale, primitive := p.Primitive()
	var coefs []*big.Int // the highest first
	power := poly.Int(1)
	for _, c := range slices.Backward(primitive.Coefficients(x)) {
		coefs, power = append(coefs, c.ConstantTerm().Mul(power).Num()), power.Mul(den)
	}
	factor := new(big.Float).SetPrec(bits).SetRat(scale.Mul(den).Quo(power).Big())
	return func(num *big.Int) float64 {
		var sum, product big.Int
		for _, c := range coefs {
			sum.Add(product.Mul(&sum, num), c)
		}
		value := new(big.Float).SetPrec(bits).SetInt(&sum)
		rounded, _ := value.Mul(value, factor).Float64()
		return rounded
	}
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
