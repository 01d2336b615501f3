package expr

import (
	"iter"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A Factor is an atom of a term, with what its power does to signs.
type Factor struct {
	Atom *Atom
	Odd  bool // the factor has the sign of the atom; otherwise it is never negative
}

// Signs returns a sign and factors whose product has the sign of t at almost
// all points. It leaves out the factors whose signs their spans show.
func (t Term) Signs() (sign int, open []Factor) {
	sign = t.coef.Sign()
	for _, f := range t.factors {
		switch known := f.atom.span.Sign(); {
		case f.atom.kind == kindVar || f.atom.kind == kindExp:
		case known == 0:
			open = append(open, Factor{f.atom, f.odd})
		case f.odd:
			sign *= known
		}
	}
	return sign, open
}

// Sole returns an atom other than a variable, and c, if t is c times that atom.
func (t Term) Sole() (atom *Atom, c poly.Rat, ok bool) {
	if len(t.factors) != 1 || !t.factors[0].power.IsOne() || !t.factors[0].odd || t.factors[0].atom.kind == kindVar {
		return nil, c, false
	}
	return t.factors[0].atom, t.coef, true
}

// factorsOf yields each factor in t and in its atoms, inner ones first, and
// whether t depends on the sign of that factor for being tame.
func factorsOf(t Term, inRoots bool) iter.Seq2[factor, bool] {
	return func(yield func(factor, bool) bool) {
		seen := map[*Atom]bool{}
		var walk func(t Term, signed bool) bool
		walk = func(t Term, signed bool) bool {
			for _, f := range t.factors {
				if a := f.atom; !seen[a] && len(a.args) > 0 && (inRoots || a.kind != kindRoot) {
					seen[a] = true
					for _, arg := range a.operands() {
						if !walk(arg, a.needsSign()) {
							return false
						}
					}
				}
				if !yield(f, signed || !f.smooth()) {
					return false
				}
			}
			return true
		}
		walk(t, false)
	}
}

// Doubts returns the atoms, other than variables, that may be 0 somewhere on
// the closed box, and at whose zeros t would be singular; inner ones first. If
// there are none, t is analytic wherever its Rough variables are not 0.
//
// An equation had no doubts when its root was taken, but a later change of
// variables can bring some in. Those are free of the root's own variable.
func (g *Graph) Doubts(t Term) (doubts []*Atom) {
	for f, signed := range factorsOf(t, true) {
		g.Work += 2
		a := f.atom
		if signed && !a.inEquation() && a.kind != kindVar && a.kind != kindExp && a.span.Sign() == 0 && !slices.Contains(doubts, a) {
			doubts = append(doubts, a)
		}
	}
	return doubts
}

// MayVanish returns the atoms in t, other than variables, whose spans hold 0;
// inner ones first.
func (t Term) MayVanish() (atoms []*Atom) {
	for f := range factorsOf(t, false) {
		if a := f.atom; a.kind != kindVar && a.span.Sign() == 0 && a.Closed() && !slices.Contains(atoms, a) {
			atoms = append(atoms, a)
		}
	}
	return atoms
}

// Closed reports whether a depends on no bound variable.
func (a *Atom) Closed() bool { return a.vars&^free == 0 }

// inEquation reports whether a depends on the variable of a root.
func (a *Atom) inEquation() bool { return a.vars&^free&^averaged != 0 }

// Free returns the variables of t that are not bound outside it.
func (t Term) Free() Vars { return t.Vars() & free }

// Nested reports whether t has a root that depends on v.
func (t Term) Nested(v int) bool {
	for f := range factorsOf(t, true) {
		if f.atom.kind == kindRoot && f.atom.vars.Has(v) {
			return true
		}
	}
	return false
}

// Ramification returns the least common denominator of the powers of v in t,
// or 0 if it is above limit.
func (t Term) Ramification(v int, limit int64) int64 {
	n := int64(1)
	for f := range factorsOf(t, true) {
		if f.atom.kind == kindVar && f.atom.index == v {
			_, den, ok := f.power.Mul(poly.Int(n)).Frac64()
			if n *= min(den, limit+1); !ok || n > limit {
				return 0
			}
		}
	}
	return n
}

// Indeterminate returns two variables, if there are such, whose quotient
// governs an elementary function in t, so that it has no limit where both are 0.
func (t Term) Indeterminate() Vars {
	for f := range factorsOf(t, false) {
		if k := f.atom.kind; k == kindExp || k == kindAtan {
			if poles, zeros := f.atom.args[0].polesAndZeros(); poles&free != 0 && zeros&free != 0 {
				return poles&-poles | zeros&-zeros
			}
		}
	}
	return 0
}

// Logarithmic returns the variables whose logarithm is in an exponent or under
// a negative power in t, where no power of the variable bounds it well.
func (t Term) Logarithmic() (vars Vars) {
	logs := func(t Term) (vars Vars) {
		for f := range factorsOf(t, false) {
			if f.atom.kind == kindLog {
				vars |= f.atom.args[0].monomialVars()
			}
		}
		return vars
	}
	for f := range factorsOf(t, false) {
		if f.atom.kind == kindExp || f.power.Sign() < 0 {
			vars |= logs(f.atom.Term())
		}
	}
	return vars & free
}

// A Part is Smooth times the product, over the variables v, of
// v^Powers[v] * log(v)^Logs[v].
type Part struct {
	Smooth Term
	Powers map[int]poly.Rat
	Logs   map[int]int
}

// Limits on what Separate returns.
const (
	maxParts    = 32
	maxLogPower = 8
)

// Separate writes t as a sum of parts whose Smooth factors have no Rough
// variables, or reports that it cannot.
func (g *Graph) Separate(t Term) (parts []Part, ok bool) {
	var shapes []Term
	var groups [][]Term
	for _, s := range g.distribute(t) {
		smooth, shape := Term{coef: s.coef}, Int(1)
		for _, f := range s.factors {
			if f.atom.kind == kindVar && !f.smooth() || f.isLogOfVar() {
				shape.factors = append(shape.factors, f)
			} else {
				smooth.factors = append(smooth.factors, f)
			}
		}
		if smooth.Rough() != 0 {
			return nil, false
		}
		i := slices.IndexFunc(shapes, func(known Term) bool { return compareShapes(known, shape) == 0 })
		if i < 0 {
			i, shapes, groups = len(shapes), append(shapes, shape), append(groups, nil)
		}
		groups[i] = append(groups[i], smooth)
	}
	for i, shape := range shapes {
		part := Part{g.Add(groups[i]...), map[int]poly.Rat{}, map[int]int{}}
		for _, f := range shape.factors {
			if n, _ := f.power.Int64(); f.atom.kind == kindLog {
				part.Logs[f.atom.args[0].factors[0].atom.index] += int(n)
			} else if part.Powers[f.atom.index] = f.power; f.power.Add(one).Sign() <= 0 {
				return nil, false
			}
		}
		parts = append(parts, part)
	}
	return parts, len(parts) <= maxParts
}

// isLogOfVar reports whether f is a small positive integer power of the
// logarithm of a bare variable.
func (f factor) isLogOfVar() bool {
	if f.atom.kind != kindLog || !f.smooth() || f.power.Cmp(poly.Int(maxLogPower)) > 0 {
		return false
	}
	arg := f.atom.args[0]
	return arg.coef.IsOne() && len(arg.factors) == 1 && arg.factors[0].atom.kind == kindVar && arg.factors[0].power.IsOne()
}

// distribute returns terms that add up to t, with the rough sums and
// logarithms among its factors multiplied out as far as is affordable.
func (g *Graph) distribute(t Term) []Term {
	terms := []Term{Const(t.coef)}
	for _, f := range t.factors {
		options, times := []Term{{coef: one, factors: []factor{f}}}, int64(1)
		if n, _ := f.power.Int64(); f.atom.rough != 0 && f.smooth() && n > 0 && n <= maxLogPower {
			if split := g.splitRough(f.atom); len(split) > 0 {
				options, times = split, n
			}
		}
		for range times {
			if len(terms)*len(options) > maxExpandedTerms {
				return []Term{t}
			}
			var next []Term
			for _, a := range terms {
				for _, b := range options {
					next = append(next, g.Mul(a, b))
				}
			}
			terms = g.collect(next)
		}
	}
	return terms
}

// splitRough returns terms that add up to a sum or a logarithm, and none for other atoms.
func (g *Graph) splitRough(a *Atom) (terms []Term) {
	switch a.kind {
	case kindSum:
		for _, t := range a.args {
			terms = append(terms, g.distribute(t)...)
		}
	case kindLog:
		rest := a.args[0]
		for v := range rest.monomialVars().All() {
			terms = append(terms, g.Log(g.Var(v)).Scale(rest.Power(v)))
			rest = rest.withoutVar(v)
		}
		terms = append(terms, g.Log(rest))
	}
	return terms
}
