package symbolic

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

const (
	witnessSamples = 8            // tried before the exact search
	witnessWork    = maxWork / 64 // for one exact search
)

// occupancy says whether c has a point, if it can tell.
func (s *solver) occupancy(c *cell) (occupied, known bool) {
	finished := s.attemptWithin(witnessWork, func() {
		for seed := range witnessSamples {
			if occupied = s.holdsAt(c, s.sample(c, seed)); occupied {
				known = true
				return
			}
		}
		known = true
		occupied = s.search(c, func(at *cell) bool {
			known = s.holdsAt(c, at) // a condition may fail here and hold elsewhere
			return known
		})
	})
	return occupied, finished && known
}

func (s *solver) isEmpty(c *cell) bool {
	occupied, known := s.occupancy(c)
	return known && !occupied
}

// holdsAt reports true only if c holds the point that is the box of at.
func (s *solver) holdsAt(c, at *cell) bool {
	for _, a := range c.atoms {
		if s.rangeOnBox(at, a.p).lo.sign() != a.sign {
			return false
		}
	}
	return !slices.ContainsFunc(c.conditions, func(d condition) bool {
		sign, known := s.enclose(at, d.f, roughBits).Sign()
		return !known || sign != d.sign
	})
}

// search offers points at which the atoms of c hold, until one is accepted. It
// meets every connected part of that set: it visits the open cells of a
// cylindrical decomposition, for which leading coefficients, discriminants and
// resultants are projection enough.
func (s *solver) search(c *cell, accept func(at *cell) bool) bool {
	levels := make([][]*factor, len(c.vars))
	include := func(p poly.Poly) {
		require(!p.IsZero())
		for _, m := range s.factorize(p).factors {
			if i := c.place(m.vars[len(m.vars)-1]); !slices.Contains(levels[i], m.factor) {
				levels[i] = append(levels[i], m.factor)
			}
		}
	}
	for _, a := range c.atoms {
		include(a.p)
	}
	for i := len(c.vars) - 1; i > 0; i-- {
		x := c.vars[i]
		for j, f := range levels[i] {
			include(s.leadingIn(whole(f.p), x).num)
			for _, side := range []point{c.box[i].lo, c.box[i].hi} {
				if side.infinite == 0 && len(f.vars) > 1 {
					include(f.p.Substitute(x, poly.Const(side.value)))
				}
			}
			for _, g := range levels[i][:j+1] {
				include(s.resultant(f, g, x))
			}
		}
	}
	return s.lift(c, levels, &cell{vars: c.vars, box: slices.Clone(c.box)}, 0, accept)
}

// lift extends a point, whose first i coordinates are chosen, in every way.
func (s *solver) lift(c *cell, levels [][]*factor, at *cell, i int, accept func(*cell) bool) bool {
	if i == len(c.vars) {
		return accept(at)
	}
	var factors []*factor
	for _, f := range levels[i] {
		p := f.p
		for _, y := range f.vars[:len(f.vars)-1] {
			s.spend(size(p) * float64(p.DegreeIn(y)))
			p = p.Substitute(y, poly.Const(at.rangeOf(y).lo.value))
		}
		for _, m := range s.factorize(p).factors {
			factors = append(factors, m.factor)
		}
	}
	for _, r := range s.cutBy(c.box[i], factors) {
		value := point{value: s.inside(r)}
		at.box[i] = interval{value, value}
		fails := slices.ContainsFunc(c.atoms, func(a atom) bool {
			return a.vars[len(a.vars)-1] == c.vars[i] && s.rangeOnBox(at, a.p).lo.sign() != a.sign
		})
		if !fails && s.lift(c, levels, at, i+1, accept) {
			return true
		}
	}
	return false
}

type resultantKey struct{ f, g *factor }

// resultant returns, up to its sign, the resultant of f and g in their last
// variable x; or that of f and its derivative, if they are the same. This is
// Collins's subresultant algorithm.
func (s *solver) resultant(f, g *factor, x poly.Var) poly.Poly {
	if r, known := s.resultants[resultantKey{f, g}]; known {
		return r
	}
	a, b := f.p, g.p
	if f == g {
		b = a.Derivative(x)
	} else if a.DegreeIn(x) < b.DegreeIn(x) {
		a, b = b, a
	}
	over := func(p, q poly.Poly) poly.Poly {
		s.spend(size(p) * size(q))
		quotient, _ := p.Quo(q) // exact, by the theory of subresultants
		return quotient
	}
	lead, scale := poly.Const(unit), poly.Const(unit)
	for b.DegreeIn(x) > 0 {
		gap, next := a.DegreeIn(x)-b.DegreeIn(x), s.leadingIn(whole(b), x).num
		for k := gap; k >= 0; k-- {
			var top poly.Poly
			if a.DegreeIn(x) == b.DegreeIn(x)+k {
				top = s.leadingIn(whole(a), x).num.Mul(powerOf(x, k).num)
			}
			a = s.times(a, next).Sub(s.times(top, b))
		}
		a, b, lead = b, over(a, s.times(lead, s.polyPower(scale, gap))), next
		if gap > 0 {
			scale = over(s.polyPower(lead, gap), s.polyPower(scale, gap-1))
		}
	}
	n := a.DegreeIn(x)
	r := over(s.polyPower(b, n), s.polyPower(scale, n-1))
	s.resultants[resultantKey{f, g}] = r
	return r
}

// irredundant returns c without the atoms that the others are shown to imply,
// or nil if c is shown to be empty.
func (s *solver) irredundant(c *cell) *cell {
	if s.isEmpty(c) {
		return nil
	}
	for i := len(c.atoms) - 1; i >= 0; i-- {
		d := &cell{vars: c.vars, box: c.box, atoms: slices.Clone(c.atoms)}
		if d.atoms[i].sign *= -1; s.isEmpty(d) {
			d.atoms, d.conditions = slices.Delete(d.atoms, i, i+1), c.conditions
			c = d
		}
	}
	return c
}
