package symbolic

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// A kind says what a generator does to its argument.
type kind uint8

const (
	kindRoot    kind = iota // the argument, which is positive, to a power between 0 and 1
	kindDivisor             // the argument, to a negative whole power
	kindExp                 // to the first power, and at most one to a term
	kindLog                 // of the argument's magnitude
	kindAtan
	kindSin
	kindCos
	kindPi
)

// A generator is an interned function that is not rational. Those in its
// argument have lower ids.
type generator struct {
	id   int
	kind kind
	arg  function
	vars []poly.Var
	term algebra.Term // its spelling; the zero Term until asked for
}

func (g *generator) has(x poly.Var) bool { return slices.Contains(g.vars, x) }

// A power is a generator with an exponent, which is whole except for a root.
type power struct {
	*generator
	e poly.Rat
}

// count returns the exponent of a generator that is not a root.
func (p power) count() int { return smallInt(p.e) }

func smallInt(r poly.Rat) int {
	n, ok := r.Int64()
	require(ok && -maxDegree <= n && n <= maxDegree)
	return int(n)
}

// A term is a fraction times powers of generators, in order of their ids.
type term struct {
	coef   fraction
	powers []power
	key    string // identifies the powers
}

func newTerm(coef fraction, powers []power) term {
	var key []byte
	for _, p := range powers {
		key = p.e.AppendKey(binary.AppendUvarint(key, uint64(p.id)))
	}
	return term{coef, powers, string(key)}
}

// partition returns t with only the chosen powers, and the product of the others.
func (t term) partition(chosen func(power) bool) (term, function) {
	var in, out []power
	for _, p := range t.powers {
		if chosen(p) {
			in = append(in, p)
		} else {
			out = append(out, p)
		}
	}
	return newTerm(t.coef, in), productOf(out...)
}

// A function is an immutable sum of terms that are not zero, in order of their
// keys. Equal sums are equal functions, but a sum may be zero in disguise: see
// [solver.isZero].
type function []term

var (
	unit = poly.Int(1)
	half = poly.Frac(1, 2)
)

func rational(a fraction) function {
	if a.isZero() {
		return nil
	}
	return function{{coef: a}}
}

func polynomial(p poly.Poly) function { return rational(whole(p)) }
func constant(c poly.Rat) function    { return polynomial(poly.Const(c)) }
func integer(n int) function          { return constant(poly.Int(int64(n))) }

func productOf(powers ...power) function { return function{newTerm(whole(poly.Const(unit)), powers)} }

// fraction returns f, if it has no generator.
func (f function) fraction() (fraction, bool) {
	if len(f) == 0 {
		return fraction{}, true
	}
	return f[0].coef, len(f) == 1 && len(f[0].powers) == 0
}

func (f function) scale(c poly.Rat) function {
	if c.IsZero() {
		return nil
	}
	f = slices.Clone(f)
	for i := range f {
		f[i].coef = f[i].coef.scale(c)
	}
	return f
}

func (f function) signed(sign int) function { return f.scale(poly.Int(int64(sign))) }
func (f function) neg() function            { return f.signed(-1) }

// oriented returns whichever of f and -f leads with a positive number, and the
// sign that this took. The function is not zero.
func (f function) oriented() (function, int) {
	_, lead := f[0].coef.num.Leading()
	return f.signed(lead.Sign()), lead.Sign()
}

// holds reports whether some power at the top level of f passes a test.
func (f function) holds(test func(power) bool) bool {
	return slices.ContainsFunc(f, func(t term) bool { return slices.ContainsFunc(t.powers, test) })
}

func (f function) has(x poly.Var) bool {
	return f.holds(func(p power) bool { return p.has(x) }) ||
		slices.ContainsFunc(f, func(t term) bool { return t.coef.has(x) })
}

func (f function) vars() []poly.Var {
	var vars []poly.Var
	for _, t := range f {
		vars = append(vars, t.coef.num.Vars()...)
		for _, m := range t.coef.den {
			vars = append(vars, m.vars...)
		}
		for _, p := range t.powers {
			vars = append(vars, p.vars...)
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

func (f function) isConstant() bool { return len(f.vars()) == 0 }

// appendKey appends a prefix-free encoding of f.
func (f function) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(f)))
	for _, t := range f {
		key = append(binary.AppendUvarint(key, uint64(len(t.key))), t.key...)
		key = binary.AppendUvarint(t.coef.num.AppendKey(key), uint64(len(t.coef.den)))
		for _, m := range t.coef.den {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(m.id)), uint64(m.k))
		}
	}
	return key
}

func (f function) key() string { return string(f.appendKey(nil)) }

func (s *solver) generator(k kind, arg function) *generator {
	key := string(arg.appendKey([]byte{byte(k)}))
	s.spend(float64(len(key)) / 8)
	if s.generators[key] == nil {
		s.generators[key] = &generator{id: len(s.generators), kind: k, arg: arg, vars: arg.vars()}
	}
	return s.generators[key]
}

func (s *solver) add(fs ...function) function {
	terms := slices.Concat(fs...)
	s.spend(float64(2 * len(terms)))
	slices.SortStableFunc(terms, func(a, b term) int { return strings.Compare(a.key, b.key) })
	sum := terms[:0]
	for _, t := range terms {
		if last := len(sum) - 1; last >= 0 && sum[last].key == t.key {
			t.coef, sum = s.fracAdd(sum[last].coef, t.coef), sum[:last]
		}
		if !t.coef.isZero() {
			sum = append(sum, t)
		}
	}
	return sum
}

func (s *solver) sub(f, g function) function { return s.add(f, g.neg()) }

func (s *solver) mul(f, g function) function {
	s.spend(callWork * float64(len(f)) * float64(len(g)))
	products := make([]function, 0, len(f)*len(g))
	for _, a := range f {
		for _, b := range g {
			products = append(products, s.mulTerms(a, b))
		}
	}
	return s.add(products...)
}

func (s *solver) mulTerms(a, b term) function {
	coef := s.fracMul(a.coef, b.coef)
	if len(b.powers) == 0 {
		return function{{coef, a.powers, a.key}}
	}
	powers := slices.Clone(a.powers)
	var carried []function // what does not fit the rules for exponents
	for _, p := range b.powers {
		i := slices.IndexFunc(powers, func(q power) bool {
			return q.generator == p.generator || q.kind == kindExp && p.kind == kindExp
		})
		if i < 0 {
			powers = append(powers, p)
			continue
		}
		e := powers[i].e.Add(p.e)
		if p.kind == kindExp {
			e, carried = poly.Rat{}, append(carried, s.exp(s.add(powers[i].arg, p.arg)))
		} else if p.kind == kindRoot && e.Cmp(unit) >= 0 {
			e, carried = e.Sub(unit), append(carried, p.arg)
		}
		if powers[i].e = e; e.IsZero() {
			powers = slices.Delete(powers, i, i+1)
		}
	}
	slices.SortFunc(powers, func(p, q power) int { return p.id - q.id })
	product := function{newTerm(coef, powers)}
	for _, f := range carried {
		product = s.mul(product, f)
	}
	return product
}

// pow returns f^n. If n is negative, f must be known not to be zero.
func (s *solver) pow(f function, n int) function {
	if n < 0 {
		f, n = s.inverse(f), -n
	}
	return raised(f, n, integer(1), s.mul)
}

// quo returns f / g, for a g that is known not to be zero.
func (s *solver) quo(f, g function) function { return s.mul(f, s.inverse(g)) }

// coefficients returns those of f as a polynomial in x, if it is one.
func (s *solver) coefficients(f function, x poly.Var) (coefs []function, ok bool) {
	for _, t := range f {
		if !t.coef.isPolynomialIn(x) || slices.ContainsFunc(t.powers, func(p power) bool { return p.has(x) }) {
			return nil, false
		}
		for k, c := range s.coefficientsIn(t.coef, x) {
			if k == len(coefs) {
				coefs = append(coefs, nil)
			}
			if !c.isZero() {
				coefs[k] = append(coefs[k], term{c, t.powers, t.key})
			}
		}
	}
	return coefs, true
}

// substitute returns p with u in place of x, by Horner's rule.
func (s *solver) substitute(p poly.Poly, x poly.Var, u function) function {
	monomials, coefs := p.Split(func(y poly.Var) bool { return y == x })
	monomials = append(monomials, poly.Monomial{})
	gap := func(i int) int { return monomials[i].Degree() - monomials[i+1].Degree() }
	a, isRational := u.fraction()
	if !isRational {
		var value function
		for i, c := range coefs {
			value = s.mul(s.add(value, polynomial(c)), s.pow(u, gap(i)))
		}
		return value
	}
	// A common denominator is cancelled only once.
	var num poly.Poly
	den, scale := s.denominator(a), poly.Const(unit)
	for i, c := range coefs {
		num = s.times(num.Add(s.times(c, scale)), s.polyPower(a.num, gap(i)))
		scale = s.times(scale, s.polyPower(den, gap(i)))
	}
	return rational(s.lowest(num, joined(a, fraction{}, func(j, _ int) int { return j * monomials[0].Degree() })))
}
