package circuit

import (
	"context"
	"errors"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
)

// A use is an expression that needs a value on the support, where a skeleton holds.
type use struct {
	expr  algebra.Expr
	pos   algebra.Pos
	where algebra.Formula // the zero value means everywhere
}

func (e *Engine) checkOwner(expr algebra.Expr, pos algebra.Pos) error {
	if !expr.Valid() || expr.Builder() != e.source {
		return algebra.Errorf(algebra.ErrInput, pos, "an expression is missing, or belongs to another problem")
	}
	return nil
}

// checkNames refuses the variables that a weight or query may not mention.
func (e *Engine) checkNames(expr algebra.Expr, pos algebra.Pos) error {
	if err := e.checkOwner(expr, pos); err != nil {
		return err
	}
	for _, x := range expr.Vars() {
		name := algebra.Quote(e.source.Variable(x).Name)
		if int(x) >= len(e.variables) {
			return algebra.Errorf(algebra.ErrInput, pos, "%s was declared after the model was compiled", name)
		} else if slices.Contains(e.hidden, x) {
			return algebra.Errorf(algebra.ErrInput, pos, "%s is projected away, so only the support may mention it", name)
		}
	}
	return nil
}

// checkDefined fails if a use has no value on a region of positive volume.
func (e *Engine) checkDefined(ctx context.Context, uses []use) error {
	logic := e.table.Logic()
	for _, u := range uses {
		undefined, err := e.table.Undefined(ctx, u.expr)
		if err != nil {
			return placed(err, u.pos)
		}
		if u.where.Valid() {
			undefined = logic.And(undefined, u.where)
		}
		null, err := e.isNull(ctx, undefined)
		if errors.Is(err, ledger.ErrUndecided) {
			return algebra.Errorf(algebra.ErrLimit, u.pos, "cannot prove that this is defined on all of the support")
		} else if err != nil {
			return placed(err, u.pos)
		} else if !null {
			return algebra.Errorf(algebra.ErrInput, u.pos, "%s on a part of the support that has positive volume", e.culprit(ctx, u.expr, undefined))
		}
	}
	return nil
}

// isNull reports whether a skeleton holds only on a null subset of the support.
func (e *Engine) isNull(ctx context.Context, f algebra.Formula) (bool, error) {
	if e.space == nil || f.Op() == algebra.OpFalse {
		return true, nil
	}
	if quick := e.newEncoding(signed); quick.translate(f).Op() == algebra.OpFalse {
		return true, nil
	}
	c, err := e.build(ctx, f, nil)
	if err != nil {
		return false, err
	}
	volume, err := c.total(ctx)
	if err != nil {
		return false, err
	}
	return e.Ledger.IsZero(ctx, volume)
}

// culprit says which operator of expr fails where undefined holds.
func (e *Engine) culprit(ctx context.Context, expr algebra.Expr, undefined algebra.Formula) string {
	for sub := range algebra.Walk(expr) {
		fault, err := e.table.Fault(ctx, sub)
		if err != nil {
			break
		}
		if null, err := e.isNull(ctx, e.table.Logic().And(fault, undefined)); err != nil || null {
			continue
		}
		switch {
		case sub.Op() == algebra.OpLog:
			return "a logarithm is taken of a number that is not positive"
		case sub.Op() == algebra.OpPow && !sub.Number().IsInt():
			return "a fractional power is taken of a number that is not positive"
		}
		return "a divisor is zero"
	}
	return "this is undefined"
}
