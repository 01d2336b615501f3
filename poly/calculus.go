package poly

// Derivative returns the derivative of p in x.
func (p Poly) Derivative(x Var) Poly {
	var terms []term
	for _, t := range p.terms {
		if rest, k := t.mono.Without(x); k > 0 {
			terms = append(terms, term{rest.Mul(Power(x, k-1)), t.coef.mul(integer{small: int64(k)})})
		}
	}
	return normalized(terms, p.den)
}

// Antiderivative returns the antiderivative of p in x that vanishes at x = 0.
func (p Poly) Antiderivative(x Var) Poly {
	// Each coefficient takes what it can of its divisor k+1; the rest goes
	// into the common denominator.
	terms, divisors := make([]term, len(p.terms)), make([]integer, len(p.terms))
	scale, linear := unit, Power(x, 1)
	for i, t := range p.terms {
		k := integer{small: int64(t.mono.Exponent(x)) + 1}
		g := t.coef.gcd(k)
		terms[i], divisors[i] = term{t.mono.Mul(linear), t.coef.quo(g)}, k.quo(g)
		scale = scale.lcm(divisors[i])
	}
	for i := range terms {
		terms[i].coef = terms[i].coef.mul(scale.quo(divisors[i]))
	}
	return normalized(terms, p.den.mul(scale))
}
