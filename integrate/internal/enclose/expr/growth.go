package expr

import (
	"math"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/poly"
)

const (
	logPower = 64   // a logarithm is bounded by a power with this denominator
	maxDecay = 1024 // the highest power that stands for an exponential
)

// A growth is the set of functions that are a monomial, with any rational
// exponents, times a function with values in an interval. It bounds a term
// that is unbounded, or vanishes fast, towards the faces through the origin.
type growth struct {
	monomial Term // of variables, with coefficient 1
	scale    arith.Interval
}

func bounded(span arith.Interval) growth { return growth{Int(1), span} }

func (x growth) span() arith.Interval { return x.monomial.Span().Mul(x.scale) }

// Integral returns an interval that holds the integral of t over the box. It
// is finite only if the integral converges absolutely. Its ends are integrals
// of functions of one sign below and above t, so with 0 added it also holds
// the integral over any part of the box.
func (g *Graph) Integral(t Term) arith.Interval {
	x := g.growth(t, true)
	for _, f := range x.monomial.factors {
		if f.power.Add(one).Sign() <= 0 {
			return finiteOrWhole(t.Span())
		}
		x.scale = x.scale.Mul(arith.IntervalOf(f.power.Add(one).Inv()))
	}
	return finiteOrWhole(x.scale.Meet(t.Span()))
}

func finiteOrWhole(x arith.Interval) arith.Interval {
	if x.Finite() {
		return x
	}
	return arith.Whole()
}

// Divergence returns a variable v, if there is one, such that |t| is proven to
// be at least a positive constant times a monomial whose power of v is -1 or less.
func (g *Graph) Divergence(t Term) (v int, ok bool) {
	if x := g.growth(t, false); x.scale.Sign() != 0 {
		for _, f := range x.monomial.factors {
			if f.power.Add(one).Sign() <= 0 {
				return f.atom.index, true
			}
		}
	}
	return 0, false
}

// A grower computes growths. Where it has a choice, it keeps the scale finite
// if upper is set, and otherwise away from 0.
type grower struct {
	*Graph
	upper bool
	known map[*Atom]growth
}

func (g *Graph) growth(t Term, upper bool) growth {
	if t.undefined {
		return bounded(arith.Whole())
	}
	return grower{g, upper, map[*Atom]growth{}}.term(t)
}

func (g grower) term(t Term) growth {
	z := bounded(arith.IntervalOf(t.coef))
	for _, f := range t.factors {
		x := g.atom(f.atom)
		x = growth{g.Pow(x.monomial, f.power), power(x.scale, f.power, f.odd, arith.IntervalOf)}
		if g.upper && !x.scale.Finite() {
			if span := power(f.atom.span, f.power, f.odd, arith.IntervalOf); span.Finite() {
				x = bounded(span)
			}
		}
		z = g.mul(z, x)
	}
	return z
}

func (g grower) mul(x, y growth) growth {
	return growth{g.Mul(x.monomial, y.monomial), x.scale.Mul(y.scale)}
}

func (g grower) atom(a *Atom) growth {
	if a.kind == kindVar && free.Has(a.index) {
		return growth{a.Term(), arith.Point(1)}
	}
	if a.rough == 0 || a.kind == kindRoot || a.kind == kindMean {
		return bounded(a.span)
	}
	z, ok := g.known[a]
	if ok {
		return z
	}
	switch x := g.term(a.args[0]); a.kind {
	case kindSum:
		z = x
		for _, t := range a.args[1:] {
			z = g.add(z, g.term(t))
		}
	case kindExp:
		if z = g.exp(x); a.decays {
			z = bounded(arith.Point(1))
			for _, t := range g.spread(a.args[0]) {
				z = g.mul(z, g.exp(g.term(t)))
			}
		}
	case kindLog:
		z = g.log(x, a.args[0])
	default:
		z = bounded(elementary(a.kind, x.span()))
		// Neither the sine nor the arctangent is larger than its argument.
		if poles, zeros := x.monomial.polesAndZeros(); g.upper && a.kind != kindCos && poles == 0 && zeros != 0 && x.scale.Finite() {
			z = growth{x.monomial, x.scale.Symmetric()}
		}
	}
	if len(z.monomial.factors) == 0 {
		z.scale = z.scale.Meet(a.span)
	}
	g.known[a] = z
	return z
}

// add takes out the least power of each variable. What is left of each
// monomial lies between 0 and 1.
func (g grower) add(x, y growth) growth {
	common := content([]Term{x.monomial, y.monomial})
	rest := func(x growth) arith.Interval { return g.Div(x.monomial, common).Span().Mul(x.scale) }
	return growth{g.Mul(common), rest(x).Add(rest(y))}
}

// exp bounds e^x. For a monomial m >= 1 and 0 <= n <= c, m - 1 >= log(m) gives
// e^(c*m) >= e^c * m^n, and likewise e^(-c*m) <= e^-c * m^-n.
func (g grower) exp(x growth) growth {
	poles, zeros := x.monomial.polesAndZeros()
	sign := x.scale.Sign()
	if poles == 0 || zeros != 0 || sign == 0 {
		return bounded(x.span().Exp())
	}
	c, _ := x.scale.Abs().Ends()
	n := poly.Frac(int64(sign)*int64(math.Floor(16*min(c, maxDecay))), 16)
	return growth{g.Pow(x.monomial, n), x.span().Exp()}
}

// log bounds log|x|, where x is the growth of arg. For s between 0 and 1 and
// e > 0, s^e * log(s) lies between -1/(2e) and 0.
func (g grower) log(x growth, arg Term) growth {
	z := bounded(x.scale.Abs().Log())
	if !g.upper {
		return bounded(x.span().Abs().Log())
	}
	for _, f := range x.monomial.factors {
		size := arith.Between(-logPower/2, 0).Mul(arith.IntervalOf(f.power))
		z = g.add(z, growth{g.Pow(f.atom.Term(), poly.Frac(-1, logPower)), size})
	}
	// For |u| <= 1/2, |log(1 + u)| <= 2|u|.
	if arg.Span().Within(arith.Between(0.5, 1.5)) {
		u := g.term(g.Sub(arg, Int(1)))
		if poles, zeros := u.monomial.polesAndZeros(); poles == 0 && zeros != 0 {
			return growth{u.monomial, u.scale.Mul(arith.Between(0, 2))}
		}
	}
	return z
}
