package enclose

import (
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/poly"
)

// maxSlopeBits is how much, as a binary logarithm, the slope of a cut may vary
// for its root to be taken. Beyond that the root has a branch point so close
// that cutting the box first is cheaper.
// The strict limit is for roots with no formula, which are costly to bound, in
// three variables or where something is singular on them.
const (
	maxSlopeBits    = 2.5
	strictSlopeBits = 1.1
)

// straighten looks for a variable that several top cuts hold, and in which all
// of those are monotone. It turns one that is not yet linear into a comparison
// with its root. In the end they go together, and none is ever written in the
// curved coordinates of another.
func (s *solver) straighten(p *piece) ([]*piece, bool) {
	best, bestVar, bestSign, bestCost := -1, -1, 0, math.Inf(1)
	for v := range p.topVars().All() {
		first, firstSign, cost := -1, 0, 0.0
		lower, upper, others := s.limits(p, v)
		if len(lower)+len(upper)+others < 4 || p.weight.Rough().Has(v) {
			continue
		}
		for i, c := range p.top() {
			linear := slices.ContainsFunc(slices.Concat(lower, upper), func(l limit) bool { return l.cut == i })
			if !c.term.Vars().Has(v) || linear || cost >= bestCost {
				continue
			}
			sign, more := s.slopeCost(p, c.term, v)
			if cost += more; s.singularOn(p, c.term) {
				cost = math.Inf(1)
			}
			if first < 0 {
				first, firstSign = i, sign
			}
		}
		if first >= 0 && cost < bestCost {
			best, bestVar, bestSign, bestCost = first, v, firstSign, cost
		}
	}
	if best < 0 {
		return nil, false
	}
	c, v, sign := p.cuts[best], bestVar, poly.Int(int64(bestSign))
	return s.crossings(p, best, v, bestSign, func(part *piece, _ expr.Term) {
		linear := s.Sub(s.Var(v), s.Root(c.term.Scale(sign), v)).Scale(sign)
		part.cuts = append(part.cuts, cut{term: linear, level: c.level})
	}), true
}

// singularOn reports whether something in p may be singular where a cut is 0.
func (s *solver) singularOn(p *piece, t expr.Term) bool {
	atom, _, _ := t.Sole()
	return slices.ContainsFunc(p.terms(), func(term expr.Term) bool { return slices.Contains(s.Doubts(term), atom) })
}

// eliminateMonotone removes a top cut that is strictly monotone in some
// variable, if there is one.
func (s *solver) eliminateMonotone(p *piece) ([]*piece, bool) {
	best, bestVar, bestSign, bestCost := -1, -1, 0, math.Inf(1)
	for i, c := range p.top() {
		for v := range c.term.Free().All() {
			if sign, cost := s.slopeCost(p, c.term, v); cost < bestCost {
				best, bestVar, bestSign, bestCost = i, v, sign, cost
			}
		}
		if best >= 0 {
			return s.belowRoot(p, best, bestVar, bestSign), true
		}
	}
	return nil, false
}

// slopeCost returns the sign of the derivative of t in v, and how poor a choice
// v is for taking the root of t. The cost is infinite if it is no choice at all.
func (s *solver) slopeCost(p *piece, t expr.Term, v int) (sign int, cost float64) {
	if t.Rough().Has(v) || len(s.Doubts(t)) > 0 {
		return 0, math.Inf(1)
	}
	slope := s.Derivative(t, v)
	least, most := math.Inf(1), math.Inf(-1)
	for i, value := range s.Samples(slope) {
		if i == 0 {
			sign = value.Sign()
		}
		if sign == 0 || value.Sign() != sign {
			return 0, math.Inf(1)
		}
		least, most = min(least, value.Log2Min()), max(most, value.Log2Max())
	}
	cost = most - least
	allowed := maxSlopeBits
	if s.Degree(t, v) > 2 && (s.singularOn(p, t) || t.Free().Len() > 2 && !t.Nested(v)) {
		allowed = strictSlopeBits
	}
	if cost > allowed && t.Free().Len() > 1 && t.Rough() == 0 || s.Bound(slope).Sign() != sign {
		return 0, math.Inf(1)
	}
	if t.Nested(v) {
		cost += maxSlopeBits
	}
	for _, c := range p.cuts {
		if c.term.Vars().Has(v) {
			cost++
		}
	}
	if p.weight.Rough().Has(v) {
		cost += maxSlopeBits
	}
	return sign, cost
}

// belowRoot removes top cut i, whose derivative in v has the given sign.
func (s *solver) belowRoot(p *piece, i, v, sign int) []*piece {
	if sign < 0 {
		p = p.child()
		s.restrict(p, v, poly.Int(1), poly.Rat{})
	}
	return s.crossings(p, i, v, 1, func(part *piece, near expr.Term) { s.stretchToRoot(part, v, p.cuts[i].term, near) })
}

// crossings takes p apart by the signs of top cut i at both ends of v, in which
// its derivative has the given sign. Along v, the cut holds all the way, or
// nowhere, or up to a root. The part where it has a root loses the cut, and
// goes to finish with the value of the cut at the end where it holds.
func (s *solver) crossings(p *piece, i, v, sign int, finish func(part *piece, near expr.Term)) []*piece {
	t := p.cuts[i].term
	near, far := s.At(t, v, int64(1-sign)/2), s.At(t, v, int64(1+sign)/2)
	whole, wholeTied := s.guarded(p, v, []int{i}, []cut{{term: far, weak: true}})
	part, partTied := s.guarded(p, v, []int{i}, []cut{{term: near}, {term: far.Neg()}})
	if wholeTied || partTied {
		return s.shave(p, v, t)
	}
	if part != nil {
		finish(part, near)
	}
	return s.settled(slices.DeleteFunc([]*piece{whole, part}, func(p *piece) bool { return p == nil })...)
}

// stretchToRoot maps the unit interval of v onto the part from 0 to the root of
// t, where t rises from the value near.
func (s *solver) stretchToRoot(p *piece, v int, t, near expr.Term) {
	root := s.Root(t, v)
	width, known := root, map[*expr.Atom]expr.Term{}
	onCut := s.singularOn(p, t)
	rough := slices.ContainsFunc(p.terms(), func(term expr.Term) bool { return term.Rough().Has(v) })
	if (onCut || rough) && near.Vars() != 0 {
		// The root is 0 just where near is. This form has near as a factor.
		width = s.Div(near.Neg(), s.Slope(t, v, expr.Int(0), root, near.Neg()))
	}
	position := s.Mul(width, s.Var(v))
	if onCut {
		back := s.Sub(s.Var(v), expr.Int(1))
		slope := s.Slope(t, v, root, s.Mul(root, back), s.Substitute(v, s.Mul(root, s.Var(v)), nil)(t))
		remember(known, t, s.Mul(width, back, slope))
	}
	s.change(p, v, position, width, known)
}
