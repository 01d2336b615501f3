package numeric

import (
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// A role says what a root means to the quadrature.
type role int

const (
	crossing role = iota // it matters only if the cell's shape changes there
	singular             // no panel may reach across it
	rangeEnd             // it is an end of the coordinate's own range
)

// A surface is the zero set of an irreducible polynomial, seen as a polynomial
// in its last coordinate.
type surface struct {
	exact         poly.Poly
	id            int
	role          role
	level, degree int
	terms         []surfaceTerm
}

type surfaceTerm struct {
	coef   float64
	powers [maxQuadratureDim]int
}

func newSurface(f poly.Poly, id int, role role) *surface {
	vars := f.Vars()
	s := &surface{exact: f, id: id, role: role, level: int(vars[len(vars)-1])}
	s.degree = f.DegreeIn(poly.Var(s.level))
	_, lead := f.Leading()
	for m, c := range f.Terms() {
		t := surfaceTerm{coef: c.Quo(lead).Float64()}
		for x, k := range m.Powers() {
			t.powers[x] = k
		}
		s.terms = append(s.terms, t)
	}
	return s
}

// A root is a place where a coordinate meets a surface.
type root struct {
	at, blur float64 // rounding may have moved it by blur
	id       int
	role     role
}

// appendRoots appends the roots within v, for the earlier coordinates of x.
func (s *surface) appendRoots(roots []root, x []float64, v interval) []root {
	var coefRoom, sizeRoom, rootRoom [4]float64
	coefs, sizes := coefRoom[:], sizeRoom[:]
	if s.degree >= len(coefs) {
		coefs, sizes = make([]float64, s.degree+1), make([]float64, s.degree+1)
	}
	for _, t := range s.terms {
		value := t.coef
		for i, k := range t.powers[:s.level] {
			for range k {
				value *= x[i]
			}
		}
		coefs[t.powers[s.level]] += value
		sizes[t.powers[s.level]] += math.Abs(value)
	}
	places := realRoots(rootRoom[:0], coefs)
	if s.degree > 1 {
		// Where the polynomial turns within rounding of zero, two roots may be hiding.
		for _, at := range realRoots(nil, derivative(coefs)) {
			value, _ := horner(coefs, at)
			if size, _ := horner(sizes, math.Abs(at)); math.Abs(value) < rounding*size {
				places = append(places, at, at)
			}
		}
	}
	for _, at := range places {
		// The polynomial's value is uncertain by the rounding of its terms; its
		// slope turns that into a distance. At a double root the distance is
		// about the square root of the rounding.
		_, slope := horner(coefs, at)
		size, _ := horner(sizes, math.Abs(at))
		blur := min(rounding*size/math.Abs(slope), math.Sqrt(rounding)*(1+math.Abs(at)))
		if v.lo-blur <= at && at <= v.hi+blur && isFinite(at) {
			roots = append(roots, root{min(max(at, v.lo), v.hi), blur, s.id, s.role})
		}
	}
	return roots
}

func horner(coefs []float64, x float64) (value, slope float64) {
	for i := len(coefs) - 1; i >= 0; i-- {
		value, slope = value*x+coefs[i], slope*x+value
	}
	return value, slope
}

func derivative(coefs []float64) []float64 {
	slopes := make([]float64, len(coefs)-1)
	for i := range slopes {
		slopes[i] = float64(i+1) * coefs[i+1]
	}
	return slopes
}

// realRoots appends in ascending order the places where a polynomial changes sign.
func realRoots(roots, c []float64) []float64 {
	for len(c) > 0 && c[len(c)-1] == 0 {
		c = c[:len(c)-1]
	}
	switch len(c) {
	case 0, 1:
		return roots
	case 2:
		return append(roots, -c[0]/c[1])
	case 3:
		discriminant := c[1]*c[1] - 4*c[0]*c[2]
		if discriminant <= 0 {
			return roots
		}
		q := -(c[1] + math.Copysign(math.Sqrt(discriminant), c[1])) / 2 // no cancellation
		return append(roots, min(q/c[2], c[0]/q), max(q/c[2], c[0]/q))
	}
	// The polynomial is monotone between its turning points, and has no root past Cauchy's bound.
	bound := 0.0
	for _, coef := range c {
		bound = max(bound, 1+math.Abs(coef/c[len(c)-1]))
	}
	negative := func(x float64) bool {
		value, _ := horner(c, x)
		return value < 0
	}
	from := -bound
	for _, to := range append(realRoots(nil, derivative(c)), bound) {
		if start := negative(from); start != negative(to) {
			lo, hi := from, to
			for mid := lo/2 + hi/2; lo < mid && mid < hi; mid = lo/2 + hi/2 {
				if negative(mid) == start {
					lo = mid
				} else {
					hi = mid
				}
			}
			roots = append(roots, hi)
		}
		from = to
	}
	return roots
}

// approximateConstant lets a bound such as pi/2 count as a polynomial.
func approximateConstant(t algebra.Term) (poly.Poly, bool) {
	if !t.IsConstant() {
		return poly.Poly{}, false
	}
	p, err := compile(t.Expr, nil, true)
	if err != nil {
		return poly.Poly{}, false
	}
	value := new(big.Rat).SetFloat64(p.evaluator().at(nil))
	if value == nil {
		return poly.Poly{}, false
	}
	return poly.Const(poly.FromBig(value)), true
}
