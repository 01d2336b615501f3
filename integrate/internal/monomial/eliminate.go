package monomial

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// An escape is an open end of a real at which an integrand does not decay.
type escape struct {
	real symbol
	sign int // of the real
	side int // -1 for a magnitude that falls to 0, and 1 for one that grows
}

// A slice is the part of a cell where one real has one sign, taken apart for
// integrating over that real.
type slice struct {
	real   symbol
	sign   int
	signs  *system
	others []*constraint // those without the real
	bounds []*constraint
	sides  []int // of each bound: 1 for upper, -1 for lower
}

// eliminate integrates f over u. With F an antiderivative, a piece becomes the
// sum over its bounds b of ±F(b), where b is the one that binds.
//
// An open end adds nothing. F is linear in the integrand, so the values left out
// add up to that of the whole function's F, which vanishes wherever the integral
// over u converges. If watching, a piece that does not converge by itself becomes
// infinite.
func (s *Space) eliminate(f Function, u symbol, watching bool) Function {
	var total collector
	// Neighbouring cells share facets, on which much cancels. So integrands are
	// added up facet by facet before the costly substitution.
	var planes []*plane
	byBound := map[*constraint]*plane{}
	for _, p := range f.pieces {
		for _, sign := range []int{1, -1} {
			sl, ok := s.slice(p.cell, u, sign)
			if !ok {
				continue
			}
			e := p.escape
			if watching && e == nil {
				e = sl.escape(p.integrand)
			}
			if e != nil {
				total.add(piece{cell: s.shadow(sl), escape: e})
				continue
			}
			var signed [2]integrand // for lower and upper bounds
			for i, bound := range sl.bounds {
				c, side := s.facet(sl, i), sl.sides[i]
				if c == nil {
					continue
				}
				if side < 0 {
					bound = s.negation(bound)
				}
				if byBound[bound] == nil {
					byBound[bound] = &plane{real: u, powers: []poly.Poly{poly.Const(poly.Int(1)), bound.solved(u)}}
					planes = append(planes, byBound[bound])
				}
				g := &signed[(side+1)/2]
				if *g == nil {
					*g = s.withSign(p.integrand, u, sign, side)
				}
				byBound[bound].facets.add(piece{cell: c, integrand: *g})
			}
		}
	}
	for i, pl := range planes {
		facets := pl.facets.function()
		if !watching {
			facets = s.byEnds(facets)
		}
		for _, p := range facets.pieces {
			total.add(piece{cell: p.cell, integrand: s.antiderivativeAt(pl, p.integrand)})
		}
		*planes[i] = plane{}
	}
	return total.function()
}

func (s *Space) slice(c *cell, u symbol, sign int) (slice, bool) {
	sl := slice{real: u, sign: sign}
	if !s.axes[u].allows(sign) {
		return sl, false
	}
	if sl.signs = s.fix(c.signs, u, sign); sl.signs == nil {
		return sl, false
	}
	for _, constraints := range [][]*constraint{c.constraints, s.walls(u, sign)} {
		for _, k := range constraints {
			if side := k.coefficient(u).Sign(); side == 0 {
				sl.others = append(sl.others, k)
			} else {
				sl.bounds, sl.sides = append(sl.bounds, k), append(sl.sides, side)
			}
		}
	}
	return sl, true
}

// facet returns the cell of the other reals where bound i binds. Of two equal
// bounds on one side, the first does.
func (s *Space) facet(sl slice, i int) *cell {
	var room [32]*constraint
	constraints := append(room[:0], sl.others...)
	for j, other := range sl.bounds {
		if j == i {
			continue
		}
		c := s.cross(other, sl.bounds[i], sl.real)
		if tie := len(c.reals) == 0 && c.verdict == 0; !tie || sl.sides[j] != sl.sides[i] || j < i {
			constraints = append(constraints, c)
		}
	}
	return s.cell(sl.signs, constraints)
}

// shadow returns the cell of the other reals above which the slice is not empty.
func (s *Space) shadow(sl slice) *cell {
	constraints := slices.Clone(sl.others)
	for i, lower := range sl.bounds {
		for j, upper := range sl.bounds {
			if sl.sides[i] < sl.sides[j] {
				constraints = append(constraints, s.cross(lower, upper, sl.real))
			}
		}
	}
	return s.cell(sl.signs, constraints)
}

// escape returns an open end of the slice at which a summand of f is not integrable.
func (sl slice) escape(f integrand) *escape {
	for _, side := range []int{-1, 1} {
		grows := func(t summand) bool { return t.rate(sl.real).Sign() != -side }
		if !slices.Contains(sl.sides, side) && slices.ContainsFunc(f, grows) {
			return &escape{sl.real, sl.sign, side}
		}
	}
	return nil
}
