package expr

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

func (g *Graph) function(k kind, arg Term) Term {
	if arg.undefined {
		return undefined
	}
	return g.intern(Atom{kind: k, args: []Term{arg}}).Term()
}

// Exp returns e^t.
func (g *Graph) Exp(t Term) Term {
	if t.IsZero() {
		return Int(1)
	}
	return g.function(kindExp, t)
}

// Log returns log|t|.
func (g *Graph) Log(t Term) Term {
	if t.IsZero() {
		return undefined
	}
	if i := slices.IndexFunc(t.factors, func(f factor) bool { return f.atom.kind == kindExp }); i >= 0 {
		return g.Add(t.factors[i].atom.args[0], g.Log(t.without(i)))
	}
	if t.coef = t.coef.Abs(); len(t.factors) == 0 && t.coef.IsOne() {
		return Term{}
	}
	return g.function(kindLog, t)
}

// Sin returns the sine of t.
func (g *Graph) Sin(t Term) Term { return g.wave(t, 0) }

// Cos returns the cosine of t.
func (g *Graph) Cos(t Term) Term { return g.wave(t, 1) }

// wave returns sin(t + quarters*pi/2). It takes multiples of pi/2 out of t, so
// that the zeros and peaks of the wave are exact.
func (g *Graph) wave(t Term, quarters int64) Term {
	terms := t.summands()
	for i, s := range terms {
		if len(s.factors) != 1 || s.factors[0].atom.kind != kindPi || !s.factors[0].power.IsOne() {
			continue
		}
		if n, ok := s.coef.Mul(poly.Int(2)).Int64(); ok {
			quarters, t = quarters+n&3, g.Add(slices.Delete(terms, i, i+1)...)
			break
		}
	}
	if t.coef.Sign() < 0 {
		quarters, t = 2-quarters, t.Neg()
	}
	value := Int(quarters & 1)
	if !t.IsZero() {
		value = g.function(kindSin+kind(quarters&1), t)
	}
	if quarters&2 != 0 {
		return value.Neg()
	}
	return value
}

// Atan returns the arctangent of t.
func (g *Graph) Atan(t Term) Term {
	if t.IsZero() {
		return t
	}
	if t.coef.Sign() < 0 {
		return g.Atan(t.Neg()).Neg()
	}
	if r, ok := t.Rat(); ok && r.IsOne() {
		return g.Pi().Scale(poly.Frac(1, 4))
	}
	// At a pole of t, the reflection is the analytic form.
	if poles, zeros := t.polesAndZeros(); poles != 0 && zeros == 0 {
		if span := t.Span(); span.Sign() != 0 {
			return g.Sub(g.Pi().Scale(poly.Frac(int64(span.Sign()), 2)), g.Atan(g.Div(Int(1), t)))
		}
	}
	return g.function(kindAtan, t)
}

// polesAndZeros returns the variables that are factors of t, by the sign of their powers.
func (t Term) polesAndZeros() (poles, zeros Vars) {
	for v := range t.monomialVars().All() {
		if t.Power(v).Sign() < 0 {
			poles |= Only(v)
		} else {
			zeros |= Only(v)
		}
	}
	return poles, zeros
}

// Root returns the value of variable v, between 0 and 1, at which t is 0. The
// derivative of t in v must be positive there. The root is defined at those
// values of the other variables for which t changes sign.
func (g *Graph) Root(t Term, v int) Term {
	z, ok := fresh(kindRoot, t)
	if !ok {
		return undefined
	}
	return g.root(g.Substitute(v, g.Var(z), nil)(t), z)
}

func (g *Graph) root(body Term, z int) Term {
	if body.undefined || !body.Vars().Has(z) {
		return undefined
	}
	if g.Degree(body, z) == 1 {
		return g.Div(g.At(body, z, 0), g.Derivative(body, z)).Neg()
	}
	for end := range int64(2) {
		if g.At(body, z, end).IsZero() {
			return Int(end)
		}
	}
	body.coef = poly.Int(int64(body.coef.Sign()))
	count := g.count
	a := g.intern(Atom{kind: kindRoot, index: z, args: []Term{body}})
	if a.id > count {
		g.studyRoot(a)
	}
	return a.Term()
}

// studyRoot fills in what is known of a new root.
func (g *Graph) studyRoot(a *Atom) {
	body, z := a.args[0], a.index
	if g.Degree(body, z) == 2 {
		// At the root, the derivative is the square root of the discriminant. It
		// is also positive at 0, so this form of the solution does not cancel.
		slope := g.Derivative(body, z)
		b, c := g.At(slope, z, 0), g.At(body, z, 0)
		discriminant := g.Sub(g.Mul(b, b), g.Mul(Int(2), g.Derivative(slope, z), c))
		a.formula = g.Div(c.Scale(poly.Int(-2)), g.Add(b, g.Pow(discriminant, poly.Frac(1, 2))))
	}
	if !a.Closed() {
		return
	}
	whole := uniform(0, 1)
	a.span = a.span.Meet(g.newProbe(a.Term()).over(&whole))
	if _, open := g.Substitute(z, a.Term(), nil)(body).Signs(); len(open) == 1 && open[0].Atom.kind == kindSum {
		if sum := open[0].Atom; sum.id > a.id {
			a.residual, sum.null = sum, true
		}
	}
}

// CompareRoots returns a term with the sign of s - t, if both are roots: the
// equation of t, at s.
func (g *Graph) CompareRoots(s, t Term) (Term, bool) {
	isRoot := func(t Term) bool {
		a, c, ok := t.Sole()
		return ok && c.IsOne() && a.kind == kindRoot
	}
	if !isRoot(s) || !isRoot(t) {
		return s, false
	}
	root := t.factors[0].atom
	return g.Substitute(root.index, s, nil)(root.args[0]), true
}

// Slope returns the mean of the derivative of t in v, over the segment on which
// v runs from start to start+step. The caller supplies rise, by how much t
// grows along it. Unlike rise/step, the result stays smooth where step is 0.
func (g *Graph) Slope(t Term, v int, start, step, rise Term) Term {
	theta, ok := fresh(kindMean, t, start, step)
	if !ok {
		return undefined
	}
	along := g.Substitute(v, g.Add(start, g.Mul(g.Var(theta), step)), nil)
	return g.mean(g.Div(rise, step), along(g.Derivative(t, v)), theta)
}

// mean returns the mean of integrand over theta, which is known to equal exact.
func (g *Graph) mean(exact, integrand Term, theta int) Term {
	if integrand.undefined {
		return undefined
	}
	// Factors that are free of theta go outside, where the normal form sees them.
	inside, outside := Term{coef: one}, Term{coef: integrand.coef}
	for _, f := range integrand.factors {
		if f.atom.vars.Has(theta) {
			inside.factors = append(inside.factors, f)
		} else {
			outside.factors = append(outside.factors, f)
		}
	}
	if degree := g.Degree(inside, theta); degree <= 2*maxExpandedPower {
		var terms []Term
		for j := range int64(degree + 1) {
			terms = append(terms, g.At(inside, theta, 0))
			inside = g.Derivative(inside, theta).Scale(poly.Frac(1, j+2))
		}
		return g.Mul(outside, g.Add(terms...))
	}
	if exact = g.Div(exact, outside); exact.undefined {
		return undefined
	}
	return g.Mul(outside, g.intern(Atom{kind: kindMean, index: theta, args: []Term{exact, inside}}).Term())
}
