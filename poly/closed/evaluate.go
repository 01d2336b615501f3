package closed

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

const (
	// guardBits pays for the rounding of a long sum.
	guardBits = 32
	// signBits is how many bits, beyond those of the numbers in it, may cancel in a
	// number before its sign is given up.
	signBits = 1 << 13
	// maxInnerBits is the most that a number inside an atom counts for, since Ball
	// and boundedSign cannot be interrupted.
	maxInnerBits = 1 << 14
)

// Ball returns an interval that holds x. It works at a higher precision where
// terms cancel, so the interval has prec accurate bits unless x is far closer to
// zero than the length of the numbers in it explains.
func (x Number) Ball(prec uint) ball.Ball {
	limit := 2*prec + 4*uint(x.height()) + 256
	for extra := uint(guardBits); ; extra *= 4 {
		b, _ := x.enclose(context.Background(), prec+extra) // only the context can fail
		if b.Accuracy() >= int(prec) || extra > limit {
			return b
		}
	}
}

// Sign returns -1, 0 or 1, proven. It fails with [ErrUndecided] if x has not
// cancelled and thousands of bits do not tell it from zero, and with the
// context's cause if that ends first. A sum of radicals is always decided.
func (x Number) Sign(ctx context.Context) (int, error) {
	if x.IsZero() {
		return 0, nil
	}
	sign := x.terms[0].coef.Sign()
	if !slices.ContainsFunc(x.terms, func(t term) bool { return t.coef.Sign() != sign || !t.hasPositiveAtoms() }) {
		return sign, nil
	}
	limit := signBits + 4*uint(x.height())
	for prec := uint(64); prec <= 2*limit || x.isSumOfRadicals(); prec *= 4 {
		b, err := x.enclose(ctx, prec)
		if err != nil {
			return 0, err
		}
		if sign, known := b.Sign(); known && sign != 0 {
			return sign, nil
		}
	}
	return 0, ErrUndecided
}

// boundedSign is Sign for the operations that take no context. Its cost is
// bounded by the size of x.
func (x Number) boundedSign() (int, error) { return x.Sign(context.Background()) }

// height returns the length of the longest number anywhere in x. Those inside
// atoms cost precision as coefficients do: take sqrt(n+1) - sqrt(n), or sin(n).
func (x Number) height() int {
	most, seen := 0, map[*atom]bool{}
	for pending := []Number{x}; len(pending) > 0; pending = pending[1:] {
		most = max(most, pending[0].bitLen())
		for _, t := range pending[0].terms {
			for _, p := range t.powers {
				most = max(most, p.exponent.BitLen())
				if p.base != nil {
					most = max(most, p.base.BitLen())
				} else if !seen[p.atom] {
					seen[p.atom], pending = true, append(pending, p.arg)
				}
			}
		}
	}
	return max(x.bitLen(), min(most, maxInnerBits))
}

func (x Number) isSumOfRadicals() bool {
	return !slices.ContainsFunc(x.terms, func(t term) bool {
		return slices.ContainsFunc(t.powers, func(p power) bool { return p.kind != kindRadical })
	})
}

func (x Number) enclose(ctx context.Context, prec uint) (ball.Ball, error) {
	e := evaluator{ctx: ctx, prec: prec, known: map[powerKey]ball.Ball{}}
	b := e.number(x)
	return b, context.Cause(ctx)
}

// An evaluator encloses each power once, at one precision.
type evaluator struct {
	ctx   context.Context
	prec  uint
	known map[powerKey]ball.Ball
}

type powerKey struct {
	kind           kind
	text, exponent string
}

func (e *evaluator) number(x Number) ball.Ball {
	var sum ball.Ball
	for _, t := range x.terms {
		if e.ctx.Err() != nil {
			return ball.FromBounds(nil, nil, e.prec)
		}
		product := ball.FromRat(t.coef.Big(), e.prec)
		for _, p := range t.powers {
			product = product.Mul(e.power(p))
		}
		sum = sum.Add(product)
	}
	return sum
}

func (e *evaluator) power(p power) ball.Ball {
	key := powerKey{p.kind, p.text, p.exponent.String()}
	b, ok := e.known[key]
	switch {
	case ok:
		return b
	case p.exponent.IsOne():
		b = e.atom(p.atom)
	case p.kind == kindExp:
		b = e.number(p.arg.scale(p.exponent)).Exp()
	default:
		b = e.power(power{p.atom, poly.Int(1)}).Pow(p.exponent.Big())
	}
	e.known[key] = b
	return b
}

func (e *evaluator) atom(a *atom) ball.Ball {
	arg := a.arg
	if a.base != nil {
		arg = FromRat(poly.FromBigInt(a.base))
	}
	b := e.number(arg)
	switch a.kind {
	case kindPi:
		return ball.Pi(e.prec)
	case kindLogInteger, kindLog:
		return b.Log()
	case kindAtan:
		return b.Atan()
	case kindExp:
		return b.Exp()
	case kindSin:
		return b.Sin()
	case kindCos:
		return b.Cos()
	}
	return b
}
