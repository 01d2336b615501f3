package poly

import (
	"encoding/binary"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// A Poly is an immutable polynomial over the rationals. The zero value is 0.
type Poly struct {
	terms []term
	den   integer // zero only in the zero polynomial
}

type term struct {
	mono Monomial
	coef integer
}

// Const returns the constant c.
func Const(c Rat) Poly { return Term(c, Monomial{}) }

// Variable returns the polynomial x.
func Variable(x Var) Poly { return Term(Int(1), Power(x, 1)) }

// Term returns c * m.
func Term(c Rat, m Monomial) Poly {
	if c.IsZero() {
		return Poly{}
	}
	return Poly{[]term{{m, c.num}}, c.denom()}
}

// Collect returns the sum of the terms, which may repeat and come in any order.
func Collect(terms iter.Seq2[Monomial, Rat]) Poly {
	var list []term
	var dens []integer
	den := unit
	for m, c := range terms {
		list, dens = append(list, term{m, c.num}), append(dens, c.denom())
		den = den.lcm(c.denom())
	}
	for i := range list {
		list[i].coef = list[i].coef.mul(den.quo(dens[i]))
	}
	return normalized(merged(list), den)
}

// merged sorts terms in place, adds up those with one monomial, and drops zeros.
func merged(terms []term) []term {
	slices.SortFunc(terms, func(s, t term) int { return t.mono.Cmp(s.mono) })
	out := terms[:0]
	for i := 0; i < len(terms); {
		t := terms[i]
		for i++; i < len(terms) && terms[i].mono == t.mono; i++ {
			t.coef = t.coef.add(terms[i].coef)
		}
		if !t.coef.isZero() {
			out = append(out, t)
		}
	}
	return out
}

// normalized takes ownership of terms, which are in order and not zero, and
// cancels what they all share with the positive den.
func normalized(terms []term, den integer) Poly {
	if len(terms) == 0 {
		return Poly{}
	}
	g := commonFactor(terms, den)
	if g != unit {
		for i := range terms {
			terms[i].coef = terms[i].coef.quo(g)
		}
	}
	return Poly{terms, den.quo(g)}
}

// commonFactor returns the GCD of g and all coefficients.
func commonFactor(terms []term, g integer) integer {
	// The last coefficient goes first: it has the least in common with the first.
	if len(terms) > 2 {
		g = g.gcd(terms[len(terms)-1].coef)
	}
	for _, t := range terms {
		if g == unit {
			break
		}
		g = g.gcd(t.coef)
	}
	return g
}

// Len returns the number of terms.
func (p Poly) Len() int { return len(p.terms) }

// IsZero reports whether p is 0.
func (p Poly) IsZero() bool { return len(p.terms) == 0 }

// Constant returns the value of p, if p has no variables.
func (p Poly) Constant() (Rat, bool) {
	if p.IsZero() {
		return Rat{}, true
	}
	if p.terms[0].mono != (Monomial{}) {
		return Rat{}, false
	}
	return reduced(p.terms[0].coef, p.den), true
}

// ConstantTerm returns the value of p where every variable is 0.
func (p Poly) ConstantTerm() Rat {
	if n := len(p.terms); n > 0 && p.terms[n-1].mono == (Monomial{}) {
		return ratio(p.terms[n-1].coef, p.den)
	}
	return Rat{}
}

// Leading returns the greatest monomial of p and its coefficient; 1 and 0 for
// the zero polynomial.
func (p Poly) Leading() (Monomial, Rat) {
	if p.IsZero() {
		return Monomial{}, Rat{}
	}
	return p.terms[0].mono, ratio(p.terms[0].coef, p.den)
}

// Terms yields each monomial with its coefficient, the greatest first.
func (p Poly) Terms() iter.Seq2[Monomial, Rat] {
	return func(yield func(Monomial, Rat) bool) {
		for _, t := range p.terms {
			if !yield(t.mono, ratio(t.coef, p.den)) {
				return
			}
		}
	}
}

// Vars returns the variables of p in ascending order.
func (p Poly) Vars() []Var {
	var vars []Var
	for _, t := range p.terms {
		for x := range t.mono.Powers() {
			if i, found := slices.BinarySearch(vars, x); !found {
				vars = slices.Insert(vars, i, x)
			}
		}
	}
	return vars
}

// Degree returns the total degree, or -1 for the zero polynomial.
func (p Poly) Degree() int {
	degree := -1
	for _, t := range p.terms {
		degree = max(degree, t.mono.Degree())
	}
	return degree
}

// DegreeIn returns the degree in x, or -1 for the zero polynomial.
func (p Poly) DegreeIn(x Var) int {
	degree := -1
	for _, t := range p.terms {
		degree = max(degree, t.mono.Exponent(x))
	}
	return degree
}

// BitLen returns the length in bits of the longest integer in p.
func (p Poly) BitLen() int {
	n := p.den.bitLen()
	for _, t := range p.terms {
		n = max(n, t.coef.bitLen())
	}
	return n
}

// Primitive returns c and q with p = c*q, where q has coprime integer
// coefficients and a positive leading one. Both are 0 if p is.
func (p Poly) Primitive() (c Rat, q Poly) {
	if p.IsZero() {
		return Rat{}, p
	}
	g := commonFactor(p.terms, integer{})
	if p.terms[0].coef.sign() < 0 {
		g = g.neg()
	}
	terms := p.terms
	if g != unit {
		terms = make([]term, len(p.terms))
		for i, t := range p.terms {
			terms[i] = term{t.mono, t.coef.quo(g)}
		}
	}
	return reduced(g, p.den), Poly{terms, unit}
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool {
	return p.den.cmp(q.den) == 0 && slices.EqualFunc(p.terms, q.terms, func(s, t term) bool {
		return s.mono == t.mono && s.coef.cmp(t.coef) == 0
	})
}

// AppendKey appends a prefix-free encoding of p, for use in map keys.
// The encoding is not a storage format.
func (p Poly) AppendKey(key []byte) []byte {
	key = p.den.appendKey(binary.AppendUvarint(key, uint64(len(p.terms))))
	for _, t := range p.terms {
		key = append(binary.AppendUvarint(key, uint64(len(t.mono.code))), t.mono.code...)
		key = t.coef.appendKey(key)
	}
	return key
}

// String returns p in the .wmi language, with variables named x0, x1, ...
func (p Poly) String() string {
	return p.Text(func(x Var) string { return fmt.Sprint("x", x) })
}

// Text returns p in the .wmi language, with the given names for its variables.
func (p Poly) Text(name func(Var) string) string {
	if p.IsZero() {
		return "0"
	}
	var b strings.Builder
	for m, c := range p.Terms() {
		switch {
		case b.Len() == 0 && c.Sign() < 0:
			b.WriteString("-")
		case c.Sign() < 0:
			b.WriteString(" - ")
		case b.Len() > 0:
			b.WriteString(" + ")
		}
		var factors []string
		if c = c.Abs(); !c.IsOne() || m == (Monomial{}) {
			factors = append(factors, c.String())
		}
		for x, k := range m.Powers() {
			if k == 1 {
				factors = append(factors, name(x))
			} else {
				factors = append(factors, fmt.Sprint(name(x), "^", k))
			}
		}
		b.WriteString(strings.Join(factors, "*"))
	}
	return b.String()
}
