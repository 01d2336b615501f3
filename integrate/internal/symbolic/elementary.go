package symbolic

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

func (s *solver) apply(k kind, arg function) function {
	return productOf(power{s.generator(k, arg), unit})
}

func (s *solver) pi() function { return s.apply(kindPi, nil) }

func (s *solver) exp(f function) function {
	if len(f) == 0 {
		return integer(1)
	}
	return s.apply(kindExp, f)
}

func (s *solver) cos(f function) function {
	if len(f) == 0 {
		return integer(1)
	}
	f, _ = f.oriented()
	return s.apply(kindCos, f)
}

func (s *solver) sin(f function) function  { return s.applyOdd(kindSin, f) }
func (s *solver) atan(f function) function { return s.applyOdd(kindAtan, f) }

func (s *solver) applyOdd(k kind, f function) function {
	if len(f) == 0 {
		return nil
	}
	f, sign := f.oriented()
	return s.apply(k, f).signed(sign)
}

// log returns log|f|, as a sum over the factors of f, which is known not to be zero.
func (s *solver) log(f function) function {
	require(len(f) > 0)
	if len(f) > 1 {
		f, _ = f.oriented()
		return s.apply(kindLog, f)
	}
	var logs []function
	for _, b := range s.bases(f[0]) {
		if b.isExp {
			logs = append(logs, b.value[0].powers[0].arg.scale(b.e))
		} else {
			logs = append(logs, s.apply(kindLog, b.value).scale(b.e))
		}
	}
	return s.add(logs...)
}

// A base is one factor of a term, with its exponent.
type base struct {
	value function
	e     poly.Rat
	isExp bool
}

// bases splits |t| into the magnitudes of factors, as far as it can.
func (s *solver) bases(t term) []base {
	f := s.factorize(t.coef.num)
	bases := slices.Concat(s.integerBases(f.c.Abs().Num(), 1), s.integerBases(f.c.Denom(), -1))
	for _, m := range f.factors {
		bases = append(bases, base{value: polynomial(m.p), e: poly.Int(int64(m.k))})
	}
	for _, m := range t.coef.den {
		bases = append(bases, base{value: polynomial(m.p), e: poly.Int(int64(-m.k))})
	}
	for _, p := range t.powers {
		if p.kind == kindRoot || p.kind == kindDivisor {
			value, _ := p.arg.oriented()
			bases = append(bases, base{value: value, e: p.e})
		} else {
			bases = append(bases, base{productOf(power{p.generator, unit}), p.e, p.kind == kindExp})
		}
	}
	return bases
}

// inverse returns 1/f, for an f that is known not to be zero. Square roots are
// cleared from the divisor.
func (s *solver) inverse(f function) function {
	cofactor, norm, ok := s.rationalize(f)
	if !ok {
		return s.divisor(f)
	}
	inverse := s.mul(cofactor, rational(s.fracInverse(norm.coef)))
	for _, p := range norm.powers {
		switch p.kind {
		case kindRoot:
			inverse = s.mul(inverse, s.radical(p.arg, p.e.Neg()))
		case kindDivisor:
			inverse = s.mul(inverse, s.pow(p.arg, -p.count()))
		case kindExp:
			inverse = s.mul(inverse, s.exp(p.arg.neg()))
		default:
			inverse = s.mul(inverse, productOf(power{p.generator, p.e.Neg()}))
		}
	}
	return inverse
}

// divisor returns 1/f as a generator of its own.
func (s *solver) divisor(f function) function {
	require(len(f) > 0)
	f, sign := f.oriented()
	return productOf(power{s.generator(kindDivisor, f), unit.Neg()}).signed(sign)
}

type derivativeKey struct {
	g *generator
	x poly.Var
}

func (s *solver) derivative(f function, x poly.Var) function {
	var parts []function
	for _, t := range f {
		parts = append(parts, s.mul(rational(s.fracDerivative(t.coef, x)), productOf(t.powers...)))
		for _, p := range t.powers {
			if !p.has(x) {
				continue
			}
			lowered := function{t}
			if p.kind != kindRoot && p.kind != kindDivisor && p.kind != kindExp {
				lowered = s.mul(lowered, productOf(power{p.generator, unit.Neg()}))
			}
			parts = append(parts, s.mul(lowered, s.slope(p.generator, x)).scale(p.e))
		}
	}
	return s.add(parts...)
}

// slope returns the derivative of g; for a root, a divisor or an exponential,
// that of its logarithm.
func (s *solver) slope(g *generator, x poly.Var) function {
	d, known := s.derivatives[derivativeKey{g, x}]
	if known {
		return d
	}
	switch d = s.derivative(g.arg, x); g.kind {
	case kindRoot, kindDivisor, kindLog:
		d = s.quo(d, g.arg)
	case kindAtan:
		d = s.quo(d, s.add(integer(1), s.pow(g.arg, 2)))
	case kindSin:
		d = s.mul(d, s.cos(g.arg))
	case kindCos:
		d = s.mul(d, s.sin(g.arg)).neg()
	}
	s.derivatives[derivativeKey{g, x}] = d
	return d
}
