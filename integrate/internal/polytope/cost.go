package polytope

import (
	"math"

	"github.com/wmisdd/wmisdd/poly"
)

// Cost estimates the work of Exact and Total, or else of Enclose, in nanoseconds
// of one core. It depends only on its arguments, and takes a small share of the
// time that it estimates.
func (p *Polytope) Cost(f poly.Poly, exact bool) float64 {
	if p.Empty() {
		return 0
	}
	cost := 1e3 * float64(1+f.Len())
	switch f = p.restrict(f); {
	case p.rows == 0 || f.IsZero():
		return cost
	case p.rows == 1:
		return cost + slabCost(p.system, f)
	}
	s := p.survey()
	dim, degree := float64(p.dim), float64(f.Degree())
	moments, axes := countMoments(f)
	perVertex, perClass := moments*(2+degree/2)+dim*(1+axes), dim*moments*axes/2+dim*dim*2
	cost += s.vertices * (300 + 15*dim*float64(p.rows))
	if !exact {
		return cost + 5*(s.vertices*perVertex+s.classes*perClass)
	}
	words := (s.detBits/s.classes + 24) * (dim + degree) / 64
	cost += (s.vertices*perVertex + s.classes*perClass) * (20 + words*words/4)
	return min(cost+20*math.Pow(s.detBits*(degree+1)/64, 1.6), math.MaxFloat32)
}

// countMoments estimates the number of monomials that divide those of f, and
// returns it with the number of variables.
func countMoments(f poly.Poly) (moments, axes float64) {
	for m := range f.Terms() {
		divisors := 1.0
		for _, k := range m.Powers() {
			divisors *= float64(k + 1)
		}
		moments += divisors
	}
	all, box := 1.0, 1.0
	for i, x := range f.Vars() {
		all *= float64(f.Degree()+i+1) / float64(i+1)
		box *= float64(f.DegreeIn(x) + 1)
		axes++
	}
	return min(moments, all, box), axes
}

// Digits estimates the length in decimal digits of the denominator of a sum of
// integrals over ps, of polynomials of the given degree.
func Digits(ps []*Polytope, degree int) float64 {
	bits := 0.0
	for _, p := range ps {
		if !p.Empty() && p.rows > 1 {
			bits = max(bits, p.survey().detBits)
		}
	}
	return bits * float64(degree+1) * math.Log10(2)
}
