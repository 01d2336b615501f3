package enclose

import (
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly/ball"
)

// Range returns a ball that holds every value of t on a box, working with prec
// bits. A real that is not in vars ranges over the whole line. As in a
// region.Integral, log(t) means log|t| and a fractional power t^r means |t|^r.
// Here t may also hold abs, min, max and if; both branches of an if count.
//
// The bounds come from one pass over t, so a variable that occurs twice makes
// them wider than they need be.
func Range(t algebra.Term, vars []algebra.Var, ranges []region.Range, prec uint) ball.Ball {
	box := make(map[algebra.Var]ball.Ball, len(vars))
	for i, x := range vars {
		box[x] = ball.FromBounds(ranges[i].Lo, ranges[i].Hi, prec)
	}
	values := map[algebra.Expr]ball.Ball{}
	for e := range algebra.Walk(t.Expr) {
		if e.IsFormula() {
			continue
		}
		if e.Op() != algebra.OpReal {
			values[e] = operate(e, func(i int) ball.Ball { return values[e.Arg(i)] }, prec)
		} else if x, ok := box[e.Var()]; ok {
			values[e] = x
		} else {
			values[e] = ball.FromBounds(nil, nil, prec)
		}
	}
	return values[t.Expr]
}

// operate applies the operator of e to the values of its operands.
func operate(e algebra.Expr, arg func(int) ball.Ball, prec uint) ball.Ball {
	switch e.Op() {
	case algebra.OpNumber:
		return ball.FromRat(e.Number().Big(), prec)
	case algebra.OpPi:
		return ball.Pi(prec)
	case algebra.OpAdd:
		return fold(e.Len(), arg, ball.Ball.Add)
	case algebra.OpMul:
		return fold(e.Len(), arg, ball.Ball.Mul)
	case algebra.OpDiv:
		return arg(0).Quo(arg(1))
	case algebra.OpPow:
		if e.Number().IsInt() {
			return arg(0).Pow(e.Number().Big())
		}
		return arg(0).Abs().Pow(e.Number().Big())
	case algebra.OpExp:
		return arg(0).Exp()
	case algebra.OpLog:
		return arg(0).Abs().Log()
	case algebra.OpSin:
		return arg(0).Sin()
	case algebra.OpCos:
		return arg(0).Cos()
	case algebra.OpAtan:
		return arg(0).Atan()
	case algebra.OpAbs:
		return arg(0).Abs()
	case algebra.OpMin:
		return pickEnds(arg(0), arg(1), -1, -1, prec)
	case algebra.OpMax:
		return pickEnds(arg(0), arg(1), 1, 1, prec)
	}
	return pickEnds(arg(1), arg(2), -1, 1, prec)
}

func fold(n int, arg func(int) ball.Ball, op func(x, y ball.Ball) ball.Ball) ball.Ball {
	z := arg(0)
	for i := 1; i < n; i++ {
		z = op(z, arg(i))
	}
	return z
}

// pickEnds returns the ball whose lower end is the lesser (lower = -1) or the
// greater (lower = 1) of those of x and y, and likewise for its upper end.
func pickEnds(x, y ball.Ball, lower, upper int, prec uint) ball.Ball {
	pick := func(a, b *big.Rat, want, infinite int) *big.Rat {
		switch {
		case (a == nil || b == nil) && want == infinite:
			return nil
		case a == nil || b != nil && b.Cmp(a) == want:
			return b
		}
		return a
	}
	xLo, xHi, _ := x.Bounds()
	yLo, yHi, _ := y.Bounds()
	return ball.FromBounds(pick(xLo, yLo, lower, -1), pick(xHi, yHi, upper, 1), prec)
}
