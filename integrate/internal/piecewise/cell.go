package piecewise

import (
	"encoding/binary"
	"math"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/poly"
)

// A Constraint confines a form to an interval with at least one end.
type Constraint struct {
	Form *Form
	Interval
}

// Negative returns the polynomials that are below zero exactly where c holds.
func (c Constraint) Negative() []poly.Poly {
	var ps []poly.Poly
	if c.Lo != nil {
		ps = append(ps, poly.Const(c.Lo.Value).Sub(c.Form.Poly))
	}
	if c.Hi != nil {
		ps = append(ps, c.Form.Poly.Sub(poly.Const(c.Hi.Value)))
	}
	return ps
}

// A Cell is a conjunction of constraints on distinct forms, in the order of
// those. The nil Cell is the whole box.
type Cell []Constraint

// Confine returns the cell where a form lies in an interval, or false if the box rules that out.
func Confine(f *Form, in Interval) (Cell, bool) {
	in, ok := in.within(f.values)
	if !ok || in == (Interval{}) {
		return nil, ok
	}
	return Cell{{f, in}}, true
}

// below returns the cell p < 0, for a linear p.
func (s *Space) below(p poly.Poly) (Cell, bool) {
	if c, constant := p.Constant(); constant {
		return nil, c.Sign() < 0
	}
	constant := p.ConstantTerm()
	scale, form := p.Sub(poly.Const(constant)).Primitive()
	limit := At(constant.Neg().Quo(scale))
	if scale.Sign() < 0 {
		return Confine(s.Form(form), Interval{Lo: limit})
	}
	return Confine(s.Form(form), Interval{Hi: limit})
}

// AppendKey appends a key that only equal cells of one Space share.
func (c Cell) AppendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(c)))
	for _, con := range c {
		key = binary.AppendUvarint(key, uint64(con.Form.id))
		for _, end := range [2]*End{con.Lo, con.Hi} {
			if end == nil {
				key = append(key, 0)
			} else {
				key = append(append(key, 1), end.key...)
			}
		}
	}
	return key
}

// Meet returns the intersection, or false if intervals alone show it empty.
func (s *Space) Meet(a, b Cell) (Cell, bool) {
	if len(a) == 0 {
		return b, true
	} else if len(b) == 0 {
		return a, true
	}
	c, ok := merged(a, b)
	if !ok {
		return nil, false
	}
	return s.tidy(c)
}

// merged returns a new cell for a and b.
func merged(a, b Cell) (Cell, bool) {
	c := make(Cell, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch order := a[0].Form.cmp(b[0].Form); {
		case order < 0:
			c, a = append(c, a[0]), a[1:]
		case order > 0:
			c, b = append(c, b[0]), b[1:]
		default:
			both := a[0].Meet(b[0].Interval)
			if both.Empty() {
				return nil, false
			}
			c, a, b = append(c, Constraint{a[0].Form, both}), a[1:], b[1:]
		}
	}
	return append(append(c, a...), b...), true
}

// axes returns the constraints on single reals.
func (c Cell) axes() Cell {
	n := 0
	for n < len(c) && c[n].Form.axis != noAxis {
		n++
	}
	return c[:n]
}

// RangeIn returns the range that the box and the constraint on x alone leave to x.
func (s *Space) RangeIn(c Cell, x poly.Var) Interval {
	r := s.Box[x]
	lo, hi := 0, len(c)
	for lo < hi {
		if mid := (lo + hi) / 2; c[mid].Form.axis < x {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo < len(c) && c[lo].Form.axis == x {
		if c[lo].Lo != nil {
			r.Lo = c[lo].Lo
		}
		if c[lo].Hi != nil {
			r.Hi = c[lo].Hi
		}
	}
	return r
}

// tidy drops, in place, the ends that the cell's own ranges imply, and reports
// false if they rule a constraint out.
func (s *Space) tidy(c Cell) (Cell, bool) {
	axes := c.axes()
	if len(axes) == 0 {
		return c, true
	}
	box := func(x poly.Var) Interval { return s.RangeIn(axes, x) }
	kept := len(axes)
	for _, con := range c[len(axes):] {
		if con.Form.Coefs != nil && !con.clearlyCuts(box) {
			var ok bool
			if con.Interval, ok = con.within(con.Form.Over(box)); !ok {
				return nil, false
			}
		}
		if con.Interval != (Interval{}) {
			c[kept] = con
			kept++
		}
	}
	return c[:kept], true
}

// clearlyCuts guesses that each end of c passes through the box. A wrong guess
// only keeps an end that could have gone.
func (c Constraint) clearlyCuts(box func(poly.Var) Interval) bool {
	var lo, hi float64
	for i, x := range c.Form.Reals {
		r := box(x)
		if !r.Finite() {
			return false
		}
		a, b := float64(c.Form.near[i]*r.Lo.near), float64(c.Form.near[i]*r.Hi.near)
		lo, hi = lo+min(a, b), hi+max(a, b)
	}
	margin := float64(1e-12 * (math.Abs(lo) + math.Abs(hi)))
	inside := func(e *End) bool { return e == nil || lo+margin < e.near && e.near < hi-margin }
	return inside(c.Lo) && inside(c.Hi)
}

// Reals returns the reals that c mentions, in ascending order.
func (c Cell) Reals() []poly.Var {
	var reals []poly.Var
	for _, con := range c {
		reals = append(reals, con.Form.Reals...)
	}
	slices.Sort(reals)
	return slices.Compact(reals)
}

// IsLinear reports whether c is a polyhedron.
func (c Cell) IsLinear() bool {
	return !slices.ContainsFunc(c, func(con Constraint) bool { return con.Form.Coefs == nil })
}

// Polyhedron returns the linear constraints of c in the coordinates reals,
// which are ascending and include all that those mention.
func (s *Space) Polyhedron(c Cell, reals []poly.Var) (box []polytope.Range, rows []polytope.Row) {
	axes := c.axes()
	for _, x := range reals {
		box = append(box, polytope.Range(s.RangeIn(axes, x).Range()))
	}
	zero := new(big.Int)
	for _, con := range c[len(axes):] {
		for side, end := range [2]*End{con.Hi, con.Lo} {
			if end == nil || con.Form.Coefs == nil {
				continue
			}
			row := polytope.Row{A: slices.Repeat([]*big.Int{zero}, len(reals)), B: end.big()}
			for i, x := range con.Form.Reals {
				j, _ := slices.BinarySearch(reals, x)
				if row.A[j] = con.Form.Coefs[i].Num(); side == 1 {
					row.A[j].Neg(row.A[j])
				}
			}
			if side == 1 {
				row.B.Neg(row.B)
			}
			rows = append(rows, row)
		}
	}
	return box, rows
}

// maxRemembered bounds the cache of linear programs, at some tens of megabytes.
const maxRemembered = 1 << 18

// MayBeOpen reports false only if c has no interior. It is exact for a linear cell.
func (s *Space) MayBeOpen(c Cell) bool {
	if len(c)-len(c.axes()) < 2 {
		return true // tidy has settled it
	}
	for _, part := range c.Components(nil) {
		if len(part.Cell)-len(part.Cell.axes()) < 2 {
			continue
		}
		key := string(part.Cell.AppendKey(nil))
		s.mu.Lock()
		open, known := s.feasible[key]
		s.mu.Unlock()
		if !known {
			open = polytope.Feasible(s.Polyhedron(part.Cell, part.Reals))
			s.mu.Lock()
			if len(s.feasible) >= maxRemembered {
				clear(s.feasible)
			}
			s.feasible[key] = open
			s.mu.Unlock()
		}
		if !open {
			return false
		}
	}
	return true
}
