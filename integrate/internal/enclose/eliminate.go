package enclose

import (
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/poly"
)

// A limit is a bound num/den on a variable, where den > 0 almost everywhere.
// It comes from a cut, or from a face of the box if cut is -1.
type limit struct {
	num, den expr.Term
	cut      int
}

// excess returns a - b, times both denominators.
func (s *solver) excess(a, b limit) expr.Term {
	return s.Sub(s.Mul(a.num, b.den), s.Mul(b.num, a.den))
}

// compare returns a term with the sign of a - b.
func (s *solver) compare(a, b limit) expr.Term {
	if t, ok := s.CompareRoots(s.Div(a.num, a.den), s.Div(b.num, b.den)); ok {
		return t
	}
	return s.excess(a, b)
}

// limits returns the bounds on v from the box and from the top cuts that are
// linear in it with a slope of one sign, and counts the other cuts that hold v.
func (s *solver) limits(p *piece, v int) (lower, upper []limit, others int) {
	lower, upper = []limit{{expr.Int(0), expr.Int(1), -1}}, []limit{{expr.Int(1), expr.Int(1), -1}}
	for i, c := range p.top() {
		if !c.term.Vars().Has(v) {
			continue
		}
		if s.Degree(c.term, v) == 1 {
			slope, offset := s.Derivative(c.term, v), s.At(c.term, v, 0)
			if sign, open := s.signs(slope); len(open) == 0 && sign > 0 {
				upper = append(upper, limit{offset.Neg(), slope, i})
				continue
			} else if len(open) == 0 && sign < 0 {
				lower = append(lower, limit{offset, slope.Neg(), i})
				continue
			}
		}
		others++
	}
	return lower, upper, others
}

// topVars returns the variables of the top cuts.
func (p *piece) topVars() (vars expr.Vars) {
	for _, c := range p.top() {
		vars |= c.term.Free()
	}
	return vars
}

// eliminateLinear removes the top cuts that are linear in one variable, if any
// are. If clean is set, it does so only where that leaves the other top cuts as
// simple as they are.
func (s *solver) eliminateLinear(p *piece, clean bool) ([]*piece, bool) {
	var lower, upper []limit
	best, bestCost := -1, math.MaxInt
	for v := range p.topVars().All() {
		lo, hi, others := s.limits(p, v)
		cost := len(lo)*len(hi) + 4*others
		for _, l := range slices.Concat(lo[1:], hi[1:]) {
			_, rational := s.Div(l.num, l.den).Rat()
			if rational || !clean && !l.varies() {
				// Constant bounds only shrink the box, so they go first, and alone.
				return s.between(p, v, slices.DeleteFunc(lo, limit.varies), slices.DeleteFunc(hi, limit.varies)), true
			}
			if l.den.Vars() != 0 {
				cost++
			}
		}
		if len(lo)+len(hi) > 2 && cost < bestCost && (others == 0 || !clean) {
			best, bestCost, lower, upper = v, cost, lo, hi
		}
	}
	if best < 0 {
		return nil, false
	}
	return s.between(p, best, lower, upper), true
}

func (l limit) varies() bool { return l.num.Vars()|l.den.Vars() != 0 }

// between returns a piece for each pair of a greatest lower and a least upper
// limit, with v stretched from the one to the other.
func (s *solver) between(p *piece, v int, lower, upper []limit) []*piece {
	var removed []int
	for _, l := range slices.Concat(lower[1:], upper[1:]) {
		removed = append(removed, l.cut)
	}
	var parts []*piece
	for i, lo := range lower {
		for j, hi := range upper {
			if s.poll() != nil {
				return []*piece{p}
			}
			guards := slices.Concat([]cut{{term: s.compare(lo, hi)}}, s.beats(lower, i, -1), s.beats(upper, j, 1))
			part, tied := s.guarded(p, v, removed, guards)
			switch {
			case tied && len(removed) > 1 && len(lower) > 1:
				return s.between(p, v, lower[:2], upper[:1])
			case tied && len(removed) > 1:
				return s.between(p, v, lower, upper[:2])
			case tied:
				return s.shave(p, v, p.cuts[removed[0]].term)
			case part != nil:
				s.stretch(part, v, lo, hi, p.cuts)
				parts = append(parts, part)
			}
		}
	}
	return s.settled(parts...)
}

// beats returns cuts that hold where limits[i] is the least of them
// (side 1) or the greatest (side -1). Of limits that are the same, the first wins.
func (s *solver) beats(limits []limit, i int, side int64) (guards []cut) {
	for k, other := range limits {
		if k != i {
			guards = append(guards, cut{term: s.compare(limits[i], other).Scale(poly.Int(side)), weak: i < k})
		}
	}
	return guards
}

// guarded returns a child of p without the removed cuts and under the guards,
// which are free of v, or nil if they plainly fail. It reports a tie if one is
// a constant whose sign cannot be told.
func (s *solver) guarded(p *piece, v int, removed []int, guards []cut) (part *piece, tied bool) {
	part = p.child()
	part.cuts = nil
	for _, guard := range guards {
		guard.level = p.above()
		part.cuts = append(part.cuts, guard)
	}
	if !s.simplifyCuts(part) {
		return nil, false
	}
	if slices.ContainsFunc(part.cuts, func(c cut) bool { return c.term.Vars() == 0 }) {
		return nil, true
	}
	for i, c := range p.cuts {
		if i < len(p.top()) && !c.term.Vars().Has(v) {
			c.level = p.above()
		}
		if !slices.Contains(removed, i) {
			part.cuts = append(part.cuts, c)
		}
	}
	return part, false
}

// stretch maps the unit interval of v onto the part between two limits, which
// came from cuts.
func (s *solver) stretch(p *piece, v int, lo, hi limit, cuts []cut) {
	width := s.Div(s.excess(hi, lo), s.Mul(lo.den, hi.den))
	start := s.Div(lo.num, lo.den)
	if from, ok := start.Rat(); ok {
		if length, ok := width.Rat(); ok {
			s.restrict(p, v, from, from.Add(length))
			return
		}
	}
	// The weight may be singular where a cut is 0. Writing the cut as a product
	// shows that this is a face of the new box.
	known := map[*expr.Atom]expr.Term{}
	if lo.cut >= 0 {
		remember(known, cuts[lo.cut].term, s.Mul(lo.den, width, s.Var(v)).Neg())
	}
	if hi.cut >= 0 {
		remember(known, cuts[hi.cut].term, s.Mul(hi.den, width, s.Sub(s.Var(v), expr.Int(1))))
	}
	s.change(p, v, s.Add(start, s.Mul(width, s.Var(v))), width, known)
}

// remember notes the value of the atom of a top cut, given that of the cut.
func remember(known map[*expr.Atom]expr.Term, cut, value expr.Term) {
	if atom, c, ok := cut.Sole(); ok {
		known[atom] = value.Scale(c.Inv())
	}
}

// shave cuts a negligible slice off the face where t is too close to 0 to tell its sign.
func (s *solver) shave(p *piece, v int, t expr.Term) []*piece {
	at := poly.Int(2).Pow(-s.bits - 32)
	if s.At(t, v, 1).Span().Log2Max() < s.At(t, v, 0).Span().Log2Max() {
		at = poly.Int(1).Sub(at)
	}
	parts := s.splitAt(p, v, at)
	for _, part := range parts {
		part.depth += s.bits
	}
	return parts
}
