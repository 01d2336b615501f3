package expr

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// NotPolynomial is the degree of what is no polynomial, or one too high to matter.
const NotPolynomial = 1 << 20

// Substitute returns a function that puts value in place of variable v in a
// term. Where an atom has an entry in known, that is the result for it. The
// function takes over known, which may be nil.
func (g *Graph) Substitute(v int, value Term, known map[*Atom]Term) func(Term) Term {
	if known == nil {
		known = map[*Atom]Term{}
	}
	known[g.Var(v).factors[0].atom] = value
	return g.rewriter(Only(v), known)
}

// Replace returns a function that puts value, which must equal atom, in its place.
func (g *Graph) Replace(atom *Atom, value Term) func(Term) Term {
	return g.rewriter(atom.vars, map[*Atom]Term{atom: value})
}

// At returns t with variable v set to n.
func (g *Graph) At(t Term, v int, n int64) Term { return g.Substitute(v, Int(n), nil)(t) }

// rewriter rebuilds the atoms that hold one of vars, from those in known upward.
func (g *Graph) rewriter(vars Vars, known map[*Atom]Term) func(Term) Term {
	var rewrite func(Term) Term
	rewrite = func(t Term) Term {
		if t.Vars()&vars == 0 {
			return t
		}
		parts := make([]Term, 1, len(t.factors)+1)
		parts[0] = Term{coef: t.coef}
		for _, f := range t.factors {
			if f.atom.vars&vars == 0 {
				parts[0].factors = append(parts[0].factors, f)
				continue
			}
			value, ok := known[f.atom]
			if !ok {
				value = g.rebuild(f.atom, rewrite)
				known[f.atom] = value
			}
			parts = append(parts, g.raise(value, f.power, f.odd))
		}
		return g.Mul(parts...)
	}
	return rewrite
}

// rebuild returns the atom like a whose arguments went through rewrite.
func (g *Graph) rebuild(a *Atom, rewrite func(Term) Term) Term {
	args := slices.Clone(a.args)
	if a.kind == kindExp {
		// Over a common denominator, 1/x + 1/y would be much harder to bound.
		args = g.spread(args[0])
	}
	for i, arg := range args {
		args[i] = rewrite(arg)
	}
	switch a.kind {
	case kindSum:
		return g.Add(args...)
	case kindExp:
		return g.Exp(g.Add(args...))
	case kindLog:
		return g.Log(args[0])
	case kindSin:
		return g.Sin(args[0])
	case kindCos:
		return g.Cos(args[0])
	case kindAtan:
		return g.Atan(args[0])
	case kindRoot:
		return g.root(args[0], a.index)
	case kindMean:
		return g.mean(args[0], args[1], a.index)
	}
	return a.Term()
}

// Derivative returns the derivative of t in v, at the points where t is smooth.
func (g *Graph) Derivative(t Term, v int) Term {
	if t.undefined {
		return t
	}
	var terms []Term
	for i, f := range t.factors {
		if f.atom.vars.Has(v) {
			lowered := Term{coef: f.power, factors: []factor{{f.atom, f.power.Sub(one), !f.odd}}}
			terms = append(terms, g.Mul(t.without(i), lowered, g.atomDerivative(f.atom, v)))
		}
	}
	return g.Add(terms...)
}

func (g *Graph) atomDerivative(a *Atom, v int) Term {
	if a.kind == kindVar {
		return Int(1)
	}
	d, ok := g.derivatives[atomVar{a, v}]
	if ok {
		return d
	}
	inner := make([]Term, len(a.args))
	for i, arg := range a.args {
		inner[i] = g.Derivative(arg, v)
	}
	switch arg := a.args[0]; a.kind {
	case kindSum:
		d = g.Add(inner...)
	case kindExp:
		d = g.Mul(inner[0], a.Term())
	case kindLog:
		d = g.Div(inner[0], arg)
	case kindSin:
		d = g.Mul(inner[0], g.Cos(arg))
	case kindCos:
		d = g.Mul(inner[0], g.Sin(arg)).Neg()
	case kindAtan:
		d = g.Div(inner[0], g.Add(Int(1), g.Pow(arg, poly.Int(2))))
	case kindRoot:
		// The implicit function theorem.
		atRoot := g.Substitute(a.index, a.Term(), nil)
		d = g.Div(atRoot(inner[0]), atRoot(g.Derivative(arg, a.index))).Neg()
	case kindMean:
		d = g.mean(inner[0], inner[1], a.index)
	}
	g.derivatives[atomVar{a, v}] = d
	return d
}

// Degree returns a bound on the degree of t in v, or NotPolynomial.
func (g *Graph) Degree(t Term, v int) int {
	known := map[*Atom]int{}
	var degree func(Term) int
	degree = func(t Term) (total int) {
		for _, f := range t.factors {
			if g.Work++; !f.atom.vars.Has(v) {
				continue
			}
			n, ok := f.power.Int64()
			if !ok || !f.smooth() || n >= NotPolynomial || f.atom.kind != kindVar && f.atom.kind != kindSum {
				return NotPolynomial
			}
			d, ok := known[f.atom]
			if !ok {
				d = 1
				for _, arg := range f.atom.args {
					d = max(d, degree(arg))
				}
				known[f.atom] = d
			}
			total = min(total+d*int(n), NotPolynomial)
		}
		return total
	}
	return degree(t)
}
