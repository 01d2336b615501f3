package enclose

import (
	"slices"
	"strconv"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

const (
	// maxUnfolds ends the search for a normal form of one singular point, which
	// in three or more variables need not end by itself.
	maxUnfolds = 20
	// maxBlownUp is the most variables in one blow-up.
	maxBlownUp = 4
)

// resolve makes a step towards knowing the sign of an atom at whose zeros
// something is singular. The atom has a meaning on the whole box, and no such
// atom inside it.
func (s *solver) resolve(p *piece, atom *expr.Atom) []*piece {
	t := atom.Term()
	if !atom.Closed() {
		return s.splitFor(p, t)
	}
	if s.changesSign(atom) {
		return s.splitBySign(p, t)
	}
	if parts, ok := s.unramify(p, t, maxRamification); ok {
		return parts
	}
	for v := range t.Free().All() {
		if s.At(t, v, 1).IsZero() {
			return s.splitAt(p, v, poly.Frac(1, 2))
		}
	}
	if parts, ok := s.unfold(p, atom, false); ok {
		return parts
	}
	return s.splitFor(p, t)
}

// changesSign reports whether an atom is seen to take both signs. If it is
// analytic, it is then 0 only on a null set.
func (s *solver) changesSign(atom *expr.Atom) bool {
	if !atom.Closed() {
		return false
	}
	samples := s.Samples(atom.Term())
	takes := func(sign int) bool {
		return slices.ContainsFunc(samples, func(x arith.Interval) bool { return x.Sign() == sign })
	}
	return takes(1) && takes(-1)
}

// unfold simplifies an atom that is 0 on a face, edge or corner through the
// origin. If it is that of a cut, a smooth boundary there is no reason to.
func (s *solver) unfold(p *piece, atom *expr.Atom, isCut bool) ([]*piece, bool) {
	if parts, ok := s.factorOutZero(p, atom); ok || p.unfolds >= maxUnfolds {
		return parts, ok
	}
	for size := 2; size <= maxBlownUp; size++ {
		if vars := s.vanishing(atom.Term(), atom.Term().Free(), size); vars != 0 && (!isCut || s.isFlat(atom.Term(), vars)) {
			return s.blowUp(p, vars), true
		}
	}
	return nil, false
}

// isFlat reports whether the derivatives of t in vars may all be 0 somewhere
// that those variables are.
func (s *solver) isFlat(t expr.Term, vars expr.Vars) bool {
	for v := range vars.All() {
		slope := s.Derivative(t, v)
		for w := range vars.All() {
			slope = s.At(slope, w, 0)
		}
		if slope.Span().Sign() != 0 {
			return false
		}
	}
	return true
}

// vanishing returns size of the candidates such that t is 0 where all of them
// are, if there are such.
func (s *solver) vanishing(t expr.Term, candidates expr.Vars, size int) expr.Vars {
	for v := range candidates.All() {
		if candidates &^= expr.Only(v); candidates.Len() < size-1 || s.poll() != nil {
			break
		}
		face := s.At(t, v, 0)
		if size == 1 && face.IsZero() {
			return expr.Only(v)
		}
		if size > 1 && face.Span().Sign() == 0 {
			if rest := s.vanishing(face, candidates&face.Free(), size-1); rest != 0 {
				return rest | expr.Only(v)
			}
		}
	}
	return 0
}

// factorOutZero writes an atom that is 0 where v is as v times its mean slope.
func (s *solver) factorOutZero(p *piece, atom *expr.Atom) ([]*piece, bool) {
	t := atom.Term()
	if p.unfolds >= maxUnfolds {
		return nil, false
	}
	for v := range s.vanishing(t, t.Free()&^t.Rough(), 1).All() {
		if slope := s.Slope(t, v, expr.Int(0), s.Var(v), t); slope.Defined() {
			next := p.child()
			next.unfolds++
			next.rewrite(s.Replace(atom, s.Mul(s.Var(v), slope)))
			return s.settled(next), true
		}
	}
	return nil, false
}

// blowUp cuts p by which of vars is the largest, and writes each of the others
// as a fraction of that one. A power of the largest then factors out of
// whatever was 0 where they all are.
func (s *solver) blowUp(p *piece, vars expr.Vars) []*piece {
	var parts []*piece
	for largest := range vars.All() {
		part := p.child()
		part.unfolds++
		for v := range (vars &^ expr.Only(largest)).All() {
			s.change(part, v, s.Mul(s.Var(v), s.Var(largest)), s.Var(largest), nil)
		}
		parts = append(parts, part)
	}
	return s.settled(parts...)
}

// unramify puts a power in place of a variable of which t takes roots.
func (s *solver) unramify(p *piece, t expr.Term, limit int64) ([]*piece, bool) {
	for v := range (t.Rough() & t.Free()).All() {
		if n := t.Ramification(v, limit); n > 1 {
			next := p.child()
			s.change(next, v, s.Pow(s.Var(v), poly.Int(n)), s.Pow(s.Var(v), poly.Int(n-1)).Scale(poly.Int(n)), nil)
			return s.settled(next), true
		}
	}
	return nil, false
}

// unlog puts e^(1 - 1/v) in place of v, which turns its logarithm into a pole.
func (s *solver) unlog(p *piece, v int) []*piece {
	next, pole := p.child(), s.Div(expr.Int(1), s.Var(v))
	next.unfolds++
	value := s.Exp(s.Sub(expr.Int(1), pole))
	s.change(next, v, value, s.Mul(value, pole, pole), nil)
	return s.settled(next)
}

// diverges says, in the user's variables, where the face of p lies on which v is 0.
func (s *solver) diverges(p *piece, v int) error {
	var moves []*move
	for m := p.trail; m != nil; m = m.earlier {
		moves = append(moves, m)
	}
	best, bestRank := &region.DivergesError{}, -1
	for i, c := range p.charts {
		position := c.position
		for _, m := range slices.Backward(moves) {
			position = s.Substitute(m.v, m.value, nil)(position)
		}
		if place, rank := s.place(position, v); rank > bestRank {
			best, bestRank = &region.DivergesError{Var: s.in.Builder.Variable(s.in.Vars[i]).Name, Place: place}, rank
		}
	}
	return best
}

// place describes the limit of position as v goes to 0, and ranks it: higher
// if it says more about where that face is.
func (s *solver) place(position expr.Term, v int) (place string, rank int) {
	if !position.Free().Has(v) {
		return "", 0
	}
	limit := s.At(position, v, 0)
	if !limit.Defined() {
		if s.Samples(position)[0].Sign() < 0 {
			return "-infinity", 3
		}
		return "infinity", 3
	}
	if r, ok := limit.Rat(); ok {
		return r.String(), 2
	}
	place = "about " + strconv.FormatFloat(s.Samples(limit)[0].Center(), 'g', 6, 64)
	if limit.Free() == 0 {
		return place, 2
	}
	return place, 1
}
