package poly

import (
	"bytes"
	"cmp"
	"context"
	"slices"
)

// A Divisor is a factor of a polynomial, with the number of times that it divides.
type Divisor struct {
	Poly         Poly
	Multiplicity int
}

// The limits of the search for factors. Both keep a call within about a second.
const (
	maxFactorDegree = 100  // in the variable that is factored in
	maxSubsets      = 4096 // of an image's factors that are tried as a true factor
)

// Factor writes p as c times a product of powers of factors, the simplest first.
// A constant has no factors.
//
// The factors are square-free and pairwise coprime, and each has coprime integer
// coefficients and a positive leading one, so the sign of p is that of c times
// those of its factors of odd multiplicity. They are also irreducible over the
// rationals, unless the search is cut short: by a factor of degree above 100 in
// every variable, or by one with an image that falls into more than 12 pieces.
//
// Factor fails only when ctx ends first; the error is then the context's cause.
func Factor(ctx context.Context, p Poly) (c Rat, factors []Divisor, err error) {
	c, p = p.Primitive()
	if p.IsZero() {
		return c, nil, nil
	}
	for x, k := range p.terms[len(p.terms)-1].mono.Powers() {
		for _, t := range p.terms {
			k = min(k, t.mono.Exponent(x))
		}
		if k > 0 {
			factors, p = append(factors, Divisor{Variable(x), k}), p.lowered(x, k)
		}
	}
	for p.Degree() > 0 {
		x := p.simplestVar()
		var rest Poly
		if p, rest, err = contentIn(ctx, p, x); err != nil {
			return Rat{}, nil, err
		}
		if factors, err = appendFactorsIn(ctx, factors, rest, x); err != nil {
			return Rat{}, nil, err
		}
	}
	slices.SortFunc(factors, func(f, g Divisor) int {
		return cmp.Or(f.Poly.Degree()-g.Poly.Degree(), g.Poly.terms[0].mono.Cmp(f.Poly.terms[0].mono),
			bytes.Compare(f.Poly.AppendKey(nil), g.Poly.AppendKey(nil)))
	})
	return c, factors, nil
}

// lowered returns p / x^k, for a power that divides every term.
func (p Poly) lowered(x Var, k int) Poly {
	terms := make([]term, len(p.terms))
	for i, t := range p.terms {
		rest, n := t.mono.Without(x)
		terms[i] = term{rest.Mul(Power(x, n-k)), t.coef}
	}
	return Poly{terms, p.den}
}

// appendFactorsIn appends the factors of the primitive p, all of which hold x.
func appendFactorsIn(ctx context.Context, factors []Divisor, p Poly, x Var) ([]Divisor, error) {
	if p.DegreeIn(x) == 1 {
		return append(factors, Divisor{p, 1}), nil
	}
	repeated, err := GCD(ctx, p, p.Derivative(x))
	if err != nil {
		return nil, err
	}
	// Here distinct is the product of the factors of multiplicity k or more.
	for k, distinct := 1, p.over(repeated); distinct.Degree() > 0; k++ {
		higher, err := GCD(ctx, distinct, repeated)
		if err != nil {
			return nil, err
		}
		pieces, err := factorSquareFree(ctx, distinct.over(higher), x)
		if err != nil {
			return nil, err
		}
		for _, piece := range pieces {
			factors = append(factors, Divisor{piece, k})
		}
		distinct, repeated = higher, repeated.over(higher)
	}
	return factors, nil
}

// factorSquareFree splits the primitive, square-free p, whose factors all hold x.
func factorSquareFree(ctx context.Context, p Poly, x Var) ([]Poly, error) {
	switch n := p.DegreeIn(x); {
	case n == 0:
		return nil, nil
	case n == 1 || n > maxFactorDegree:
		return []Poly{p}, nil
	case p.isUnivariate(x):
		return factorUnivariate(ctx, p, x)
	}
	return factorMultivariate(ctx, p, x)
}

// recombine finds the factors of p, given the factors of an image of it. The
// function try returns the factor of rest whose image is the product of the
// chosen pieces, if there is one. Small subsets go first, so what it finds is
// irreducible.
func recombine(ctx context.Context, p Poly, pieces []Poly, try func(rest Poly, chosen, others []Poly) (Poly, bool)) ([]Poly, error) {
	var factors []Poly
	tried := 0
	for size := 1; 2*size <= len(pieces); size++ {
		index := make([]int, size)
		for i := range index {
			index[i] = i
		}
		for more := true; more && tried < maxSubsets; more = nextSubset(index, len(pieces)) {
			var chosen, others []Poly
			for i, piece := range pieces {
				if slices.Contains(index, i) {
					chosen = append(chosen, piece)
				} else {
					others = append(others, piece)
				}
			}
			tried++
			factor, found := try(p, chosen, others)
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			if found {
				factors, p, pieces = append(factors, factor), p.over(factor), others
				size--
				break
			}
		}
	}
	return append(factors, p), nil
}

// nextSubset steps an ascending list of indices below n to the next such list.
func nextSubset(index []int, n int) bool {
	for i := len(index) - 1; i >= 0; i-- {
		if index[i] < n-len(index)+i {
			index[i]++
			for j := i + 1; j < len(index); j++ {
				index[j] = index[j-1] + 1
			}
			return true
		}
	}
	return false
}

func productOf(ps []Poly) Poly {
	result := Const(Int(1))
	for _, p := range ps {
		result = result.Mul(p)
	}
	return result
}
