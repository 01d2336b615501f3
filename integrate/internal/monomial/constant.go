package monomial

import (
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// trialLimit bounds the primes that get a symbol of their own. Symbols need not
// be independent, since closed numbers settle every tie; sharing the common
// primes only makes more cells and terms merge.
const trialLimit = 1000

// A constant is a positive number whose logarithm has a symbol.
type constant struct {
	value, log closed.Number
	approx     float64 // log, to a relative error below 2^-51
}

func (s *Space) constantAt(u symbol) *constant { return &s.constants[int(u)-len(s.axes)] }

// declare returns the symbol for the logarithm of a new constant, as a form.
func (s *Space) declare(c constant) poly.Poly {
	s.constants = append(s.constants, c)
	return poly.Variable(symbol(len(s.axes) + len(s.constants) - 1))
}

// logOf returns the logarithm of a positive number as a form of one symbol.
func (s *Space) logOf(value closed.Number) poly.Poly {
	text := value.String()
	form, ok := s.logsByText[text]
	if !ok {
		// A NaN sends every comparison that it enters to exact arithmetic.
		c := constant{value: value, log: must(value.Log()), approx: math.NaN()}
		b := c.log.Ball(60)
		if lo, _, finite := b.Bounds(); finite && b.Accuracy() >= 60 {
			if f, _ := lo.Float64(); math.Abs(f) > 0x1p-500 {
				c.approx = f
			}
		}
		form = s.declare(c)
		s.logsByText[text] = form
	}
	return form
}

// logOfWord returns log(n) as a form, for n > 0.
func (s *Space) logOfWord(n int64) poly.Poly {
	form, ok := s.logsOfWords[n]
	if ok || n == 1 {
		return form
	}
	p := int64(2)
	for p < trialLimit && n%p != 0 {
		p++
	}
	switch value := closed.FromRat(poly.Int(n)); {
	case p == trialLimit:
		form = s.logOf(value)
	case p < n:
		form = s.logOfWord(p).Add(s.logOfWord(n / p))
	default:
		// A ball would cost more than most integrals do. These arguments are few
		// enough for a test to check math.Log against one at each of them.
		form = s.declare(constant{value: value, log: must(value.Log()), approx: math.Log(float64(n))})
	}
	s.logsOfWords[n] = form
	return form
}

// logOfRat returns log|r| as a form, for an r that is not zero.
func (s *Space) logOfRat(r poly.Rat) poly.Poly {
	if num, den, ok := r.Abs().Frac64(); ok {
		return s.logOfWord(num).Sub(s.logOfWord(den))
	}
	return s.logOfInteger(r.Abs().Num()).Sub(s.logOfInteger(r.Denom()))
}

// logOfInteger takes a positive n over.
func (s *Space) logOfInteger(n *big.Int) poly.Poly {
	var form poly.Poly
	var quotient, remainder big.Int
	for p := int64(2); !n.IsInt64(); {
		s.spend(len(n.Bits()))
		if p == trialLimit {
			return form.Add(s.logOf(closed.FromRat(poly.FromBigInt(n))))
		}
		if quotient.QuoRem(n, big.NewInt(p), &remainder); remainder.Sign() != 0 {
			p++
			continue
		}
		n.Set(&quotient)
		form = form.Add(s.logOfWord(p))
	}
	return form.Add(s.logOfWord(n.Int64()))
}

// An estimate is a sum of integer multiples of logarithms of constants, in floating point.
type estimate struct {
	sum, size float64 // of the terms, and of their magnitudes
	count     int
}

func (e *estimate) add(multiple, log float64) {
	e.sum += multiple * log
	e.size += math.Abs(multiple * log)
	e.count++
}

// sign returns the sign of the true sum, if rounding cannot have changed it.
//
// A term is off by less than 2^-50 of itself, from its two factors and their
// product, and none underflows. Each addition, fused or not, is off by at most
// 2^-53 of size. The bound is at least twice their total, which covers its own
// rounding. Infinities and NaNs fail the comparison.
func (e estimate) sign() (sign int, known bool) {
	switch bound := e.size * float64(e.count+8) * 0x1p-52; {
	case e.count == 0:
		return 0, true
	case e.sum > bound:
		return 1, true
	case e.sum < -bound:
		return -1, true
	}
	return 0, false
}

// signOf returns the sign of a form in constants with integer coefficients.
func (s *Space) signOf(form poly.Poly) int {
	var e estimate
	for u, k := range coefficients(form) {
		e.add(k.Float64(), s.constantAt(u).approx)
	}
	if sign, known := e.sign(); known {
		return sign
	}
	return must(s.logPolynomial(form).Sign(s.ctx))
}

// logPolynomial returns the value of a polynomial in the logarithms of constants.
func (s *Space) logPolynomial(p poly.Poly) closed.Number {
	powers := map[poly.Monomial]closed.Number{}
	terms := make([]closed.Number, 0, p.Len())
	for m, c := range p.Terms() {
		s.spend(8)
		term := closed.FromRat(c)
		for u, k := range m.Powers() {
			power, ok := powers[poly.Power(u, k)]
			if !ok {
				power = must(s.constantAt(u).log.Pow(poly.Int(int64(k))))
				powers[poly.Power(u, k)] = power
			}
			term = term.Mul(power)
		}
		terms = append(terms, term)
	}
	return closed.Sum(terms...)
}

// number returns the value of an integrand that holds no real.
func (s *Space) number(f integrand) closed.Number {
	if len(s.realsOf(f)) > 0 {
		unsupported("a term is not constant")
	}
	terms := make([]closed.Number, len(f))
	for i, t := range f {
		factor := closed.FromRat(poly.Int(1))
		for u, k := range coefficients(t.form) {
			factor = factor.Mul(must(s.constantAt(u).value.Pow(k)))
		}
		terms[i] = s.logPolynomial(t.logs).Mul(factor)
	}
	return closed.Sum(terms...)
}

// value returns the value of a function of no variables.
func (s *Space) value(f Function) closed.Number {
	switch {
	case len(f.pieces) == 0:
		return closed.Number{}
	case len(f.pieces) > 1 || f.pieces[0].cell != s.everywhere:
		unsupported("a function is not constant")
	}
	return s.number(f.pieces[0].integrand)
}
