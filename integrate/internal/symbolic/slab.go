package symbolic

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// An end is a bound on a variable: a function of the others, or an infinity.
type end struct {
	infinite int // the sign of an infinity; 0 for a function
	value    function
}

// A slab is the set where x lies between two ends, over a cell of the other
// variables on which the ends are in order.
type slab struct {
	outer  *cell
	lo, hi end
}

// A stack is a slab in the making, with any number of bounds on each side.
type stack struct {
	outer        *cell
	lower, upper []function
}

// slabs cuts c into disjoint slabs in x, up to a null set.
func (s *solver) slabs(c *cell, x poly.Var) []slab {
	outer, positive := c.project(x)
	first := stack{outer: outer}
	if lo := c.rangeOf(x).lo; lo.infinite == 0 {
		first.lower = []function{constant(lo.value)}
	}
	if hi := c.rangeOf(x).hi; hi.infinite == 0 {
		first.upper = []function{constant(hi.value)}
	}
	stacks := []stack{first}
	for _, f := range positive {
		coefs, ok := s.coefficients(f, x)
		require(ok)
		var next []stack
		for _, t := range stacks {
			s.branch(t.outer, func(outer *cell) {
				for _, way := range s.separate(outer, coefs) {
					next = append(next, stack{outer, slices.Concat(t.lower, way.lower), slices.Concat(t.upper, way.upper)})
				}
			})
		}
		stacks = next
	}
	var slabs []slab
	for _, t := range stacks {
		for _, lo := range s.tightest(t.outer, t.lower, -1) {
			for _, hi := range s.tightest(lo.outer, t.upper, 1) {
				cells := []*cell{hi.outer}
				if lo.infinite == 0 && hi.infinite == 0 {
					cells = s.where(cells, s.sub(hi.value, lo.value), 1)
				}
				for _, outer := range cells {
					slabs = append(slabs, slab{outer, lo.end, hi.end})
				}
			}
		}
	}
	return slabs
}

// separate returns the disjoint ways, with at most one bound on each side of x,
// in which a polynomial with these coefficients is positive. It must be linear
// or quadratic in some power of x.
func (s *solver) separate(c *cell, coefs []function) []stack {
	n, stride := len(coefs)-1, 0
	for k, coef := range coefs {
		if len(coef) > 0 {
			stride = gcd(stride, k)
		}
	}
	require(n <= 2*stride)
	sign := s.sign(c, coefs[n])
	require(sign != 0)
	var ways []stack
	switch level := s.quo(coefs[0], coefs[n]).neg(); {
	case n > stride:
		centre := s.quo(coefs[stride], coefs[n]).scale(half.Neg())
		ways = s.aroundCentre(c, centre, s.add(level, s.pow(centre, 2)), sign)
	case sign > 0:
		ways = []stack{{lower: []function{level}}}
	default:
		ways = []stack{{upper: []function{level}}}
	}
	if stride == 1 {
		return ways
	}
	var rooted []stack
	for _, way := range ways {
		rooted = append(rooted, s.underRoot(c, way, stride)...)
	}
	return rooted
}

// aroundCentre returns the ways in which (x - centre)^2 - level has a sign.
func (s *solver) aroundCentre(c *cell, centre, level function, sign int) []stack {
	if s.sign(c, level) <= 0 {
		if sign > 0 {
			return []stack{{}}
		}
		return nil
	}
	radius := s.sqrt(c, level)
	left, right := []function{s.sub(centre, radius)}, []function{s.add(centre, radius)}
	if sign > 0 {
		return []stack{{upper: left}, {lower: right}}
	}
	return []stack{{lower: left, upper: right}}
}

// underRoot turns bounds on x^n into bounds on x.
func (s *solver) underRoot(c *cell, way stack, n int) []stack {
	roots := func(bounds []function, sign int) (roots []function) {
		for _, f := range bounds {
			roots = append(roots, s.signedRoot(c, f, n).signed(sign))
		}
		return roots
	}
	isPositive := func(f function) bool { return s.sign(c, f) > 0 }
	switch {
	case n%2 == 1:
		return []stack{{lower: roots(way.lower, 1), upper: roots(way.upper, 1)}}
	case len(way.upper) > 0 && !isPositive(way.upper[0]):
		return nil
	case len(way.lower) > 0 && isPositive(way.lower[0]):
		return []stack{
			{lower: roots(way.upper, -1), upper: roots(way.lower, -1)},
			{lower: roots(way.lower, 1), upper: roots(way.upper, 1)},
		}
	}
	return []stack{{lower: roots(way.upper, -1), upper: roots(way.upper, 1)}}
}

// A choice is a cell on which one bound is the tightest of its side.
type choice struct {
	outer *cell
	end
}

// tightest splits c by which of the bounds is the least, for side 1, or the
// greatest, for side -1. Of two that are equal, the first counts.
func (s *solver) tightest(c *cell, bounds []function, side int) []choice {
	if len(bounds) == 0 {
		return []choice{{c, end{infinite: side}}}
	}
	var choices []choice
	for i, best := range bounds {
		cells := []*cell{c}
		for j, other := range bounds {
			if j != i && len(cells) > 0 {
				least := 0
				if j < i {
					least = 1
				}
				cells = s.where(cells, s.sub(other, best).signed(side), least)
			}
		}
		for _, outer := range cells {
			choices = append(choices, choice{outer, end{value: best}})
		}
	}
	return choices
}
