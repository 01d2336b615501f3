package expr

import (
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/poly"
)

func unitInterval() arith.Interval { return arith.Between(0, 1) }

// Span returns an interval that holds the values of t on the unit box.
func (t Term) Span() arith.Interval {
	if t.undefined {
		return arith.Whole()
	}
	span := arith.IntervalOf(t.coef)
	for _, f := range t.factors {
		span = span.Mul(power(f.atom.span, f.power, f.odd, arith.IntervalOf))
	}
	return span
}

// spanOf bounds a from the spans of its arguments.
func (g *Graph) spanOf(a *Atom) arith.Interval {
	switch a.kind {
	case kindVar, kindRoot:
		return unitInterval()
	case kindNumber:
		return arith.IntervalOf(a.number)
	case kindPi:
		return arith.Pi().Interval()
	case kindMean:
		return a.args[1].Span().Meet(a.args[0].Span())
	case kindSum:
		var span arith.Interval
		for _, t := range a.args {
			span = span.Add(t.Span())
			g.Work += 5 * int64(1+len(t.factors))
		}
		return span
	}
	g.Work += 2 * functionWork
	return elementary(a.kind, a.args[0].Span())
}

// elementary applies the function of an atom of kind k.
func elementary[T arith.Number[T]](k kind, x T) T {
	switch k {
	case kindExp:
		return x.Exp()
	case kindLog:
		return x.Abs().Log()
	case kindSin:
		return x.Sin()
	case kindCos:
		return x.Cos()
	}
	return x.Atan()
}

// power returns |x|^r, times the sign of x if odd is set.
func power[T arith.Number[T]](x T, r poly.Rat, odd bool, constant func(poly.Rat) T) T {
	num, den, small := r.Frac64()
	if small && den == 1 && num != 0 && (num&1 != 0) == odd {
		return integerPower(x, num)
	}
	var size T
	switch {
	case r.IsZero():
		size = constant(one)
	case small && den == 1:
		size = integerPower(x.Abs(), num)
	case small && den == 2:
		size = integerPower(x.Abs().Sqrt(), num)
	default:
		size = x.Abs().Log().Mul(constant(r)).Exp()
	}
	if odd {
		return size.Mul(x.Signum())
	}
	return size
}

func integerPower[T arith.Number[T]](x T, n int64) T {
	switch {
	case n == 1:
		return x
	case n == -1:
		return x.Inv()
	case n&1 == 0:
		return integerPower(x.Square(), n/2)
	case n < 0:
		return integerPower(x, -n).Inv()
	}
	return integerPower(x, n-1).Mul(x)
}
