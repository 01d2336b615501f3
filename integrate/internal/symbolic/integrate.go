package symbolic

import (
	"context"
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// Integrate returns an integral as exact plus the sum of the integrals in rest,
// for which it found no closed form within its limit on work. They use the same
// Builder and some of the same variables. If it gains nothing, rest is the
// integral itself.
//
// The integral converges absolutely exactly when all of rest do. The error is a
// *region.DivergesError, or the cause of the end of ctx.
func Integrate(ctx context.Context, in region.Integral) (exact closed.Number, rest []region.Integral, err error) {
	s := newSolver(ctx, in.Builder)
	stop, _ := catch[stopped](func() {
		s.check(ctx.Err())
		if !attempt(func() { exact, rest = s.integrate(in) }) {
			rest = []region.Integral{in}
		}
	})
	return exact, rest, stop.err
}

func (s *solver) integrate(in region.Integral) (closed.Number, []region.Integral) {
	parts := s.partsOf(in)
	s.proper = !slices.ContainsFunc(parts, func(p part) bool { return !s.isBounded(p) })
	o := s.reduce(parts)
	for _, p := range o.rest {
		attempt(func() { s.refute(p) })
	}
	if len(o.rest) > 0 {
		s.attemptWithin(maxRetryWork, func() { o = s.reduceRationalized(parts) })
	}
	untouched := func(p part) bool { return len(p.vars) == len(in.Vars) }
	reduced := func(o outcome) bool {
		return len(o.exact) > 0 || len(o.rest) == 0 || slices.ContainsFunc(o.rest, func(p part) bool { return !untouched(p) })
	}
	// The proof of convergence has a share of its own, so that a long
	// integration does not go to waste.
	s.limit = s.work + maxWork/2
	if reduced(o) && !s.proper {
		o = s.justified(parts, o)
	}
	require(reduced(o) || len(in.Vars) == 1 && s.work <= maxWork)
	require(s.work <= maxWork || s.difficulty(o.rest) < s.difficulty(parts))

	numbers := make([]closed.Number, len(o.exact))
	for i, f := range o.exact {
		numbers[i] = s.number(f)
	}
	var rest []region.Integral
	for _, p := range o.rest {
		r := s.integralOf(p)
		if untouched(p) {
			r.Weight = in.Weight // as written, it is better conditioned than multiplied out
		}
		rest = append(rest, r)
	}
	return closed.Sum(numbers...), rest
}

// reduceRationalized clears the square roots from the divisors of the parts, and
// gets stuck unless they then reduce to a constant. Clearing adds poles where a
// conjugate is zero. They cancel in limits, but would not in an enclosure.
func (s *solver) reduceRationalized(parts []part) outcome {
	isDivisor := func(p power) bool { return p.kind == kindDivisor && len(p.vars) > 0 && p.arg.isAlgebraic() }
	require(slices.ContainsFunc(parts, func(p part) bool { return p.f.holds(isDivisor) }))
	var cleared []part
	for _, p := range parts {
		terms := make([]function, len(p.f))
		for i, t := range p.f {
			t, divisors := t.partition(func(q power) bool { return !isDivisor(q) })
			terms[i] = function{t}
			for _, q := range divisors[0].powers {
				terms[i] = s.mul(terms[i], s.pow(q.arg, q.count()))
			}
		}
		cleared = append(cleared, part{p.cell, s.add(terms...)})
	}
	o := s.reduce(cleared)
	require(len(o.rest) == 0)
	return o
}

// justified returns the outcome of integrating the parts variable by variable,
// if the theorems of Fubini and Tonelli allow that. Otherwise it integrates their
// positive and negative sides apart, for which they always do.
func (s *solver) justified(parts []part, o outcome) outcome {
	oneSign := false
	s.attemptWithin(maxRetryWork, func() {
		positive, negative := s.bySign(parts)
		oneSign = len(positive) == 0 || len(negative) == 0
	})
	if oneSign || !slices.ContainsFunc(parts, func(p part) bool { return !s.isDominated(p) }) {
		return o
	}
	return s.reduceBySign(parts)
}

// reduceBySign is reduce, but nothing cancels before it is known to converge.
func (s *solver) reduceBySign(parts []part) outcome {
	positive, negative := s.bySign(parts)
	o := s.reduce(positive)
	o.include(s.reduce(negative))
	return o
}

// bySign splits parts by the sign of their functions.
func (s *solver) bySign(parts []part) (positive, negative []part) {
	for _, p := range parts {
		s.branch(p.cell, func(c *cell) {
			switch sign := s.sign(c, p.f); {
			case sign == 0 || c != p.cell && s.isEmpty(c):
			case sign > 0:
				positive = append(positive, part{c, p.f})
			default:
				negative = append(negative, part{c, p.f})
			}
		})
	}
	return positive, negative
}

// isBounded reports true only if both the box of p and its function are bounded.
func (s *solver) isBounded(p part) (bounded bool) {
	if slices.ContainsFunc(p.box, func(r interval) bool { return !r.isFinite() }) {
		return false
	}
	attempt(func() { _, _, bounded = s.enclose(p.cell, p.f, roughBits).Bounds() })
	return bounded
}

// isDominated reports true only if each term of p is at most a multiple of a
// simpler one whose integral converges absolutely.
func (s *solver) isDominated(p part) (dominated bool) {
	// That the simpler one diverges proves nothing; the end of ctx is seen again.
	catch[stopped](func() {
		s.attemptWithin(maxRetryWork, func() {
			for _, t := range p.f {
				if bound := (part{p.cell, majorant(p.cell, t)}); !s.isBounded(bound) {
					require(len(s.reduceBySign([]part{bound}).rest) == 0)
				}
			}
			dominated = true
		})
	})
	s.check(s.ctx.Err())
	return dominated
}

// majorant drops the bounded factors of t, and puts a sum of even powers of the
// unbounded variables for its numerator.
func majorant(c *cell, t term) function {
	t, _ = t.partition(func(p power) bool {
		bounded := p.e.Sign() > 0 && (p.kind == kindSin || p.kind == kindCos || p.kind == kindAtan)
		return len(p.vars) > 0 && !bounded
	})
	unbounded := func(x poly.Var) bool { return !c.rangeOf(x).isFinite() }
	monomials, _ := t.coef.num.Split(unbounded)
	degree := 0
	for _, m := range monomials {
		degree = max(degree, m.Degree())
	}
	num := poly.Const(unit)
	for _, x := range t.coef.num.Vars() {
		if unbounded(x) {
			num = num.Add(powerOf(x, degree+degree%2).num)
		}
	}
	t.coef.num = num
	return function{t}
}

// difficulty ranks what is left to enclose, mostly by its dimension.
func (s *solver) difficulty(rest []part) float64 {
	sum := 0.0
	for _, p := range rest {
		weight := 1 + len(p.atoms) + len(p.conditions)
		if !s.isBounded(p) {
			weight += 4
		}
		sum += math.Ldexp(float64(weight), 6*len(p.vars))
	}
	return sum
}
