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
	approx     float64 // log, to a relative error below 2^-52
}

func (s *Space) constantAt(u symbol) *constant { return &s.constants[int(u)-len(s.axes)] }

// logOf returns the symbol for the logarithm of a positive number, as a form.
func (s *Space) logOf(value closed.Number) poly.Poly {
	text := value.String()
	u, ok := s.constantsByText[text]
	if !ok {
		// A NaN sends every comparison that it enters to exact arithmetic.
		c := constant{value: value, log: must(value.Log()), approx: math.NaN()}
		b := c.log.Ball(60)
		if lo, _, finite := b.Bounds(); finite && b.Accuracy() >= 60 {
			if f, _ := lo.Float64(); math.Abs(f) > 0x1p-500 {
				c.approx = f
			}
		}
		u = symbol(len(s.axes) + len(s.constants))
		s.constants, s.constantsByText[text] = append(s.constants, c), u
	}
	return poly.Variable(u)
}

// logOfRat returns log|r| as a form, for an r that is not zero.
func (s *Space) logOfRat(r poly.Rat) poly.Poly {
	return s.logOfInteger(r.Abs().Num()).Sub(s.logOfInteger(r.Denom()))
}

// logOfInteger takes a positive n over.
func (s *Space) logOfInteger(n *big.Int) poly.Poly {
	var form poly.Poly
	var p, quotient, remainder big.Int
	for d := int64(2); d < trialLimit && n.BitLen() > 1; d += 1 + d&1 {
		times := int64(0)
		for p.SetInt64(d); ; times++ {
			s.spend(1)
			if quotient.QuoRem(n, &p, &remainder); remainder.Sign() != 0 {
				break
			}
			n.Set(&quotient)
		}
		if times > 0 {
			form = form.Add(s.logOf(closed.FromRat(poly.Int(d))).Scale(poly.Int(times)))
		}
	}
	if n.BitLen() > 1 {
		form = form.Add(s.logOf(closed.FromRat(poly.FromBigInt(n))))
	}
	return form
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
