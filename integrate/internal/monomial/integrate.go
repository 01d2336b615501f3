package monomial

import (
	"context"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// Integrate returns an integral whose atoms each compare two monomials, and whose
// weight is a sum of products of rational powers and logarithms of the reals.
// It fails with [region.ErrUnsupported] for other kinds, with a
// [region.DivergesError] if divergence is proven, with algebra.ErrLimit, and with
// the context's cause.
func Integrate(ctx context.Context, in region.Integral) (value closed.Number, err error) {
	s := spaceOf(in)
	defer s.enter(ctx)(&err)
	p := s.problem(in)
	if !s.isIntegrableOnBox(p.weights) {
		if err := s.checkConvergence(p, in.Builder); err != nil {
			return closed.Number{}, err
		}
	}
	return s.value(s.eliminateAll(s.shorten(p), false, cheapest)), nil
}

// Cost estimates the work of [Integrate], very roughly in microseconds, without
// doing it. It reports false if the integral is not of this package's kind, or if
// the context ends.
func Cost(ctx context.Context, in region.Integral) (cost float64, ok bool) {
	s := spaceOf(in)
	defer s.enter(ctx)(new(error))
	return s.estimate(s.shorten(s.problem(in))), true
}

func spaceOf(in region.Integral) *Space {
	box := make(map[poly.Var]region.Range, len(in.Vars))
	for i, x := range in.Vars {
		box[x] = in.Ranges[i]
	}
	return NewSpace(box)
}

// A problem is the integral over the box of a product.
type problem struct {
	atoms      []integrand
	indicators []Function // of the atoms
	weights    []integrand
}

// problem reads an integral, and narrows the box to fit its atoms.
func (s *Space) problem(in region.Integral) problem {
	var atoms []integrand
	r := s.reader(maxAtomTerms)
	for _, t := range in.Negative {
		if atom := r.comparison(t); !s.absorb(atom) {
			atoms = append(atoms, atom)
		}
	}
	r.maxTerms = maxWeightTerms
	return problem{atoms: atoms, weights: r.factors(in.Weight), indicators: s.indicators(atoms)}
}

// indicators returns functions whose product is that of the indicators of the
// atoms, once it has moved into the box the signs that they force.
func (s *Space) indicators(atoms []integrand) []Function {
	var fs []Function
	atoms = slices.Clone(atoms)
	for narrowed := true; narrowed; {
		if slices.ContainsFunc(s.axes, func(a axis) bool { return a.isEmpty() }) {
			return []Function{{}}
		}
		narrowed, fs = false, fs[:0]
		clear(s.simplified)
		for _, atom := range atoms {
			f := s.indicator(atom)
			if f.Len() == 0 {
				return []Function{f}
			}
			narrowed = s.adoptSigns(f) || narrowed
			fs = append(fs, f)
		}
		// Signs pass along a chain in one sweep only if it runs their way.
		slices.Reverse(atoms)
	}
	return fs
}

// absorb moves an atom a*x + b < 0 into the box, and reports whether it was one.
func (s *Space) absorb(atom integrand) bool {
	var slope, intercept poly.Rat
	var u symbol
	for _, t := range atom {
		c, _ := t.logs.Constant()
		switch {
		case t.exponent == s.unit:
			intercept = c
		case slope.IsZero() && len(t.signs) == 1 && t.form.Equal(poly.Variable(t.signs[0])):
			slope, u = c, t.signs[0]
		default:
			return false
		}
	}
	if slope.IsZero() {
		return false
	}
	s.axes[u].cut(intercept.Quo(slope).Neg().Big(), -slope.Sign())
	return true
}

// adoptSigns moves into the box each sign on which all pieces of f agree, and
// reports whether there was one.
func (s *Space) adoptSigns(f Function) (narrowed bool) {
	first := f.pieces[0].cell.signs
	for _, row := range first.rows {
		u := row[0]
		sign := first.signOf(u)
		if sign != 0 && !slices.ContainsFunc(f.pieces, func(p piece) bool { return p.cell.signs.signOf(u) != sign }) {
			s.axes[u].cut(new(big.Rat), sign)
			narrowed = true
		}
	}
	return narrowed
}
