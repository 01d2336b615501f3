package monomial

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A plane is a bound on a real, and the integrands that end on it.
type plane struct {
	real   symbol
	powers []poly.Poly // of the form that the real equals there, from the 0th
	facets collector
	images map[*exponent]image
}

// An image is what a monomial times dx becomes on a plane.
type image struct {
	scaled
	rate poly.Rat
}

// rate returns the coefficient of u in the exponent, with that of dx = exp(u) du.
func (e *exponent) rate(u symbol) poly.Rat { return e.power(u).Add(poly.Int(1)) }

// withSign returns side * f, where u has a sign. Its summands are not merged.
func (s *Space) withSign(f integrand, u symbol, sign, side int) []summand {
	summands := slices.Clone(f)
	for i := range summands {
		t, factor := &summands[i], side
		if slices.Contains(t.signs, u) {
			key := unsigning{t.exponent, u}
			e, ok := s.unsigned[key]
			if !ok {
				e = remember(s.unsigned, key, s.exponent(t.form, t.signs.mul(parity{u})).exponent)
			}
			t.exponent, factor = e, side*sign
		}
		if factor < 0 {
			t.logs = t.logs.Neg()
		}
	}
	return summands
}

type unsigning struct {
	*exponent
	real symbol
}

// antiderivativeAt returns the value on a plane of an antiderivative of f, which
// is free of the sign of that plane's real. Its summands are not merged.
func (s *Space) antiderivativeAt(pl *plane, f integrand) []summand {
	u := pl.real
	if pl.images == nil {
		pl.images = map[*exponent]image{}
	}
	summands := make([]summand, len(f))
	for i, t := range f {
		m, ok := pl.images[t.exponent]
		if !ok {
			m.rate = t.rate(u)
			form := t.form.Sub(poly.Variable(u).Scale(t.power(u))).Add(pl.powers[1].Scale(m.rate))
			if m.scaled = s.exponent(form, t.signs); !m.rate.IsZero() {
				m.factor = m.factor.Quo(m.rate)
			}
			pl.images[t.exponent] = m
		}
		s.spend(t.logs.Len())
		if !m.rate.IsZero() && t.logs.DegreeIn(u) == 0 {
			summands[i] = m.times(t.logs)
			continue
		}
		coefs := antiderivative(t.logs.Coefficients(u), m.rate)
		for n := len(pl.powers); n < len(coefs); n++ {
			pl.powers = append(pl.powers, s.checkedProduct(pl.powers[n-1], pl.powers[1]))
		}
		summands[i] = m.times(poly.Dot(coefs, pl.powers))
	}
	return summands
}

// antiderivative takes over the coefficients of P(u). It returns those of a Q such
// that exp(r*u)*P has the antiderivative exp(r*u)*Q/r, or Q itself if r is 0.
func antiderivative(coefs []poly.Poly, r poly.Rat) []poly.Poly {
	if r.IsZero() {
		for k := range coefs {
			coefs[k] = coefs[k].Scale(poly.Frac(1, int64(k+1)))
		}
		return slices.Insert(coefs, 0, poly.Poly{})
	}
	// Q + Q'/r = P.
	for k := len(coefs) - 1; k > 0; k-- {
		coefs[k-1] = coefs[k-1].Sub(coefs[k].Scale(poly.Int(int64(k)).Quo(r)))
	}
	return coefs
}

// byEnds rewrites each piece on an interval of one real, a < u < b, as one on
// u < b less one on u < a, if that leaves fewer pieces. Intervals between n points
// may number n^2/2.
func (s *Space) byEnds(f Function) Function {
	ends := make([][2]*cell, len(f.pieces))
	cells := map[*cell]bool{}
	for i, p := range f.pieces {
		ends[i][0] = p.cell
		if k := p.cell.constraints; len(k) == 2 && len(k[0].reals) == 1 && len(k[1].reals) == 1 && k[0].reals[0].symbol == k[1].reals[0].symbol {
			lower, upper := k[0], k[1]
			if lower.reals[0].exact.Sign() > 0 {
				lower, upper = upper, lower
			}
			if c := s.cross(lower, upper, k[0].reals[0].symbol); c.verdict < 0 && lower.reals[0].exact.Sign() != upper.reals[0].exact.Sign() {
				ends[i] = [2]*cell{s.cell(p.cell.signs, []*constraint{upper}), s.cell(p.cell.signs, []*constraint{s.negation(lower)})}
			}
		}
		cells[ends[i][0]], cells[ends[i][1]] = true, true
	}
	if delete(cells, nil); len(cells) >= len(f.pieces) {
		return f
	}
	var total collector
	for i, p := range f.pieces {
		total.add(piece{cell: ends[i][0], integrand: p.integrand})
		if ends[i][1] != nil {
			total.add(piece{cell: ends[i][1], integrand: p.integrand.scale(poly.Int(-1))})
		}
	}
	return total.function()
}
