package enclose

import (
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// A chart maps the unit interval onto a part of the range of a real.
type chart struct {
	position expr.Term
	stretch  expr.Term // the size of its derivative
	frame    frame
}

// charts covers a range, as variable v. A tail from c to infinity is c/v.
func (s *solver) charts(v int, r region.Range) (charts []chart) {
	tail := func(start poly.Rat) {
		position := s.Div(expr.Const(start), s.Var(v))
		charts = append(charts, chart{position, s.Div(expr.Const(start.Abs()), s.Pow(s.Var(v), poly.Int(2))), unitFrame()})
	}
	lo, hi := poly.Int(-1), poly.Int(1)
	if r.Lo != nil {
		lo = poly.FromBig(r.Lo)
	}
	if r.Hi != nil {
		hi = poly.FromBig(r.Hi)
	}
	if r.Lo == nil {
		if hi.Cmp(lo) < 0 {
			lo = hi
		}
		tail(lo)
	}
	if r.Hi == nil {
		if hi.Cmp(lo) < 0 {
			hi = lo
		}
		tail(hi)
	}
	if length := hi.Sub(lo); length.Sign() > 0 {
		charts = append(charts, chart{s.Add(expr.Const(lo), s.Var(v).Scale(length)), expr.Const(length), frame{origin: lo, scale: length}})
	}
	return charts
}

// start makes the first pieces, one for each combination of charts.
func (s *solver) start() error {
	if len(s.in.Vars) > expr.MaxVars {
		return algebra.Errorf(algebra.ErrLimit, algebra.Pos{},
			"an integral with no known exact form has %d variables; the limit is %d", len(s.in.Vars), expr.MaxVars)
	}
	var choose func(chosen []chart) error
	choose = func(chosen []chart) error {
		v := len(chosen)
		if v == len(s.in.Vars) {
			return s.addFirstPiece(slices.Clone(chosen))
		}
		for _, c := range s.charts(v, s.in.Ranges[v]) {
			if err := choose(append(chosen, c)); err != nil {
				return err
			}
		}
		return nil
	}
	return choose(nil)
}

func (s *solver) addFirstPiece(charts []chart) error {
	s.Keep()
	roots := []algebra.Expr{s.in.Weight.Expr}
	for _, t := range s.in.Negative {
		roots = append(roots, t.Expr)
	}
	terms := map[algebra.Expr]expr.Term{}
	for e := range algebra.Walk(roots...) {
		if err := s.poll(); err != nil {
			return err
		}
		if e.Op() == algebra.OpReal {
			v := slices.Index(s.in.Vars, e.Var())
			if v < 0 {
				panic("enclose: a term has a real that is not integrated over")
			}
			terms[e] = s.Substitute(v, s.Var(v), nil)(charts[v].position) // makes its atoms known again
			continue
		}
		var args []expr.Term
		for arg := range e.Args() {
			args = append(args, terms[arg])
		}
		terms[e] = s.Convert(e, args)
	}
	p := &piece{weight: terms[roots[0]], charts: charts}
	for _, c := range charts {
		p.weight, p.frames = s.Mul(p.weight, c.stretch), append(p.frames, c.frame)
	}
	for _, e := range roots[1:] {
		p.cuts = append(p.cuts, s.factored(cut{term: terms[e]}))
	}
	for _, atom := range s.Doubts(p.weight) {
		if product, ok := s.Factored(s.ctx, atom); ok {
			p.weight = s.Replace(atom, product)(p.weight)
		}
	}
	s.pieces = append(s.pieces, s.settled(p)...)
	return nil
}
