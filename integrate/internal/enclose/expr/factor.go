package expr

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// Limits on the polynomials that are factored.
const (
	maxFactoredTerms  = 100
	maxFactoredDegree = 12
	maxFactoredBits   = 512
)

// maxDivisors is the most sums that go into a common denominator.
const maxDivisors = 4

// Factored returns an atom as a product, if it is a small polynomial that has
// factors. Interval arithmetic cannot see the sign of an expanded square, nor
// follow two curves through their crossing.
func (g *Graph) Factored(ctx context.Context, a *Atom) (Term, bool) {
	p, ok := a.polynomial()
	if !ok || p.Degree() < 2 || p.Degree() > maxFactoredDegree || p.BitLen() > maxFactoredBits {
		return Term{}, false
	}
	g.Work += 300 * int64(p.Len()*p.Degree())
	c, divisors, err := poly.Factor(ctx, p)
	if err != nil || len(divisors) == 1 && divisors[0].Multiplicity == 1 {
		return Term{}, false
	}
	product := Const(c)
	for _, d := range divisors {
		var terms []Term
		for m, coef := range d.Poly.Terms() {
			t := Const(coef)
			for v, n := range m.Powers() {
				t = g.Mul(t, g.Pow(g.Var(int(v)), poly.Int(int64(n))))
			}
			terms = append(terms, t)
		}
		product = g.Mul(product, g.Pow(g.Add(terms...), poly.Int(int64(d.Multiplicity))))
	}
	return product, true
}

// Cleared returns a sum over a common denominator, if its terms divide by sums.
func (g *Graph) Cleared(a *Atom) (Term, bool) {
	if a.kind != kindSum {
		return Term{}, false
	}
	common := Int(1)
	for _, t := range a.args {
		for _, f := range t.factors {
			if f.atom.kind != kindSum || f.atom.vars == 0 || !f.whole() || f.power.Sign() > 0 {
				continue
			}
			if i := slices.IndexFunc(common.factors, func(h factor) bool { return h.atom == f.atom }); i < 0 {
				common.factors = append(common.factors, f)
			} else if f.power.Cmp(common.factors[i].power) < 0 {
				common.factors[i] = f
			}
		}
	}
	if len(common.factors) == 0 || len(common.factors) > maxDivisors {
		return Term{}, false
	}
	return g.Mul(common, g.Add(g.divideAll(slices.Clone(a.args), common)...)), true
}

func (a *Atom) polynomial() (poly.Poly, bool) {
	if a.kind != kindSum || len(a.args) > maxFactoredTerms {
		return poly.Poly{}, false
	}
	var terms []poly.Poly
	for _, t := range a.args {
		var m poly.Monomial
		for _, f := range t.factors {
			n, whole := f.power.Int64()
			if f.atom.kind != kindVar || !whole || n > maxFactoredDegree {
				return poly.Poly{}, false
			}
			m = m.Mul(poly.Power(poly.Var(f.atom.index), int(n)))
		}
		terms = append(terms, poly.Term(t.coef, m))
	}
	return poly.Sum(terms...), true
}
