package closed

import (
	"errors"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// The ways in which an operation fails, for errors.Is.
var (
	// ErrUndefined marks a division by zero, or a logarithm or root that is not real.
	ErrUndefined = errors.New("the constant is undefined")
	// ErrUndecided marks a number that does not cancel, yet cannot be told from zero.
	ErrUndecided = errors.New("cannot tell whether a constant is zero")
	// ErrTooLarge marks a result that would be too long to write out.
	ErrTooLarge = errors.New("the constant is too large")
)

// A Number is an immutable real constant. The zero value is 0.
type Number struct {
	terms []term
}

// FromRat returns the rational r.
func FromRat(r poly.Rat) Number {
	if r.IsZero() {
		return Number{}
	}
	return term{coef: r}.number()
}

func integer(n int64) Number { return FromRat(poly.Int(n)) }

// Pi returns the number pi.
func Pi() Number { return (&atom{kind: kindPi, text: "pi", positive: true}).number() }

// Rat returns x, if it has cancelled to a rational.
func (x Number) Rat() (poly.Rat, bool) {
	switch {
	case x.IsZero():
		return poly.Rat{}, true
	case len(x.terms) == 1 && len(x.terms[0].powers) == 0:
		return x.terms[0].coef, true
	}
	return poly.Rat{}, false
}

// IsZero reports whether x has cancelled to 0. False is no proof that x is not
// zero; [Number.Sign] gives one.
func (x Number) IsZero() bool { return len(x.terms) == 0 }

// Neg returns -x.
func (x Number) Neg() Number { return x.scale(poly.Int(-1)) }

// Add returns x + y.
func (x Number) Add(y Number) Number { return Sum(x, y) }

// Sub returns x - y.
func (x Number) Sub(y Number) Number { return Sum(x, y.Neg()) }

// Sum returns the sum of xs. It is much faster than adding them one by one.
func Sum(xs ...Number) Number {
	var terms []term
	for _, x := range onCommonBase(xs...) {
		terms = append(terms, x.terms...)
	}
	return collect(terms).cancelled()
}

// Mul returns x * y.
func (x Number) Mul(y Number) Number {
	if r, ok := y.Rat(); ok {
		return x.scale(r)
	}
	if r, ok := x.Rat(); ok {
		return y.scale(r)
	}
	if z, ok := x.cleared(y); ok {
		return z
	}
	if z, ok := y.cleared(x); ok {
		return z
	}
	return x.expand(y).cancelled()
}

// expand multiplies x and y term by term.
func (x Number) expand(y Number) Number {
	both := onCommonBase(x, y)
	terms := make([]term, 0, len(x.terms)*len(y.terms))
	for _, s := range both[0].terms {
		for _, t := range both[1].terms {
			terms = s.mul(t).appendReduced(terms)
		}
	}
	// A whole power of a root brings the integers under it into the open.
	return onCommonBase(collect(terms))[0]
}

func (x Number) scale(r poly.Rat) Number {
	switch {
	case r.IsZero():
		return Number{}
	case r.IsOne():
		return x
	}
	terms := make([]term, len(x.terms))
	for i, t := range x.terms {
		terms[i] = term{t.coef.Mul(r), t.powers}
	}
	return Number{terms}
}

// collect sorts reduced terms, which it takes over, and merges the like ones.
func collect(terms []term) Number {
	slices.SortFunc(terms, compareTerms)
	var merged []term
	var coefs []poly.Rat
	for i, t := range terms {
		coefs = append(coefs, t.coef)
		if i+1 < len(terms) && compareTerms(t, terms[i+1]) == 0 {
			continue
		}
		if sum := poly.SumRats(coefs); !sum.IsZero() {
			merged = append(merged, term{sum, t.powers})
		}
		coefs = coefs[:0]
	}
	return Number{merged}
}

// bitLen returns the length of the longest coefficient.
func (x Number) bitLen() int {
	n := 0
	for _, t := range x.terms {
		n = max(n, t.coef.BitLen())
	}
	return n
}
