package ledger

import (
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
)

// minChain is the fewest reals that are worth turning into partial sums.
const minChain = 3

// A polyhedron is the integral of a polynomial over a linear cell, in some reals of finite range.
type polyhedron struct {
	space *piecewise.Space
	piecewise.Component
	weight poly.Poly
}

// chained returns the same integral with partial sums for the reals that only
// ever occur in one linear combination. Its constraints then link each sum to the
// one before, and a long sum is integrated as a row of convolutions, with no
// power of it multiplied out.
//
// For r[1]*x[1] + ... + r[n]*x[n], the i-th sum takes the place of x[i], which
// becomes (x[i] - x[i-1]) / r[i]. The Jacobian is the product of the 1/|r[i]|.
func (p polyhedron) chained() (_ polyhedron, nonEmpty bool) {
	groups, ratios := p.parallelReals()
	if len(groups) == 0 {
		return p, true
	}
	box, negative := slices.Clone(p.space.Box), p.Cell.Negative()
	for _, group := range groups {
		var lo, hi poly.Rat
		var previous poly.Poly
		for _, x := range group {
			r, ratio, old := p.space.RangeIn(p.Cell, x), ratios[x], poly.Variable(x)
			negative = append(negative, piecewise.Constraint{Form: p.space.Form(old), Interval: r}.Negative()...)
			value := old.Sub(previous).Scale(ratio.Inv())
			for i := range negative {
				negative[i] = negative[i].Substitute(x, value)
			}
			p.weight = p.weight.Substitute(x, value).Scale(ratio.Abs().Inv())
			if ratio.Sign() < 0 {
				r.Lo, r.Hi = r.Hi, r.Lo
			}
			lo, hi = lo.Add(r.Lo.Value.Mul(ratio)), hi.Add(r.Hi.Value.Mul(ratio))
			box[x], previous = piecewise.Interval{Lo: piecewise.At(lo), Hi: piecewise.At(hi)}, old
		}
	}
	p.space = piecewise.NewSpace(box, nil, p.space.Crew)
	p.Cell, nonEmpty = p.space.Where(negative)
	return p, nonEmpty
}

// parallelReals returns the groups of reals whose columns in the constraints are
// multiples of one another, and the multiple for each.
func (p polyhedron) parallelReals() (groups [][]poly.Var, ratios map[poly.Var]poly.Rat) {
	columns := map[poly.Var][]poly.Poly{}
	for row, con := range p.Cell {
		if _, isAxis := con.Form.Axis(); !isAxis {
			for i, x := range con.Form.Reals {
				columns[x] = append(columns[x], poly.Variable(poly.Var(row)).Scale(con.Form.Coefs[i]))
			}
		}
	}
	ratios, index := map[poly.Var]poly.Rat{}, map[string]int{}
	for _, x := range p.Reals {
		ratio, direction := poly.Sum(columns[x]...).Primitive()
		if ratios[x] = ratio; ratio.IsZero() {
			continue
		}
		key := string(direction.AppendKey(nil))
		if _, ok := index[key]; !ok {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], x)
	}
	return slices.DeleteFunc(groups, func(group []poly.Var) bool { return len(group) < minChain }), ratios
}
