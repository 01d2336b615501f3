package circuit

import (
	"context"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/work"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

// The facts are the predicates that the support asserts outright, apart from the box.
type facts struct {
	cells []piecewise.Cell // one constraint each
	known map[*piecewise.Form]piecewise.Interval
}

// firstNumber is the first polynomial variable that stands for a ledger's number.
// It is past the symbols of an abstraction.
const firstNumber poly.Var = 1 << 30

// symbols lets a space see into the symbols of a table.
type symbols struct{ table *abstraction.Table }

func (s symbols) Reals(v poly.Var) []poly.Var {
	if v >= firstNumber {
		return nil
	}
	return s.table.Reals(poly.Variable(v))
}

func (s symbols) Values(form poly.Poly, reals []poly.Var, box []piecewise.Interval) piecewise.Interval {
	return values(s.table.Term(form), reals, box)
}

// rangeOf returns a ball that holds all values of t on a closed box.
func rangeOf(t algebra.Term, reals []poly.Var, box []piecewise.Interval) ball.Ball {
	ranges := make([]region.Range, len(reals))
	for i, x := range reals {
		ranges[i] = box[x].Range()
	}
	return enclose.Range(t, reals, ranges, 128)
}

// values returns an interval whose closure holds all values of t on a box.
func values(t algebra.Term, reals []poly.Var, box []piecewise.Interval) piecewise.Interval {
	if slices.ContainsFunc(reals, func(x poly.Var) bool { return box[x].Empty() }) {
		return piecewise.Interval{} // the box is still being drawn, and will be found empty
	}
	lo, hi, _ := rangeOf(t, reals, box).Bounds()
	if lo != nil && hi != nil && lo.Cmp(hi) == 0 {
		// An open interval must not be empty.
		lo.Sub(lo, big.NewRat(1, 1<<62))
		hi.Add(hi, big.NewRat(1, 1<<62))
	}
	return piecewise.Interval{Lo: endAt(lo), Hi: endAt(hi)}
}

func endAt(r *big.Rat) *piecewise.End {
	if r == nil {
		return nil
	}
	return piecewise.At(poly.FromBig(r))
}

// half returns the values of a predicate's form where a literal of it holds.
func half(p abstraction.Predicate, positive bool) piecewise.Interval {
	if positive {
		return piecewise.Interval{Hi: piecewise.At(p.Limit)}
	}
	return piecewise.Interval{Lo: piecewise.At(p.Limit)}
}

// findBox sets the space and the facts, from the declared ranges and the
// support's unit literals. It leaves the space nil if those contradict each other.
func (e *Engine) findBox(ctx context.Context) error {
	box := make([]piecewise.Interval, len(e.variables))
	for x, v := range e.variables {
		var err error
		if box[x], err = e.declaredRange(ctx, poly.Var(x), v); err != nil {
			return placed(err, v.Pos)
		}
	}
	// A draft of the space tells the kinds of form apart.
	draft := piecewise.NewSpace(box, symbols{e.table}, nil)
	var units piecewise.Cell
	for _, f := range e.support {
		v, positive := literalOf(f)
		if v.Op() != algebra.OpBool || e.table.Proposition(v.Var()).IsBool {
			continue
		}
		p := e.table.Proposition(v.Var()).Predicate
		if p.MayTie {
			continue
		}
		form := draft.Form(p.Form)
		if x, ok := form.Axis(); ok {
			box[x] = box[x].Meet(half(p, positive))
		} else {
			units = append(units, piecewise.Constraint{Form: form, Interval: half(p, positive)})
		}
	}
	if slices.ContainsFunc(box, piecewise.Interval.Empty) {
		return nil
	}
	if feasible, err := closeBox(ctx, draft, units); err != nil || !feasible {
		return err
	}
	if err := e.closeByCases(ctx, draft); err != nil || slices.ContainsFunc(box, piecewise.Interval.Empty) {
		return err
	}

	space := piecewise.NewSpace(box, symbols{e.table}, work.NewCrew(e.options.Jobs))
	e.facts.known = map[*piecewise.Form]piecewise.Interval{}
	var forms []*piecewise.Form
	for _, unit := range units {
		form := space.Form(unit.Form.Poly)
		known, seen := e.facts.known[form]
		if e.facts.known[form] = known.Meet(unit.Interval); !seen {
			forms = append(forms, form)
		}
	}
	for _, form := range forms {
		cell, ok := piecewise.Confine(form, e.facts.known[form])
		if !ok {
			return nil
		} else if len(cell) > 0 {
			e.facts.cells = append(e.facts.cells, cell)
		}
	}
	e.space = space
	return nil
}

// declaredRange returns the range of a variable. An irrational end is rounded
// outward, and joins the support as an atom.
func (e *Engine) declaredRange(ctx context.Context, x poly.Var, v algebra.Variable) (r piecewise.Interval, err error) {
	if !v.Real {
		return r, nil
	}
	src := e.source
	variable := algebra.Term{Expr: src.Var(x)}
	for _, end := range []struct {
		term  algebra.Term
		upper bool
	}{{v.Lo, false}, {v.Hi, true}} {
		if !end.term.Valid() {
			continue
		}
		if undefined, err := e.table.Undefined(ctx, end.term.Expr); err != nil {
			return r, err
		} else if undefined.Op() != algebra.OpFalse {
			return r, algebra.Errorf(algebra.ErrInput, v.Pos, "an end of the range of %s is undefined", algebra.Quote(v.Name))
		}
		c, err := e.table.Constant(ctx, end.term)
		if err != nil {
			return r, err
		}
		value, rational := c.Rat()
		lo, hi, atom := piecewise.At(value), piecewise.At(value), src.Less(end.term, variable)
		if end.upper {
			atom = src.Less(variable, end.term)
		}
		if !rational {
			below, above, finite := c.Ball(8).Bounds()
			if !finite {
				return r, algebra.Errorf(algebra.ErrLimit, v.Pos, "an end of the range of %s is too large", algebra.Quote(v.Name))
			}
			if lo, hi, err = endAt(below), endAt(above), e.require(ctx, atom); err != nil {
				return r, err
			}
		}
		if end.upper {
			r.Hi = hi
		} else {
			r.Lo = lo
		}
	}
	if v.Lo.Valid() && v.Hi.Valid() {
		backwards, err := e.table.Skeleton(ctx, src.Less(v.Hi, v.Lo))
		if err == nil && backwards.Op() == algebra.OpTrue {
			err = algebra.Errorf(algebra.ErrInput, v.Pos, "the range of %s is backwards: %v is above %v", algebra.Quote(v.Name), v.Lo, v.Hi)
		}
		return r, err
	}
	return r, nil
}

// closeBox gives the infinite ends of a space's box the bounds that linear units
// imply, and reports false if it finds that those have no interior.
func closeBox(ctx context.Context, space *piecewise.Space, units piecewise.Cell) (bool, error) {
	box := space.Box
	units = slices.DeleteFunc(slices.Clone(units), func(c piecewise.Constraint) bool { return c.Form.Coefs == nil })
	isOpen := func(x poly.Var) bool { return !box[x].Finite() }
	for changed := true; changed; {
		changed = false
		for _, unit := range units {
			if ctx.Err() != nil {
				return false, context.Cause(ctx)
			}
			for i, x := range unit.Form.Reals {
				if isOpen(x) {
					changed = fill(&box[x], implied(unit, i, func(y poly.Var) piecewise.Interval { return box[y] })) || changed
				}
			}
		}
		slices.Reverse(units)
	}
	for _, part := range units.Components(nil) {
		if !slices.ContainsFunc(part.Reals, isOpen) {
			continue
		}
		ranges, rows := space.Polyhedron(part.Cell, part.Reals)
		hull, feasible, err := polytope.Bounds(ctx, len(ranges), append(ledger.BoxRows(ranges), rows...))
		if err != nil || !feasible {
			return false, err
		}
		for i, x := range part.Reals {
			fill(&box[x], piecewise.Interval{Lo: endAt(hull[i].Lo), Hi: endAt(hull[i].Hi)})
		}
	}
	return !slices.ContainsFunc(box, piecewise.Interval.Empty), nil
}

// implied returns the range that a linear constraint and a box leave to its i-th real.
func implied(c piecewise.Constraint, i int, box func(poly.Var) piecewise.Interval) (r piecewise.Interval) {
	x, a := c.Form.Reals[i], c.Form.Coefs[i]
	zero := piecewise.At(poly.Rat{})
	others := c.Form.Over(func(y poly.Var) piecewise.Interval {
		if y == x {
			return piecewise.Interval{Lo: zero, Hi: zero}
		}
		return box(y)
	})
	if c.Lo != nil && others.Hi != nil {
		r.Lo = piecewise.At(c.Lo.Value.Sub(others.Hi.Value).Quo(a))
	}
	if c.Hi != nil && others.Lo != nil {
		r.Hi = piecewise.At(c.Hi.Value.Sub(others.Lo.Value).Quo(a))
	}
	if a.Sign() < 0 {
		r.Lo, r.Hi = r.Hi, r.Lo
	}
	return r
}

// fill gives the infinite ends of r those of implied, and reports whether there
// were any. They move out to the next integer, so that they touch no vertex.
func fill(r *piecewise.Interval, implied piecewise.Interval) bool {
	before := *r
	above := func(v poly.Rat) poly.Rat { return v.Floor().Add(poly.Int(1)) }
	if r.Lo == nil && implied.Lo != nil {
		r.Lo = piecewise.At(above(implied.Lo.Value.Neg()).Neg())
	}
	if r.Hi == nil && implied.Hi != nil {
		r.Hi = piecewise.At(above(implied.Hi.Value))
	}
	return *r != before
}
