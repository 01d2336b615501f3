package poly

import (
	"math/big"
	"slices"
)

// Coefficients returns the polynomials c[k], free of x, with p = sum of c[k]*x^k.
// The last is not zero; the zero polynomial has none.
func (p Poly) Coefficients(x Var) []Poly {
	groups := p.byPower(x)
	coefs := make([]Poly, len(groups))
	for k, terms := range groups {
		coefs[k] = normalized(terms, p.den)
	}
	return coefs
}

// byPower returns new terms, free of x, for each power of x. They stay in order.
func (p Poly) byPower(x Var) [][]term {
	groups := make([][]term, p.DegreeIn(x)+1)
	for _, t := range p.terms {
		rest, k := t.mono.Without(x)
		groups[k] = append(groups[k], term{rest, t.coef})
	}
	return groups
}

// Substitute returns p with q in place of x. The polynomial q may hold x.
func (p Poly) Substitute(x Var, q Poly) Poly {
	n := p.DegreeIn(x)
	switch {
	case n <= 0:
		return p
	case q.IsZero():
		return normalized(p.byPower(x)[0], p.den)
	case p.isUnivariate(x) && len(q.terms) == 1 && q.Degree() == 0:
		return Const(p.evalUnivariate(reduced(q.terms[0].coef, q.den)))
	case len(q.terms) == 2 && q.Degree() == 1 && q.terms[1].mono == Monomial{}:
		if p.isUnivariate(x) {
			return normalized(shifted(p.terms, n, q), p.den.mul(q.den.pow(n)))
		} else if result, ok := p.shiftedIn(x, n, q); ok {
			return result
		}
	}
	// With q = Q/d, the result is the sum of c[k] * Q^k * d^(n-k), over d^n.
	groups := p.byPower(x)
	var products []product
	power, at := Const(Int(1)), 0
	for k, terms := range groups {
		if len(terms) > 0 {
			if step := (Poly{q.terms, unit}); len(q.terms) == 1 {
				power = power.Mul(step.Pow(k - at))
			} else {
				for range k - at {
					power = power.Mul(step)
				}
			}
			at = k
			if scale := q.den.pow(n - k); len(terms) < len(power.terms) {
				products = append(products, product{power.terms, scaledTerms(terms, scale)})
			} else {
				products = append(products, product{terms, scaledTerms(power.terms, scale)})
			}
		}
	}
	return normalized(sumOfProducts(products), p.den.mul(q.den.pow(n)))
}

// isUnivariate reports whether p holds no variable but x.
func (p Poly) isUnivariate(x Var) bool {
	for _, t := range p.terms {
		if len(t.mono.code) > powerSize || t.mono.code != "" && t.mono.Exponent(x) == 0 {
			return false
		}
	}
	return true
}

// evalUnivariate is Horner's rule with the denominator of v cleared.
func (p Poly) evalUnivariate(v Rat) Rat {
	var sum, scale, a, b big.Int
	scale.SetInt64(1)
	at := p.terms[0].mono.Degree()
	descend := func(k int) {
		sum.Mul(&sum, v.num.pow(at-k).view(&a))
		scale.Mul(&scale, v.denom().pow(at-k).view(&a))
		at = k
	}
	for _, t := range p.terms {
		descend(t.mono.Degree())
		sum.Add(&sum, b.Mul(t.coef.view(&a), &scale))
	}
	descend(0)
	return ratio(adopt(&sum), p.den.mul(adopt(&scale)))
}

// minShifted is the degree from which Taylor shifts, which multiply only by the
// short coefficients of q, beat products with the powers of q.
const minShifted = 8

// shiftedIn returns p, of degree n in x, at x = q = (a*y + b)/d. It shifts the
// coefficient of each monomial in the other variables, unless those are sparse.
func (p Poly) shiftedIn(x Var, n int, q Poly) (Poly, bool) {
	if n < minShifted {
		return p, false
	}
	var products []product
	place := map[Monomial]int{}
	for _, t := range p.terms {
		rest, k := t.mono.Without(x)
		i, ok := place[rest]
		if !ok {
			i, products = len(products), append(products, product{[]term{{rest, unit}}, nil})
			place[rest] = i
		}
		products[i].right = append(products[i].right, term{Power(x, k), t.coef})
	}
	if len(products)*n > 4*len(p.terms) {
		return p, false
	}
	for i := range products {
		products[i].right = shifted(products[i].right, n, q)
	}
	return normalized(sumOfProducts(products), p.den.mul(q.den.pow(n))), true
}

// shifted returns d^scale times a univariate polynomial at q = (a*y + b)/d, by a
// Taylor shift in place. The scale is at least the degree.
func shifted(univariate []term, scale int, q Poly) []term {
	n := univariate[0].mono.Degree()
	y, _ := q.terms[0].mono.at(0)
	a, b := q.terms[0].coef, q.terms[1].coef
	c := make([]big.Int, n+1)
	var u, v big.Int
	for _, t := range univariate {
		k := t.mono.Degree()
		c[k].Mul(t.coef.view(&u), q.den.pow(scale-k).view(&v))
	}
	shift := b.view(&v)
	for i := range n {
		for k := n - 1; k >= i; k-- {
			switch b {
			case unit:
				c[k].Add(&c[k], &c[k+1])
			case integer{small: -1}:
				c[k].Sub(&c[k], &c[k+1])
			default:
				c[k].Add(&c[k], u.Mul(&c[k+1], shift))
			}
		}
	}
	terms := make([]term, 0, n+1)
	for k := n; k >= 0; k-- {
		if c[k].Sign() != 0 {
			terms = append(terms, term{Power(y, k), adopt(&c[k]).mul(a.pow(k))})
		}
	}
	return terms
}

// Eval returns the value of p at a point.
func (p Poly) Eval(point func(Var) Rat) Rat {
	values := make([]Rat, len(p.terms))
	for i, t := range p.terms {
		values[i] = Rat{num: t.coef}
		for x, k := range t.mono.Powers() {
			values[i] = values[i].Mul(point(x).Pow(k))
		}
	}
	if len(values) == 0 {
		return Rat{}
	}
	return SumRats(values).Mul(reduced(unit, p.den))
}

// Rename returns p with each variable x replaced by to(x). Two variables may
// get the same name.
func (p Poly) Rename(to func(Var) Var) Poly {
	terms := make([]term, len(p.terms))
	for i, t := range p.terms {
		terms[i].coef = t.coef
		for x, k := range t.mono.Powers() {
			terms[i].mono = terms[i].mono.Mul(Power(to(x), k))
		}
	}
	return normalized(merged(terms), p.den)
}

// Split writes p as a sum of m * c, where each monomial m holds only chosen
// variables and each c holds none. The monomials come greatest first.
func (p Poly) Split(chosen func(Var) bool) (monomials []Monomial, coefs []Poly) {
	type part struct {
		key  Monomial
		term term
	}
	parts := make([]part, len(p.terms))
	var in, out []byte
	for i, t := range p.terms {
		in, out = in[:0], out[:0]
		for x, k := range t.mono.Powers() {
			if chosen(x) {
				in = appendPower(in, x, k)
			} else {
				out = appendPower(out, x, k)
			}
		}
		parts[i] = part{Monomial{string(in)}, term{Monomial{string(out)}, t.coef}}
	}
	slices.SortStableFunc(parts, func(a, b part) int { return b.key.Cmp(a.key) })
	for i := 0; i < len(parts); {
		key := parts[i].key
		var terms []term
		for ; i < len(parts) && parts[i].key == key; i++ {
			terms = append(terms, parts[i].term)
		}
		monomials, coefs = append(monomials, key), append(coefs, normalized(terms, p.den))
	}
	return monomials, coefs
}
