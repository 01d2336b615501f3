package expr

import (
	"cmp"
	"slices"
)

// Inside a sum, a product is multiplied out only within these limits. Higher
// powers cancel badly when expanded, and are better left as they are.
const (
	maxExpandedPower = 6
	maxExpandedTerms = 400
	// With other atoms than variables, like terms seldom merge, and each change
	// of variables would multiply their number.
	maxMixedTerms = 10
)

// Sub returns s - t.
func (g *Graph) Sub(s, t Term) Term { return g.Add(s, t.Neg()) }

// Add returns the sum of ts.
func (g *Graph) Add(ts ...Term) Term {
	if slices.ContainsFunc(ts, func(t Term) bool { return t.undefined }) {
		return undefined
	}
	terms := g.collect(slices.Clone(ts))
	if len(terms) > 1 {
		if common := content(terms); len(common.factors) > 0 {
			return g.Mul(common, g.Add(g.divideAll(terms, common)...))
		}
		var expanded []Term
		changed := false
		for _, t := range terms {
			parts := g.expand(t)
			expanded, changed = append(expanded, parts...), changed || len(parts) != 1
		}
		if changed {
			return g.Add(expanded...)
		}
		if shorter := g.reduce(terms); shorter != nil {
			return g.Add(shorter...)
		}
		if growing, ok := g.dominant(terms); ok {
			return g.Mul(growing, g.Add(g.divideAll(terms, growing)...))
		}
	}
	switch len(terms) {
	case 0:
		return Term{}
	case 1:
		return terms[0]
	}
	lead := terms[0].coef
	if scale := lead.Inv(); !lead.IsOne() {
		for i := range terms {
			terms[i] = terms[i].Scale(scale)
			g.Work += ratWork(terms[i].coef)
		}
	}
	if sum := g.intern(Atom{kind: kindSum, args: terms}); !sum.null {
		return sum.Term().Scale(lead)
	}
	return Term{}
}

// collect sorts terms in place, and adds up those that differ only in their coefficients.
func (g *Graph) collect(terms []Term) []Term {
	slices.SortFunc(terms, compareShapes)
	merged := terms[:0]
	for _, t := range terms {
		g.Work += 10
		if last := len(merged) - 1; last >= 0 && compareShapes(merged[last], t) == 0 {
			merged[last].coef = merged[last].coef.Add(t.coef)
			g.Work += ratWork(t.coef)
		} else {
			merged = append(merged, t)
		}
	}
	return slices.DeleteFunc(merged, Term.IsZero)
}

func compareShapes(s, t Term) int {
	return slices.CompareFunc(s.factors, t.factors, func(a, b factor) int {
		if a.atom != b.atom {
			return cmp.Compare(a.atom.id, b.atom.id)
		}
		if order := a.power.Cmp(b.power); order != 0 || a.odd == b.odd {
			return order
		}
		if a.odd {
			return 1
		}
		return -1
	})
}

// content returns the common factor of some terms: the least power of each
// variable, and of each other atom that all of them hold.
func content(terms []Term) Term {
	common := Term{coef: one}
	var seen Vars
	for i, t := range terms {
		for _, f := range t.factors {
			isVar := f.atom.kind == kindVar
			if isVar && seen&f.atom.vars != 0 || !isVar && i > 0 {
				continue
			}
			if isVar {
				seen |= f.atom.vars
			}
			if least, everywhere := leastPower(terms, f); everywhere || isVar && least.power.Sign() < 0 {
				common.factors = append(common.factors, least)
			}
		}
	}
	return common
}

// leastPower returns the lowest factor with the atom of f, and whether every term has one.
func leastPower(terms []Term, f factor) (least factor, everywhere bool) {
	least, everywhere = f, true
	for _, t := range terms {
		i := slices.IndexFunc(t.factors, func(h factor) bool { return h.atom == f.atom })
		switch {
		case i < 0 && f.atom.kind != kindVar:
			return f, false
		case i < 0:
			everywhere = false
		case t.factors[i].power.Cmp(least.power) < 0:
			least = t.factors[i]
		}
	}
	// Dividing by a radical would only put another in its place.
	return least, everywhere && (f.atom.kind != kindNumber || !slices.ContainsFunc(terms, func(t Term) bool {
		return !slices.ContainsFunc(t.factors, func(h factor) bool { return h.atom == f.atom && h.power.Equal(f.power) })
	}))
}

// reduce returns fewer terms with the same sum, if taking off a multiple of the
// equation of a root gives such. That is how two curved surfaces of one kind
// are seen to meet in something simpler.
func (g *Graph) reduce(terms []Term) []Term {
	for _, t := range terms {
		if len(t.factors) != 1 || t.factors[0].atom.residual == nil || t.factors[0].power.IsOne() {
			continue
		}
		equation := t.factors[0].atom.residual.args
		if i := slices.IndexFunc(equation, func(e Term) bool { return compareShapes(e, t) == 0 }); i >= 0 {
			reduced, multiple := slices.Clone(terms), t.coef.Quo(equation[i].coef).Neg()
			for _, e := range equation {
				reduced = append(reduced, e.Scale(multiple))
			}
			if reduced = g.collect(reduced); len(reduced) < len(terms) {
				return reduced
			}
		}
	}
	return nil
}

// spread returns terms that add up to t: if t is a sum times powers of
// variables, the terms of the sum with those powers multiplied in.
func (g *Graph) spread(t Term) []Term {
	i := slices.IndexFunc(t.factors, func(f factor) bool { return f.atom.kind != kindVar })
	if i < 0 || len(t.factors) != t.monomialVars().Len()+1 {
		return []Term{t}
	}
	terms := Term{coef: one, factors: t.factors[i : i+1]}.summands()
	for j := range terms {
		terms[j] = g.Mul(terms[j], t.without(i))
	}
	return terms
}

// dominant returns an exponential that grows without bound towards a face, and
// faster than any other in the terms, if there is one. Taking it out of a sum
// lets it cancel, as in e^x / (1 + e^x)^2.
func (g *Graph) dominant(terms []Term) (Term, bool) {
	grows := func(arg Term) bool {
		poles, _ := arg.polesAndZeros()
		return poles != 0 && arg.Span().Sign() > 0
	}
	var exps []*Atom
	for _, t := range terms {
		for _, f := range t.factors {
			if f.atom.kind == kindExp && grows(f.atom.args[0]) && !slices.Contains(exps, f.atom) {
				exps = append(exps, f.atom)
			}
		}
	}
	for _, a := range exps {
		if !slices.ContainsFunc(exps, func(b *Atom) bool { return b != a && !grows(g.Sub(a.args[0], b.args[0])) }) {
			return a.Term(), true
		}
	}
	return Term{}, false
}

func (g *Graph) divideAll(terms []Term, common Term) []Term {
	inverse := Term{coef: one, factors: slices.Clone(common.factors)}
	for i, f := range inverse.factors {
		inverse.factors[i].power = f.power.Neg()
	}
	for i, t := range terms {
		terms[i] = g.Mul(t, inverse)
	}
	return terms
}

// expand returns terms that add up to t: more than one if t has sums among its
// factors and is small enough to multiply out.
func (g *Graph) expand(t Term) []Term {
	var sums [][]Term
	rest, size, limit := Term{coef: t.coef}, 1, maxExpandedTerms
	for _, f := range t.factors {
		n, ok := f.power.Int64()
		if f.atom.kind != kindSum || !f.smooth() || !ok || n > maxExpandedPower {
			rest.factors = append(rest.factors, f)
			continue
		}
		if slices.ContainsFunc(f.atom.args, func(t Term) bool { return len(t.factors) > t.monomialVars().Len() }) {
			limit = maxMixedTerms
		}
		for i := range int(n) {
			sums = append(sums, f.atom.args)
			size = min(size*(len(f.atom.args)+i)/(i+1), 1<<20)
		}
	}
	if len(sums) > 1 && size > limit {
		return []Term{t}
	}
	terms := []Term{rest}
	for _, sum := range sums {
		next := make([]Term, 0, len(terms)*len(sum))
		for _, a := range terms {
			for _, b := range sum {
				next = append(next, g.Mul(a, b))
			}
		}
		terms = g.collect(next)
	}
	return terms
}

// summands returns the terms of t if it is a multiple of one sum, and else t.
func (t Term) summands() []Term {
	sum, _, ok := t.Sole()
	if !ok || sum.kind != kindSum {
		return []Term{t}
	}
	terms := slices.Clone(sum.args)
	for i := range terms {
		terms[i] = terms[i].Scale(t.coef)
	}
	return terms
}
