package enclose

import (
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/poly"
)

// Roots of a variable are removed up to these denominators: always, and when
// the weight is of no use to a quadrature rule otherwise.
const (
	smallRamification = 3
	maxRamification   = 24
)

// tangledDepth is how many steps may go into parting curved cuts.
const tangledDepth = 12

// refine returns pieces that add up to p; perhaps p itself, with narrower bounds.
func (s *solver) refine(p *piece) ([]*piece, error) {
	if err := s.poll(); err != nil {
		return nil, err
	}
	s.Keep(p.terms()...)
	if len(p.cuts) > 0 {
		return s.removeCut(p), nil
	}
	if p.plan != nil {
		return s.applyRules(p)
	}
	return s.refineWeight(p)
}

// removeCut makes a step towards removing a cut of the highest level.
func (s *solver) removeCut(p *piece) []*piece {
	// The spans of shared atoms may have shrunk since p was settled.
	if !s.simplifyCuts(p) {
		return nil
	}
	if len(p.cuts) == 0 {
		return s.settled(p)
	}
	top := p.top()
	for i, c := range top {
		if !c.term.Defined() {
			p.stuck = true
			return []*piece{p}
		}
		_, open := c.term.Signs()
		if (len(open) > 1 || len(open) == 1 && !open[0].Odd) && (!c.weak || s.someSign(open[0].Atom.Term()) != 0) {
			return s.splitProduct(p, i)
		}
	}
	for i, c := range top {
		if atom, scale, ok := c.term.Sole(); ok {
			if quotient, ok := s.Cleared(atom); ok {
				next := p.child()
				next.cuts[i].term = quotient.Scale(scale)
				return s.settled(next)
			}
		}
	}
	// A kink is simpler to cut along now than after a change of variables.
	meaningful := p.terms()[1 : 1+len(top)]
	if top[0].level == 0 {
		s.Tighten(p.weight)
		meaningful = p.terms()
	}
	for _, t := range meaningful {
		if doubts := s.Doubts(t); len(doubts) > 0 && s.changesSign(doubts[0]) {
			return s.splitBySign(p, doubts[0].Term())
		}
	}
	if parts, ok := s.eliminateLinear(p, true); ok {
		return parts
	}
	if parts, ok := s.straighten(p); ok {
		return parts
	}
	if t, ok := s.tangled(p); ok {
		return s.splitFor(p, t)
	}
	if parts, ok := s.eliminateLinear(p, false); ok {
		return parts
	}
	if parts, ok := s.eliminateMonotone(p); ok {
		return parts
	}
	if !top[0].factored {
		next := p.child()
		next.cuts[0] = s.factored(top[0])
		if top[0].factored = true; !next.cuts[0].term.Equal(top[0].term) {
			return s.settled(next)
		}
	}
	t := top[0].term
	if doubts := s.Doubts(t); len(doubts) > 0 {
		return s.resolve(p, doubts[0])
	}
	if parts, ok := s.unramify(p, t, maxRamification); ok {
		return parts
	}
	if _, open := t.Signs(); len(open) > 0 {
		if parts, ok := s.unfold(p, open[0].Atom, true); ok {
			return parts
		}
	}
	return s.splitFor(p, t)
}

// factored returns c with its term as a product, if it is a polynomial with factors.
func (s *solver) factored(c cut) cut {
	if atom, scale, ok := c.term.Sole(); ok {
		if product, ok := s.Factored(s.ctx, atom); ok {
			c.term = product.Scale(scale)
		}
	}
	c.factored = true
	return c
}

// tangled returns a curved cut, if p has several cuts on more than one variable
// and is still large. Halving it may part them, or make them monotone together.
func (s *solver) tangled(p *piece) (curved expr.Term, ok bool) {
	cuts := 0
	for _, c := range p.top() {
		if c.term.Free().Len() < 2 {
			return curved, false
		}
		for v := range c.term.Free().All() {
			if !ok && s.Degree(c.term, v) > 1 {
				curved, ok = c.term, true
			}
		}
		cuts++
	}
	return curved, ok && cuts > 1 && p.depth < tangledDepth
}

// refineWeight makes a step towards a quadrature of a piece with no cuts.
func (s *solver) refineWeight(p *piece) ([]*piece, error) {
	w := p.weight
	if !p.bounds.Finite() {
		if v, ok := s.Divergence(w); ok {
			return nil, s.diverges(p, v)
		}
	}
	if doubts := s.Doubts(w); len(doubts) > 0 {
		return s.resolve(p, doubts[0]), nil
	}
	if parts, ok := s.unramify(p, w, smallRamification); ok {
		return parts, nil
	}
	if parts, ok := s.Separate(w); ok {
		p.plan = s.newPlan(p, parts)
		return s.applyRules(p)
	}
	if vars := w.Indeterminate(); vars != 0 && p.unfolds < maxUnfolds {
		return s.blowUp(p, vars), nil
	}
	if parts, ok := s.unramify(p, w, maxRamification); ok {
		return parts, nil
	}
	if !p.bounds.Finite() {
		// A zero of the numerator may cancel the pole.
		for _, atom := range w.MayVanish() {
			if parts, ok := s.factorOutZero(p, atom); ok {
				return parts, nil
			}
		}
		for v := range w.Logarithmic().All() {
			if p.unfolds < maxUnfolds {
				return s.unlog(p, v), nil
			}
		}
	}
	return s.peel(p), nil
}

// peel cuts a regular part off a piece whose weight is singular on some faces.
// What is left along them shrinks geometrically, or faster.
func (s *solver) peel(p *piece) []*piece {
	vars := p.weight.Rough() & p.weight.Free()
	if vars == 0 || !p.bounds.Finite() && p.depth%4 == 3 {
		// Bounds may also be infinite only because other variables vary too much.
		vars = p.weight.Free()
	}
	if vars == 0 {
		p.stuck = true
		return []*piece{p}
	}
	halves := map[int][]*piece{}
	v := p.choose(vars, func(v int) float64 {
		halves[v] = s.splitAt(p, v, poly.Frac(1, 2))
		if len(halves[v]) == 0 || !p.bounds.Finite() {
			return 0
		}
		return -halves[v][0].width.Log2Max()
	})
	return halves[v]
}
