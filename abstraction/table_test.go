package abstraction_test

import (
	"math/rand/v2"
	"testing"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// A world is a random point, at which expressions are evaluated by their definitions.
type world struct {
	table *abstraction.Table
	point []poly.Rat
}

func (w world) value(t algebra.Term) (v poly.Rat, defined bool) {
	switch t.Op() {
	case algebra.OpNumber:
		return t.Number(), true
	case algebra.OpReal:
		return w.point[t.Var()], true
	case algebra.OpIf:
		if holds, defined := w.truth(t.Formula(0)); !defined {
			return v, false
		} else if holds {
			return w.value(t.Term(1))
		}
		return w.value(t.Term(2))
	}
	if v, defined = w.value(t.Term(0)); t.Op() == algebra.OpAbs {
		return v.Abs(), defined
	}
	for i := 1; i < t.Len(); i++ {
		switch u, ok := w.value(t.Term(i)); {
		case !ok || t.Op() == algebra.OpDiv && u.IsZero():
			return v, false
		case t.Op() == algebra.OpAdd:
			v = v.Add(u)
		case t.Op() == algebra.OpMul:
			v = v.Mul(u)
		case t.Op() == algebra.OpDiv:
			v = v.Quo(u)
		case u.Cmp(v) < 0 == (t.Op() == algebra.OpMin):
			v = u
		}
	}
	return v, defined
}

// truth evaluates a formula of the source or a skeleton, in Kleene's logic.
func (w world) truth(f algebra.Formula) (holds, defined bool) {
	switch op := f.Op(); op {
	case algebra.OpTrue, algebra.OpFalse:
		return op == algebra.OpTrue, true
	case algebra.OpBool:
		p := w.table.Proposition(f.Var()).Predicate
		return p.Form.Eval(func(x poly.Var) poly.Rat { return w.point[x] }).Cmp(p.Limit) < 0, true
	case algebra.OpNot:
		holds, defined = w.truth(f.Formula(0))
		return !holds, defined
	case algebra.OpXor:
		a, okA := w.truth(f.Formula(0))
		b, okB := w.truth(f.Formula(1))
		return a != b, okA && okB
	case algebra.OpIfFormula:
		if holds, _ = w.truth(f.Formula(0)); holds {
			return w.truth(f.Formula(1))
		}
		return w.truth(f.Formula(2))
	case algebra.OpAnd, algebra.OpOr:
		defined = true
		for i := range f.Len() {
			holds, ok := w.truth(f.Formula(i))
			if ok && holds == (op == algebra.OpOr) {
				return holds, true
			}
			defined = defined && ok
		}
		return op == algebra.OpAnd, defined
	}
	a, okA := w.value(f.Term(0))
	b, okB := w.value(f.Term(1))
	sign := a.Cmp(b)
	return sign < 0 && f.Op() != algebra.OpEqual || sign == 0 && f.Op() != algebra.OpLess, okA && okB
}

type maker struct {
	*rand.Rand
	b     *algebra.Builder
	reals []algebra.Term
}

func (m maker) term(depth int) algebra.Term {
	if depth == 0 && m.IntN(3) == 0 {
		return m.b.Int(m.Int64N(4) - 1)
	} else if depth == 0 {
		return m.reals[m.IntN(len(m.reals))]
	}
	s, t := m.term(depth-1), m.term(m.IntN(depth))
	b := m.b
	return []algebra.Term{b.Add(s, t), b.Sub(t, s), b.Mul(s, t), b.Div(t, s), b.Abs(s), b.Min(s, t), b.Max(t, s), b.If(m.formula(0, 0), s, t)}[m.IntN(8)]
}

func (m maker) formula(depth, termDepth int) algebra.Formula {
	b := m.b
	if depth == 0 {
		s, t := m.term(termDepth), m.term(m.IntN(termDepth+1))
		return []algebra.Formula{b.Less(s, t), b.LessEq(s, t), b.Greater(s, t), b.Equal(s, t)}[m.IntN(4)]
	}
	f, g := m.formula(depth-1, termDepth), m.formula(0, termDepth)
	return []algebra.Formula{b.And(f, g), b.Or(f, g), b.Xor(f, g), b.Implies(f, g)}[m.IntN(4)]
}

// The points have long random fractions, so none lies on a boundary.
func TestSkeletonsKeepTruthAndDefinedness(t *testing.T) {
	undefined := 0
	for seed := range uint64(400) {
		m := maker{Rand: rand.New(rand.NewPCG(seed, 0)), b: algebra.NewBuilder()}
		for _, name := range []string{"x", "y", "z"} {
			m.reals = append(m.reals, m.b.Real(name, algebra.Term{}, algebra.Term{}))
		}
		f := m.formula(m.IntN(3), 1+m.IntN(3))
		w := world{table: abstraction.NewTable(m.b), point: make([]poly.Rat, 3)}
		skeleton, err := w.table.Skeleton(t.Context(), f)
		if err != nil {
			t.Fatalf("%v: %v", f, err)
		}
		faulty, err := w.table.Undefined(t.Context(), f.Expr)
		if err != nil {
			t.Fatalf("%v: %v", f, err)
		}
		for range 10 {
			for i := range w.point {
				w.point[i] = poly.Frac(m.Int64N(6e12)-3e12, 1e12+39)
			}
			want, defined := w.truth(f)
			got, _ := w.truth(skeleton)
			if gotFault, _ := w.truth(faulty); gotFault == defined || defined && got != want {
				t.Fatalf("%v at %v is %v, defined %v; its skeleton is %v, undefined %v", f, w.point, want, defined, got, gotFault)
			} else if gotFault {
				undefined++
			}
		}
	}
	if undefined == 0 {
		t.Error("no formula was undefined anywhere")
	}
}
