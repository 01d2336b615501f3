package monomial

import (
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// isIntegrableOnBox reports whether the box is finite and holds no pole.
func (s *Space) isIntegrableOnBox(weights []integrand) bool {
	for _, f := range weights {
		for _, t := range f {
			for u, k := range coefficients(t.form) {
				if s.isReal(u) && k.Sign() < 0 && s.axes[u].reachesZero() {
					return false
				}
			}
		}
	}
	return !slices.ContainsFunc(s.axes, func(a axis) bool { return a.Lo == nil || a.Hi == nil })
}

// checkConvergence returns nil only if the integral converges absolutely.
//
// In one orthant the region is a polyhedron. A summand exp(a·u)*P(u) is integrable
// on it just if a·r < 0 for each direction r in which it is unbounded, whatever P
// is. A sum with distinct a is integrable just if each summand is, because they
// are linearly independent on any ball, so the fastest rules a tube along r. In a
// product of sums, the fastest multiply and cannot cancel.
//
// So each factor of the weight may be replaced by the sum of its exp(a·u). That is
// positive, so by Tonelli's theorem it converges if elimination gives a finite
// value. And each piece on the way is the integral of one such product over a face
// of a polyhedron, so an escape on a cell that survives is a direction r that fails.
func (s *Space) checkConvergence(p problem, names *algebra.Builder) error {
	envelope := problem{indicators: p.indicators}
	for _, f := range p.weights {
		var growths []summand
		for _, group := range s.byGrowth(f) {
			growths = append(growths, s.monomial(s.realPart(group[0].form), nil)...)
		}
		envelope.weights = append(envelope.weights, sum(growths))
	}
	total := s.eliminateAll(envelope, true, cheapest)
	if total.Len() == 0 || total.pieces[0].escape == nil {
		return nil
	}
	for _, f := range p.weights {
		if slices.ContainsFunc(s.byGrowth(f), s.mayVanish) {
			unsupported("cannot tell whether the integral converges")
		}
	}
	e, place := total.pieces[0].escape, "0"
	if e.side > 0 && e.sign > 0 {
		place = "infinity"
	} else if e.side > 0 {
		place = "-infinity"
	}
	return &region.DivergesError{Var: names.Variable(s.axes[e.real].variable).Name, Place: place}
}

func (s *Space) realPart(form poly.Poly) poly.Poly {
	var terms []poly.Poly
	for u, k := range coefficients(form) {
		if s.isReal(u) {
			terms = append(terms, poly.Variable(u).Scale(k))
		}
	}
	return poly.Sum(terms...)
}

// byGrowth groups the summands of f by their powers of the reals.
func (s *Space) byGrowth(f integrand) []integrand {
	var groups []integrand
	places := map[string]int{}
	for _, t := range f {
		s.spend(1)
		key := string(s.realPart(t.form).AppendKey(nil))
		i, ok := places[key]
		if !ok {
			i, places[key], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], t)
	}
	return groups
}

// mayVanish reports whether summands of one growth might cancel in some orthant,
// as x + sqrt(x^2) does. They cannot if one coefficient is proven not to be zero.
func (s *Space) mayVanish(group integrand) bool {
	probes, _ := group[0].logs.Split(s.isReal)
	signs := s.resolve(group[0].signs)
	var parts []closed.Number
	for _, t := range group {
		relative := s.resolve(t.signs).mul(signs)
		if len(relative) > 0 && relative[0] != minus {
			return true
		}
		monomials, coefs := t.logs.Split(s.isReal)
		if i := slices.Index(monomials, probes[0]); i >= 0 {
			parts = append(parts, s.number(integrand{s.exponent(t.form.Sub(s.realPart(t.form)), relative).times(coefs[i])}))
		}
	}
	sign, err := closed.Sum(parts...).Sign(s.ctx)
	return err != nil || sign == 0
}
