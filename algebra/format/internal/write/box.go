package write

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/hull"
	"github.com/wmisdd/wmisdd/poly"
)

// Limits on the search for a box. Past them it is only looser.
const (
	maxBoxWork   = 1_000_000
	maxBoxBits   = 1024
	boxRounds    = 4
	maxHullReals = 12
	maxHullRows  = 100
)

// A side is the lower or upper end of a real.
type side struct {
	x     algebra.Var
	upper bool
}

// A box holds the finite ends of a set: x <= box[{x, true}] and -x <= box[{x, false}].
type box map[side]poly.Rat

func (b box) tighten(s side, end poly.Rat) {
	if old, ok := b[s]; (!ok || end.Cmp(old) < 0) && end.BitLen() <= maxBoxBits {
		b[s] = end
	}
}

// A boxer finds a box around a support, from its linear atoms.
type boxer struct {
	expander algebra.Expander
	forms    map[algebra.Expr]poly.Poly // by atom; zero if it is not linear
	work     int
	// While one case of a split is searched, this atom has this value.
	assumed algebra.Expr
	value   bool
}

// supportBox returns a box that holds the support of p, but for a null set.
func supportBox(p *algebra.Problem, reals []algebra.Var) box {
	s := boxer{forms: map[algebra.Expr]poly.Poly{}}
	b, support := box{}, p.And(constraints(p)...).Expr
	s.narrowInRounds(b, support)
	if len(b) < 2*len(reals) && len(reals) <= maxHullReals {
		s.narrowByVertices(b, support, reals)
	}
	// In (c -> x < 1) and (not c -> x < 2), only a split on c bounds x.
	for atom := range algebra.Walk(support) {
		if len(b) == 2*len(reals) || s.work > maxBoxWork {
			break
		}
		if op := atom.Op(); op == algebra.OpBool || op == algebra.OpLess || op == algebra.OpLessEq {
			s.narrowByCases(b, 2, func(part box, i int) bool {
				s.assumed, s.value = atom, i == 0
				return s.narrow(part, atom, s.value) && s.narrowInRounds(part, support)
			})
		}
	}
	return b
}

func (s *boxer) narrowInRounds(b box, f algebra.Expr) bool {
	for range boxRounds {
		if !s.narrow(b, f, true) {
			return false
		}
	}
	return true
}

// narrow shrinks b around the points in it where f has the given value. It
// returns false if it finds that they are a null set.
func (s *boxer) narrow(b box, f algebra.Expr, value bool) bool {
	if s.work++; s.work > maxBoxWork {
		return true
	}
	switch op := f.Op(); {
	case f == s.assumed && value != s.value:
		return false
	case op == algebra.OpNot:
		return s.narrow(b, f.Arg(0), !value)
	case op == algebra.OpAnd && value, op == algebra.OpOr && !value:
		for arg := range f.Args() {
			if !s.narrow(b, arg, value) {
				return false
			}
		}
		return true
	case op == algebra.OpAnd, op == algebra.OpOr:
		return s.narrowByCases(b, f.Len(), func(part box, i int) bool { return s.narrow(part, f.Arg(i), value) })
	case op == algebra.OpIfFormula:
		return s.narrowByCases(b, 2, func(part box, i int) bool {
			return s.narrow(part, f.Arg(0), i == 0) && s.narrow(part, f.Arg(1+i), value)
		})
	}
	form, isLinear := s.linearForm(f, value)
	return !isLinear || s.narrowByForm(b, form)
}

// narrowByCases shrinks b to the least box that holds that of each of n cases.
func (s *boxer) narrowByCases(b box, n int, narrowCase func(part box, i int) bool) bool {
	var union box
	for i := range n {
		if s.work += len(b); s.work > maxBoxWork {
			return true
		}
		part := maps.Clone(b)
		if !narrowCase(part, i) {
			continue
		}
		if union == nil {
			union = part
		}
		for side, end := range union {
			if other, ok := part[side]; !ok {
				delete(union, side)
			} else if other.Cmp(end) > 0 {
				union[side] = other
			}
		}
	}
	maps.Copy(b, union)
	return union != nil
}

// linearForm returns a form that is at least 0 where a linear atom has the value.
func (s *boxer) linearForm(f algebra.Expr, value bool) (poly.Poly, bool) {
	if f.Op() != algebra.OpLess && f.Op() != algebra.OpLessEq {
		return poly.Poly{}, false
	}
	form, known := s.forms[f]
	if !known {
		num, den, err := s.expander.Expand(context.Background(), f.Builder().Sub(f.Term(1), f.Term(0)))
		if err == nil && den.Degree() == 0 && num.Degree() == 1 && num.BitLen() <= maxBoxBits {
			form = num
		}
		s.forms[f] = form
	}
	if !value {
		form = form.Neg()
	}
	return form, !form.IsZero()
}

// narrowByForm bounds each variable of a form by the most that the other terms
// can be. It returns false if the form is nowhere positive.
func (s *boxer) narrowByForm(b box, form poly.Poly) bool {
	type term struct {
		side side // the one that makes the term greatest
		size poly.Rat
	}
	var terms, open []term
	most := form.ConstantTerm()
	for m, c := range form.Terms() {
		for x := range m.Powers() {
			t := term{side{x, c.Sign() > 0}, c.Abs()}
			if end, ok := b[t.side]; ok {
				terms, most = append(terms, t), most.Add(t.size.Mul(end))
			} else {
				open = append(open, t)
			}
		}
	}
	if s.work += form.Len(); len(open) == 1 {
		b.tighten(side{open[0].side.x, !open[0].side.upper}, most.Quo(open[0].size))
	} else if len(open) == 0 {
		for _, t := range terms {
			b.tighten(side{t.side.x, !t.side.upper}, most.Quo(t.size).Sub(b[t.side]))
		}
	}
	return len(open) > 0 || most.Sign() > 0
}

// narrowByVertices finds the ends that only several conjuncts give together.
// The facets of the cone of the inequalities are the vertices and rays of the
// polyhedron that they cut out.
func (s *boxer) narrowByVertices(b box, support algebra.Expr, reals []algebra.Var) {
	forms := s.conjoinedForms([]poly.Poly{poly.Const(poly.Int(1))}, support)
	var rows []hull.Vector
	for _, form := range forms {
		row := []*big.Rat{form.ConstantTerm().Big()}
		for _, x := range reals {
			row = append(row, form.Derivative(x).ConstantTerm().Big())
		}
		rows = append(rows, hull.Scaled(row))
	}
	generators, lines, err := hull.Facets(context.Background(), rows)
	if err != nil {
		return
	}
	for _, line := range lines {
		generators = append(generators, line, hull.Negated(line))
	}
	for i, x := range reals {
		for _, upper := range []bool{false, true} {
			if end, ok := farthest(generators, i+1, upper); ok {
				b.tighten(side{x, upper}, end)
			}
		}
	}
}

func (s *boxer) conjoinedForms(forms []poly.Poly, f algebra.Expr) []poly.Poly {
	if s.work++; len(forms) > maxHullRows || s.work > 2*maxBoxWork {
		return forms
	}
	if f.Op() == algebra.OpAnd {
		for arg := range f.Args() {
			forms = s.conjoinedForms(forms, arg)
		}
	} else if form, ok := s.linearForm(f, true); ok {
		return append(forms, form)
	}
	return forms
}

// farthest returns the greatest value of a coordinate, or of its negation.
func farthest(generators []hull.Vector, coordinate int, upper bool) (end poly.Rat, isFinite bool) {
	var values []poly.Rat
	for _, g := range generators {
		value := poly.FromBigInt(g[coordinate])
		if !upper {
			value = value.Neg()
		}
		if g[0].Sign() > 0 {
			values = append(values, value.Quo(poly.FromBigInt(g[0])))
		} else if value.Sign() > 0 {
			return end, false
		}
	}
	if len(values) == 0 {
		return end, false
	}
	return slices.MaxFunc(values, poly.Rat.Cmp), true
}
