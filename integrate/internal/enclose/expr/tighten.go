package expr

import (
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
)

// searchBoxes is how many parts of the box a proof of a sign may look at.
const searchBoxes = 40

// Tighten narrows the spans in t, and tries to prove a sign for each atom at
// whose zeros t would be singular. Every root in t must be defined on the whole box.
func (g *Graph) Tighten(t Term) { g.tighten(t, false, map[*Atom]bool{}) }

// Bound is like Tighten, but also tries to prove a sign for t, and returns its span.
func (g *Graph) Bound(t Term) arith.Interval {
	g.tighten(t, true, map[*Atom]bool{})
	return t.Span()
}

func (g *Graph) tighten(t Term, signed bool, seen map[*Atom]bool) {
	for _, f := range t.factors {
		a := f.atom
		if a.kind == kindVar {
			continue
		}
		if !seen[a] {
			seen[a] = true
			for _, arg := range a.operands() {
				g.tighten(arg, a.needsSign(), seen)
			}
			if len(a.args) > 0 {
				a.span = a.span.Meet(g.spanOf(a))
			}
			if a.rough != 0 && (!a.span.Finite() || a.span.Side() == 0) {
				a.span = a.span.Meet(g.growth(a.Term(), true).span())
			}
		}
		if (signed || !f.smooth()) && a.span.Sign() == 0 && a.kind != kindExp && !a.tested && !a.inEquation() {
			a.tested = true
			g.search(a)
		}
	}
}

// needsSign reports whether a is tame only where its argument keeps one sign.
func (a *Atom) needsSign() bool {
	if a.kind != kindExp {
		return a.kind == kindLog
	}
	poles, _ := a.args[0].polesAndZeros()
	return poles != 0 && !a.decays
}

// decays reports whether each term of an exponent is bounded, or is negative
// with a pole.
func (g *Graph) decays(exponent Term) bool {
	if poles, _ := exponent.polesAndZeros(); poles == 0 {
		return false
	}
	return !slices.ContainsFunc(g.spread(exponent), func(t Term) bool {
		poles, zeros := t.polesAndZeros()
		return !t.Span().Finite() && (poles == 0 || zeros != 0 || t.Span().Sign() >= 0)
	})
}

// A search bounds an atom away from 0, by cutting the box into parts.
type search struct {
	*probe
	slopes []int // the variables whose derivatives follow the atom among the outputs
	budget int
}

func (g *Graph) search(a *Atom) {
	terms := []Term{a.Term()}
	s := search{budget: searchBoxes}
	if len(g.Doubts(terms[0])) == 0 {
		for v := range (a.vars & free).All() {
			s.slopes, terms = append(s.slopes, v), append(terms, g.Derivative(terms[0], v))
		}
	}
	s.probe = g.newProbe(terms...)
	center := s.atCenter()
	if s.vars == 0 {
		a.span = a.span.Meet(center)
	} else if sign := center.Sign(); sign != 0 {
		orient := arith.Point(float64(sign))
		if least := s.least(uniform(0, 1), orient); least.Side() > 0 {
			a.span = a.span.Meet(least.Mul(orient))
		}
	}
}

// least returns a half-line that holds orient times the atom on b. It gives up
// as soon as that half-line is bound to reach below 0.
func (s *search) least(b box, orient arith.Interval) arith.Interval {
	s.budget--
	bound := s.over(&b).Mul(orient).Upward()
	if bound.Sign() > 0 {
		return bound
	}
	// Where the atom is monotone in a variable, its least value is on a face.
	// Otherwise the mean value theorem bounds how far it strays from the center.
	face, stray := b, arith.Interval{}
	cut, cutSize := -1, math.Inf(-1)
	for v := range s.vars.All() {
		if b[v].lo == b[v].hi {
			continue
		}
		reach := b[v].interval().Sub(arith.Point(b[v].mid()))
		slope := arith.Whole()
		if i := slices.Index(s.slopes, v); i >= 0 {
			slope = s.output(i + 1).Mul(orient)
		}
		switch slope.Side() {
		case 1:
			face[v].hi = b[v].lo
		case -1:
			face[v].lo = b[v].hi
		}
		stray = stray.Add(slope.Mul(reach))
		if size := min(slope.Log2Max(), 1e9) + reach.Log2Width(); cut < 0 || size > cutSize {
			cut, cutSize = v, size
		}
	}
	if face != b {
		return bound.Meet(s.least(face, orient))
	}
	center := b.center()
	atCenter := s.over(&center).Mul(orient)
	bound = bound.Meet(atCenter.Add(stray).Upward())
	if bound.Sign() > 0 || atCenter.Sign() <= 0 || cut < 0 || s.budget <= 0 {
		return bound
	}
	low, high := b.halves(cut)
	parts := s.least(low, orient)
	if parts.Side() > 0 {
		return bound.Meet(parts.Hull(s.least(high, orient)))
	}
	return bound
}
