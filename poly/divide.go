package poly

// Quo returns p / q, if q divides p exactly. It panics if q is zero.
func (p Poly) Quo(q Poly) (Poly, bool) {
	if c, ok := q.Constant(); ok {
		return p.Scale(c.Inv()), true
	}
	if p.IsZero() {
		return p, true
	}
	// The greatest and the least term of a product are those of its factors,
	// which turns most failures away at once.
	if !q.terms[0].mono.divides(p.terms[0].mono) || !q.terms[len(q.terms)-1].mono.divides(p.terms[len(p.terms)-1].mono) {
		return Poly{}, false
	}
	x := q.mainVar()
	rest, divisor := p.Coefficients(x), q.Coefficients(x)
	n := len(divisor) - 1
	var parts []Poly
	for k := len(rest) - 1; k >= 0; k-- {
		if rest[k].IsZero() {
			continue
		}
		if k < n {
			return Poly{}, false
		}
		c, ok := rest[k].Quo(divisor[n])
		if !ok {
			return Poly{}, false
		}
		for i, d := range divisor[:n] {
			rest[k-n+i] = rest[k-n+i].Sub(c.Mul(d))
		}
		parts = append(parts, c.Mul(powerOf(x, k-n)))
	}
	return Sum(parts...), true
}

// over returns p / q, where q is known to divide p.
func (p Poly) over(q Poly) Poly {
	quotient, ok := p.Quo(q)
	if !ok {
		panic("poly: a known divisor left a remainder")
	}
	return quotient
}

// divides reports whether n is a multiple of m.
func (m Monomial) divides(n Monomial) bool {
	for x, k := range m.Powers() {
		if n.Exponent(x) < k {
			return false
		}
	}
	return true
}

// mainVar returns the first variable of p, which must have one.
func (p Poly) mainVar() Var {
	x, _ := p.terms[0].mono.at(0)
	return x
}

func powerOf(x Var, k int) Poly { return Term(Int(1), Power(x, k)) }

// leadingIn returns the coefficient of the highest power of x in p, which is
// not zero, and that power.
func (p Poly) leadingIn(x Var) (Poly, int) {
	groups := p.byPower(x)
	return normalized(groups[len(groups)-1], p.den), len(groups) - 1
}

// divideIn divides p by q as polynomials in x. The leading coefficient of q
// must be a constant.
func (p Poly) divideIn(x Var, q Poly) (quotient, remainder Poly) {
	lead, n := q.leadingIn(x)
	for p.DegreeIn(x) >= n {
		top, k := p.leadingIn(x)
		step := top.over(lead).Mul(powerOf(x, k-n))
		quotient, p = quotient.Add(step), p.Sub(step.Mul(q))
	}
	return quotient, p
}

// primitivePart returns p without its rational content.
func (p Poly) primitivePart() Poly {
	_, q := p.Primitive()
	return q
}
