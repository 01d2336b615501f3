package circuit

import (
	"errors"

	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
)

// errManyTerms says that a fold passed its cap on the terms of one value.
var errManyTerms = errors.New("the fold has too many terms")

// An oblique predicate has at least minOblique reals. With fewer than minCells
// disjoint cells there is nothing to gain.
const minOblique, minCells = 3, 8

// newLopsided returns a fold that writes the larger side of each oblique predicate
// as 1 less the smaller side, or nil if there are too few of them.
//
// Every cell is then an intersection of small sides. Far more cells are equal and
// merge, and far more are empty: on random dense problems that leaves about a
// quarter of the polytopes. But a conjunction of n large sides becomes 2^n terms,
// so the fold gives up once it has more than disjoint cells would.
func (c *circuit) newLopsided() *fold {
	if c.mode != signed {
		return nil
	}
	sides := map[compile.Var][2]piecewise.Function{}
	for _, v := range c.vars {
		l := c.leaves[v]
		if l.form == nil || l.form.Coefs == nil || len(l.reals) < minOblique {
			continue
		}
		// The larger side holds the centre of the box.
		span := l.form.Over(func(x poly.Var) piecewise.Interval { return c.space.Box[x] })
		if span.Lo.Value.Add(span.Hi.Value).Cmp(l.limit.Add(l.limit)) < 0 {
			sides[v] = [2]piecewise.Function{l.negative, outside(l.negative.Terms[0].Cell)}
		} else {
			sides[v] = [2]piecewise.Function{outside(l.positive.Terms[0].Cell), l.positive}
		}
	}
	if len(sides) < 2 {
		return nil
	}
	f := c.newFold()
	f.sides = sides
	return f
}

// outside returns 1 - [cell].
func outside(cell piecewise.Cell) piecewise.Function {
	return piecewise.Function{Terms: []piecewise.Term{{Poly: one}, {Cell: cell, Poly: one.Neg()}}}
}

// disjointCells estimates the terms of n in the plain fold. Branches that differ
// only in Booleans are taken to share their cells.
func (c *circuit) disjointCells(n compile.Node, known map[compile.Node]int) int {
	const most = 1 << 24
	count, ok := known[n]
	if v, positive, isLiteral := c.manager.AsLiteral(n); isLiteral {
		if l := &c.leaves[v]; l.kind == kindPredicate {
			return len(l.value(positive).Terms)
		}
	}
	if ok {
		return count
	}
	// A count of 0 stands for the one cell of a node that has no predicate.
	for prime, sub := range c.manager.Elements(n) {
		if sub == compile.False {
			continue
		}
		if left, right := c.disjointCells(prime, known), c.disjointCells(sub, known); left == 0 {
			count = max(count, right)
		} else {
			count = int(min(int64(count)+int64(left)*int64(max(right, 1)), most))
		}
	}
	known[n] = count
	return count
}
