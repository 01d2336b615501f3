package symbolic

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A series is a sum of c*t^e, in ascending order of e, as t falls to 0. What it
// leaves out is at most t^order times a power of log(t). A coefficient may be a
// polynomial in log(t), which is written as the logarithm of the variable that t
// has replaced.
type series struct {
	steps []step
	order poly.Rat
}

type step struct {
	e poly.Rat
	c function
}

// exactOrder serves as the order of a series that leaves nothing out.
var exactOrder = poly.Int(1 << 40)

// imprecise is the panic with which an expansion asks for more depth.
type imprecise struct{}

func exactly(c function, e poly.Rat) series {
	if len(c) == 0 {
		return series{order: exactOrder}
	}
	return series{[]step{{e, c}}, exactOrder}
}

func steady(c function) series { return exactly(c, poly.Rat{}) }

// lead returns an exponent that no part of a is below.
func (a series) lead() poly.Rat {
	if len(a.steps) == 0 {
		return a.order
	}
	return a.steps[0].e
}

func lesser(a, b poly.Rat) poly.Rat {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

// An expansion writes functions as series, as x nears an end from one side.
type expansion struct {
	*solver
	outer *cell
	x     poly.Var
	at    end // x is at + side*t, or ±1/t for an infinity
	side  int
	depth int // a product keeps exponents up to this much past its first
}

// collect adds up steps, which it reorders.
func (e expansion) collect(steps []step, order poly.Rat) series {
	slices.SortStableFunc(steps, func(a, b step) int { return a.e.Cmp(b.e) })
	sum := series{order: order}
	for len(steps) > 0 && steps[0].e.Cmp(order) < 0 {
		var alike []function
		exponent := steps[0].e
		for ; len(steps) > 0 && steps[0].e.Equal(exponent); steps = steps[1:] {
			alike = append(alike, steps[0].c)
		}
		if c := e.add(alike...); len(c) > 0 {
			sum.steps = append(sum.steps, step{exponent, c})
		}
	}
	return sum
}

func (e expansion) sum(all ...series) series {
	var steps []step
	order := exactOrder
	for _, a := range all {
		steps, order = append(steps, a.steps...), lesser(order, a.order)
	}
	return e.collect(steps, order)
}

func (e expansion) product(a, b series) series {
	order := lesser(a.order.Add(b.lead()), b.order.Add(a.lead()))
	order = lesser(order, a.lead().Add(b.lead()).Add(poly.Int(int64(e.depth))))
	var steps []step
	for _, p := range a.steps {
		for _, q := range b.steps {
			if exponent := p.e.Add(q.e); exponent.Cmp(order) < 0 {
				steps = append(steps, step{exponent, e.mul(p.c, q.c)})
			}
		}
	}
	return e.collect(steps, order)
}

// compose returns the sum of coef(j) * h^j, for an h that tends to 0.
func (e expansion) compose(h series, coef func(j int) poly.Rat) series {
	parts, power := []series{steady(constant(coef(0)))}, h
	for j := 1; len(power.steps) > 0 && (j == 1 || power.lead().Cmp(poly.Int(int64(e.depth))) < 0); j++ {
		e.spend(float64(j) * float64(j)) // a coefficient may be a product of j fractions
		parts, power = append(parts, e.product(power, steady(constant(coef(j))))), e.product(power, h)
	}
	return e.sum(append(parts, series{order: power.lead()})...)
}

// trimmed drops the leading steps that are zero in disguise, so that the first
// is known not to be. There must be one, and it must be free of log(t).
func (e expansion) trimmed(a series) series {
	for ; len(a.steps) > 0; a.steps = a.steps[1:] {
		if require(!a.steps[0].c.has(e.x)); !e.isZero(e.outer, a.steps[0].c) {
			return a
		}
	}
	panic(imprecise{})
}

// factored writes a as first * (1 + h), where h tends to 0.
func (e expansion) factored(a series) (first step, h series) {
	a = e.trimmed(a)
	first = a.steps[0]
	h.order = lesser(a.order.Sub(first.e), poly.Int(int64(e.depth)))
	for _, next := range a.steps[1:] {
		if exponent := next.e.Sub(first.e); exponent.Cmp(h.order) < 0 {
			h.steps = append(h.steps, step{exponent, e.quo(next.c, first.c)})
		}
	}
	return first, h
}

// power returns a^r. Unless r is whole, a is positive.
func (e expansion) power(a series, r poly.Rat) series {
	if r.IsInt() && r.Sign() >= 0 {
		return raised(a, smallInt(r), steady(integer(1)), e.product)
	}
	first, h := e.factored(a)
	var c function
	if r.IsInt() {
		c = e.pow(first.c, smallInt(r))
	} else {
		c = e.root(e.outer, first.c, r)
	}
	return e.product(exactly(c, first.e.Mul(r)), e.compose(h, func(j int) poly.Rat {
		binomial := unit
		for i := range int64(j) {
			binomial = binomial.Mul(r.Sub(poly.Int(i))).Quo(poly.Int(i + 1))
		}
		return binomial
	}))
}

func (e expansion) logarithm(a series) series {
	first, h := e.factored(a)
	logT := e.log(polynomial(poly.Variable(e.x)))
	return e.sum(steady(e.add(e.log(first.c), logT.scale(first.e))), e.compose(h, func(j int) poly.Rat {
		if j == 0 {
			return poly.Rat{}
		}
		return poly.Frac(int64(j%2*2-1), int64(j))
	}))
}

// settled writes a as limit + h, where h tends to 0; or else returns the sign
// of the infinity that a tends to, at least as fast as some power of t.
func (e expansion) settled(a series) (limit function, h series, infinite int) {
	for ; len(a.steps) > 0 && a.lead().Sign() < 0; a.steps = a.steps[1:] {
		if require(!a.steps[0].c.has(e.x)); !e.isZero(e.outer, a.steps[0].c) {
			return nil, series{}, e.sign(e.outer, a.steps[0].c)
		}
	}
	if a.order.Sign() <= 0 {
		panic(imprecise{})
	}
	if a.lead().IsZero() {
		limit, a.steps = a.steps[0].c, a.steps[1:]
		require(!limit.has(e.x))
	}
	return limit, a, 0
}

// taylor returns the coefficients of a function whose derivatives at 0 repeat.
func taylor(derivatives ...int64) func(int) poly.Rat {
	return func(j int) poly.Rat {
		c := poly.Int(derivatives[j%len(derivatives)])
		for i := range int64(j) {
			c = c.Quo(poly.Int(i + 1))
		}
		return c
	}
}

func (e expansion) exponential(a series) series {
	limit, h, infinite := e.settled(a)
	if require(infinite <= 0); infinite < 0 {
		return steady(nil) // below every power of t
	}
	return e.product(steady(e.exp(limit)), e.compose(h, taylor(1)))
}

func (e expansion) wave(k kind, a series) series {
	limit, h, infinite := e.settled(a)
	if infinite != 0 {
		return series{} // bounded, and no more is known
	}
	value, slope := e.sin(limit), e.cos(limit)
	if k == kindCos {
		value, slope = slope, value.neg()
	}
	return e.sum(e.product(steady(value), e.compose(h, taylor(1, 0, -1, 0))), e.product(steady(slope), e.compose(h, taylor(0, 1, 0, -1))))
}

func (e expansion) arctangent(a series) series {
	limit, h, infinite := e.settled(a)
	value := e.atan(limit)
	if infinite != 0 {
		value, h = e.pi().scale(half).signed(infinite), e.product(steady(integer(-1)), e.power(a, unit.Neg()))
	} else if len(h.steps) > 0 {
		// atan(a) - atan(limit) = atan(h / (1 + limit*a)), near the limit.
		h = e.product(h, e.power(e.sum(steady(integer(1)), e.product(steady(limit), a)), unit.Neg()))
	}
	return e.sum(steady(value), e.compose(h, func(j int) poly.Rat {
		if j%2 == 0 {
			return poly.Rat{}
		}
		return poly.Frac(int64(2-j%4), int64(j))
	}))
}

// ofPolynomial expands p, in general by Taylor's formula.
func (e expansion) ofPolynomial(p poly.Poly) series {
	a := series{order: exactOrder}
	if len(e.at.value) == 0 {
		// At 0 and at an infinity, x is a power of t.
		sign, exponent := e.side, 1
		if e.at.infinite != 0 {
			sign, exponent = e.at.infinite, -1
		}
		monomials, coefs := p.Split(func(y poly.Var) bool { return y == e.x })
		for i, m := range monomials {
			k := m.Degree()
			a.steps = append(a.steps, step{poly.Int(int64(exponent * k)), polynomial(coefs[i]).scale(poly.Int(int64(sign)).Pow(k))})
		}
		return e.collect(a.steps, a.order)
	}
	for j := int64(0); !p.IsZero(); j++ {
		if exponent := poly.Int(j); exponent.Cmp(a.lead().Add(poly.Int(int64(e.depth)))) >= 0 {
			a.order = exponent
			break
		}
		if c := e.substitute(p, e.x, e.at.value); len(c) > 0 {
			a.steps = append(a.steps, step{poly.Int(j), c})
		}
		p = p.Derivative(e.x).Scale(poly.Frac(int64(e.side), j+1))
	}
	return a
}

func (e expansion) of(f function) series {
	parts := make([]series, len(f))
	known := map[*generator]series{}
	for i, t := range f {
		t, free := t.partition(func(p power) bool { return p.has(e.x) })
		a := e.ofPolynomial(t.coef.num)
		for _, m := range t.coef.den {
			if m.has(e.x) {
				a = e.product(a, e.power(e.ofPolynomial(m.p), poly.Int(int64(-m.k))))
			} else {
				free[0].coef.den = append(free[0].coef.den, m)
			}
		}
		// Square roots are taken as one, as their product often has a simpler root.
		var radicands []series
		for _, p := range t.powers {
			if _, ok := known[p.generator]; !ok {
				known[p.generator] = e.ofGenerator(p.generator)
			}
			if p.e.Equal(half) {
				radicands = append(radicands, known[p.generator])
			} else {
				a = e.product(a, e.power(known[p.generator], p.e))
			}
		}
		if len(radicands) > 0 {
			for _, b := range radicands[1:] {
				radicands[0] = e.product(radicands[0], b)
			}
			a = e.product(a, e.power(radicands[0], half))
		}
		parts[i] = e.product(a, steady(free))
	}
	return e.sum(parts...)
}

func (e expansion) ofGenerator(g *generator) series {
	a := e.of(g.arg)
	switch g.kind {
	case kindExp:
		return e.exponential(a)
	case kindLog:
		return e.logarithm(a)
	case kindAtan:
		return e.arctangent(a)
	case kindSin, kindCos:
		return e.wave(g.kind, a)
	}
	return a
}
