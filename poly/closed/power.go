package closed

import (
	"fmt"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// Limits that keep one power or one parsed product to a few seconds.
const (
	maxPowerBits    = 1 << 22 // of a power of a rational
	maxProductTerms = 1 << 20 // before like terms merge
	maxProductBits  = 1 << 30 // of all its coefficients together
	maxDivisorPower = 64      // of a sum, which a later division would multiply out
)

// Pow returns x^r, with 0^0 = 1. It fails with [ErrUndefined] for a negative
// power of zero or a fractional power of a negative number, with [ErrUndecided]
// if it cannot rule those out, and with [ErrTooLarge].
func (x Number) Pow(r poly.Rat) (Number, error) {
	switch {
	case r.IsZero():
		return integer(1), nil
	case r.IsOne(), x.IsZero() && r.Sign() > 0:
		return x, nil
	case r.IsInt() && r.Sign() > 0:
		return x.wholePower(r)
	case r.IsInt():
		inverse, err := integer(1).Quo(x)
		if err != nil {
			return Number{}, err
		}
		return inverse.wholePower(r.Neg())
	}
	if err := x.requirePositive("a fractional power"); err != nil {
		return Number{}, err
	}
	if x.isPositiveProduct() {
		return x.terms[0].pow(r)
	}
	if root, ok := x.denested(); ok && r.Mul(poly.Int(2)).IsInt() {
		return root.Pow(r.Mul(poly.Int(2)))
	}
	content, primitive := x.primitive(1)
	whole := r.Floor()
	outside, err := x.Pow(whole)
	if err != nil {
		return Number{}, err
	}
	root, err := term{content, []power{{opaqueAtom(kindGroup, primitive, true), poly.Int(1)}}}.pow(r.Sub(whole))
	return outside.Mul(root), err
}

func (x Number) requirePositive(operation string) error {
	sign, err := x.boundedSign()
	if err == nil && sign <= 0 {
		return fmt.Errorf("%w: %s of a number that is not positive", ErrUndefined, operation)
	}
	return err
}

// isPositiveProduct reports whether x is one term with only positive factors.
func (x Number) isPositiveProduct() bool {
	return len(x.terms) == 1 && x.terms[0].coef.Sign() > 0 && x.terms[0].hasPositiveAtoms()
}

func (t term) hasPositiveAtoms() bool {
	return !slices.ContainsFunc(t.powers, func(p power) bool { return !p.positive })
}

// wholePower returns x^n for a positive integer n.
func (x Number) wholePower(n poly.Rat) (Number, error) {
	if n.IsOne() {
		return x, nil
	}
	if len(x.terms) == 1 {
		return x.terms[0].pow(n)
	}
	if n.Cmp(poly.Int(maxProductTerms)) > 0 {
		return Number{}, ErrTooLarge
	}
	half := n.Mul(poly.Frac(1, 2)).Floor()
	z, err := x.wholePower(half)
	if err == nil {
		z, err = z.checkedMul(z)
	}
	if err == nil && !half.Add(half).Equal(n) {
		z, err = z.checkedMul(x)
	}
	return z, err
}

func (x Number) checkedMul(y Number) (Number, error) {
	terms, bits := int64(len(x.terms))*int64(len(y.terms)), int64(x.bitLen()+y.bitLen())
	if terms > maxProductTerms || terms*bits > maxProductBits || min(x.bitLen(), y.bitLen()) > maxPowerBits {
		return Number{}, ErrTooLarge
	}
	return x.Mul(y), nil
}

// pow returns t^r factor by factor, so r is whole or each factor is positive.
func (t term) pow(r poly.Rat) (Number, error) {
	z, err := ratPower(t.coef, r)
	if err != nil {
		return Number{}, err
	}
	for _, p := range t.powers {
		var factor Number
		switch e := p.exponent.Mul(r); {
		case p.kind == kindRadical:
			factor, err = ratPower(poly.FromBigInt(p.base), e)
		case p.kind == kindGroup && e.Cmp(poly.Int(1)) >= 0:
			factor, err = p.arg.Pow(e)
		case p.kind == kindGroup && e.Cmp(poly.Int(-maxDivisorPower)) < 0,
			p.kind != kindExp && e.Abs().Cmp(poly.Int(maxProductTerms)) > 0:
			err = ErrTooLarge
		default:
			factor = p.raised(e)
		}
		if err != nil {
			return Number{}, err
		}
		z = z.Mul(factor)
	}
	return z, nil
}

// ratPower returns c^r, where c is positive, or r is whole and c is not zero.
func ratPower(c, r poly.Rat) (Number, error) {
	switch {
	case c.IsOne():
		return integer(1), nil
	case c.Neg().IsOne():
		return integer(1 - 2*int64(r.Num().Bit(0))), nil
	case r.Abs().Mul(poly.Int(int64(c.BitLen()))).Cmp(poly.Int(maxPowerBits)) > 0:
		return Number{}, ErrTooLarge
	}
	if n, ok := r.Int64(); ok {
		return FromRat(c.Pow(int(n))), nil
	}
	return radical(divisors(c.Num()), r).Mul(radical(divisors(c.Denom()), r.Neg())), nil
}

// surds returns the two terms of x and their squares, if those are rational.
func (x Number) surds() (u, v Number, uu, vv poly.Rat, ok bool) {
	if len(x.terms) != 2 {
		return u, v, uu, vv, false
	}
	u, v = x.terms[0].number(), x.terms[1].number()
	uu, ok = u.expand(u).Rat()
	vv, ok2 := v.expand(v).Rat()
	return u, v, uu, vv, ok && ok2
}

// denested returns the square root of a positive x = a + v, where a, v^2 and
// d = sqrt(a^2 - v^2) are rational. It is sqrt((a+d)/2) ± sqrt((a-d)/2).
func (x Number) denested() (Number, bool) {
	u, v, uu, vv, ok := x.surds()
	a, rational := u.Rat()
	if !ok || !rational || uu.Cmp(vv) <= 0 {
		return Number{}, false
	}
	half := poly.Frac(1, 2)
	root, err := ratPower(uu.Sub(vv), half)
	d, rational := root.Rat()
	if err != nil || !rational {
		return Number{}, false
	}
	larger, err := ratPower(a.Add(d).Mul(half), half)
	smaller, err2 := ratPower(a.Sub(d).Mul(half), half)
	return larger.Add(smaller.scale(poly.Int(int64(v.terms[0].coef.Sign())))), err == nil && err2 == nil
}

// Log returns the natural logarithm of x. It fails with [ErrUndefined] if x is
// not positive, and with [ErrUndecided] if x cannot be told from zero.
func (x Number) Log() (Number, error) {
	if err := x.requirePositive("the logarithm"); err != nil {
		return Number{}, err
	}
	return x.log(), nil
}

// log returns the logarithm of a positive x.
func (x Number) log() Number {
	if x.isPositiveProduct() {
		t := x.terms[0]
		parts := []Number{logarithm(divisors(t.coef.Num())), logarithm(divisors(t.coef.Denom())).Neg()}
		for _, p := range t.powers {
			parts = append(parts, p.atom.log().scale(p.exponent))
		}
		return Sum(parts...)
	}
	// Of two conjugates only the one without a minus sign becomes an atom.
	if u, v, uu, vv, ok := x.surds(); ok && u.terms[0].coef.Sign() != v.terms[0].coef.Sign() {
		return FromRat(uu.Sub(vv).Abs()).log().Sub(u.Sub(v).scale(poly.Int(int64(u.terms[0].coef.Sign()))).log())
	}
	content, primitive := x.primitive(1)
	return FromRat(content).log().Add(opaqueAtom(kindLog, primitive, false).number())
}

func (a *atom) log() Number {
	switch a.kind {
	case kindRadical:
		return integerAtom(kindLogInteger, a.base).number()
	case kindExp:
		return a.arg
	case kindGroup:
		return a.arg.log()
	}
	return opaqueAtom(kindLog, a.number(), false).number()
}

// Exp returns e^x.
func (x Number) Exp() Number {
	z := integer(1)
	for _, t := range x.terms {
		z = z.Mul(t.exp())
	}
	return z
}

func (t term) exp() Number {
	if len(t.powers) == 1 && t.powers[0].exponent.IsOne() {
		var inner Number
		switch p := t.powers[0]; p.kind {
		case kindLogInteger:
			inner = FromRat(poly.FromBigInt(p.base))
		case kindLog:
			inner = p.arg
		}
		// A power too long to write out stays an exponential.
		if z, err := inner.Pow(t.coef); !inner.IsZero() && err == nil {
			return z
		}
	}
	return opaqueAtom(kindExp, term{poly.Int(1), t.powers}.number(), true).raised(t.coef)
}
