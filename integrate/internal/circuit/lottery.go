package circuit

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// allowsLottery reports whether the signed terms of a lottery are safe for t. In
// the bounded mode they are for a piecewise polynomial on a finite box.
func (c *encoding) allowsLottery(t algebra.Term) bool {
	if c.mode != bounded || c.options.Plain {
		return c.mode == signed
	}
	return c.isTame(t)
}

// isTame reports whether t is a piecewise polynomial of reals with finite ranges.
func (e *Engine) isTame(t algebra.Term) bool {
	for x := range algebra.Walk(t.Expr) {
		switch op := x.Op(); {
		case x.IsConstant():
		case op == algebra.OpDiv && !x.Term(1).IsConstant(),
			op == algebra.OpPow && (!x.Number().IsInt() || x.Number().Sign() < 0),
			op == algebra.OpExp, op == algebra.OpLog, op == algebra.OpSin, op == algebra.OpCos, op == algebra.OpAtan,
			op == algebra.OpReal && !e.space.Box[x.Var()].Finite():
			return false
		}
	}
	return true
}

// isWide reports whether t, as one polynomial, would tie too many reals together.
// A small problem is dense anyway.
func (c *encoding) isWide(t algebra.Term) bool {
	const smallProblem = 10
	return c.reals > smallProblem && len(c.realsIn(t)) > maxNarrow
}

// opens reports whether a lottery can follow the operator of t.
func opens(t algebra.Term) bool {
	const maxPower = 4
	switch t.Op() {
	case algebra.OpDiv:
		return t.Term(1).IsConstant() && !t.Term(1).IsPiecewise()
	case algebra.OpPow:
		n, whole := t.Number().Int64()
		return whole && 0 < n && n <= maxPower
	}
	return t.Op() == algebra.OpAdd || t.Op() == algebra.OpMul
}

// maxLeaves stops a weight whose shared subterms unfold exponentially.
const maxLeaves = 1 << 17

// lottery returns a formula that, over new coins, holds with probability t. The
// identity is one of polynomials, so t need not lie between 0 and 1. The formula
// is no larger than t: a product is a conjunction over independent coins, and a
// sum picks one of its terms. Formulas in done share coins, so no two of them may
// be conjoined.
func (c *encoding) lottery(ctx context.Context, t algebra.Term, done map[algebra.Term]algebra.Formula) (f algebra.Formula, err error) {
	if f, ok := done[t]; ok {
		return f, nil
	}
	if ctx.Err() != nil {
		return f, context.Cause(ctx)
	} else if len(c.leaves)-c.leavesBefore > maxLeaves {
		return f, algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the weight has more than %d pieces", maxLeaves)
	}
	src := c.source
	switch op := t.Op(); {
	case !t.IsPiecewise() && (!c.isWide(t) || !opens(t)):
		var p poly.Poly
		p, err = c.polynomial(ctx, t)
		f = c.parameter(p)
	case op == algebra.OpIf:
		f, err = c.branchLottery(ctx, t, done)
	case op == algebra.OpPow && opens(t):
		n, _ := t.Number().Int64()
		f, err = c.lottery(ctx, src.Mul(slices.Repeat([]algebra.Term{t.Term(0)}, int(n))...), done)
	case op == algebra.OpDiv && opens(t):
		f, err = c.lottery(ctx, src.Mul(t.Term(0), src.Div(src.Int(1), t.Term(1))), done)
	case op == algebra.OpMul:
		var all []algebra.Formula
		for _, operand := range c.operands(t, src.Mul) {
			if f, err = c.lottery(ctx, operand, map[algebra.Term]algebra.Formula{}); err != nil {
				return f, err
			}
			all = append(all, f)
		}
		f = c.b.And(all...)
	case op == algebra.OpAdd:
		f, err = c.sumLottery(ctx, c.operands(t, src.Add), done)
	default:
		f, err = c.pieceLottery(ctx, t, done)
	}
	if err == nil {
		done[t] = f
	}
	return f, err
}

func (c *encoding) branchLottery(ctx context.Context, t algebra.Term, done map[algebra.Term]algebra.Formula) (algebra.Formula, error) {
	condition, err := c.table.Skeleton(ctx, t.Formula(0))
	if err != nil {
		return condition, err
	}
	condition = c.translate(condition)
	branches := [2]algebra.Formula{c.b.False(), c.b.False()}
	for i, never := range [2]algebra.Op{algebra.OpFalse, algebra.OpTrue} {
		if condition.Op() != never {
			if branches[i], err = c.lottery(ctx, t.Term(i+1), done); err != nil {
				return condition, err
			}
		}
	}
	switch {
	case branches[1].Op() == algebra.OpFalse:
		return c.b.And(condition, branches[0]), nil
	case branches[0].Op() == algebra.OpFalse:
		return c.b.And(c.b.Not(condition), branches[1]), nil
	}
	return c.b.IfFormula(condition, branches[0], branches[1]), nil
}

// sumLottery picks each of n terms with probability 1/n, and multiplies by n.
func (c *encoding) sumLottery(ctx context.Context, terms []algebra.Term, done map[algebra.Term]algebra.Formula) (f algebra.Formula, err error) {
	for i, t := range slices.Backward(terms) {
		g, err := c.lottery(ctx, t, done)
		if err != nil {
			return g, err
		}
		if left := int64(len(terms) - i); left > 1 {
			g = c.b.IfFormula(c.coin(kindBoolean, poly.Const(poly.Frac(1, left))), g, f)
		}
		f = g
	}
	return c.b.And(f, c.parameter(poly.Const(poly.Int(int64(len(terms)))))), nil
}

func (c *encoding) pieceLottery(ctx context.Context, t algebra.Term, done map[algebra.Term]algebra.Formula) (algebra.Formula, error) {
	pieces, err := c.table.Pieces(ctx, t)
	var branches []algebra.Formula
	for _, piece := range pieces {
		if guard := c.translate(piece.Guard); guard.Op() != algebra.OpFalse {
			f, err := c.lottery(ctx, piece.Value, done)
			if err != nil {
				return f, err
			}
			branches = append(branches, c.b.And(guard, f))
		}
	}
	return c.b.Or(branches...), err
}

// operands returns those of t that have cases, and the others joined into one
// unless that would be wide.
func (c *encoding) operands(t algebra.Term, join func(...algebra.Term) algebra.Term) []algebra.Term {
	var with, without []algebra.Term
	for i := range t.Len() {
		if t.Term(i).IsPiecewise() {
			with = append(with, t.Term(i))
		} else {
			without = append(without, t.Term(i))
		}
	}
	if len(without) > 0 && !c.isWide(join(without...)) {
		return append(with, join(without...))
	}
	return append(with, without...)
}
