package symbolic

import (
	"slices"
	"strconv"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// converges reports true only if p does, and so spares the search for a proof
// that it does not.
func (s *solver) converges(p part) bool { return s.proper || s.isBounded(p) }

// refute stops the solver if it can prove that a part which would not reduce
// diverges: along the zeros of a divisor that is no polynomial, or by comparison
// with a simpler function.
func (s *solver) refute(p part) {
	if s.converges(p) {
		return
	}
	for _, t := range p.f {
		for _, q := range t.powers {
			if q.e.Sign() > 0 || len(q.vars) == 0 {
				continue
			}
			s.attemptWithin(witnessWork, func() {
				s.branch(p.cell, func(c *cell) {
					s.generatorSign(c, q.generator)
					for _, x := range q.vars {
						attempt(func() { s.refuteAlong(part{c, p.f}, x) })
					}
				})
			})
		}
	}
	if len(p.f) != 1 || len(p.vars) == 1 {
		return
	}
	// Without its factors that stay away from zero, the function is at most a
	// multiple of what it was.
	minorant, dropped := p.f[0].partition(func(q power) bool { return !s.hasSign(p.cell, productOf(q)) })
	if len(dropped[0].powers) > 0 {
		s.attemptWithin(maxRetryWork, func() { s.reduceBySign([]part{{p.cell, function{minorant}}}) })
	}
}

// refuteAlong looks for a divergence at the bounds on x and at the poles in x.
func (s *solver) refuteAlong(p part, x poly.Var) {
	poles, _ := s.singularities(p.f, x)
	for _, c := range s.cut(p.cell, poles) {
		for _, b := range s.slabs(c, x) {
			s.refuteAtEnds(b, p.f, x)
		}
	}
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
