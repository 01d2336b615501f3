package closed

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A kind is what an atom stands for. Atoms sort by it first.
type kind uint8

const (
	kindRadical kind = iota // the integer base, under an exponent between 0 and 1
	kindPi
	kindLogInteger // log(base)
	kindAtan
	kindLog
	kindExp // exp(arg), for an arg of one term with coefficient 1
	kindSin
	kindCos
	kindGroup // the positive arg itself, under an exponent below 1
)

// An atom is a constant that is not taken apart further. Its kind and text
// identify it.
type atom struct {
	kind     kind
	text     string   // of base or arg
	base     *big.Int // for kindRadical and kindLogInteger
	arg      Number   // for the kinds after those
	positive bool     // known to be above zero
}

func integerAtom(k kind, base *big.Int) *atom {
	return &atom{kind: k, text: base.String(), base: base, positive: true}
}

func opaqueAtom(k kind, arg Number, positive bool) *atom {
	return &atom{kind: k, text: arg.String(), arg: arg, positive: positive}
}

func (a *atom) number() Number { return a.raised(poly.Int(1)) }

// raised returns a^e, for an e that is not zero.
func (a *atom) raised(e poly.Rat) Number {
	return collect(term{poly.Int(1), []power{{a, e}}}.appendReduced(nil))
}

func compareAtoms(a, b *atom) int {
	switch {
	case a == b:
		return 0
	case a.kind != b.kind:
		return cmp.Compare(a.kind, b.kind)
	case len(a.text) != len(b.text): // so that integers sort by size
		return cmp.Compare(len(a.text), len(b.text))
	}
	return cmp.Compare(a.text, b.text)
}

// A power is an atom to an exponent other than zero.
type power struct {
	*atom
	exponent poly.Rat
}

func comparePowers(p, q power) int {
	if c := compareAtoms(p.atom, q.atom); c != 0 {
		return c
	}
	return p.exponent.Cmp(q.exponent)
}

// A term is a coefficient times powers of distinct atoms, in ascending order.
// It is reduced if each exponent is in the range that its kind allows.
type term struct {
	coef   poly.Rat
	powers []power
}

func (t term) number() Number { return Number{[]term{t}} }

// compareTerms ignores the coefficients, and puts the simplest products first.
func compareTerms(s, t term) int {
	if c := cmp.Compare(len(s.powers), len(t.powers)); c != 0 {
		return c
	}
	return slices.CompareFunc(s.powers, t.powers, comparePowers)
}

// mul returns s * t, not yet reduced.
func (s term) mul(t term) term {
	p, q := s.powers, t.powers
	powers := make([]power, 0, len(p)+len(q))
	for len(p) > 0 && len(q) > 0 {
		switch c := compareAtoms(p[0].atom, q[0].atom); {
		case c < 0:
			powers, p = append(powers, p[0]), p[1:]
		case c > 0:
			powers, q = append(powers, q[0]), q[1:]
		default:
			if e := p[0].exponent.Add(q[0].exponent); !e.IsZero() {
				powers = append(powers, power{p[0].atom, e})
			}
			p, q = p[1:], q[1:]
		}
	}
	return term{s.coef.Mul(t.coef), append(append(powers, p...), q...)}
}

// inverse returns 1/t, not yet reduced.
func (t term) inverse() term {
	powers := make([]power, len(t.powers))
	for i, p := range t.powers {
		powers[i] = power{p.atom, p.exponent.Neg()}
	}
	return term{t.coef.Inv(), powers}
}

// without returns t with its power i left out.
func (t term) without(i int) term {
	return term{t.coef, slices.Concat(t.powers[:i], t.powers[i+1:])}
}

// find returns the place of an atom in t, or -1.
func (t term) find(a *atom) int {
	return slices.IndexFunc(t.powers, func(p power) bool { return compareAtoms(p.atom, a) == 0 })
}

// appendReduced appends reduced terms that add up to t: whole powers of radicals
// join the coefficient, and those of groups are multiplied out.
func (t term) appendReduced(terms []term) []term {
	for i, p := range t.powers {
		if p.kind != kindRadical && p.kind != kindGroup {
			continue
		}
		whole := p.exponent.Floor()
		if whole.IsZero() || p.kind == kindGroup && whole.Sign() < 0 {
			continue
		}
		rest := t.without(i)
		if e := p.exponent.Sub(whole); !e.IsZero() {
			rest.powers = slices.Insert(rest.powers, i, power{p.atom, e})
		}
		n, _ := whole.Int64() // Pow has refused longer exponents
		if p.kind == kindRadical {
			rest.coef = rest.coef.Mul(poly.FromBigInt(p.base).Pow(int(n)))
			return rest.appendReduced(terms)
		}
		product := collect(rest.appendReduced(nil))
		for range n {
			product = product.expand(p.arg)
		}
		return append(terms, product.terms...)
	}
	return append(terms, t)
}
