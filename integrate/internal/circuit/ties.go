package circuit

import (
	"slices"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
)

// mayTie reports false only if the form of p equals its limit on a null set of the box.
//
// An analytic function on a connected open set is zero everywhere or on a null
// set. So it is enough that no root, logarithm or divisor meets a zero inside the
// box, and that the function is not zero at one point there.
func (e *Engine) mayTie(p abstraction.Predicate) bool {
	if !p.MayTie {
		return false
	}
	gap := e.table.Term(p.Form.Sub(poly.Const(p.Limit)))
	reals := gap.Vars()
	if excludesZero(values(gap, reals, e.space.Box), false) {
		return false
	}
	for x := range algebra.Walk(gap.Expr) {
		branches := x.Op() == algebra.OpLog || x.Op() == algebra.OpPow && (!x.Number().IsInt() || x.Number().Sign() < 0)
		if branches && !e.neverZero(x.Term(0)) || x.Op() == algebra.OpDiv && !e.neverZero(x.Term(1)) {
			return true
		}
	}
	// The fractions are arbitrary, and unlikely to hit a root.
	for try := range int64(3) {
		point := slices.Clone(e.space.Box)
		for i, x := range reals {
			at := piecewise.At(inside(point[x], poly.Frac(1+(401*try+619*int64(i+1))%1008, 1009)))
			point[x] = piecewise.Interval{Lo: at, Hi: at}
		}
		if sign, known := rangeOf(gap, reals, point).Sign(); known && sign != 0 {
			return false
		}
	}
	return true
}

// inside returns a point of r for each share between 0 and 1.
func inside(r piecewise.Interval, share poly.Rat) poly.Rat {
	switch {
	case r.Finite():
		return r.Lo.Value.Add(share.Mul(r.Hi.Value.Sub(r.Lo.Value)))
	case r.Lo != nil:
		return r.Lo.Value.Add(share)
	case r.Hi != nil:
		return r.Hi.Value.Sub(share)
	}
	return share
}

// neverZero reports whether t, where it is defined, is proven not to vanish inside the box.
func (e *Engine) neverZero(t algebra.Term) bool {
	switch t.Op() {
	case algebra.OpReal:
		return excludesZero(e.space.Box[t.Var()], true)
	case algebra.OpPow:
		return e.neverZero(t.Term(0))
	case algebra.OpMul, algebra.OpDiv:
		// Shared subterms could make the walk exponential.
		const maxDepth = 8
		if t.Depth() <= maxDepth && !slices.ContainsFunc(slices.Collect(t.Args()), func(x algebra.Expr) bool { return !e.neverZero(algebra.Term{Expr: x}) }) {
			return true
		}
	}
	// A sum of distinct reals and numbers takes its extremes only on the boundary.
	reals := t.Vars()
	isSum := t.Op() == algebra.OpAdd && t.Depth() == 1 && len(reals) > 0 && !slices.ContainsFunc(slices.Collect(t.Args()), func(x algebra.Expr) bool { return x.Op() == algebra.OpPi })
	return excludesZero(values(t, reals, e.space.Box), isSum)
}

// excludesZero reports whether 0 is outside r, taken to be open or closed.
func excludesZero(r piecewise.Interval, open bool) bool {
	least := 1
	if open {
		least = 0
	}
	return r.Lo != nil && r.Lo.Value.Sign() >= least || r.Hi != nil && r.Hi.Value.Sign() <= -least
}

// tying declares a predicate whose form may equal its limit on a region. Cells are
// open, so that region is only ever written as what the other two leave.
func (c *encoding) tying(p abstraction.Predicate) algebra.Formula {
	form := c.space.Form(p.Form)
	in := []piecewise.Term{{Cell: piecewise.Cell{{Form: form, Interval: half(p, true)}}, Poly: one}}
	if p.Tie {
		in = append(in, piecewise.Term{Cell: piecewise.Cell{{Form: form, Interval: half(p, false)}}, Poly: one})
	}
	out := []piecewise.Term{{Poly: one}}
	for _, t := range in {
		out = append(out, piecewise.Term{Cell: t.Cell, Poly: one.Neg()})
	}
	if c.mode >= improper {
		c.Ledger.Signed.Store(true)
	}
	v := c.declare(leaf{positive: piecewise.Function{Terms: in}, negative: piecewise.Function{Terms: out}, both: piecewise.One(), reals: form.Reals})
	if p.Tie {
		return c.b.Not(v)
	}
	return v
}
