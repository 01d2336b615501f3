package explain

import (
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/poly"
)

// A pruner cuts off assignments whose linear predicates plainly contradict each
// other, so that the few models that may be integrated are likely to have volume.
// It narrows the range of each real by one predicate at a time.
type pruner struct {
	variables []*proposition
	ranges    map[algebra.Var]span
	asserted  map[algebra.Var][]poly.Poly // the polynomials in each real that are below 0
	undo      [][]func()                  // for each literal of the prefix
}

// A span is the lower and upper end of a range. A nil end is infinite.
type span [2]*poly.Rat

func (l *lister) newPruner() *pruner {
	p := &pruner{variables: l.variables, ranges: map[algebra.Var]span{}, asserted: map[algebra.Var][]poly.Poly{}}
	for _, x := range l.order {
		var r span
		v := l.source.Variable(x)
		for side, end := range []algebra.Term{v.Lo, v.Hi} {
			if end.Valid() && end.Op() == algebra.OpNumber {
				r[side] = new(end.Number())
			}
		}
		p.ranges[x] = r
	}
	return p
}

// maxNarrowings stops ranges that shrink by ever smaller steps.
const maxNarrowings = 64

// keep takes the last literal of a prefix whose others it has kept.
func (p *pruner) keep(prefix []compile.Literal) bool {
	for len(p.undo) >= len(prefix) {
		for _, step := range slices.Backward(p.undo[len(p.undo)-1]) {
			step()
		}
		p.undo = p.undo[:len(p.undo)-1]
	}
	p.undo = append(p.undo, nil)
	last := prefix[len(prefix)-1]
	negative := p.variables[last.Var].negative
	if negative.Degree() != 1 || slices.ContainsFunc(negative.Vars(), func(x poly.Var) bool { _, ok := p.ranges[x]; return !ok }) {
		return true
	} else if !last.Positive {
		negative = negative.Neg()
	}
	for _, other := range p.asserted[negative.Vars()[0]] {
		if opposed(negative, other) {
			return false
		}
	}
	for _, x := range negative.Vars() {
		before := p.asserted[x]
		p.asserted[x] = append(before, negative)
		p.onUndo(func() { p.asserted[x] = before })
	}
	queue := []poly.Poly{negative}
	for i := 0; i < min(len(queue), maxNarrowings); i++ {
		for _, x := range queue[i].Vars() {
			if !p.narrow(queue[i], x) {
				continue
			} else if r := p.ranges[x]; r[0] != nil && r[1] != nil && r[0].Cmp(*r[1]) >= 0 {
				return false
			}
			queue = append(queue, p.asserted[x]...)
		}
	}
	return true
}

func (p *pruner) onUndo(step func()) { p.undo[len(p.undo)-1] = append(p.undo[len(p.undo)-1], step) }

// opposed reports whether two linear polynomials are parallel and nowhere both below 0.
func opposed(p, q poly.Poly) bool {
	_, a := p.Leading()
	_, b := q.Leading()
	sum, constant := p.Scale(b.Abs()).Add(q.Scale(a.Abs())).Constant()
	return constant && sum.Sign() >= 0
}

// narrow confines x to where a linear polynomial can be below 0, and reports whether that is news.
func (p *pruner) narrow(negative poly.Poly, x poly.Var) bool {
	var slope, least poly.Rat // least is that of the other terms
	for m, c := range negative.Terms() {
		if m.Exponent(x) > 0 {
			slope = c
			continue
		}
		for y := range m.Powers() {
			end := p.ranges[y][(1-c.Sign())/2]
			if end == nil {
				return false
			}
			c = c.Mul(*end)
		}
		least = least.Add(c)
	}
	end, side := least.Quo(slope).Neg(), (1+slope.Sign())/2
	before := p.ranges[x]
	if before[side] != nil && before[side].Cmp(end) != slope.Sign() {
		return false
	}
	after := before
	after[side] = &end
	p.ranges[x] = after
	p.onUndo(func() { p.ranges[x] = before })
	return true
}
