package expr

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

func (c *compiler) sum(a *Atom) int {
	// At points, the bound variable of a root changes most often, and goes first
	// to save work. On boxes it is the narrowest, and goes last to save width.
	order := slices.Collect(a.vars.All())
	if c.purpose == forPoints {
		order = slices.Concat(slices.Collect((a.vars &^ free).All()), c.order, order)
	}
	return c.horner(a.args, order)
}

// times multiplies two steps, unless the first is 1.
func (c *compiler) times(a, b int) int {
	if s := &c.steps[a]; s.op == opConst && s.number.IsOne() {
		return b
	}
	return c.binary(opMul, a, b)
}

// horner adds terms up by falling powers of the first variable in order.
func (c *compiler) horner(terms []Term, order []int) int {
	var present Vars
	for _, t := range terms {
		present |= t.monomialVars()
	}
	at := slices.IndexFunc(order, present.Has)
	if at < 0 {
		steps := make([]int, len(terms))
		for i, t := range terms {
			steps[i] = c.term(t)
		}
		return c.chain(opAdd, steps)
	}
	v := order[at]
	terms = slices.Clone(terms)
	slices.SortStableFunc(terms, func(s, t Term) int { return t.Power(v).Cmp(s.Power(v)) })
	result := -1
	for len(terms) > 0 {
		power, next := terms[0].Power(v), poly.Rat{}
		var group []Term
		for ; len(terms) > 0 && terms[0].Power(v).Equal(power); terms = terms[1:] {
			group = append(group, terms[0].withoutVar(v))
		}
		if part := c.horner(group, order[at+1:]); result < 0 {
			result = part
		} else {
			result = c.binary(opAdd, result, part)
		}
		if len(terms) > 0 {
			next = terms[0].Power(v)
		}
		if gap := power.Sub(next); !gap.IsZero() {
			result = c.times(result, c.power(c.variable(v), gap, isOdd(gap)))
		}
	}
	return result
}

// withoutVar returns t without its factor that is a power of variable v.
func (t Term) withoutVar(v int) Term {
	if i := slices.IndexFunc(t.factors, func(f factor) bool { return f.atom.kind == kindVar && f.atom.index == v }); i >= 0 {
		return t.without(i)
	}
	return t
}
