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
// An open end adds nothing: F vanishes there if the integral converges. If
// watching, a piece for which it does not becomes infinite. Otherwise the caller
// knows that such a piece is empty, or will be multiplied by zero.
func (s *Space) eliminate(f Function, u symbol, watching bool) Function {
	var total collector
	for _, p := range f.pieces {
		var primitive integrand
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
			for i := range sl.bounds {
				if c := s.facet(sl, i); c != nil {
					if primitive == nil {
						primitive = s.antiderivative(p.integrand, u)
					}
					total.add(piece{cell: c, integrand: s.atBound(primitive, sl, i)})
				}
			}
		}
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

// rate returns the coefficient of u in the exponent, with that of dx = exp(u) du.
func (e *exponent) rate(u symbol) poly.Rat { return e.power(u).Add(poly.Int(1)) }

// antiderivative returns G such that exp(u)*G is an antiderivative in u of
// exp(u)*f. Leaving exp(u) out keeps the exponents of f.
func (s *Space) antiderivative(f integrand, u symbol) integrand {
	g := make(integrand, len(f))
	for i, t := range f {
		rate := t.rate(u)
		if rate.IsZero() {
			g[i] = summand{t.exponent, t.logs.Antiderivative(u)}
			continue
		}
		// By parts: P/r - P'/r^2 + P''/r^3 - ...
		step := rate.Inv()
		parts := []poly.Poly{t.logs.Scale(step)}
		for k := range t.logs.DegreeIn(u) {
			s.spend(parts[k].Len())
			parts = append(parts, parts[k].Derivative(u).Scale(step.Neg()))
		}
		g[i] = summand{t.exponent, poly.Sum(parts...)}
	}
	return g
}

type substitution struct {
	*exponent
	bound *constraint
	real  symbol
}

// atBound returns the summands that a bound adds to the integral, given the
// result of antiderivative.
func (s *Space) atBound(g integrand, sl slice, i int) []summand {
	u, bound := sl.real, sl.bounds[i]
	var solved *poly.Poly
	place := func() poly.Poly {
		if solved == nil {
			solved = new(bound.solved(u))
		}
		return *solved
	}
	summands := make([]summand, len(g))
	for j, t := range g {
		s.spend(t.logs.Len())
		odd := slices.Contains(t.signs, u)
		key := substitution{t.exponent, bound, u}
		m, ok := s.substitutions[key]
		if !ok {
			signs := t.signs
			if odd {
				signs = signs.mul(parity{u})
			}
			m = remember(s.substitutions, key, s.exponent(t.form.Add(poly.Variable(u)).Substitute(u, place()), signs))
		}
		if (odd && sl.sign < 0) != (sl.sides[i] < 0) {
			m.factor = m.factor.Neg()
		}
		if t.logs.DegreeIn(u) > 0 {
			t.logs = t.logs.Substitute(u, place())
		}
		summands[j] = m.times(t.logs)
	}
	return summands
}
