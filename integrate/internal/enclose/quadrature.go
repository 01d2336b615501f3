package enclose

import (
	"math"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

const (
	// passBits is how much accuracy one pass over the pieces aims to gain. Going
	// by steps keeps good bounds at hand, and spends little on the easy pieces
	// of an integral whose hard ones are far behind.
	passBits = 20
	// maxNodes bounds a rule, whose making costs the square of its size.
	maxNodes = 384
	// exactDegree is the degree up to which a polynomial always gets an exact rule.
	exactDegree = 11
)

// An ellipse is a proof that a function is analytic in one variable, within the
// Bernstein ellipse of parameter rho, with its size there.
type ellipse struct {
	rho  float64
	size arith.Interval
}

// An axis is what is known of a smooth function along one variable.
type axis struct {
	v        int
	kernel   kernel
	degree   int
	ellipses []ellipse
}

// A summand is a smooth function times a kernel for each axis.
type summand struct {
	smooth expr.Term
	axes   []axis
}

// A plan writes a weight as a sum that quadrature rules can take.
type plan struct {
	summands []summand
	prec     uint // of the sum; 0 for Doubles
}

func (s *solver) newPlan(p *piece, parts []expr.Part) *plan {
	pl := new(plan)
	for _, part := range parts {
		sum := summand{smooth: part.Smooth}
		mass, scale := math.Inf(-1), 0.0
		for _, value := range s.Samples(part.Smooth) {
			if value.Finite() {
				mass = max(mass, value.Log2Max())
			}
		}
		continuation := s.NewContinuation(part.Smooth)
		for v := range p.frames {
			a := axis{v: v, kernel: kernel{part.Powers[v], part.Logs[v]}, degree: s.Degree(part.Smooth, v)}
			if a.degree == 0 && a.kernel.isOne() {
				continue
			}
			if a.degree > exactDegree {
				a.ellipses = s.ellipses(continuation, v, mass)
			}
			sum.axes, scale = append(sum.axes, a), scale+arith.IntervalOf(a.kernel.moment(0)).Log2Max()
		}
		pl.summands, p.mass = append(pl.summands, sum), max(p.mass, mass+scale)
	}
	return pl
}

// ellipses tries ever larger ellipses, as long as that lowers the degree that is needed.
func (s *solver) ellipses(c *expr.Continuation, v int, mass float64) (found []ellipse) {
	least := math.Inf(1)
	for _, rho := range []float64{2, 3, 4.5, 8, 16, 64, 0x1p10, 0x1p20} {
		// Only the small ellipses decide whether the piece must be split.
		effort := 1
		if rho <= 3 {
			effort = 2
		}
		e := ellipse{rho, c.Bound(v, rho, -1, effort)}
		degree := e.degree(mass - float64(s.bits))
		if !e.size.Finite() || degree > least {
			break
		}
		found, least = append(found, e), degree
	}
	if len(found) == 0 {
		if e := (ellipse{1.5, c.Bound(v, 1.5, -1, 4)}); e.size.Finite() {
			return []ellipse{e}
		}
	}
	return found
}

// degree returns about the degree of exactness that brings the error to 2^goal.
func (e ellipse) degree(goal float64) float64 {
	return (e.size.Log2Max() + 2 - goal) / arith.Point(e.rho).Log2Max()
}

// remainder bounds the distance of the function from polynomials of a degree.
// Its Chebyshev coefficients are at most 2*size/rho^k, so those past the degree
// add up to at most 2*size / (rho^degree * (rho - 1)).
func (a axis) remainder(degree int) arith.Interval {
	if degree >= a.degree {
		return arith.Interval{}
	}
	bound := arith.Whole()
	for _, e := range a.ellipses {
		tail := arith.IntervalOf(poly.Frac(int64(2*e.rho), 2).Pow(-degree)).Mul(arith.Point(e.rho - 1).Inv())
		bound = bound.Meet(e.size.Mul(arith.Point(2)).Mul(tail).Symmetric())
	}
	return bound
}

// nodes returns how many nodes bring the error along a to about 2^goal, from a
// short list so that rules can be shared, or more than maxNodes.
func (a axis) nodes(goal float64) int {
	degree := float64(a.degree)
	for _, e := range a.ellipses {
		degree = min(degree, e.degree(goal))
	}
	n := 1
	for n <= maxNodes && float64(a.kernel.degree(n)) < degree {
		n += max(1, n/16*2, min(2, n/4))
	}
	return n
}

// applyRules narrows the bounds of a piece with a plan, or splits it if that is cheaper.
func (s *solver) applyRules(p *piece) ([]*piece, error) {
	before := p.width.Log2Max()
	goal := min(s.nextError, before-8, max(p.mass-passBits, before-4*passBits))
	if math.IsInf(goal, 1) {
		goal = p.mass - passBits
	}
	if goal < s.finalError+passBits/2 {
		goal = min(s.finalError, before-8)
	}
	var sum ball.Ball
	var rest arith.Interval
	for _, part := range p.plan.summands {
		counts, grid, ok := s.sizeRules(p, part, goal)
		if !ok {
			return s.splitSmooth(p, part, goal), nil
		}
		value, remainder, err := s.quadrature(p, part, grid, counts, goal)
		if err != nil {
			return nil, err
		}
		sum, rest = sum.Add(value), rest.Add(remainder)
	}
	rounding := arith.BigOf(sum.Sub(sum), 0).Interval()
	width := rounding.Add(rest.Sub(rest))
	improved := width.Log2Max() < before-1
	if improved {
		p.sum, p.rest, p.width = sum, rest, width
		p.bounds = arith.BigOf(sum, 0).Interval().Add(rest)
	}
	switch {
	case rounding.Finite() && rounding.Log2Max() > goal && p.plan.prec < uint(8*s.bits+1024):
		p.plan.prec = max(p.plan.prec, arith.DoubleBits) + uint(min(rounding.Log2Max()-goal, float64(4*s.bits))) + 32
	case !improved:
		return s.splitFor(p, p.weight), nil
	}
	return []*piece{p}, nil
}

// sizeRules chooses the number of nodes on each axis, unless the piece should be split.
func (s *solver) sizeRules(p *piece, part summand, goal float64) (counts map[int]int, grid *expr.Grid, ok bool) {
	// The errors of all axes and summands add up, and each is scaled by the kernels.
	goal -= arith.Point(float64(4 * (len(part.axes) + 1) * len(p.plan.summands))).Log2Max()
	var vars expr.Vars
	for _, a := range part.axes {
		goal -= arith.IntervalOf(a.kernel.moment(0)).Log2Max()
		vars |= expr.Only(a.v)
	}
	// With few axes, many nodes cost less than the algebra of a split.
	highest := s.bits + 24
	if len(part.axes) < 3 {
		highest *= 2
	}
	counts = map[int]int{}
	for _, a := range part.axes {
		n := a.nodes(goal)
		if counts[a.v] = n; n > maxNodes || a.kernel.degree(n) > highest {
			return nil, nil, false
		}
	}
	grid = s.NewGrid(part.smooth, vars)
	return counts, grid, grid.Work(func(v int) int { return counts[v] }) < float64(s.maxWork/8)
}

// splitSmooth halves p along the axis on which a summand is least tame.
func (s *solver) splitSmooth(p *piece, part summand, goal float64) []*piece {
	var vars, unproven expr.Vars
	needs := map[int]float64{}
	for _, a := range part.axes {
		vars, needs[a.v] = vars|expr.Only(a.v), float64(a.degree)
		for _, e := range a.ellipses {
			needs[a.v] = min(needs[a.v], e.degree(goal))
		}
		if a.degree > exactDegree && len(a.ellipses) == 0 {
			unproven |= expr.Only(a.v)
		}
	}
	if unproven != 0 {
		// The fault may lie with the bounds over the other variables, so try each alone.
		c := s.NewContinuation(part.smooth)
		for v := range vars.All() {
			needs[v] = 0
			for _, others := range []float64{0, 0.5, 1} {
				for _, rho := range []float64{2, 3, 5, 9, 17} {
					if !c.Bound(v, rho, others, 2).Finite() {
						needs[v] = max(needs[v], 1/rho)
						break
					}
				}
			}
		}
	}
	if vars == 0 {
		return s.splitFor(p, p.weight)
	}
	return s.splitAt(p, p.choose(vars, func(v int) float64 { return needs[v] }), poly.Frac(1, 2))
}

// quadrature applies a product of rules to a summand.
//
// Going from the integral to the rule one axis at a time, the error is a sum
// with one term for each axis. There, integral and rule agree on a polynomial
// that is within the remainder of the function, so they differ by at most
// twice the rule's norm times that; and each other axis scales this by its norm.
func (s *solver) quadrature(p *piece, part summand, grid *expr.Grid, counts map[int]int, goal float64) (ball.Ball, arith.Interval, error) {
	prec := p.plan.prec
	if needed := min(p.mass-goal, float64(4*s.bits)) + 10; needed > float64(max(prec, arith.DoubleBits)) {
		prec = uint(needed) + 16
	}
	prec = (prec + 63) / 64 * 64
	rules := map[int]*rule{}
	norms, remainder := arith.Point(2), arith.Interval{}
	for _, a := range part.axes {
		n := counts[a.v]
		r, err := s.rule(a.kernel, n, max(prec, 128))
		if err != nil {
			return ball.Ball{}, remainder, err
		}
		rules[a.v] = r
		norms, remainder = norms.Mul(r.norm), remainder.Add(a.remainder(a.kernel.degree(n)))
	}
	var sum ball.Ball
	var err error
	if prec == 0 {
		sum, err = sumIn(s, expr.Doubles(), grid, rules, (*rule).inDoubles)
	} else {
		field := expr.Bigs(prec)
		p.plan.prec = prec
		sum, err = sumIn(s, field, grid, rules, func(r *rule) expr.Rule[arith.Big] { return convert(r, field) })
	}
	return sum, remainder.Mul(norms), err
}

func (r *rule) inDoubles() expr.Rule[arith.Double] {
	if r.doubles.Nodes == nil {
		r.doubles = convert(r, expr.Doubles())
	}
	return r.doubles
}

func sumIn[T arith.Precise[T]](s *solver, field expr.Field[T], grid *expr.Grid, rules map[int]*rule, in func(*rule) expr.Rule[T]) (ball.Ball, error) {
	converted := map[int]expr.Rule[T]{}
	for v, r := range rules {
		converted[v] = in(r)
	}
	s.Work += 1000 + field.Work*int64(grid.Work(func(v int) int { return len(rules[v].Nodes) }))
	return expr.Sum(grid, field, converted, s.poll)
}
