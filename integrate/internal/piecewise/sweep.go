package piecewise

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// commonAxis returns the real that all the cells constrain, if they constrain
// it and nothing else.
func commonAxis(lists ...[]Function) (form *Form, ok bool) {
	for _, fs := range lists {
		for _, f := range fs {
			for _, t := range f.Terms {
				if len(t.Cell) == 0 {
					continue
				}
				next := t.Cell[0].Form
				if len(t.Cell) > 1 || next.axis == noAxis || form != nil && next != form {
					return nil, false
				}
				form = next
			}
		}
	}
	return form, form != nil
}

// Sweep returns f over disjoint intervals in ascending order, if its cells
// constrain one real and nothing else. Otherwise it returns f.
func (s *Space) Sweep(ctx context.Context, f Function) (Function, error) {
	fs := []Function{f}
	if form, ok := commonAxis(fs); ok && !f.swept {
		return s.sweep(ctx, form, fs, []Function{One()})
	}
	return f, nil
}

// sweep is Dot for functions of one real. It cuts the line at every end, so the
// result has at most one term more than there are ends, however many products.
func (s *Space) sweep(ctx context.Context, form *Form, fs, gs []Function) (Function, error) {
	var cuts []*End
	size := 0
	for _, f := range slices.Concat(fs, gs) {
		for _, t := range f.Terms {
			size += 4 * t.Poly.Len()
			for _, con := range t.Cell {
				cuts = append(cuts, con.Lo, con.Hi)
			}
		}
	}
	cuts = slices.DeleteFunc(cuts, func(e *End) bool { return e == nil })
	slices.SortFunc(cuts, (*End).cmp)
	cuts = slices.CompactFunc(cuts, func(a, b *End) bool { return a.key == b.key })

	// Stretch k lies between cuts k-1 and k.
	ps, qs := make([][]poly.Poly, len(cuts)+1), make([][]poly.Poly, len(cuts)+1)
	for i := range fs {
		if ctx.Err() != nil {
			return Function{}, context.Cause(ctx)
		}
		f, g := fs[i].over(cuts), gs[i].over(cuts)
		for k := range ps {
			if !f[k].IsZero() && !g[k].IsZero() {
				ps[k], qs[k] = append(ps[k], f[k]), append(qs[k], g[k])
			}
		}
	}
	values := make([]poly.Poly, len(ps))
	err := s.each(ctx, len(ps), size, func(k int) error {
		values[k] = dot(ps[k], qs[k])
		return nil
	})
	result := Function{swept: true}
	for k := 0; k < len(values); k++ {
		var in Interval
		if k > 0 {
			in.Lo = cuts[k-1]
		}
		for k < len(cuts) && values[k].Equal(values[k+1]) {
			k++
		}
		if k < len(cuts) {
			in.Hi = cuts[k]
		}
		if cell, _ := Confine(form, in); !values[k].IsZero() {
			result.Terms = append(result.Terms, Term{cell, values[k]})
		}
	}
	return result, err
}

// over returns the value of f on each stretch between cuts, which include its ends.
func (f Function) over(cuts []*End) []poly.Poly {
	span := func(t Term) (first, past int) {
		past = len(cuts) + 1
		for _, con := range t.Cell {
			if con.Lo != nil {
				first, _ = slices.BinarySearchFunc(cuts, con.Lo, (*End).cmp)
				first++
			}
			if con.Hi != nil {
				past, _ = slices.BinarySearchFunc(cuts, con.Hi, (*End).cmp)
				past++
			}
		}
		return first, past
	}
	values := make([]poly.Poly, len(cuts)+1)
	if f.swept || len(f.Terms) == 1 {
		for _, t := range f.Terms {
			for k, past := span(t); k < past; k++ {
				values[k] = t.Poly
			}
		}
		return values
	}
	steps := make([][]poly.Poly, len(cuts)+2)
	for _, t := range f.Terms {
		first, past := span(t)
		steps[first], steps[past] = append(steps[first], t.Poly), append(steps[past], t.Poly.Neg())
	}
	var running poly.Poly
	for k := range values {
		if len(steps[k]) > 0 {
			running = poly.Sum(append(steps[k], running)...)
		}
		values[k] = running
	}
	return values
}
