package circuit

import (
	"context"
	"maps"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
)

// A hull finds ranges for unbounded reals by interval reasoning through formulas.
// It may miss a range, but one that it finds holds wherever the integrand is not 0.
type hull struct {
	*Engine
	space *piecewise.Space
	steps int // left for the formula in hand
}

// ranges overrides some of the box. The nil ranges mean that no point is left.
type ranges map[poly.Var]piecewise.Interval

// closeByCases fills infinite ends of the box from the support, and from where each
// weight is not 0, so that bounds inside a disjunction or an if count too.
func (e *Engine) closeByCases(ctx context.Context, space *piecewise.Space) error {
	isOpen := func() bool {
		for x, v := range e.variables {
			if v.Real && !space.Box[x].Finite() {
				return true
			}
		}
		return false
	}
	if !isOpen() {
		return nil
	}
	needed := slices.Clone(e.support)
	done := map[algebra.Term]algebra.Formula{}
	for _, w := range e.weights {
		nonzero, err := e.nonzero(ctx, w.Term, done)
		if err != nil {
			return placed(err, w.Pos)
		}
		undefined, err := e.table.Undefined(ctx, w.Term.Expr)
		if err != nil {
			return placed(err, w.Pos)
		}
		if needed = append(needed, nonzero); undefined.Op() != algebra.OpFalse {
			// The check for that must see all of the support.
			needed = needed[:len(e.support)]
			break
		}
	}
	// Shared subformulas are visited once for each path, so the work is capped.
	const stepsEach = 1 << 12
	h := hull{Engine: e, space: space}
	for changed := true; changed && isOpen(); slices.Reverse(needed) {
		changed = false
		for _, f := range needed {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			h.steps = stepsEach
			for x, r := range h.narrow(f, true, ranges{}) {
				changed = fill(&space.Box[x], r) || changed
			}
		}
	}
	return nil
}

// nonzero returns a skeleton that holds wherever t is not 0.
func (e *Engine) nonzero(ctx context.Context, t algebra.Term, done map[algebra.Term]algebra.Formula) (algebra.Formula, error) {
	logic := e.table.Logic()
	f, ok := done[t]
	switch op := t.Op(); {
	case ok:
		return f, nil
	case op == algebra.OpNumber && t.Number().IsZero():
		return logic.False(), nil
	case op == algebra.OpDiv:
		return e.nonzero(ctx, t.Term(0), done)
	case op == algebra.OpMax && (t.Term(0) == e.source.Int(0) || t.Term(1) == e.source.Int(0)):
		return e.table.Skeleton(ctx, e.source.Less(e.source.Int(0), t))
	case op != algebra.OpIf && op != algebra.OpMul && op != algebra.OpAdd:
		return logic.True(), nil
	}
	args := make([]algebra.Formula, t.Len())
	for i := range args {
		var err error
		if t.Arg(i).IsFormula() {
			args[i], err = e.table.Skeleton(ctx, t.Formula(i))
		} else {
			args[i], err = e.nonzero(ctx, t.Term(i), done)
		}
		if err != nil {
			return f, err
		}
	}
	switch t.Op() {
	case algebra.OpIf:
		f = logic.IfFormula(args[0], args[1], args[2])
	case algebra.OpMul:
		f = logic.And(args...)
	default:
		f = logic.Or(args...)
	}
	done[t] = f
	return f, nil
}

// narrow returns ranges that hold the points of r where a skeleton has a value.
func (h *hull) narrow(f algebra.Formula, value bool, r ranges) ranges {
	if h.steps--; r == nil || h.steps < 0 {
		return r
	}
	switch op := f.Op(); op {
	case algebra.OpTrue, algebra.OpFalse:
		if value != (op == algebra.OpTrue) {
			return nil
		}
	case algebra.OpNot:
		return h.narrow(f.Formula(0), !value, r)
	case algebra.OpBool:
		return h.narrowBy(f.Var(), value, r)
	case algebra.OpIfFormula:
		return h.narrow(f.Formula(1), value, h.narrow(f.Formula(0), true, r)).join(h.narrow(f.Formula(2), value, h.narrow(f.Formula(0), false, r)))
	case algebra.OpAnd, algebra.OpOr:
		if value == (op == algebra.OpAnd) {
			// There and back, since a bound may rest on a later one.
			for i := 1 - f.Len(); i < f.Len(); i++ {
				r = h.narrow(f.Formula(f.Len()-1-max(i, -i)), value, r)
			}
			return r
		}
		var union ranges
		for i := range f.Len() {
			union = union.join(h.narrow(f.Formula(i), value, r))
		}
		return union
	}
	return r
}

func (h *hull) narrowBy(v algebra.Var, value bool, r ranges) ranges {
	p := h.table.Proposition(v)
	if p.IsBool || p.Predicate.MayTie {
		return r
	}
	con := piecewise.Constraint{Form: h.space.Form(p.Predicate.Form), Interval: half(p.Predicate, value)}
	r = maps.Clone(r)
	box := func(x poly.Var) piecewise.Interval { return h.space.Box[x].Meet(r[x]) }
	for i, x := range con.Form.Reals {
		if con.Form.Coefs != nil && !h.space.Box[x].Finite() {
			h.steps -= len(con.Form.Reals) / 8
			r[x] = r[x].Meet(implied(con, i, box))
		}
	}
	return r
}

// join returns ranges that hold both r and s.
func (r ranges) join(s ranges) ranges {
	if r == nil {
		return s
	} else if s == nil {
		return r
	}
	union := ranges{}
	for x, a := range r {
		union[x] = a.Span(s[x])
	}
	return union
}
