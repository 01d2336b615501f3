package abstraction

import (
	"context"

	"github.com/wmisdd/wmisdd/poly"
)

// A Bound confines a variable from one side.
type Bound struct {
	Upper bool          // the variable is below Value; otherwise above it
	Value poly.Fraction // free of the variable
}

// A Case is one way in which an atom becomes a bound on its leading variable.
type Case struct {
	Negative []poly.Poly // the case applies where each of these is < 0
	Bound    Bound
}

// Separate rewrites the atom p < 0 as bounds on x. There are no cases unless p
// is c*x + d, with c not zero and both free of x. It fails only when ctx ends.
//
// The bound is -d/c, and its side depends on the sign of the divisor c. So there
// is a case for each sign, unless c plainly has only one: it is a constant, or a
// sum of even powers with coefficients of one sign. The cases are disjoint and
// cover all but the null set c = 0, and within each the atom and its bound agree.
func Separate(ctx context.Context, p poly.Poly, x poly.Var) ([]Case, error) {
	if p.DegreeIn(x) != 1 {
		return nil, nil
	}
	coefs := p.Coefficients(x)
	d, c := coefs[0], coefs[1]
	value, err := poly.NewFraction(ctx, d.Neg(), c)
	if err != nil {
		return nil, err
	}
	if sign := evidentSign(c); sign != 0 {
		return []Case{{Bound: Bound{sign > 0, value}}}, nil
	}
	return []Case{
		{Negative: []poly.Poly{c.Neg()}, Bound: Bound{true, value}},
		{Negative: []poly.Poly{c}, Bound: Bound{false, value}},
	}, nil
}

// evidentSign returns the sign that every term of p has wherever it is not
// zero, or 0 if there is no such sign.
func evidentSign(p poly.Poly) int {
	_, lead := p.Leading()
	for m, c := range p.Terms() {
		if c.Sign() != lead.Sign() {
			return 0
		}
		for _, k := range m.Powers() {
			if k%2 == 1 {
				return 0
			}
		}
	}
	return lead.Sign()
}
