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

// separate returns the disjoint ways, as bounds on x, in which a polynomial in x
// with these coefficients is positive. It must be quadratic or have two terms.
func (s *solver) separate(c *cell, coefs []function) []stack {
	n := len(coefs) - 1
	sign := s.sign(c, coefs[n])
	require(sign != 0)
	// Divided by its leading coefficient, the polynomial is (x - centre)^n - level.
	var centre function
	level := s.quo(coefs[0], coefs[n]).neg()
	if n == 2 {
		centre = s.quo(coefs[1], coefs[2]).scale(half.Neg())
		level = s.add(level, s.pow(centre, 2))
	} else {
		require(!slices.ContainsFunc(coefs[1:n], func(f function) bool { return len(f) > 0 }))
	}
	if n%2 == 1 {
		if n > 1 {
			level = s.oddRoot(c, level, n)
		}
		if sign > 0 {
			return []stack{{lower: []function{level}}}
		}
		return []stack{{upper: []function{level}}}
	}
	if s.sign(c, level) <= 0 {
		if sign > 0 {
			return []stack{{}}
		}
		return nil
	}
	radius := s.root(c, level, poly.Frac(1, int64(n)))
	left, right := []function{s.sub(centre, radius)}, []function{s.add(centre, radius)}
	if sign > 0 {
		return []stack{{upper: left}, {lower: right}}
	}
	return []stack{{lower: left, upper: right}}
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
