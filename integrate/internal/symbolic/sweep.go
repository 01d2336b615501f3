package symbolic

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A piece is a function on an interval.
type piece struct {
	interval
	f function
}

// sweep integrates parts in one last variable. It first adds them up along the
// line, so that a point where nothing changes need not have a closed form.
func (s *solver) sweep(parts []part) (o outcome) {
	x := parts[0].vars[0]
	var plain []part
	for _, p := range parts {
		if len(p.conditions) > 0 {
			o.include(s.solve(p))
		} else {
			plain = append(plain, p)
		}
	}
	var swept outcome
	if !attempt(func() {
		for _, p := range s.pieces(plain, x) {
			swept.include(s.integratePiece(p, x))
		}
	}) {
		swept = outcome{rest: plain}
	}
	o.include(swept)
	return o
}

// pieces returns the sum of the parts, on the longest intervals that it can.
func (s *solver) pieces(parts []part, x poly.Var) []piece {
	var overlapping, pieces []piece
	var points []point
	for _, p := range parts {
		for _, r := range s.line(p.cell, x) {
			overlapping, points = append(overlapping, piece{r, p.f}), append(points, r.lo, r.hi)
		}
	}
	for _, r := range s.cutAt(interval{point{infinite: -1}, point{infinite: 1}}, points) {
		s.spend(float64(len(overlapping)))
		var here []function
		for _, p := range overlapping {
			if s.compare(p.lo, r.lo) <= 0 && s.compare(r.hi, p.hi) <= 0 {
				here = append(here, p.f)
			}
		}
		f := s.add(here...)
		if last := len(pieces) - 1; last >= 0 && pieces[last].f.key() == f.key() {
			pieces[last].hi = r.hi
		} else {
			pieces = append(pieces, piece{r, f})
		}
	}
	return slices.DeleteFunc(pieces, func(p piece) bool { return len(p.f) == 0 })
}

func (s *solver) integratePiece(p piece, x poly.Var) (o outcome) {
	poles, _ := s.singularities(p.f, x)
	if attempt(func() {
		primitive := s.antiderivative(&cell{}, p.f, x)
		jumps, complete := s.singularities(primitive, x)
		require(complete)
		for _, r := range s.cutBy(p.interval, slices.Concat(poles, jumps)) {
			o.exact = append(o.exact, s.across(slab{&cell{}, s.endAt(r.lo), s.endAt(r.hi)}, primitive, x))
		}
	}) {
		return o
	}
	o = outcome{}
	for _, r := range s.cutBy(p.interval, append(poles, p.endFactors()...)) {
		rest := part{s.cellOf(r, x), p.f}
		if o.rest = append(o.rest, rest); s.converges(rest) {
			continue
		}
		middle := end{value: constant(s.inside(r))}
		attempt(func() { s.refuteAtEnds(slab{&cell{}, s.endAt(r.lo), middle}, p.f, x) })
		attempt(func() { s.refuteAtEnds(slab{&cell{}, middle, s.endAt(r.hi)}, p.f, x) })
		s.refuteAtRoot(r.lo, p.f)
		s.refuteAtRoot(r.hi, p.f)
	}
	return o
}

// endFactors returns the factors that have a root at an end of r, in order of their ids.
func (r interval) endFactors() (factors []*factor) {
	for _, p := range []point{r.lo, r.hi} {
		if p.root != nil && !slices.Contains(factors, p.root.of) {
			factors = append(factors, p.root.of)
		}
	}
	slices.SortFunc(factors, func(f, g *factor) int { return f.id - g.id })
	return factors
}

// cellOf returns r as a cell: a slightly wider rational range, with an atom for
// each end that is a root. Their factors must have no root inside r.
func (s *solver) cellOf(r interval, x poly.Var) *cell {
	factors := r.endFactors()
	box := r
	for {
		if r.lo.root != nil {
			lo, _ := r.lo.bounds()
			box.lo = point{value: lo}
		}
		if r.hi.root != nil {
			_, hi := r.hi.bounds()
			box.hi = point{value: hi}
		}
		if len(s.cutBy(interval{box.lo, r.lo}, factors)) <= 1 && len(s.cutBy(interval{r.hi, box.hi}, factors)) <= 1 {
			break
		}
		s.narrow(r.lo)
		s.narrow(r.hi)
	}
	c := &cell{vars: []poly.Var{x}, box: []interval{box}}
	for _, f := range factors {
		c.atoms = append(c.atoms, atom{f, s.signAbove(f, r.lo)})
	}
	return c
}
