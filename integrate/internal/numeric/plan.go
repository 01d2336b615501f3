package numeric

import (
	"context"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// maxTightened is the largest dimension times rows for which linear programs
// shrink a box that is finite already.
const maxTightened = 2000

// A plan says how to draw a point, one coordinate after another.
type plan struct {
	steps  []step
	scale  float64 // the constant factors of the weight
	rows   int
	convex bool    // linear rows alone bound the region
	flat   bool    // the region is a box, and the weight is constant
	cost   float64 // of one point, in operations
}

// A step draws one coordinate, and applies the factors that are then known.
type step struct {
	box     interval
	limits  []limit
	factors []*Program
}

// A limit is a row's bound on one coordinate: coef*x <= most, less what the
// earlier coordinates have used. It leaves the least that later ones will need.
type limit struct {
	row        int
	coef, most float64
}

// A planner sorts the factors of an integrand into rows and programs.
type planner struct {
	ctx      context.Context
	vars     []algebra.Var
	index    map[algebra.Var]int
	expander algebra.Expander
	rows     []polytope.Row
	factors  []algebra.Expr
	convex   bool
}

// newPlan returns nil if the linear rows leave no room. The weight may hold
// conditions, and magnitude is as in a Program.
func newPlan(ctx context.Context, in region.Integral, magnitude bool) (*plan, error) {
	s := planner{ctx: ctx, vars: in.Vars, index: coordinates(in.Vars), convex: true}
	s.expander.Opaque = approximateConstant
	for _, t := range in.Negative {
		s.require(in.Builder.Less(t, in.Builder.Int(0)))
	}
	s.multiply(in.Weight)
	ranges, feasible, err := s.tighten(in.Ranges)
	if err != nil || !feasible {
		return nil, err
	}

	p := &plan{steps: make([]step, len(ranges)), scale: 1, convex: s.convex, flat: true, cost: 12 * float64(len(ranges)+1)}
	for i, r := range ranges {
		if p.steps[i].box, err = intervalOf(r); err != nil {
			return nil, err
		}
		p.flat = p.flat && r.Lo != nil && r.Hi != nil
	}
	for _, row := range s.rows {
		p.addRow(row)
	}
	for _, f := range s.factors {
		program, err := compile(f, s.index, magnitude)
		if err != nil {
			return nil, err
		}
		if program.last < 0 {
			p.scale *= program.evaluator().at(nil)
			continue
		}
		p.steps[program.last].factors = append(p.steps[program.last].factors, program)
		p.flat, p.cost = false, p.cost+float64(len(program.code)+2)
	}
	return p, nil
}

func (s *planner) multiply(t algebra.Term) {
	b := t.Builder()
	switch {
	case t.Op() == algebra.OpMul && len(s.factors) < 1<<16: // shared products can unfold exponentially
		for i := range t.Len() {
			s.multiply(t.Term(i))
		}
	case t.Op() == algebra.OpIf && t.Term(1) == b.Int(1) && t.Term(2) == b.Int(0):
		s.require(t.Formula(0))
	default:
		s.factors, s.convex = append(s.factors, t.Expr), s.convex && !t.IsPiecewise()
	}
}

func (s *planner) require(f algebra.Formula) {
	switch f.Op() {
	case algebra.OpAnd:
		if len(s.rows)+len(s.factors) < 1<<16 {
			for i := range f.Len() {
				s.require(f.Formula(i))
			}
			return
		}
	case algebra.OpNot:
		if g := f.Formula(0); g.Op() == algebra.OpLess || g.Op() == algebra.OpLessEq {
			s.require(f.Builder().LessEq(g.Term(1), g.Term(0)))
			return
		}
	case algebra.OpLess, algebra.OpLessEq:
		form, den, err := s.expander.Expand(s.ctx, f.Builder().Sub(f.Term(0), f.Term(1)))
		if err == nil && den.Degree() == 0 && form.Degree() == 1 {
			s.rows = append(s.rows, s.row(form))
			return
		}
	}
	s.factors, s.convex = append(s.factors, f.Expr), false
}

// row returns the constraint that a linear form is at most 0.
func (s *planner) row(form poly.Poly) polytope.Row {
	content, linear := form.Sub(poly.Const(form.ConstantTerm())).Primitive()
	row := polytope.Row{
		A: slices.Repeat([]*big.Int{new(big.Int)}, len(s.index)),
		B: form.ConstantTerm().Neg().Quo(content.Abs()).Big(),
	}
	for m, c := range linear.Scale(poly.Int(int64(content.Sign()))).Terms() {
		for x := range m.Powers() {
			row.A[s.index[x]] = c.Num()
		}
	}
	return row
}

// tighten folds the rows on one coordinate into the ranges, and then shrinks
// the ranges to the least box around the rest.
func (s *planner) tighten(given []region.Range) (ranges []region.Range, feasible bool, err error) {
	ranges = slices.Clone(given)
	nonzero := func(a *big.Int) bool { return a.Sign() != 0 }
	s.rows = slices.DeleteFunc(s.rows, func(row polytope.Row) bool {
		i := slices.IndexFunc(row.A, nonzero)
		if slices.ContainsFunc(row.A[i+1:], nonzero) {
			return false
		}
		r, end := &ranges[i], new(big.Rat).Quo(row.B, new(big.Rat).SetInt(row.A[i]))
		if row.A[i].Sign() > 0 && (r.Hi == nil || end.Cmp(r.Hi) < 0) {
			r.Hi = end
		} else if row.A[i].Sign() < 0 && (r.Lo == nil || end.Cmp(r.Lo) > 0) {
			r.Lo = end
		}
		return true
	})
	bounded := true
	for _, r := range ranges {
		if r.Lo == nil || r.Hi == nil {
			bounded = false
		} else if r.Lo.Cmp(r.Hi) >= 0 {
			return nil, false, nil
		}
	}
	if len(s.rows) == 0 || bounded && len(ranges)*len(s.rows) > maxTightened {
		return ranges, true, nil
	}
	rows := slices.Clone(s.rows)
	for i, r := range ranges {
		x := poly.Variable(s.vars[i])
		if r.Lo != nil {
			rows = append(rows, s.row(poly.Const(poly.FromBig(r.Lo)).Sub(x)))
		}
		if r.Hi != nil {
			rows = append(rows, s.row(x.Sub(poly.Const(poly.FromBig(r.Hi)))))
		}
	}
	box, feasible, err := polytope.Bounds(s.ctx, len(ranges), rows)
	for i, r := range box {
		ranges[i] = region.Range(r)
	}
	return ranges, feasible, err
}

func (p *plan) addRow(row polytope.Row) {
	most, _ := row.B.Float64()
	for i, a := range slices.Backward(row.A) {
		if a.Sign() == 0 {
			continue
		}
		coef, _ := a.Float64()
		s := &p.steps[i]
		s.limits = append(s.limits, limit{p.rows, coef, most})
		most -= min(coef*s.box.lo, coef*s.box.hi)
		p.cost += 3
	}
	p.rows, p.flat = p.rows+1, false
}
