package closed

import (
	"fmt"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

const (
	// maxConjugations bounds the square roots cleared from one divisor, since
	// each may double its length.
	maxConjugations = 4
	// maxShortSum is the length up to which a sum is worth quadratic work.
	maxShortSum = 32
)

// Quo returns x / y, which is rational whenever x is a rational multiple of y,
// term by term. It fails with [ErrUndefined] if y is zero, and with
// [ErrUndecided] if y cannot be told from zero.
func (x Number) Quo(y Number) (Number, error) {
	if y.IsZero() {
		return Number{}, fmt.Errorf("%w: division by zero", ErrUndefined)
	}
	sign, err := y.boundedSign()
	if err != nil {
		return Number{}, err
	}
	if len(y.terms) > 1 {
		if z, ok := x.multipleOf(y); ok {
			return z, nil
		}
	}
	return x.Mul(y.reciprocal(sign)), nil
}

// reciprocal returns 1/x, given the sign of x.
func (x Number) reciprocal(sign int) Number {
	if len(x.terms) == 1 {
		return collect(x.terms[0].inverse().appendReduced(nil))
	}
	if z, ok := x.rationalised(); ok {
		return z
	}
	content, primitive := x.primitive(sign)
	return opaqueAtom(kindGroup, primitive, true).raised(poly.Int(-1)).scale(content.Inv())
}

// primitive returns c and p with x = c*p, where p is positive and has coprime
// integer coefficients, given the sign of x.
func (x Number) primitive(sign int) (c poly.Rat, p Number) {
	c, _ = poly.Collect(func(yield func(poly.Monomial, poly.Rat) bool) {
		for i, t := range x.terms {
			if !yield(poly.Power(0, i), t.coef) {
				return
			}
		}
	}).Primitive()
	if c.Sign() != sign {
		c = c.Neg()
	}
	return c, x.scale(c.Inv())
}

// rationalised returns 1/x with no sum in a divisor, if x is made of a few
// square roots: multiplying by the conjugate removes them one at a time.
func (x Number) rationalised() (Number, bool) {
	if len(x.terms) > maxShortSum {
		return Number{}, false
	}
	numerator := integer(1)
	for range maxConjugations {
		conjugate, ok := x.conjugate()
		if !ok {
			break
		}
		numerator, x = numerator.expand(conjugate), x.expand(conjugate)
		if r, ok := x.Rat(); ok && !r.IsZero() {
			return numerator.scale(r.Inv()), true
		}
	}
	return Number{}, false
}

// conjugate negates the outermost root of x, if all its atoms are square roots.
func (x Number) conjugate() (Number, bool) {
	var root *atom
	for _, t := range x.terms {
		for _, p := range t.powers {
			if p.kind != kindRadical && p.kind != kindGroup || !p.exponent.Equal(poly.Frac(1, 2)) {
				return Number{}, false
			}
			if root == nil || compareAtoms(p.atom, root) > 0 {
				root = p.atom
			}
		}
	}
	if root == nil {
		return Number{}, false
	}
	terms := slices.Clone(x.terms)
	for i, t := range terms {
		if t.find(root) >= 0 {
			terms[i].coef = t.coef.Neg()
		}
	}
	return Number{terms}, true
}

// multipleOf returns x / y if that is rational or, for short sums, one term.
// The caller knows that y is not zero.
func (x Number) multipleOf(y Number) (Number, bool) {
	both := onCommonBase(x, y)
	x, y = both[0], both[1]
	if len(x.terms) != len(y.terms) {
		return Number{}, false
	}
	candidates := x.terms
	if len(candidates) > maxShortSum {
		if compareTerms(x.terms[0], y.terms[0]) != 0 {
			return Number{}, false
		}
		candidates = candidates[:1]
	}
	for _, t := range candidates {
		z := collect(t.mul(y.terms[0].inverse()).appendReduced(nil))
		if len(z.terms) == 1 && slices.EqualFunc(x.terms, z.expand(y).terms, equalTerms) {
			return z, true
		}
	}
	return Number{}, false
}

func equalTerms(s, t term) bool { return s.coef.Equal(t.coef) && compareTerms(s, t) == 0 }

func (p power) isDivisor() bool { return p.kind == kindGroup && p.exponent.Sign() < 0 }

// A fraction is a sum over a product of groups.
type fraction struct {
	numerator Number
	divisors  []power // with negative exponents
}

// fractions gathers the terms of x by the groups that they are divided by.
func (x Number) fractions() []fraction {
	var fs []fraction
	for _, t := range x.terms {
		var above, below []power
		for _, p := range t.powers {
			if p.isDivisor() {
				below = append(below, p)
			} else {
				above = append(above, p)
			}
		}
		i, found := slices.BinarySearchFunc(fs, below, func(f fraction, below []power) int {
			return slices.CompareFunc(f.divisors, below, comparePowers)
		})
		if !found {
			fs = slices.Insert(fs, i, fraction{divisors: below})
		}
		fs[i].numerator.terms = append(fs[i].numerator.terms, term{t.coef, above})
	}
	for _, f := range fs {
		slices.SortFunc(f.numerator.terms, compareTerms)
	}
	return fs
}

// cancelled divides out each numerator of x that is a multiple of its divisor,
// so that a/(a+b) + b/(a+b) is 1.
func (x Number) cancelled() Number {
	if !slices.ContainsFunc(x.terms, func(t term) bool { return slices.ContainsFunc(t.powers, power.isDivisor) }) {
		return x
	}
	for _, f := range x.fractions() {
		for _, p := range f.divisors {
			if z, ok := f.numerator.multipleOf(p.arg); ok && p.exponent.Neg().Floor().Sign() > 0 {
				over := term{poly.Int(1), f.divisors}
				lowered := over.mul(term{poly.Int(1), []power{{p.atom, poly.Int(1)}}})
				return Sum(x, f.numerator.expand(over.number()).Neg(), z.expand(lowered.number()))
			}
		}
	}
	return x
}

// cleared returns x * y, if y is a multiple of a sum that divides each term of x.
func (x Number) cleared(y Number) (Number, bool) {
	for _, p := range x.terms[0].powers {
		lacks := func(t term) bool {
			i := t.find(p.atom)
			return i < 0 || t.powers[i].exponent.Cmp(poly.Int(-1)) > 0
		}
		if !p.isDivisor() || slices.ContainsFunc(x.terms, lacks) {
			continue
		}
		if z, ok := y.multipleOf(p.arg); ok {
			return x.expand(term{poly.Int(1), []power{{p.atom, poly.Int(1)}}}.number()).expand(z).cancelled(), true
		}
	}
	return Number{}, false
}
