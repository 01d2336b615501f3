package abstraction

import (
	"context"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// Constant returns the value of a term without variables. It fails with
// [algebra.ErrInput] if there is none, as for log(-1).
func (t *Table) Constant(ctx context.Context, s algebra.Term) (closed.Number, error) {
	if s.Op() == algebra.OpNumber {
		return closed.FromRat(s.Number()), nil
	}
	if c, ok := t.constants[s]; ok {
		return c, nil
	}
	// Without variables, every guard is true or false, so there is one piece.
	pieces, err := t.Pieces(ctx, s)
	if err != nil {
		return closed.Number{}, err
	}
	if value := pieces[0].Value; value != s {
		return t.Constant(ctx, value)
	}
	args := make([]closed.Number, s.Len())
	for i := range args {
		if args[i], err = t.Constant(ctx, s.Term(i)); err != nil {
			return closed.Number{}, err
		}
	}
	c, err := apply(ctx, s, args)
	if err != nil {
		return c, constantError(err)
	}
	t.constants[s] = c
	return c, nil
}

// apply applies the operator of s to the values of its operands.
func apply(ctx context.Context, s algebra.Term, args []closed.Number) (closed.Number, error) {
	if ctx.Err() != nil {
		return closed.Number{}, context.Cause(ctx)
	}
	switch s.Op() {
	case algebra.OpAdd:
		return closed.Sum(args...), nil
	case algebra.OpMul:
		return product(args)
	case algebra.OpDiv:
		return args[0].Quo(args[1])
	case algebra.OpPow:
		return args[0].Pow(s.Number())
	case algebra.OpExp:
		return args[0].Exp(), nil
	case algebra.OpLog:
		return args[0].Log()
	case algebra.OpSin:
		return args[0].Sin(), nil
	case algebra.OpCos:
		return args[0].Cos(), nil
	case algebra.OpAtan:
		return args[0].Atan(), nil
	}
	return closed.Pi(), nil
}

// maxConstantLength stops repeated squaring, which doubles a constant's text each time.
const maxConstantLength = 1 << 20

func product(factors []closed.Number) (closed.Number, error) {
	result := closed.FromRat(poly.Int(1))
	for _, factor := range factors {
		if result = result.Mul(factor); len(result.String()) > maxConstantLength {
			return result, closed.ErrTooLarge
		}
	}
	return result, nil
}
