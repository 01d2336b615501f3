package monomial

import (
	"iter"

	"github.com/wmisdd/wmisdd/poly"
)

// maxEntryBits bounds the coefficients of the constraints that linear programs
// look at, so that their certificates can be checked in machine words.
const maxEntryBits = 24

// A form is a poly.Poly that is linear in the symbols, with no constant term.

// coefficients yields the symbols of a form in ascending order, with their coefficients.
func coefficients(form poly.Poly) iter.Seq2[symbol, poly.Rat] {
	return func(yield func(symbol, poly.Rat) bool) {
		for m, k := range form.Terms() {
			for u := range m.Powers() {
				if !yield(u, k) {
					return
				}
			}
		}
	}
}

// A constraint says that a form with coprime integer coefficients is negative.
type constraint struct {
	id   int
	form poly.Poly
	// verdict is the sign of the form, if it holds no real.
	verdict int

	reals     []entry
	constants []entry
	offset    float64     // about the value of the constant part
	negation  *constraint // once it is known
	small     bool        // no coefficient is longer than maxEntryBits
}

type entry struct {
	symbol symbol
	exact  poly.Rat
	word   int64 // the same, in a small constraint
}

// constraint returns the constraint form < 0.
func (s *Space) constraint(form poly.Poly) *constraint {
	content, form := form.Primitive()
	if content.Sign() < 0 {
		form = form.Neg()
	}
	s.key = form.AppendKey(s.key[:0])
	if c := s.constraintsByKey[string(s.key)]; c != nil {
		return c
	}
	key := string(s.key)
	c := &constraint{id: len(s.constraintsByKey), form: form, small: form.BitLen() <= maxEntryBits}
	for u, k := range coefficients(form) {
		word, _ := k.Int64()
		if s.isReal(u) {
			c.reals = append(c.reals, entry{u, k, word})
		} else {
			c.constants = append(c.constants, entry{u, k, word})
			c.offset += k.Float64() * s.constantAt(u).approx
		}
	}
	if len(c.reals) == 0 {
		c.verdict = s.signOf(form)
	}
	s.constraintsByKey[key] = c
	return c
}

func (s *Space) negation(c *constraint) *constraint {
	if c.negation == nil {
		c.negation = s.constraint(c.form.Neg())
	}
	return c.negation
}

func (c *constraint) coefficient(u symbol) poly.Rat {
	for i := range c.reals {
		if c.reals[i].symbol == u {
			return c.reals[i].exact
		}
	}
	return poly.Rat{}
}

// solved returns the form that u equals where c is tight.
func (c *constraint) solved(u symbol) poly.Poly {
	return poly.Variable(u).Sub(c.form.Scale(c.coefficient(u).Inv()))
}

type crossing struct {
	other, tight *constraint
	real         symbol
}

// cross returns the constraint that other becomes where u makes tight an equality.
func (s *Space) cross(other, tight *constraint, u symbol) *constraint {
	key := crossing{other, tight, u}
	if c, ok := s.crossings[key]; ok {
		return c
	}
	ratio := other.coefficient(u).Quo(tight.coefficient(u))
	return remember(s.crossings, key, s.constraint(other.form.Sub(tight.form.Scale(ratio))))
}
