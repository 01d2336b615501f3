package symbolic

import "github.com/wmisdd/wmisdd/poly"

// integrateByReduction integrates r*w, where r is a fraction and w a product of
// roots of polynomials and the exponential of one, so that w'/w is a fraction
// too. Hermite's reduction takes derivatives of functions b*w away until only
// simple poles and a polynomial of low degree are left; those are looked up.
func (s *solver) integrateByReduction(c *cell, t term, x poly.Var) function {
	var slope fraction // w'/w
	radicand := whole(poly.Const(unit))
	for _, p := range t.powers {
		require(p.kind == kindRoot || p.kind == kindExp)
		d, ok := s.slope(p.generator, x).fraction()
		require(ok)
		if slope = s.fracAdd(slope, d.scale(p.e)); p.kind == kindRoot {
			arg, ok := p.arg.fraction()
			require(ok)
			radicand = s.fracMul(radicand, arg)
		}
	}
	require(s.fracMul(slope, radicand).isPolynomialIn(x))
	// The derivative of b*w is derive(b)*w.
	derive := func(b fraction) fraction { return s.fracAdd(s.fracDerivative(b, x), s.fracMul(b, slope)) }

	r, w := t.coef, productOf(t.powers...)
	var taken fraction
	take := func(b fraction) { taken, r = s.fracAdd(taken, b), s.fracSub(r, derive(b)) }
	var parts []function
	for _, m := range t.coef.den {
		if !m.has(x) {
			continue
		}
		// Under a root, even a simple pole is a derivative.
		branch := min(slope.poleOrder(m.factor), 1)
		for k := r.poleOrder(m.factor); k > 1-branch; k = r.poleOrder(m.factor) {
			b := s.fracMul(radicand, fraction{poly.Const(unit), []multiple{{m.factor, k - 1 + branch}}})
			pole := whole(s.polyPower(m.p, k))
			take(s.fracMul(b, s.residue(s.fracMul(r, pole), s.fracMul(derive(b), pole), m.factor, x)))
		}
		if r.poleOrder(m.factor) == 1 {
			num := s.residue(s.fracMul(r, whole(m.p)), whole(poly.Const(unit)), m.factor, x)
			r = s.fracSub(r, s.fracQuo(num, whole(m.p)))
			if len(t.powers) == 0 {
				parts = append(parts, s.integratePole(c, num, m.p, x))
			} else {
				parts = append(parts, s.conicOf(w, radicand, x).over(c, num, m.p))
			}
		}
	}
	require(r.isPolynomialIn(x))
	// Deriving x^k * radicand gives the degree k + rise.
	rise := max(radicand.num.DegreeIn(x)-1, s.fracMul(slope, radicand).num.DegreeIn(x))
	for !r.isZero() && r.num.DegreeIn(x) >= rise {
		b := s.fracMul(radicand, powerOf(x, r.num.DegreeIn(x)-rise))
		d := derive(b)
		require(d.num.DegreeIn(x) == r.num.DegreeIn(x))
		take(s.fracMul(b, s.fracQuo(s.leadingIn(r, x), s.leadingIn(d, x))))
	}
	if !r.isZero() {
		parts = append(parts, s.mul(rational(r), s.conicOf(w, radicand, x).area(c)))
	}
	return s.add(append(parts, s.mul(rational(taken), w))...)
}

// integratePole integrates num/p, where num has the lower degree in x.
func (s *solver) integratePole(c *cell, num fraction, p poly.Poly, x poly.Var) function {
	slope := whole(p.Derivative(x))
	share, rest := s.divideIn(num, slope, x)
	integral := s.mul(rational(share), s.log(polynomial(p)))
	if rest.isZero() {
		return integral
	}
	coefs, _ := s.coefficients(polynomial(p), x)
	require(len(coefs) == 3)
	discriminant, u := s.discriminant(coefs), rational(slope)
	sign := s.sign(c, discriminant)
	root := s.sqrt(c, discriminant.signed(sign))
	var angle function
	if sign < 0 {
		angle = s.atan(s.quo(u, root)).signed(2)
	} else {
		angle = s.sub(s.log(s.sub(u, root)), s.log(s.add(u, root)))
	}
	return s.add(integral, s.mul(rational(rest), s.quo(angle, root)))
}

func (s *solver) discriminant(coefs []function) function {
	return s.sub(s.pow(coefs[1], 2), s.mul(coefs[0], coefs[2]).signed(4))
}

// A conic is y = sqrt(q), for a square-free q of degree 1 or 2 in x.
type conic struct {
	*solver
	x     poly.Var
	y     function
	q     poly.Poly
	coefs []function // of q; always three
}

func (s *solver) conicOf(w function, radicand fraction, x poly.Var) conic {
	require(len(radicand.den) == 0 && !w.holds(func(p power) bool { return p.kind != kindRoot || !p.e.Equal(half) }))
	coefs, _ := s.coefficients(rational(radicand), x)
	require(len(coefs) <= 3)
	return conic{s, x, w, radicand.num, append(coefs, nil)[:3]}
}

// arc returns the integral of u'/sqrt(a*u^2 + b*u + c) from what it takes: the
// leading coefficient a, the derivative 2*a*u + b, and the root.
func (k conic) arc(c *cell, a, slope, root function) function {
	sign := k.sign(c, a)
	scale := k.sqrt(c, a.signed(sign))
	side := k.mul(scale, root).signed(2)
	if sign < 0 {
		return k.quo(k.atan(k.quo(slope, side)), scale).neg()
	}
	return k.quo(k.log(k.add(slope, side)), scale)
}

// reciprocal returns the integral of 1/y.
func (k conic) reciprocal(c *cell) function {
	if len(k.coefs[2]) == 0 {
		return k.quo(k.y, k.coefs[1]).signed(2)
	}
	return k.arc(c, k.coefs[2], polynomial(k.q.Derivative(k.x)), k.y)
}

// area returns the integral of y, where q is quadratic.
func (k conic) area(c *cell) function {
	sector := k.mul(k.discriminant(k.coefs), k.reciprocal(c)).scale(half)
	return k.quo(k.sub(k.mul(polynomial(k.q.Derivative(k.x)), k.y), sector), k.coefs[2].signed(4))
}

// over returns the integral of y*num/p, where num has a lower degree than p,
// which is linear or has two real roots.
func (k conic) over(c *cell, num fraction, p poly.Poly) function {
	coefs, _ := k.coefficients(polynomial(p), k.x)
	require(len(coefs) <= 3)
	poles := []function{k.quo(coefs[0], coefs[len(coefs)-1]).neg()}
	if len(coefs) == 3 {
		discriminant := k.discriminant(coefs)
		require(k.sign(c, discriminant) > 0)
		root, scale := k.sqrt(c, discriminant), coefs[2].signed(-2)
		poles = []function{k.quo(k.add(coefs[1], root), scale), k.quo(k.sub(coefs[1], root), scale)}
	}
	var parts []function
	for _, pole := range poles {
		residue := k.quo(k.substitute(num.num, k.x, pole), k.substitute(p.Derivative(k.x), k.x, pole))
		parts = append(parts, k.mul(residue, k.overLine(c, pole)))
	}
	return k.mul(k.add(parts...), rational(fraction{poly.Const(unit), num.den}))
}

// overLine returns the integral of y/v, where v = x - pole.
func (k conic) overLine(c *cell, pole function) function {
	// Write q = a*v^2 + slope*v + level. Then y/v is the sum of y', slope/(2*y)
	// and level/(v*y); the last is an arc in 1/v.
	v := k.sub(polynomial(poly.Variable(k.x)), pole)
	level, slope := k.substitute(k.q, k.x, pole), k.substitute(k.q.Derivative(k.x), k.x, pole)
	arc := k.arc(c, level, k.add(k.quo(level, v).signed(2), slope), k.quo(k.y, v))
	return k.add(k.y, k.mul(level, arc).neg(), k.mul(slope, k.reciprocal(c)).scale(half))
}
