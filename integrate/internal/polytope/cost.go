package polytope

import (
	"math"

	"github.com/wmisdd/wmisdd/poly"
)

// Cost estimates the work of Exact and Total, or else of Enclose, in nanoseconds
// of one core. It depends only on its arguments, and does no long arithmetic.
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
	// The constants are fitted to BenchmarkExact and BenchmarkEnclose.
	if p.hull != nil {
		moments, axes := countMoments(f)
		return cost + 100*float64(len(p.hull.simplices))*(float64(p.dim)*moments*axes+4)
	}
	listing, floats, integers := p.stages(f)
	if !exact {
		return cost + listing + floats
	}
	return cost + listing + integers + 150*math.Pow(p.survey.bits()*float64(f.Degree()+1)/64, 1.6)
}

// stages estimates the nanoseconds of listing the vertices, and of computing their
// terms in floats or in integers, for f in the system's variables.
func (p *Polytope) stages(f poly.Poly) (listing, floats, integers float64) {
	dim, rows, degree := float64(p.dim), float64(p.rows), float64(f.Degree())
	moments, axes := countMoments(f)
	s := &p.survey
	operations := s.vertices*(moments*(2+degree/2)+8) + s.classes*dim*(moments*axes/3+2)
	words := (s.detBits + 24) * (dim + degree) / 64
	listing = s.vertices*(1200+10*dim*rows) + s.classes*dim*rows*10
	return listing, 20 * (operations + s.classes*dim*(dim+8)), operations * (25 + words*words/8)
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
