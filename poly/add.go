package poly

import "math/big"

// Neg returns -p.
func (p Poly) Neg() Poly { return p.Scale(Int(-1)) }

// Scale returns c * p.
func (p Poly) Scale(c Rat) Poly {
	if c.IsZero() || p.IsZero() {
		return Poly{}
	}
	if c.IsOne() {
		return p
	}
	g, h := c.num.gcd(p.den), commonFactor(p.terms, c.denom())
	factor, den := c.num.quo(g), p.den.quo(g).mul(c.denom().quo(h))
	if factor == unit && h == unit {
		return Poly{p.terms, den}
	}
	terms := make([]term, len(p.terms))
	for i, t := range p.terms {
		if factor == (integer{small: -1}) {
			terms[i] = term{t.mono, t.coef.quo(h).neg()}
		} else {
			terms[i] = term{t.mono, t.coef.quo(h).mul(factor)}
		}
	}
	return Poly{terms, den}
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly { return p.plus(q, false) }

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.plus(q, true) }

func (p Poly) plus(q Poly, subtract bool) Poly {
	switch {
	case q.IsZero():
		return p
	case p.IsZero() && subtract:
		return q.Neg()
	case p.IsZero():
		return q
	}
	g := p.den
	if g.cmp(q.den) != 0 {
		g = g.gcd(q.den)
	}
	a, b := q.den.quo(g), p.den.quo(g)
	if subtract {
		b = b.neg()
	}
	var scratch [3]big.Int
	s, t := p.terms, q.terms
	terms := make([]term, 0, max(len(s), len(t))+1)
	for len(s) > 0 || len(t) > 0 {
		order := len(s) - len(t)
		if len(s) > 0 && len(t) > 0 {
			order = s[0].mono.Cmp(t[0].mono)
		}
		switch {
		case order > 0:
			terms, s = append(terms, term{s[0].mono, s[0].coef.mul(a)}), s[1:]
		case order < 0:
			terms, t = append(terms, term{t[0].mono, t[0].coef.mul(b)}), t[1:]
		default:
			var sum accumulator
			if a == unit && b == unit {
				sum = accumulator(s[0].coef.add(t[0].coef))
			} else {
				sum.addProduct(s[0].coef, a, &scratch)
				sum.addProduct(t[0].coef, b, &scratch)
			}
			if c := sum.result(); !c.isZero() {
				terms = append(terms, term{s[0].mono, c})
			}
			s, t = s[1:], t[1:]
		}
	}
	// As with numbers, only a factor of g can cancel.
	z := normalized(terms, g)
	if !z.IsZero() {
		z.den = z.den.mul(a).mul(b.abs())
	}
	return z
}

// Sum returns the sum of ps.
func Sum(ps ...Poly) Poly {
	switch len(ps) {
	case 0:
		return Poly{}
	case 1:
		return ps[0]
	}
	return Sum(ps[:len(ps)/2]...).Add(Sum(ps[len(ps)/2:]...))
}
