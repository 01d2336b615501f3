package symbolic

import "github.com/wmisdd/wmisdd/poly"

// maxDepth is how many orders of a pole may cancel between the terms of a sum.
const maxDepth = 64

// deepening calls f with ever deeper expansions, until it stops asking for more.
func (e expansion) deepening(f func(expansion)) {
	for e.depth = 1; ; e.depth *= 2 {
		require(e.depth <= maxDepth)
		if _, shallow := catch[imprecise](func() { f(e) }); !shallow {
			return
		}
	}
}

// limit returns the limit of f, or gets stuck unless that is finite.
func (e expansion) limit(f function) (value function) {
	e.deepening(func(e expansion) {
		var infinite int
		value, _, infinite = e.settled(e.of(f))
		require(infinite == 0)
	})
	return value
}

// ends returns the expansions at the lower and the upper end of a slab.
func (s *solver) ends(b slab, x poly.Var) (lo, hi expansion) {
	return expansion{solver: s, outer: b.outer, x: x, at: b.lo, side: 1},
		expansion{solver: s, outer: b.outer, x: x, at: b.hi, side: -1}
}

// across returns the change of f from one end of a slab to the other.
func (s *solver) across(b slab, f function, x poly.Var) function {
	lo, hi := s.ends(b, x)
	return s.sub(hi.limit(f), lo.limit(f))
}
