package abstraction

import (
	"context"

	"github.com/wmisdd/wmisdd/algebra"
)

// Undefined returns a skeleton that holds where e has no value, apart from a
// null set: where a divisor is zero, or a logarithm or root is not real.
//
// A branch that is not taken does not matter. Nor does an operand of and or or,
// where another one decides the result.
func (t *Table) Undefined(ctx context.Context, e algebra.Expr) (algebra.Formula, error) {
	never := t.logic.False()
	if e.Len() == 0 {
		return never, nil
	}
	if u, ok := t.undefined[e]; ok {
		return u, nil
	}
	u, err := t.Fault(ctx, e)
	if err != nil {
		return u, err
	}
	var below []algebra.Formula // by operand; nil while all are always defined
	for i := range e.Len() {
		f, err := t.Undefined(ctx, e.Arg(i))
		if err != nil {
			return f, err
		}
		if below == nil && f != never {
			below = make([]algebra.Formula, e.Len())
			for j := range below {
				below[j] = never
			}
		}
		if below != nil {
			below[i] = f
		}
	}
	if below != nil {
		inherited, err := t.inherit(ctx, e, below)
		if err != nil {
			return inherited, err
		}
		u = t.logic.Or(u, inherited)
	}
	t.undefined[e] = u
	return u, nil
}

// inherit returns where e is undefined because an operand is.
func (t *Table) inherit(ctx context.Context, e algebra.Expr, below []algebra.Formula) (algebra.Formula, error) {
	logic := t.logic
	switch op := e.Op(); op {
	case algebra.OpIf, algebra.OpIfFormula:
		condition, err := t.Skeleton(ctx, e.Formula(0))
		if err != nil {
			return condition, err
		}
		return logic.Or(below[0], logic.IfFormula(condition, below[1], below[2])), nil
	case algebra.OpAnd, algebra.OpOr:
		undecided := []algebra.Formula{logic.Or(below...)}
		for i, u := range below {
			neutral, err := t.Skeleton(ctx, e.Formula(i))
			if err != nil {
				return neutral, err
			}
			if op == algebra.OpOr {
				neutral = logic.Not(neutral)
			}
			undecided = append(undecided, logic.Or(neutral, u))
		}
		return logic.And(undecided...), nil
	}
	return logic.Or(below...), nil
}

// Fault returns a skeleton that holds where the operator at the root of e is
// given operands outside its domain.
func (t *Table) Fault(ctx context.Context, e algebra.Expr) (algebra.Formula, error) {
	src := t.source
	switch e.Op() {
	case algebra.OpDiv:
		return t.zero(ctx, e.Term(1))
	case algebra.OpLog:
		return t.Skeleton(ctx, src.LessEq(e.Term(0), src.Int(0)))
	case algebra.OpPow:
		switch whole, inverse := e.Number().IsInt(), e.Number().Sign() < 0; {
		case whole && inverse:
			return t.zero(ctx, e.Term(0))
		case inverse:
			return t.Skeleton(ctx, src.LessEq(e.Term(0), src.Int(0)))
		case !whole:
			return t.Skeleton(ctx, src.Less(e.Term(0), src.Int(0)))
		}
	}
	return t.logic.False(), nil
}
