package piecewise

import (
	"context"
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// maxOrdered is the number of neighbours past which no order makes elimination
// cheap, so that the reals left are taken as they come.
const maxOrdered = 32

// Order returns the reals of a part in an order of elimination, by least number
// of neighbours, and that number for each.
func (c Component) Order() (order []poly.Var, widths []int) {
	near := map[poly.Var][]poly.Var{} // with the real itself
	join := func(group []poly.Var, without poly.Var) {
		for _, x := range group {
			all := slices.Concat(near[x], group)
			slices.Sort(all)
			near[x] = slices.DeleteFunc(slices.Compact(all), func(y poly.Var) bool { return y == without })
		}
	}
	for _, con := range c.Cell {
		join(con.Form.Reals, noAxis)
	}
	for left := slices.Clone(c.Reals); len(left) > 0; {
		x := slices.MinFunc(left, func(x, y poly.Var) int { return len(near[x]) - len(near[y]) })
		if len(near[x]) > maxOrdered {
			for i := range left {
				widths = append(widths, len(left)-1-i)
			}
			return append(order, left...), widths
		}
		order, widths = append(order, x), append(widths, max(len(near[x])-1, 0))
		join(near[x], x)
		left = slices.DeleteFunc(left, func(y poly.Var) bool { return y == x })
	}
	return order, widths
}

// Iterate averages p on a linear cell over some reals of finite range, one at a
// time in the given order. Constraints stay apart until a real joins them, so
// the branches of a tree do not multiply each other's pieces.
func (s *Space) Iterate(ctx context.Context, c Cell, p poly.Poly, order []poly.Var) (Function, error) {
	type factor struct {
		Function
		reals []poly.Var
	}
	factors := []factor{{On(nil, p), p.Vars()}}
	for _, con := range c {
		// An indicator may be repeated. The ranges of its reals help to prune.
		cell := Cell{con}
		for _, axis := range c.axes() {
			if axis.Form != con.Form && slices.Contains(con.Form.Reals, axis.Form.axis) {
				cell = slices.Insert(cell, len(cell)-1, axis)
			}
		}
		factors = append(factors, factor{On(cell, one), con.Form.Reals})
	}
	// take multiplies the factors that pass a test, smallest first, and removes them.
	take := func(test func(factor) bool) (factor, error) {
		var chosen []factor
		factors = slices.DeleteFunc(factors, func(f factor) bool {
			if test(f) {
				chosen = append(chosen, f)
				return true
			}
			return false
		})
		slices.SortStableFunc(chosen, func(f, g factor) int { return len(f.Terms) - len(g.Terms) })
		all := factor{Function: One()}
		for _, f := range chosen {
			var err error
			if all.Function, err = s.Mul(ctx, all.Function, f.Function); err != nil {
				return all, err
			}
			all.reals = append(all.reals, f.reals...)
		}
		slices.Sort(all.reals)
		all.reals = slices.Compact(all.reals)
		return all, nil
	}
	for _, x := range order {
		bucket, err := take(func(f factor) bool { return slices.Contains(f.reals, x) })
		if err == nil {
			bucket.Function, _, err = s.Eliminate(ctx, bucket.Function, x, math.MaxInt)
		}
		if err != nil {
			return Function{}, err
		}
		factors = append(factors, bucket)
	}
	all, err := take(func(factor) bool { return true })
	return all.Function, err
}
