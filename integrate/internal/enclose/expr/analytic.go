package expr

import (
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/poly"
)

const (
	rectWork = 8  // the cost of a product of rectangles
	maxCells = 48 // how many cells one bound may look at
)

// A Continuation bounds a term at complex values of one variable.
//
// It covers the domain with cells. Each is a part of the real box, swept along
// the imaginary axis in that variable, and stretched along the real axis where
// it touches an end. So every cell holds real points of the box, where the
// expression is the real function; being analytic on the whole cell, it is the
// continuation of that function, and cells agree where they meet. Only the
// upper half-plane is covered, as the lower one mirrors it.
type Continuation struct {
	machine[arith.Rect]
	real     *probe // follows the complex values at one real point of the cell
	hasRoots bool

	v            int
	past, height float64
	budget       int
}

// NewContinuation prepares t, whose roots must be defined on the whole box.
func (g *Graph) NewContinuation(t Term) *Continuation {
	c := &Continuation{real: g.newProbe(t)}
	c.machine = machine[arith.Rect]{
		tape: c.real.tape, values: make([]arith.Rect, len(c.real.steps)), solve: c.root, both: arith.Rect.Meet,
		constant: func(r poly.Rat) arith.Rect { return arith.Real(arith.IntervalOf(r)) },
		pi:       func() arith.Rect { return arith.Real(arith.Pi().Interval()) },
	}
	for i, value := range c.real.values {
		c.values[i] = arith.Real(value)
		c.hasRoots = c.hasRoots || c.steps[i].op == opRoot
	}
	return c
}

// Bound returns an interval that holds the size of the term when v is within
// the Bernstein ellipse of parameter rho round the unit interval, and the other
// variables are real: anywhere in the box if others is negative, and else all
// equal to others. It is finite only if the term is analytic there.
func (c *Continuation) Bound(v int, rho, others float64) arith.Interval {
	// The half-axes of the ellipse are (rho + 1/rho)/4 and (rho - 1/rho)/4.
	r, quarter := arith.Point(rho), arith.Point(0.25)
	_, c.past = r.Add(r.Inv()).Mul(quarter).Sub(arith.Point(0.5)).Ends()
	_, c.height = r.Sub(r.Inv()).Mul(quarter).Ends()
	c.v, c.budget = v, maxCells
	b, depth := uniform(0, 1), 2*c.real.vars.Len()
	if others >= 0 {
		b, depth = uniform(others, others), 2
		b[v] = side{0, 1}
	}
	return c.cover(b, depth)
}

func (c *Continuation) cover(b box, depth int) arith.Interval {
	c.budget--
	size := c.cell(&b).Size()
	if size.Finite() || depth == 0 || c.budget <= 0 {
		return size
	}
	cut := c.v
	for v := range c.real.vars.All() {
		if b[v].hi-b[v].lo > b[cut].hi-b[cut].lo {
			cut = v
		}
	}
	low, high := b.halves(cut)
	if size = c.cover(low, depth-1); size.Finite() {
		size = size.Hull(c.cover(high, depth-1))
	}
	return size
}

func (c *Continuation) cell(b *box) arith.Rect {
	if c.hasRoots {
		anchor := b.center()
		c.real.over(&anchor)
	}
	for v := range c.real.vars.All() {
		c.set(v, arith.Real(b[v].interval()))
	}
	re := b[c.v].interval()
	if b[c.v].lo == 0 {
		re = re.Hull(arith.Point(-c.past))
	}
	if b[c.v].hi == 1 {
		re = re.Hull(arith.Point(1).Add(arith.Point(c.past)))
	}
	c.set(c.v, arith.NewRect(re, arith.Between(0, c.height)))
	c.run(c.real.varying)
	c.real.graph.Work += 10 + rectWork*c.work(c.real.varying)
	return c.values[c.outputs[0]]
}

// root continues the root of step i from the real point of the cell.
//
// Let X be a rectangle that holds the root r at that point, and f the equation.
// If 0 is not in the rectangle f'(X), then f is one-to-one on X, because each
// of its divided differences is a mean of f'. If also r - f(r)/f'(X) lies in X,
// then by Brouwer's theorem f has a zero in X, all over the cell. That zero is
// simple, hence analytic, and it is the real root at the real point.
func (c *Continuation) root(i int) arith.Rect {
	s := &c.steps[i]
	anchor := c.real.root(i)
	c.real.try(s, anchor) // for roots inside this one
	r := arith.Real(anchor)
	value, slope := c.try(s, r)
	next := r.Add(value.Mul(slope.Inv()).Neg())
	for range newtonSteps {
		x := next.Grown(r)
		if !x.Valid() {
			break
		}
		_, slope = c.try(s, x)
		if next = r.Add(value.Mul(slope.Inv()).Neg()); next.Within(x) {
			return next
		}
	}
	return arith.Rect{}
}
