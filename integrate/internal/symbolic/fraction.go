package symbolic

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A factor is an interned polynomial as [poly.Factor] gives them: square-free,
// primitive and, but for huge ones, irreducible.
type factor struct {
	id    int
	p     poly.Poly
	vars  []poly.Var
	roots []point // of a factor in one variable; nil until asked for
}

func (f *factor) has(x poly.Var) bool { return slices.Contains(f.vars, x) }

// A multiple is a factor to a positive power.
type multiple struct {
	*factor
	k int
}

// A factorization is a constant times powers of factors, in order of their ids.
type factorization struct {
	c       poly.Rat
	factors []multiple
}

func (s *solver) factorize(p poly.Poly) factorization {
	c, p := p.Primitive()
	if p.Degree() <= 0 {
		return factorization{c: c}
	}
	s.spend(size(p))
	key := string(p.AppendKey(nil))
	known, ok := s.factored[key]
	if !ok {
		divisors := []poly.Divisor{{Poly: p, Multiplicity: 1}}
		if p.Degree() > 1 {
			s.spend(factoringWork(p))
			var err error
			_, divisors, err = poly.Factor(s.ctx, p)
			s.check(err)
		}
		for _, d := range divisors {
			known.factors = append(known.factors, multiple{s.internFactor(d.Poly), d.Multiplicity})
		}
		slices.SortFunc(known.factors, func(a, b multiple) int { return a.id - b.id })
		s.factored[key] = known
	}
	return factorization{c, known.factors}
}

// factoringWork estimates the cost of factoring, which is low where some
// variable has a low degree.
func factoringWork(p poly.Poly) float64 {
	if p.Len() == 1 {
		return 0
	}
	least := p.Degree()
	for _, x := range p.Vars() {
		least = min(least, p.DegreeIn(x))
	}
	n := float64(least)
	return size(p) * (size(p)*n + 20*n*n)
}

func (s *solver) internFactor(p poly.Poly) *factor {
	key := string(p.AppendKey(nil))
	if s.factors[key] == nil {
		s.factors[key] = &factor{id: len(s.factors), p: p, vars: p.Vars()}
	}
	return s.factors[key]
}

// A fraction is a rational function whose denominator is kept factored, so that
// lowest terms take trial divisions and no GCD. The zero value is 0.
type fraction struct {
	num poly.Poly
	den []multiple // in order of their ids
}

func whole(p poly.Poly) fraction { return fraction{num: p} }

func (a fraction) isZero() bool { return a.num.IsZero() }

func (a fraction) scale(c poly.Rat) fraction {
	if c.IsZero() {
		return fraction{}
	}
	return fraction{a.num.Scale(c), a.den}
}

func (a fraction) neg() fraction { return fraction{a.num.Neg(), a.den} }

func (a fraction) constant() (poly.Rat, bool) {
	c, ok := a.num.Constant()
	return c, ok && len(a.den) == 0
}

func (a fraction) has(x poly.Var) bool { return a.num.DegreeIn(x) > 0 || !a.isPolynomialIn(x) }

func (a fraction) isPolynomialIn(x poly.Var) bool {
	return !slices.ContainsFunc(a.den, func(m multiple) bool { return m.has(x) })
}

// poleOrder returns the power of f in the denominator.
func (a fraction) poleOrder(f *factor) int {
	for _, m := range a.den {
		if m.factor == f {
			return m.k
		}
	}
	return 0
}

// joined returns the factors of both denominators, with their powers combined.
func joined(a, b fraction, combine func(j, k int) int) []multiple {
	den := slices.Concat(a.den, b.den)
	slices.SortFunc(den, func(m, n multiple) int { return m.id - n.id })
	den = slices.CompactFunc(den, func(m, n multiple) bool { return m.factor == n.factor })
	for i, m := range den {
		den[i].k = combine(a.poleOrder(m.factor), b.poleOrder(m.factor))
	}
	return den
}

// divided returns p / f, if that is a polynomial.
func (s *solver) divided(p poly.Poly, f *factor) (poly.Poly, bool) {
	s.spend(size(p))
	if p.Len() == 1 && f.p.Len() > 1 || slices.ContainsFunc(f.vars, func(x poly.Var) bool { return p.DegreeIn(x) < f.p.DegreeIn(x) }) {
		return poly.Poly{}, false
	}
	length := size(p)
	if f.p.Len() > 1 {
		// Even a sparse p may take a step for each degree, on ever longer numbers.
		steps := float64(p.Degree() - f.p.Degree())
		length = max(length, steps*(1+steps*float64(f.p.BitLen())/256))
	}
	s.spend(length * size(f.p))
	return p.Quo(f.p)
}

// lowest returns num / den in lowest terms.
func (s *solver) lowest(num poly.Poly, den []multiple) fraction {
	a := whole(num)
	if num.IsZero() {
		return a
	}
	for _, m := range den {
		for ; m.k > 0; m.k-- {
			quotient, divides := s.divided(a.num, m.factor)
			if !divides {
				a.den = append(a.den, m)
				break
			}
			a.num = quotient
		}
	}
	return a
}

func (s *solver) fracAdd(a, b fraction) fraction {
	if a.isZero() {
		return b
	}
	den := joined(a, b, func(j, k int) int { return max(j, k) })
	widened := func(c fraction) poly.Poly {
		for _, m := range den {
			if k := m.k - c.poleOrder(m.factor); k > 0 {
				c.num = s.times(c.num, s.polyPower(m.p, k))
			}
		}
		return c.num
	}
	s.spend(size(a.num) + size(b.num))
	return s.lowest(widened(a).Add(widened(b)), den)
}

func (s *solver) fracSub(a, b fraction) fraction { return s.fracAdd(a, b.neg()) }

func (s *solver) fracMul(a, b fraction) fraction {
	if a.isZero() || b.isZero() {
		return fraction{}
	}
	a, b = s.lowest(a.num, b.den), s.lowest(b.num, a.den)
	return fraction{s.times(a.num, b.num), joined(a, b, func(j, k int) int { return j + k })}
}

func (s *solver) denominator(a fraction) poly.Poly {
	p := poly.Const(poly.Int(1))
	for _, m := range a.den {
		p = s.times(p, s.polyPower(m.p, m.k))
	}
	return p
}

func (s *solver) fracInverse(a fraction) fraction {
	require(!a.isZero())
	f := s.factorize(a.num)
	return fraction{s.denominator(a).Scale(f.c.Inv()), f.factors}
}

func (s *solver) fracQuo(a, b fraction) fraction { return s.fracMul(a, s.fracInverse(b)) }

func (s *solver) fracDerivative(a fraction, x poly.Var) fraction {
	d := s.lowest(a.num.Derivative(x), a.den)
	for _, m := range a.den {
		if m.has(x) {
			slope := s.lowest(m.p.Derivative(x).Scale(poly.Int(int64(m.k))), []multiple{{m.factor, 1}})
			d = s.fracSub(d, s.fracMul(a, slope))
		}
	}
	return d
}

// coefficientsIn returns the coefficients of a, which is a polynomial in x.
func (s *solver) coefficientsIn(a fraction, x poly.Var) []fraction {
	var coefs []fraction
	for _, c := range a.num.Coefficients(x) {
		coefs = append(coefs, s.lowest(c, a.den))
	}
	return coefs
}

// leadingIn returns the last coefficient of a, a polynomial in x that is not zero.
func (s *solver) leadingIn(a fraction, x poly.Var) fraction {
	coefs := a.num.Coefficients(x)
	return s.lowest(coefs[len(coefs)-1], a.den)
}

func powerOf(x poly.Var, k int) fraction { return whole(poly.Term(poly.Int(1), poly.Power(x, k))) }

// divideIn divides polynomials in x whose coefficients are fractions.
func (s *solver) divideIn(a, b fraction, x poly.Var) (quotient, remainder fraction) {
	inverse, n := s.fracInverse(s.leadingIn(b, x)), b.num.DegreeIn(x)
	for a.num.DegreeIn(x) >= n {
		step := s.fracMul(s.fracMul(s.leadingIn(a, x), inverse), powerOf(x, a.num.DegreeIn(x)-n))
		quotient, a = s.fracAdd(quotient, step), s.fracSub(a, s.fracMul(step, b))
	}
	return quotient, a
}

// residue returns the polynomial in x, of lower degree than p, that is congruent
// to a / b modulo p. Neither has a pole at p, and b is not a multiple of it.
func (s *solver) residue(a, b fraction, p *factor, x poly.Var) fraction {
	modulus := whole(p.p)
	reduced := func(c fraction) fraction {
		_, c = s.divideIn(c, modulus, x)
		return c
	}
	timesDenominator := func(c fraction, den []multiple) fraction {
		for _, m := range den {
			for range m.k {
				c = reduced(s.fracMul(c, whole(m.p)))
			}
		}
		return c
	}
	a, b = timesDenominator(reduced(whole(a.num)), b.den), timesDenominator(reduced(whole(b.num)), a.den)
	// Euclid's algorithm, in which u/b and v/r are both congruent to the answer.
	u, v, r := a, fraction{}, modulus
	for b.num.DegreeIn(x) > 0 {
		quotient, remainder := s.divideIn(r, b, x)
		r, b, v, u = b, remainder, u, s.fracSub(v, s.fracMul(quotient, u))
	}
	return reduced(s.fracQuo(u, b))
}
