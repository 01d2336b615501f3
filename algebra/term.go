package algebra

import (
	"math/big"

	"github.com/wmisdd/wmisdd/poly"
)

// foldBits caps the numbers that a constructor will compute, so that building
// an expression takes bounded time whatever it says. Longer ones stay unfolded.
const foldBits = 1 << 14

// Int returns the constant n.
func (b *Builder) Int(n int64) Term { return b.Number(poly.Int(n)) }

// Frac returns the constant num/den.
func (b *Builder) Frac(num, den int64) Term { return b.Div(b.Int(num), b.Int(den)) }

// Rat returns the constant r.
func (b *Builder) Rat(r *big.Rat) Term { return b.Number(poly.FromBig(r)) }

// Number returns the constant r.
func (b *Builder) Number(r poly.Rat) Term { return Term{b.intern(OpNumber, r)} }

// Pi returns the constant pi.
func (b *Builder) Pi() Term { return Term{b.apply(OpPi)} }

// Add returns the sum of ts, which is 0 if there are none.
func (b *Builder) Add(ts ...Term) Term { return b.combine(OpAdd, poly.Rat{}, poly.Rat.Add, ts) }

// Mul returns the product of ts, which is 1 if there are none.
func (b *Builder) Mul(ts ...Term) Term { return b.combine(OpMul, poly.Int(1), poly.Rat.Mul, ts) }

// combine folds the numbers among ts into the place of the first.
func (b *Builder) combine(op Op, neutral poly.Rat, fold func(x, y poly.Rat) poly.Rat, ts []Term) Term {
	var room [8]Expr
	args, constant, place := room[:0], neutral, -1
	for _, t := range ts {
		b.own(t.Expr)
		if t.Op() != OpNumber || constant.BitLen()+t.Number().BitLen() > foldBits {
			args = append(args, t.Expr)
			continue
		}
		if constant = fold(constant, t.Number()); place < 0 {
			place, args = len(args), append(args, t.Expr)
		}
	}
	if place >= 0 && constant.Equal(neutral) {
		args = append(args[:place], args[place+1:]...)
	} else if place >= 0 && !constant.Equal(args[place].Number()) {
		args[place] = b.Number(constant).Expr
	}
	switch len(args) {
	case 0:
		return b.Number(neutral)
	case 1:
		return Term{args[0]}
	}
	return Term{b.apply(op, args...)}
}

// Neg returns -t.
func (b *Builder) Neg(t Term) Term {
	if b.own(t.Expr); t.Op() == OpNumber {
		return b.Number(t.Number().Neg())
	}
	if t.Op() != OpMul || t.Arg(0).Op() != OpNumber {
		return b.Mul(b.Int(-1), t)
	}
	factors := terms(t.node.args)
	factors[0] = b.Neg(factors[0])
	return b.Mul(factors...)
}

// Sub returns s - t.
func (b *Builder) Sub(s, t Term) Term { return b.Add(s, b.Neg(t)) }

// Div returns s / t.
func (b *Builder) Div(s, t Term) Term {
	b.own(s.Expr)
	if b.own(t.Expr); t.Op() == OpNumber && !t.Number().IsZero() {
		if t.Number().IsOne() {
			return s
		}
		if s.Op() == OpNumber && min(s.Number().BitLen(), t.Number().BitLen()) <= foldBits {
			return b.Number(s.Number().Quo(t.Number()))
		}
	}
	return Term{b.apply(OpDiv, s.Expr, t.Expr)}
}

// Pow returns t to a rational power. The power 0 is 1 everywhere. A power that
// is not an integer is undefined where t is negative.
func (b *Builder) Pow(t Term, exponent poly.Rat) Term {
	b.own(t.Expr)
	switch n, whole := exponent.Int64(); {
	case exponent.IsZero():
		return b.Int(1)
	case exponent.IsOne():
		return t
	case t.Op() != OpNumber:
	case t.Number().IsOne(), t.Number().IsZero() && exponent.Sign() > 0:
		return t
	case whole && !t.Number().IsZero() && max(n, -n) <= int64(foldBits/t.Number().BitLen()):
		return b.Number(t.Number().Pow(int(n)))
	}
	return Term{b.intern(OpPow, exponent, t.Expr)}
}

// Sqrt returns t to the power 1/2.
func (b *Builder) Sqrt(t Term) Term { return b.Pow(t, poly.Frac(1, 2)) }

// Exp returns e to the power t.
func (b *Builder) Exp(t Term) Term { return b.function(OpExp, t, 0, 1) }

// Log returns the natural logarithm of t, which is undefined unless t is positive.
func (b *Builder) Log(t Term) Term { return b.function(OpLog, t, 1, 0) }

// Sin returns the sine of t.
func (b *Builder) Sin(t Term) Term { return b.function(OpSin, t, 0, 0) }

// Cos returns the cosine of t.
func (b *Builder) Cos(t Term) Term { return b.function(OpCos, t, 0, 1) }

// Atan returns the arctangent of t.
func (b *Builder) Atan(t Term) Term { return b.function(OpAtan, t, 0, 0) }

// function applies op, whose only rational value at a rational is value at arg.
func (b *Builder) function(op Op, t Term, arg, value int64) Term {
	if b.own(t.Expr); t.Op() == OpNumber && t.Number().Equal(poly.Int(arg)) {
		return b.Int(value)
	}
	return Term{b.apply(op, t.Expr)}
}

// Abs returns the magnitude of t.
func (b *Builder) Abs(t Term) Term {
	if b.own(t.Expr); t.Op() == OpNumber {
		return b.Number(t.Number().Abs())
	}
	return Term{b.apply(OpAbs, t.Expr)}
}

// Min returns the least of its arguments.
func (b *Builder) Min(t Term, more ...Term) Term { return b.extreme(OpMin, t, more) }

// Max returns the greatest of its arguments.
func (b *Builder) Max(t Term, more ...Term) Term { return b.extreme(OpMax, t, more) }

func (b *Builder) extreme(op Op, s Term, more []Term) Term {
	b.own(s.Expr)
	for _, t := range more {
		b.own(t.Expr)
		if s.Op() == OpNumber && t.Op() == OpNumber {
			if (t.Number().Cmp(s.Number()) < 0) == (op == OpMin) {
				s = t
			}
		} else if s != t {
			s = Term{b.apply(op, s.Expr, t.Expr)}
		}
	}
	return s
}

// If returns the term that is then where c holds and otherwise elsewhere.
func (b *Builder) If(c Formula, then, otherwise Term) Term {
	return Term{b.choose(OpIf, c, then.Expr, otherwise.Expr)}
}

func (b *Builder) choose(op Op, c Formula, then, otherwise Expr) Expr {
	b.own(c.Expr)
	b.own(then)
	b.own(otherwise)
	switch {
	case c.Op() == OpTrue || then == otherwise:
		return then
	case c.Op() == OpFalse:
		return otherwise
	}
	return b.apply(op, c.Expr, then, otherwise)
}

// Poly returns p as a term. Its variables must be reals of b.
func (b *Builder) Poly(p poly.Poly) Term {
	var sum []Term
	for m, c := range p.Terms() {
		product := []Term{b.Number(c)}
		for x, k := range m.Powers() {
			product = append(product, b.Pow(Term{b.Var(x)}, poly.Int(int64(k))))
		}
		sum = append(sum, b.Mul(product...))
	}
	return b.Add(sum...)
}

func terms(args []Expr) []Term {
	ts := make([]Term, len(args))
	for i, arg := range args {
		ts[i] = Term{arg}
	}
	return ts
}
