package enclose

import (
	"math"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/poly"
)

// A frame says where the unit interval of a variable lies in the coordinate
// that it had before it was last cut down. Singular points tend to be simple
// fractions there.
type frame struct {
	origin, scale poly.Rat
	halvings      int
}

func unitFrame() frame { return frame{scale: poly.Int(1)} }

func (f frame) at(t poly.Rat) poly.Rat { return f.origin.Add(f.scale.Mul(t)) }

// simplePoint returns a place between 0 and 1 whose coordinate is a simple
// fraction. It is near the middle, unless one further out is far simpler than
// chance would have it.
func (f frame) simplePoint() poly.Rat {
	r := simplest(f.origin, f.at(poly.Int(1)))
	den := poly.FromBigInt(r.Denom())
	if !r.IsZero() && den.Mul(den).Mul(f.scale.Abs()).Cmp(poly.Frac(1, 4)) > 0 {
		r = simplest(f.at(poly.Frac(1, 3)), f.at(poly.Frac(2, 3)))
	}
	return r.Sub(f.origin).Quo(f.scale)
}

// simplest returns the fraction with the least denominator strictly between two
// different numbers, by their continued fractions.
func simplest(a, b poly.Rat) poly.Rat {
	switch {
	case a.Cmp(b) > 0:
		return simplest(b, a)
	case b.Sign() <= 0:
		return simplest(b.Neg(), a.Neg()).Neg()
	case a.Sign() < 0:
		return poly.Rat{}
	}
	whole := expr.Floor(a)
	if next := whole.Add(poly.Int(1)); next.Cmp(b) < 0 {
		return next
	}
	from := b.Sub(whole).Inv()
	to := from.Add(poly.Int(2))
	if !a.Equal(whole) {
		to = a.Sub(whole).Inv()
	}
	return whole.Add(simplest(from, to).Inv())
}

// splitAt cuts p in two across v. Each part has its origin on its outer face,
// so that whatever is singular on a face of p comes to lie where it is understood.
func (s *solver) splitAt(p *piece, v int, at poly.Rat) []*piece {
	low, high := p.child(), p.child()
	s.restrict(low, v, poly.Rat{}, at)
	s.restrict(high, v, poly.Int(1), at)
	return s.settled(low, high)
}

// splitFor cuts p in two, so as to learn most about the sign of t.
func (s *solver) splitFor(p *piece, t expr.Term) []*piece {
	if t.Free() == 0 {
		p.stuck = true
		return []*piece{p}
	}
	spread := s.Spread(t)
	v := p.choose(t.Free(), func(v int) float64 { return spread[v] })
	return s.splitAt(p, v, p.frames[v].simplePoint())
}

// choose returns the variable with the highest score, and of equal ones the
// one that has been halved least.
func (p *piece) choose(vars expr.Vars, score func(v int) float64) int {
	best, bestScore := -1, math.Inf(-1)
	for v := range vars.All() {
		x := score(v)
		if best < 0 || x > bestScore || x == bestScore && p.frames[v].halvings < p.frames[best].halvings {
			best, bestScore = v, x
		}
	}
	return best
}

// splitBySign cuts p into the parts where t is negative and positive. The term
// must have a meaning on the whole box, and be 0 only on a null set.
func (s *solver) splitBySign(p *piece, t expr.Term) []*piece {
	negative, positive := p.child(), p.child()
	negative.cuts = append(negative.cuts, cut{term: t, level: p.above()})
	positive.cuts = append(positive.cuts, cut{term: t.Neg(), level: p.above()})
	return s.settled(negative, positive)
}

// splitProduct replaces cut i, a product, by cases for the sign of its first
// factor. If the cut is weak, that factor must be 0 only on a null set.
func (s *solver) splitProduct(p *piece, i int) []*piece {
	sign, open := p.cuts[i].term.Signs()
	first, rest := open[0].Atom.Term(), s.signProduct(sign, open[1:])
	negative, positive := p.child(), p.child()
	negative.cuts[i].term, positive.cuts[i].term = rest, rest
	if open[0].Odd {
		negative.cuts[i].term = rest.Neg()
	}
	negative.cuts = append(negative.cuts, cut{term: first, level: p.cuts[i].level})
	positive.cuts = append(positive.cuts, cut{term: first.Neg(), level: p.cuts[i].level})
	return s.settled(negative, positive)
}
