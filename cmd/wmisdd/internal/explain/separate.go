package explain

import (
	"context"
	"fmt"
	"slices"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// A bound confines a real from one side, by a term in those that come after it.
type bound struct {
	real  algebra.Term
	upper bool
	value algebra.Term
}

func (b bound) negated() bound { return bound{b.real, !b.upper, b.value} }

func (b bound) formula() algebra.Formula {
	if b.upper {
		return b.real.Builder().Less(b.real, b.value)
	}
	return b.real.Builder().Less(b.value, b.real)
}

// order returns all the reals, the innermost first. That is the order of their
// declarations, unless another leaves more predicates separable.
func (s *skeleton) order() []algebra.Var {
	var declared []algebra.Var
	for x, v := range s.source.Variables() {
		if v.Real {
			declared = append(declared, algebra.Var(x))
		}
	}
	atoms := s.negatives()
	stuck := func(order []algebra.Var) (count int) {
		rank := ranks(order)
		for _, p := range atoms {
			if _, ok := s.leading(p, rank); !ok {
				count++
			}
		}
		return count
	}
	if stuck(declared) == 0 {
		return declared
	}
	chosen := slices.DeleteFunc(abstraction.Order(atoms), func(x poly.Var) bool { return !slices.Contains(declared, x) })
	chosen = append(chosen, slices.DeleteFunc(slices.Clone(declared), func(x poly.Var) bool { return slices.Contains(chosen, x) })...)
	if stuck(chosen) < stuck(declared) {
		return chosen
	}
	return declared
}

func ranks(order []algebra.Var) map[algebra.Var]int {
	rank := map[algebra.Var]int{}
	for i, x := range order {
		rank[x] = i
	}
	return rank
}

// leading returns the leading real of p < 0, and whether the atom is separable in it.
func (s *skeleton) leading(p poly.Poly, rank map[algebra.Var]int) (algebra.Var, bool) {
	x := slices.MinFunc(s.table.Reals(p), func(x, y poly.Var) int { return rank[x] - rank[y] })
	for _, v := range p.Vars() {
		if v != x && slices.Contains(s.table.Reals(poly.Variable(v)), x) {
			return x, false // it is under a function
		}
	}
	return x, p.DegreeIn(x) == 1
}

// rewrite gives each predicate its bound, or else its sign cases, whose new
// predicates it rewrites in turn. Those have fewer reals, so that ends.
func (s *skeleton) rewrite(ctx context.Context, order []algebra.Var) error {
	src, rank := s.source, ranks(order)
	for i := 0; i < len(s.propositions); i++ {
		p := s.propositions[i]
		if ctx.Err() != nil {
			return context.Cause(ctx)
		} else if p.negative.IsZero() {
			continue
		}
		x, ok := s.leading(p.negative, rank)
		if !ok {
			continue
		}
		cases, err := abstraction.Separate(ctx, p.negative, x)
		if err != nil {
			return err
		}
		value := cases[0].Bound.Value
		b := bound{algebra.Term{Expr: src.Var(x)}, cases[0].Bound.Upper, src.Div(s.table.Term(value.Num()), s.table.Term(value.Denom()))}
		if len(cases) == 1 {
			p.bound = &b
			continue
		}
		// The divisor is written with a positive leading coefficient, and its
		// positive side comes first.
		scale, primitive := cases[0].Negative[0].Primitive()
		if scale.Sign() > 0 {
			b = b.negated()
		}
		divisor, zero := s.table.Term(primitive), src.Int(0)
		positive, err := s.translate(ctx, src.Less(zero, divisor))
		if err != nil {
			return err
		}
		holds := s.declarePredicate(&proposition{meaning: b.formula(), bound: &b})
		p.replacement = s.logic.IfFormula(positive, holds, s.logic.Not(holds))
		p.cases = fmt.Sprintf("(%v -> %v) and (%v -> %v)", src.Less(zero, divisor), b.formula(), src.Less(divisor, zero), b.negated().formula())
	}
	return nil
}
