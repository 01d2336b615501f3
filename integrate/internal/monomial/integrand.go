package monomial

import (
	"cmp"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// maxPowerBits bounds the length of a power of a constant.
const maxPowerBits = 1 << 22

// An exponent stands for exp(form) times a product of signs: a monomial with
// rational powers. That of an integer constant lies between 0 and 1.
type exponent struct {
	id    int
	form  poly.Poly
	signs parity // without minus
}

// A scaled is a rational multiple of a monomial.
type scaled struct {
	*exponent
	factor poly.Rat
}

// exponent returns exp(form) times signs, with all that is rational in the factor.
func (s *Space) exponent(form poly.Poly, signs parity) scaled {
	factor := poly.Int(1)
	if n := len(signs) - 1; n >= 0 && signs[n] == minus {
		factor, signs = factor.Neg(), signs[:n]
	}
	for u, k := range coefficients(form) {
		if num, den, ok := k.Frac64(); s.isReal(u) || ok && 0 < num && num < den {
			continue
		}
		base, rational := s.constantAt(u).value.Rat()
		if !rational {
			continue
		}
		whole, ok := k.Floor().Int64()
		if limit := int64(maxPowerBits / base.BitLen()); !ok || whole > limit || whole < -limit {
			unsupported("a power of a constant is too large")
		}
		factor = factor.Mul(base.Pow(int(whole)))
		form = form.Sub(poly.Term(poly.Int(whole), poly.Power(u, 1)))
	}
	s.key = signs.appendKey(form.AppendKey(s.key[:0]))
	e := s.exponentsByKey[string(s.key)]
	if e == nil {
		e = &exponent{len(s.exponentsByKey), form, signs}
		s.exponentsByKey[string(s.key)] = e
	}
	return scaled{e, factor}
}

// power returns the power of the magnitude of u.
func (e *exponent) power(u symbol) poly.Rat {
	for v, k := range coefficients(e.form) {
		if v == u {
			return k
		}
	}
	return poly.Rat{}
}

// A summand is a monomial times a polynomial in logarithms.
type summand struct {
	*exponent
	logs poly.Poly
}

func (m scaled) times(logs poly.Poly) summand { return summand{m.exponent, logs.Scale(m.factor)} }

// An integrand is a sum of summands that are not zero, by ascending id.
type integrand []summand

// sum merges any summands, and overwrites the slice.
func sum(summands []summand) integrand {
	slices.SortFunc(summands, func(a, b summand) int { return cmp.Compare(a.id, b.id) })
	merged := summands[:0]
	var like []poly.Poly
	for i, t := range summands {
		more := i+1 < len(summands) && summands[i+1].exponent == t.exponent
		if more || len(like) > 0 {
			like = append(like, t.logs)
		}
		if more {
			continue
		}
		if len(like) > 0 {
			t.logs, like = poly.Sum(like...), like[:0]
		}
		if !t.logs.IsZero() {
			merged = append(merged, t)
		}
	}
	clear(summands[len(merged):])
	return merged
}

func (f integrand) scale(c poly.Rat) integrand {
	product := make([]summand, len(f))
	for i, t := range f {
		product[i] = summand{t.exponent, t.logs.Scale(c)}
	}
	return sum(product)
}

func (s *Space) rational(c poly.Rat) integrand { return sum([]summand{{s.unit, poly.Const(c)}}) }

func (s *Space) isOne(f integrand) bool {
	if len(f) != 1 || f[0].exponent != s.unit {
		return false
	}
	c, ok := f[0].logs.Constant()
	return ok && c.IsOne()
}

// product returns f * g.
func (s *Space) product(f, g integrand) integrand {
	switch {
	case s.isOne(f):
		return g
	case s.isOne(g):
		return f
	}
	var summands []summand
	for _, a := range f {
		for _, b := range g {
			key := [2]*exponent{a.exponent, b.exponent}
			m, ok := s.products[key]
			if !ok {
				m = remember(s.products, key, s.exponent(a.form.Add(b.form), a.signs.mul(b.signs)))
			}
			summands = append(summands, m.times(s.checkedProduct(a.logs, b.logs)))
		}
	}
	return sum(summands)
}

func (s *Space) checkedProduct(p, q poly.Poly) poly.Poly {
	s.spend(p.Len() * q.Len())
	product, err := algebra.Product(p, q)
	if err != nil {
		panic(failure{err})
	}
	return product
}

// polynomial returns a polynomial in bounded variables as an integrand.
func (s *Space) polynomial(p poly.Poly) integrand {
	var summands []summand
	for m, c := range p.Terms() {
		s.spend(1)
		var form poly.Poly
		var signs parity
		for x, k := range m.Powers() {
			u := s.bounded(x)
			form = form.Add(poly.Variable(u).Scale(poly.Int(int64(k))))
			if k%2 == 1 {
				signs = append(signs, u)
			}
		}
		summands = append(summands, s.exponent(form, signs).times(poly.Const(c)))
	}
	return sum(summands)
}

// realsOf returns the reals that f depends on, in ascending order.
func (s *Space) realsOf(f integrand) []symbol {
	var reals []symbol
	for _, t := range f {
		reals = append(append(append(reals, t.signs...), t.form.Vars()...), t.logs.Vars()...)
	}
	return distinct(slices.DeleteFunc(reals, func(u symbol) bool { return !s.isReal(u) }))
}

func distinct(symbols []symbol) []symbol {
	slices.Sort(symbols)
	return slices.Compact(symbols)
}
