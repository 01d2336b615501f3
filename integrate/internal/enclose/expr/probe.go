package expr

import (
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
)

// intervalWork is the cost of a product of intervals.
const intervalWork = 2

// A box is a part of the unit box, with one side for each free variable.
type box [MaxVars]side

type side struct{ lo, hi float64 }

func (s side) mid() float64             { return (s.lo + s.hi) / 2 }
func (s side) interval() arith.Interval { return arith.Between(s.lo, s.hi) }

func uniform(lo, hi float64) (b box) {
	for v := range b {
		b[v] = side{lo, hi}
	}
	return b
}

func (b box) center() box {
	for v, s := range b {
		b[v] = side{s.mid(), s.mid()}
	}
	return b
}

func (b box) halves(v int) (low, high box) {
	low, high = b, b
	low[v].hi, high[v].lo = b[v].mid(), b[v].mid()
	return low, high
}

// A probe bounds some terms over boxes.
type probe struct {
	machine[arith.Interval]
	graph   *Graph
	vars    Vars  // the free variables of the terms
	varying []int // the steps that are not constant

	precise *machine[arith.Double]
	open    bool // whether a term depends on the variable of a mean outside it
	sharp   bool // whether the outputs are also bounded in Doubles
}

func (g *Graph) newProbe(terms ...Term) *probe {
	t := g.compile(terms, nil, forBoxes)
	p := &probe{graph: g}
	p.machine = machine[arith.Interval]{
		tape: t, values: make([]arith.Interval, len(t.steps)), solve: p.root,
		constant: arith.IntervalOf, pi: arith.Pi().Interval,
		both: func(exact, mean arith.Interval) arith.Interval {
			if exact.Finite() {
				return mean.Meet(exact)
			}
			return mean
		},
	}
	for _, term := range terms {
		p.vars |= term.Vars() & free
		p.open = p.open || term.Vars() != term.Free()
	}
	for v := range averaged.All() {
		p.set(v, unitInterval())
	}
	// In a small box, the constants of a sum may nearly cancel. Doubles see through that.
	p.precise = newPrecise(t, Doubles())
	for at, i := range t.main {
		if t.steps[i].vars != 0 {
			p.varying = append(p.varying, i)
			continue
		}
		p.run(t.main[at : at+1])
		p.precise.run(t.main[at : at+1])
		p.values[i] = p.values[i].Meet(p.precise.values[i].Interval())
		g.Work += (1 + intervalWork) * t.steps[i].work
	}
	return p
}

// over evaluates the terms on b, and returns the first.
func (p *probe) over(b *box) arith.Interval {
	for v := range p.vars.All() {
		p.set(v, b[v].interval())
	}
	p.run(p.varying)
	p.graph.Work += 10 + intervalWork*p.work(p.varying)
	if p.sharp {
		for v := range p.vars.All() {
			mid := arith.Point(b[v].mid())
			p.precise.set(v, arith.DoubleOfFloat(b[v].mid()).Widen(b[v].interval().Sub(mid)))
		}
		p.precise.run(p.varying)
		p.graph.Work += p.work(p.varying)
		for _, i := range p.outputs {
			p.values[i] = p.values[i].Meet(p.precise.values[i].Interval())
		}
	}
	return p.output(0)
}

// atCenter returns the first term at the center of the box. If rounding leaves
// little of it, as happens close to a tangency, the probe becomes sharp.
func (p *probe) atCenter() arith.Interval {
	const fewBits = 16
	b := uniform(0.5, 0.5)
	value := p.over(&b)
	if p.vars != 0 && !p.open && value.Finite() && value.Log2Width() > value.Log2Min()-fewBits {
		p.sharp = true
		return p.over(&b)
	}
	return value
}

func (p *probe) output(i int) arith.Interval { return p.values[p.outputs[i]] }

// root narrows the unit interval by Newton's method for intervals: the root
// lies in z - f(z)/f'(X) for any z in an X that holds it, and f' is positive.
func (p *probe) root(i int) arith.Interval {
	s, x := &p.steps[i], unitInterval()
	for range 4 * newtonSteps {
		z := arith.Point(x.Center())
		_, slope := p.try(s, x.Hull(z))
		value, _ := p.try(s, z)
		before := x.Log2Width()
		x = x.Meet(z.Sub(value.Mul(slope.Meet(arith.Between(0, math.Inf(1))).Inv())))
		if !(x.Log2Width() < before-0.25) {
			break
		}
	}
	return x
}

// Samples returns the values of t at the center of the box, and then near some corners.
func (g *Graph) Samples(t Term) []arith.Interval {
	const inset, maxCorners = 0x1p-10, 16
	p := g.newProbe(t)
	b := uniform(0.5, 0.5)
	values := []arith.Interval{p.atCenter()}
	for corner := range min(1<<p.vars.Len(), maxCorners) {
		for i, v := range slices.Collect(p.vars.All()) {
			at := inset + float64(corner>>(i%4)&1)*(1-2*inset)
			b[v] = side{at, at}
		}
		values = append(values, p.over(&b))
	}
	return values
}

// Spread returns, for each variable of t, about the binary logarithm of how
// much it widens the bounds on t.
func (g *Graph) Spread(t Term) (spread [MaxVars]float64) {
	const inset = 1.0 / 16
	p := g.newProbe(t)
	p.atCenter()
	for v := range p.vars.All() {
		spread[v] = math.Inf(-1)
		for _, others := range []float64{inset, 0.5, 1 - inset} {
			b := uniform(others, others)
			b[v] = side{inset, 1 - inset}
			spread[v] = max(spread[v], p.over(&b).Log2Width())
		}
	}
	return spread
}
