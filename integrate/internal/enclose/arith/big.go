package arith

import (
	"math/big"

	"github.com/wmisdd/wmisdd/poly/ball"
)

// A Big is a ball.Ball with the methods of a Precise.
type Big struct {
	ball ball.Ball
	prec uint
}

// BigOf returns x, for work with prec bits.
func BigOf(x ball.Ball, prec uint) Big { return Big{x, prec} }

// Ball returns the ball of x.
func (x Big) Ball() ball.Ball { return x.ball }

// Interval returns an interval that holds x.
func (x Big) Interval() Interval {
	z := Whole()
	lo, hi, _ := x.ball.Bounds()
	if lo != nil {
		z.lo = wideOf(lo, down)
	}
	if hi != nil {
		z.hi = wideOf(hi, up)
	}
	return z
}

// Mid returns the lower end of x, which is as good as any of its numbers.
func (x Big) Mid() Big {
	lo, _, finite := x.ball.Bounds()
	if !finite {
		lo = new(big.Rat)
	}
	return Big{ball.FromRat(lo, x.prec), x.prec}
}

// Widen adds to x every number that is no larger in size than one of by.
func (x Big) Widen(by Interval) Big { return x.Add(Big{by.Symmetric().Ball(x.prec), x.prec}) }

// Add returns x + y.
func (x Big) Add(y Big) Big { return Big{x.ball.Add(y.ball), max(x.prec, y.prec)} }

// Mul returns x * y.
func (x Big) Mul(y Big) Big { return Big{x.ball.Mul(y.ball), max(x.prec, y.prec)} }

// Neg returns -x.
func (x Big) Neg() Big { return Big{x.ball.Neg(), x.prec} }

// Square returns x^2.
func (x Big) Square() Big { return x.Abs().Mul(x.Abs()) }

// Inv returns 1/x.
func (x Big) Inv() Big { return Big{ball.FromRat(big.NewRat(1, 1), x.prec).Quo(x.ball), x.prec} }

// Abs returns |x|.
func (x Big) Abs() Big { return Big{x.ball.Abs(), x.prec} }

// Signum returns the signs of x.
func (x Big) Signum() Big { return Big{x.Interval().Signum().Ball(x.prec), x.prec} }

// Sqrt returns the square root of x.
func (x Big) Sqrt() Big { return Big{x.ball.Pow(big.NewRat(1, 2)), x.prec} }

// Exp returns e^x.
func (x Big) Exp() Big { return Big{x.ball.Exp(), x.prec} }

// Log returns the natural logarithm of x.
func (x Big) Log() Big { return Big{x.ball.Log(), x.prec} }

// Sin returns the sine of x.
func (x Big) Sin() Big { return Big{x.ball.Sin(), x.prec} }

// Cos returns the cosine of x.
func (x Big) Cos() Big { return Big{x.ball.Cos(), x.prec} }

// Atan returns the arctangent of x.
func (x Big) Atan() Big { return Big{x.ball.Atan(), x.prec} }
