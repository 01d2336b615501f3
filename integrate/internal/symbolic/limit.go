package symbolic

import (
	"slices"
	"strconv"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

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

// refuteAtEnds stops the solver if it can prove that f is not integrable near
// an end of the slab.
func (s *solver) refuteAtEnds(b slab, f function, x poly.Var) {
	s.attemptWithin(witnessWork, func() {
		s.branch(b.outer, func(outer *cell) {
			lo, hi := s.ends(slab{outer, b.lo, b.hi}, x)
			for _, e := range []expansion{lo, hi} {
				diverges := false
				attempt(func() { e.deepening(func(e expansion) { diverges = e.explodes(f) || e.hasPole(f) }) })
				if !diverges {
					continue
				}
				if occupied, _ := s.occupancy(outer); occupied {
					s.diverge(x, s.placeOf(e.at))
				}
			}
		})
	})
}

// hasPole reports true only if, almost everywhere on the outer cell, f is at
// least a multiple of 1/t near a finite end, or of t near an infinite one.
func (e expansion) hasPole(f function) bool {
	critical := unit.Neg()
	if e.at.infinite != 0 {
		critical = unit
	}
	a := e.of(f)
	for ; a.lead().Cmp(critical) <= 0; a.steps = a.steps[1:] {
		if len(a.steps) == 0 {
			panic(imprecise{})
		}
		// A polynomial in log(t) is as large as its highest term that is not zero.
		byDegree := map[int]function{}
		most := 0
		for _, t := range a.steps[0].c {
			t, logs := t.partition(func(p power) bool { return !p.has(e.x) })
			degree := 0
			for _, p := range logs[0].powers {
				degree += p.count()
			}
			byDegree[degree], most = e.add(byDegree[degree], function{t}), max(most, degree)
		}
		for degree := most; degree >= 0; degree-- {
			if !e.isZero(e.outer, byDegree[degree]) {
				return true
			}
		}
	}
	return false
}

// explodes reports true only if f is led by an exponential that outgrows every
// power of t.
func (e expansion) explodes(f function) bool {
	var fastest function
	for _, t := range f {
		for _, p := range t.powers {
			if p.kind != kindExp {
				continue
			}
			if _, _, infinite := e.settled(e.of(e.sub(p.arg, fastest))); infinite > 0 {
				fastest = p.arg
			}
		}
	}
	if len(fastest) == 0 {
		return false
	}
	e.trimmed(e.of(e.mul(f, e.exp(fastest.neg()))))
	return true
}

// refuteAtRoot stops the solver if f, a single term in one variable, has a pole
// at a root, whether or not radicals can express it.
func (s *solver) refuteAtRoot(p point, f function) {
	if p.root == nil || len(f) != 1 || f[0].coef.poleOrder(p.root.of) == 0 {
		return
	}
	harmless := func(q power) bool {
		arg, ok := q.arg.fraction()
		return q.kind == kindPi || q.kind == kindExp && ok && len(arg.den) == 0 || q.kind == kindRoot && len(q.vars) == 0
	}
	common, err := poly.GCD(s.ctx, f[0].coef.num, p.root.of.p)
	if s.check(err); common.Degree() > 0 || slices.ContainsFunc(f[0].powers, func(q power) bool { return !harmless(q) }) {
		return
	}
	for lo, hi := p.bounds(); hi.Sub(lo).Cmp(lo.Abs().Mul(poly.Frac(1, 1<<30))) > 0; lo, hi = p.bounds() {
		s.narrow(p)
	}
	lo, _ := p.bounds()
	s.diverge(p.root.of.vars[0], "about "+strconv.FormatFloat(lo.Float64(), 'g', 6, 64))
}

func (s *solver) placeOf(at end) string {
	switch {
	case at.infinite > 0:
		return "infinity"
	case at.infinite < 0:
		return "-infinity"
	}
	return s.termOf(at.value).String()
}

func (s *solver) diverge(x poly.Var, place string) {
	panic(stopped{&region.DivergesError{Var: s.builder.Variable(x).Name, Place: place}})
}
