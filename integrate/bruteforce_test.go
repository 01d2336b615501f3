package integrate_test

import (
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// bruteForce integrates the weight times t where f holds, by the definition and
// with no part of the solver. The problem's ranges must be whole numbers, and its
// atoms x < k or x - y < k for whole k. Such atoms are constant on each simplex
// 0 < u1 < ... < un < 1 of each unit cube, where u is x less its corner, and there
// the integral of the product of ui^ai is the product of 1/(a1 + ... + ai + i).
func bruteForce(p *algebra.Problem, f algebra.Formula, t algebra.Term) *big.Rat {
	variables := p.Variables()
	at := &simplex{corner: make([]int64, len(variables)), rank: make([]int, len(variables))}
	var total poly.Rat
	var place func(x int, order []int)
	place = func(x int, order []int) {
		switch {
		case x == len(variables):
			total = total.Add(at.integrate(p, f, t, order))
		case !variables[x].Real:
			for at.corner[x] = 0; at.corner[x] < 2; at.corner[x]++ {
				place(x+1, order)
			}
		default:
			lo, _ := variables[x].Lo.Number().Int64()
			hi, _ := variables[x].Hi.Number().Int64()
			for at.corner[x] = lo; at.corner[x] < hi; at.corner[x]++ {
				for i := range len(order) + 1 {
					place(x+1, slices.Insert(slices.Clone(order), i, x))
				}
			}
		}
	}
	place(0, nil)
	return total.Big()
}

type simplex struct {
	corner []int64 // or a Boolean's value
	rank   []int
	size   int
}

func (s *simplex) integrate(p *algebra.Problem, f algebra.Formula, t algebra.Term, order []int) (sum poly.Rat) {
	s.size = len(order)
	for i, x := range order {
		s.rank[x] = i
	}
	if !s.holds(f) || slices.ContainsFunc(p.Support, func(c algebra.Constraint) bool { return !s.holds(c.Formula) }) {
		return sum
	}
	weight := s.value(t)
	for _, w := range p.Weights {
		weight = weight.Mul(s.value(w.Term))
	}
	for m, c := range weight.Terms() {
		degree := 0
		for i := range order {
			degree += m.Exponent(poly.Var(i)) + 1
			c = c.Quo(poly.Int(int64(degree)))
		}
		sum = sum.Add(c)
	}
	return sum
}

// sign returns that of a polynomial at the centre.
func (s *simplex) sign(p poly.Poly) int {
	return p.Eval(func(u poly.Var) poly.Rat { return poly.Frac(int64(u)+1, int64(s.size)+1) }).Sign()
}

func (s *simplex) value(t algebra.Term) poly.Poly {
	switch t.Op() {
	case algebra.OpNumber:
		return poly.Const(t.Number())
	case algebra.OpReal:
		return poly.Variable(poly.Var(s.rank[t.Var()])).Add(poly.Const(poly.Int(s.corner[t.Var()])))
	case algebra.OpIf:
		if s.holds(t.Formula(0)) {
			return s.value(t.Term(1))
		}
		return s.value(t.Term(2))
	}
	v := s.value(t.Term(0))
	if n, _ := t.Number().Int64(); t.Op() == algebra.OpPow {
		return v.Pow(int(n))
	} else if t.Op() == algebra.OpAbs && s.sign(v) < 0 {
		return v.Neg()
	}
	for i := 1; i < t.Len(); i++ {
		switch w := s.value(t.Term(i)); {
		case t.Op() == algebra.OpAdd:
			v = v.Add(w)
		case t.Op() == algebra.OpMul:
			v = v.Mul(w)
		case t.Op() == algebra.OpDiv:
			v = v.Scale(w.ConstantTerm().Inv())
		case s.sign(w.Sub(v)) < 0 == (t.Op() == algebra.OpMin):
			v = w
		}
	}
	return v
}

func (s *simplex) holds(f algebra.Formula) bool {
	switch op := f.Op(); op {
	case algebra.OpTrue, algebra.OpFalse:
		return op == algebra.OpTrue
	case algebra.OpBool:
		return s.corner[f.Var()] == 1
	case algebra.OpNot:
		return !s.holds(f.Formula(0))
	case algebra.OpXor:
		return s.holds(f.Formula(0)) != s.holds(f.Formula(1))
	case algebra.OpIfFormula:
		if s.holds(f.Formula(0)) {
			return s.holds(f.Formula(1))
		}
		return s.holds(f.Formula(2))
	case algebra.OpAnd, algebra.OpOr:
		for i := range f.Len() {
			if s.holds(f.Formula(i)) == (op == algebra.OpOr) {
				return op == algebra.OpOr
			}
		}
		return op == algebra.OpAnd
	}
	sign := s.sign(s.value(f.Term(0)).Sub(s.value(f.Term(1))))
	return sign < 0 && f.Op() != algebra.OpEqual || sign == 0 && f.Op() != algebra.OpLess
}
