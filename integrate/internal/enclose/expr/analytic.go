package expr

import (
	"math"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/poly"
)

const (
	rectWork  = 6   // the cost of a product of rectangles
	maxCells  = 400 // how many cells one bound may look at
	maxLayers = 4   // of one column
)

// A Continuation bounds a term at complex values of one variable.
//
// It covers the domain with columns. Each stands on a part of the real box,
// rises along the imaginary axis in that variable, and is stretched along the
// real axis where it touches an end. A column is a stack of cells, on each of
// which every step is shown to be analytic. Functions take their principal
// branches, and each root is carried up from the real one through a point that
// a cell shares with the one below. So a column holds the continuation of the
// real function, and columns agree where they meet. Only the upper half-plane
// is covered, as the lower one mirrors it.
type Continuation struct {
	machine[arith.Rect]
	real    *probe       // evaluates the term at one real point under the column
	anchors []arith.Rect // for each root step, its value at one point of the next cell
	roots   bool
	nested  bool // whether a root depends on the variable of another, which rules out stacks

	v            int
	past, height float64
	budget       int
}

// NewContinuation prepares t, whose roots must be defined on the whole box.
func (g *Graph) NewContinuation(t Term) *Continuation {
	c := &Continuation{real: g.newProbe(t)}
	c.machine = machine[arith.Rect]{
		tape: c.real.tape, values: make([]arith.Rect, len(c.real.steps)),
		constant: func(r poly.Rat) arith.Rect { return arith.Real(arith.IntervalOf(r)) },
		pi:       func() arith.Rect { return arith.Real(arith.Pi().Interval()) },
	}
	c.anchors = make([]arith.Rect, len(c.steps))
	for i, value := range c.real.values {
		c.values[i] = arith.Real(value)
		if s := &c.steps[i]; s.op == opRoot && s.vars != 0 {
			c.roots, c.nested = true, c.nested || s.vars&^free&^averaged != 0
		}
	}
	return c
}

// Bound returns an interval that holds the size of the term when v is within
// the Bernstein ellipse of parameter rho round the unit interval, and the other
// variables are real: anywhere in the box if others is negative, and else all
// equal to others. It is finite only if the term is analytic there. The higher
// the effort, the more finely the box may be cut to show that.
func (c *Continuation) Bound(v int, rho, others float64, effort int) arith.Interval {
	// The half-axes of the ellipse are (rho + 1/rho)/4 and (rho - 1/rho)/4.
	r, quarter := arith.Point(rho), arith.Point(0.25)
	_, c.past = r.Add(r.Inv()).Mul(quarter).Sub(arith.Point(0.5)).Ends()
	_, c.height = r.Sub(r.Inv()).Mul(quarter).Ends()
	c.v, c.budget = v, maxCells
	b, depth := uniform(0, 1), effort*c.real.vars.Len()
	if others >= 0 {
		b, depth = uniform(others, others), effort
		b[v] = side{0, 1}
	}
	return c.cover(b, depth)
}

func (c *Continuation) cover(b box, depth int) arith.Interval {
	size := c.column(b)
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

// column bounds the size of the term above b.
func (c *Continuation) column(b box) (size arith.Interval) {
	re, middle := b[c.v].interval(), b.center()
	if b[c.v].lo == 0 {
		re = re.Hull(arith.Point(-c.past))
	}
	if b[c.v].hi == 1 {
		re = re.Hull(arith.Point(1).Add(arith.Point(c.past)))
	}
	layers := 1
	if lo, hi := re.Ends(); !c.nested {
		layers = int(min(maxLayers, math.Ceil(c.height/(hi-lo))))
	}
	// The exact form of a mean is the same function only if it is analytic all the way down.
	c.both = arith.Rect.Meet
	if layers > 1 {
		c.both = func(_, mean arith.Rect) arith.Rect { return mean }
	}
	if c.roots {
		c.real.over(&middle)
	}
	c.solve = c.rootFromReal
	for layer := range layers {
		level := func(i int) float64 { return c.height * (float64(i) / float64(layers)) }
		if layer > 0 && c.roots {
			c.solve = c.narrowRoot
			c.evaluate(&middle, arith.NewRect(middle[c.v].interval(), arith.Point(level(layer))))
			c.solve = c.root
		}
		if size = size.Hull(c.evaluate(&b, arith.NewRect(re, arith.Between(level(layer), level(layer+1)))).Size()); !size.Finite() {
			break
		}
	}
	return size
}

// evaluate runs the tape on b, but with z for the complex variable.
func (c *Continuation) evaluate(b *box, z arith.Rect) arith.Rect {
	for v := range c.real.vars.All() {
		c.set(v, arith.Real(b[v].interval()))
	}
	c.set(c.v, z)
	c.run(c.real.varying)
	c.budget--
	c.real.graph.Work += 10 + rectWork*c.work(c.real.varying)
	return c.values[c.outputs[0]]
}

// rootFromReal is root, for a cell that holds the real point.
func (c *Continuation) rootFromReal(i int) arith.Rect {
	anchor := c.real.values[i]
	if c.nested {
		// Roots inside this one must be found for its final value.
		anchor = c.real.root(i)
		c.real.try(&c.steps[i], anchor)
	}
	c.anchors[i] = arith.Real(anchor)
	return c.root(i)
}

// narrowRoot finds the root of step i at a point of the last cell, within its
// bounds on that cell, as the anchor for the next.
func (c *Continuation) narrowRoot(i int) arith.Rect {
	x := c.values[i]
	for range 3 {
		x = x.Meet(c.newton(i, x))
	}
	c.anchors[i] = x
	return x
}

// newton returns z - f(z)/f'(x), where f is the equation of step i and z lies
// in x. It holds every zero of f in x, as each divided difference of f
// is a mean of f', and so lies in the rectangle f'(x). For that, f itself must
// be analytic on x: its derivative may be so across a cut at which f jumps.
func (c *Continuation) newton(i int, x arith.Rect) arith.Rect {
	z := x.Center()
	if c.nested {
		// A root inside is on the right branch only where z holds the real point.
		z = c.anchors[i]
	}
	value, _ := c.try(&c.steps[i], z)
	image, slope := c.try(&c.steps[i], x)
	if !image.Valid() {
		return arith.Rect{}
	}
	return z.Add(value.Mul(slope.Inv()).Neg())
}

// root continues the root of step i over a cell, from its anchor.
//
// If a Newton step maps a rectangle into itself, then the equation is
// one-to-one there, and by Brouwer's theorem has a zero there, all over the
// cell. That zero is simple, hence analytic. It is the right one because the
// rectangle holds the anchor.
func (c *Continuation) root(i int) arith.Rect {
	anchor := c.anchors[i]
	next := c.newton(i, anchor)
	for range newtonSteps {
		x := next.Grown(anchor)
		if !x.Valid() {
			break
		}
		if next = c.newton(i, x); next.Within(x) {
			return next
		}
	}
	return arith.Rect{}
}
