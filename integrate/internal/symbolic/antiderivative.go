package symbolic

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// antiderivative returns a function whose derivative in x is f on c, or gets
// stuck. It asks only for signs of functions free of x.
//
// Logarithms and arctangents go by parts, the highest product of them first. A
// product that comes back after its turn has no elementary integral that these
// rules can find.
func (s *solver) antiderivative(c *cell, f function, x poly.Var) function {
	isLog := func(p power) bool { return p.has(x) && (p.kind == kindLog || p.kind == kindAtan) }
	var result function
	done := map[string]bool{}
	for len(f) > 0 {
		logs := highestProduct(f, isLog)
		require(!done[logs[0].key])
		done[logs[0].key] = true
		var integrals []function
		for _, t := range f {
			if t, product := t.partition(func(p power) bool { return !isLog(p) }); product[0].key == logs[0].key {
				integrals = append(integrals, s.integrateTerm(c, t, x))
			}
		}
		step := s.add(integrals...)
		if len(logs[0].powers) == 0 {
			return s.add(result, step)
		}
		// The integral of L' * L^k is L^(k+1) / (k+1).
		for i, t := range step {
			for _, p := range logs[0].powers {
				if slices.ContainsFunc(t.powers, func(q power) bool { return q.generator == p.generator }) {
					step[i].coef = t.coef.scale(p.e.Add(unit).Inv())
				}
			}
		}
		step = s.mul(step, logs)
		result, f = s.add(result, step), s.sub(f, s.derivative(step, x))
	}
	return result
}

// highestProduct returns the product of chosen powers that has the highest
// degree among the terms of f.
func highestProduct(f function, chosen func(power) bool) (highest function) {
	most := -1
	for _, t := range f {
		t, _ = t.partition(chosen)
		degree := 0
		for _, p := range t.powers {
			require(p.count() > 0)
			degree += p.count()
		}
		if degree > most {
			most, highest = degree, productOf(t.powers...)
		}
	}
	return highest
}

// integrateTerm integrates a term with no logarithm or arctangent of x.
func (s *solver) integrateTerm(c *cell, t term, x poly.Var) function {
	t, free := t.partition(func(p power) bool { return p.has(x) })
	var integral function
	switch isPolynomial := t.coef.isPolynomialIn(x); {
	case isPolynomial && len(t.powers) == 0:
		s.spend(size(t.coef.num))
		integral = rational(s.lowest(t.coef.num.Antiderivative(x), t.coef.den))
	case isPolynomial && !slices.ContainsFunc(t.powers, func(p power) bool { return !s.isWave(p, x) }):
		integral = s.integrateWave(c, t, x)
	default:
		integral = s.integrateByReduction(c, t, x)
	}
	return s.mul(integral, free)
}

// isWave reports whether p is an exponential, sine or cosine of a linear form in x.
func (s *solver) isWave(p power, x poly.Var) bool {
	if p.kind != kindExp && p.kind != kindSin && p.kind != kindCos || p.e.Sign() < 0 {
		return false
	}
	coefs, ok := s.coefficients(p.arg, x)
	return ok && len(coefs) == 2
}

// integrateWave integrates a polynomial in x times exponentials, sines and
// cosines of linear forms.
func (s *solver) integrateWave(c *cell, t term, x poly.Var) function {
	waves, growth := t.partition(func(p power) bool { return p.kind != kindExp })
	var rate function
	if len(growth[0].powers) > 0 {
		rate = s.derivative(growth[0].powers[0].arg, x)
	}
	var parts []function
	for _, h := range s.harmonics(waves.powers) {
		frequency := s.derivative(h.angle, x)
		cos, sin := s.mul(growth, s.cos(h.angle)), s.mul(growth, s.sin(h.angle))
		norm := s.add(s.pow(rate, 2), s.pow(frequency, 2))
		if s.isZero(c, norm) {
			steady := s.add(s.mul(h.cos, cos), s.mul(h.sin, sin))
			parts = append(parts, s.mul(steady, s.integrateTerm(c, term{coef: t.coef}, x)))
			continue
		}
		// By parts, again and again. Integrating divides the amplitudes, as a
		// complex number, by rate + i*frequency.
		a, b := s.quo(rate, norm), s.quo(frequency, norm)
		for p := t.coef; !p.isZero(); p = s.fracDerivative(p, x).neg() {
			h.cos, h.sin = s.sub(s.mul(a, h.cos), s.mul(b, h.sin)), s.add(s.mul(a, h.sin), s.mul(b, h.cos))
			parts = append(parts, s.mul(rational(p), s.add(s.mul(h.cos, cos), s.mul(h.sin, sin))))
		}
	}
	return s.add(parts...)
}

// A harmonic is cos*cos(angle) + sin*sin(angle).
type harmonic struct{ angle, cos, sin function }

// harmonics writes a product of sines and cosines as a sum.
func (s *solver) harmonics(powers []power) []harmonic {
	sum := []harmonic{{cos: integer(1)}}
	for _, p := range powers {
		for range p.count() {
			var next []harmonic
			places := map[string]int{}
			for _, h := range sum {
				for _, side := range []int{1, -1} {
					g := harmonic{s.add(h.angle, p.arg.signed(side)), h.cos.scale(half), h.sin.scale(half)}
					if p.kind == kindSin {
						g.cos, g.sin = g.sin.signed(-side), g.cos.signed(side)
					}
					if i, ok := places[g.angle.key()]; ok {
						next[i].cos, next[i].sin = s.add(next[i].cos, g.cos), s.add(next[i].sin, g.sin)
					} else {
						places[g.angle.key()], next = len(next), append(next, g)
					}
				}
			}
			sum = next
		}
	}
	return sum
}

// singularities returns factors in any of the variables, away from whose zeros
// f is analytic in them; or, if it is not complete, some of them.
func (s *solver) singularities(f function, vars ...poly.Var) (factors []*factor, complete bool) {
	complete = true
	include := func(ms []multiple) {
		for _, m := range ms {
			if slices.ContainsFunc(vars, m.has) && !slices.Contains(factors, m.factor) {
				factors = append(factors, m.factor)
			}
		}
	}
	seen := map[*generator]bool{}
	var visit func(f function)
	visit = func(f function) {
		for _, t := range f {
			include(t.coef.den)
			for _, p := range t.powers {
				if !slices.ContainsFunc(vars, p.has) {
					continue
				}
				if p.e.Sign() < 0 && p.kind != kindDivisor {
					complete = false
				}
				if seen[p.generator] {
					continue
				}
				seen[p.generator] = true
				visit(p.arg)
				if p.kind == kindRoot || p.kind == kindDivisor || p.kind == kindLog {
					_, norm, ok := s.rationalize(p.arg)
					if complete = complete && ok && p.arg.isAlgebraic(); ok {
						include(s.factorize(norm.coef.num).factors)
					}
				}
			}
		}
	}
	visit(f)
	return factors, complete
}
