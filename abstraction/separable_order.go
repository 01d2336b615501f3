package abstraction

import (
	"cmp"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// Looking ahead multiplies atoms in pairs, so it is kept to small problems.
const (
	lookAheadVars  = 8
	lookAheadAtoms = 24
	lookAheadTerms = 32
)

// Order returns the variables of the atoms, each of which compares a polynomial
// with 0, in the order in which to integrate them out: the innermost first.
//
// It is a heuristic that keeps atoms separable for as long as it can. At each
// step it prefers a variable in which every atom is linear; then one whose bounds
// still compare linearly in some other variable; then the fewest sign cases, the
// fewest bounds, and the lowest index. It does not factor, so give it factors.
func Order(atoms []poly.Poly) []poly.Var {
	live := orderedVars(atoms)
	order := make([]poly.Var, 0, len(live))
	for len(live) > 1 {
		lookAhead := len(live) <= lookAheadVars && len(atoms) <= lookAheadAtoms
		costs := separationCosts(atoms)
		for _, x := range live {
			if cost := costs[x]; lookAhead && len(live) > 2 {
				cost.nextDegree = leastDegree(eliminated(atoms, x, true))
				costs[x] = cost
			}
		}
		x := slices.MinFunc(live, func(x, y poly.Var) int { return costs[x].compare(costs[y]) })
		order, atoms = append(order, x), eliminated(atoms, x, lookAhead)
		live = slices.DeleteFunc(live, func(y poly.Var) bool { return y == x })
	}
	return append(order, live...)
}

func orderedVars(atoms []poly.Poly) []poly.Var {
	var vars []poly.Var
	for _, p := range atoms {
		vars = append(vars, p.Vars()...)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// A separationCost says how hard it is to integrate a variable out next.
type separationCost struct {
	degree     int // the highest in any atom
	nextDegree int // of the best variable after it
	splits     int // atoms whose divisor may take either sign
	bounds     int // atoms that hold it
}

func (c separationCost) compare(d separationCost) int {
	return cmp.Or(max(c.degree, 1)-max(d.degree, 1), c.nextDegree-d.nextDegree, c.splits-d.splits, c.bounds-d.bounds)
}

func separationCosts(atoms []poly.Poly) map[poly.Var]separationCost {
	costs := map[poly.Var]separationCost{}
	for _, p := range atoms {
		for _, x := range p.Vars() {
			cost, coefs := costs[x], p.Coefficients(x)
			cost.degree = max(cost.degree, len(coefs)-1)
			if evidentSign(coefs[len(coefs)-1]) == 0 {
				cost.splits++
			}
			cost.bounds++
			costs[x] = cost
		}
	}
	return costs
}

// leastDegree returns the degree of the atoms in their most separable variable.
func leastDegree(atoms []poly.Poly) int {
	least := 0
	for _, cost := range separationCosts(atoms) {
		if least == 0 || cost.degree < least {
			least = cost.degree
		}
	}
	return max(least, 1)
}

// eliminated returns the atoms that are left when x is integrated out: those
// free of it, the divisors and, if asked, the comparisons between its bounds.
func eliminated(atoms []poly.Poly, x poly.Var, compareBounds bool) []poly.Poly {
	var left []poly.Poly
	var linear [][]poly.Poly
	for _, p := range atoms {
		coefs := p.Coefficients(x)
		if len(coefs) > 0 && coefs[len(coefs)-1].Degree() > 0 {
			left = append(left, coefs[len(coefs)-1])
		}
		if compareBounds && len(coefs) == 2 && p.Len() <= lookAheadTerms {
			for _, other := range linear {
				if gap := coefs[0].Mul(other[1]).Sub(other[0].Mul(coefs[1])); gap.Degree() > 0 {
					left = append(left, gap)
				}
			}
			linear = append(linear, coefs)
		}
	}
	return left
}
