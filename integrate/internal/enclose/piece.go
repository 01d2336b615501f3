package enclose

import (
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

// A cut is the condition term < 0, or term <= 0 if it is weak. The two differ
// where rival bounds on a variable turn out to be the same function, and just
// one of them must win.
//
// The cuts of the highest level in a piece have a meaning on the whole box. One
// of a lower level has a meaning only where all higher ones hold, and the
// weight only where all cuts hold: elsewhere a root in them may not exist.
// Nothing depends in that way on a cut of level 0.
type cut struct {
	term     expr.Term
	level    int
	weak     bool
	factored bool // whether factoring has been tried
}

// A piece is the integral of a weight over the part of the unit box where some
// cuts hold.
type piece struct {
	weight expr.Term
	cuts   []cut // the highest level first

	frames  []frame
	charts  []chart // with trail, the way back to the user's variables
	trail   *move
	depth   int // the number of steps that led here
	unfolds int // how many of them were for a singular point

	// The value lies in sum + rest, and in bounds. The upper end of width is at
	// least the width of sum + rest.
	sum           ball.Ball
	rest          arith.Interval
	bounds, width arith.Interval

	mass  float64 // about the binary logarithm of the integral of |weight|, once it has a plan
	plan  *plan
	stuck bool // no step is known that would narrow the bounds
}

// A move is a change of variable, after earlier ones.
type move struct {
	v       int
	value   expr.Term
	earlier *move
}

// child returns a copy of p to be changed and then settled.
func (p *piece) child() *piece {
	return &piece{
		weight: p.weight, cuts: slices.Clone(p.cuts), frames: slices.Clone(p.frames),
		charts: p.charts, trail: p.trail, depth: p.depth + 1, unfolds: p.unfolds,
	}
}

// terms returns the weight and then the terms of the cuts.
func (p *piece) terms() []expr.Term {
	terms := []expr.Term{p.weight}
	for _, c := range p.cuts {
		terms = append(terms, c.term)
	}
	return terms
}

// rewrite applies f to the weight and the cuts.
func (p *piece) rewrite(f func(expr.Term) expr.Term) {
	p.weight = f(p.weight)
	for i := range p.cuts {
		p.cuts[i].term = f(p.cuts[i].term)
	}
}

// change puts value in place of variable v. The size of its derivative is
// stretch. Some atoms may have known results.
func (s *solver) change(p *piece, v int, value, stretch expr.Term, known map[*expr.Atom]expr.Term) {
	p.rewrite(s.Substitute(v, value, known))
	p.weight = s.Mul(p.weight, stretch)
	p.trail = &move{v, value, p.trail}
	p.frames[v] = unitFrame()
}

// restrict keeps the part of p where v lies between from and to. The face at
// from becomes the one through the origin.
func (s *solver) restrict(p *piece, v int, from, to poly.Rat) {
	old, length := p.frames[v], to.Sub(from)
	s.change(p, v, s.Add(expr.Const(from), s.Var(v).Scale(length)), expr.Const(length.Abs()), nil)
	p.frames[v] = frame{old.at(from), old.scale.Mul(length), old.halvings + 1}
}

// top returns the cuts of the highest level.
func (p *piece) top() []cut {
	n := 0
	for n < len(p.cuts) && p.cuts[n].level == p.cuts[0].level {
		n++
	}
	return p.cuts[:n]
}

// above returns a level higher than that of any cut.
func (p *piece) above() int {
	level := 0
	for _, c := range p.cuts {
		level = max(level, c.level+1)
	}
	return level
}

// settled simplifies the cuts of new pieces, gives them their first bounds,
// and returns those that are not plainly 0.
func (s *solver) settled(pieces ...*piece) []*piece {
	return slices.DeleteFunc(pieces, func(p *piece) bool {
		if p.weight.IsZero() || !s.simplifyCuts(p) {
			return true
		}
		if len(p.cuts) == 0 {
			s.Tighten(p.weight)
		}
		if p.rest = s.Integral(p.weight); len(p.cuts) > 0 {
			p.rest = p.rest.Hull(arith.Interval{})
		}
		// Adding intervals up costs them their last bits, which counts as width.
		p.bounds = p.rest
		p.width = p.rest.Sub(p.rest).Add(p.rest.Abs().Mul(arith.Point(0x1p-36)))
		p.mass = math.Inf(-1)
		p.stuck = !p.weight.Defined() && len(p.cuts) == 0 || p.depth > 8*s.bits+400
		return false
	})
}

// simplifyCuts drops the cuts that hold almost everywhere, and strips the others
// of factors with a known sign. It reports false if almost no point is left.
func (s *solver) simplifyCuts(p *piece) bool {
	slices.SortStableFunc(p.cuts, func(a, b cut) int { return b.level - a.level })
	var kept []cut
	for _, c := range p.cuts {
		sign, open := c.term.Signs()
		if !c.term.Defined() {
			kept = append(kept, c)
			continue
		}
		if len(kept) == 0 || kept[0].level == c.level {
			sign, open = s.signs(c.term)
		}
		c.term = s.signProduct(sign, open)
		span := c.term.Span()
		if c.weak && span.Neg().Side() > 0 || len(open) == 0 && sign < 0 {
			continue
		}
		implies := func(k cut) bool { return k.term.Equal(c.term) && (c.weak || !k.weak) }
		denies := func(k cut) bool { return k.term.Equal(c.term.Neg()) && (!c.weak || !k.weak) }
		if span.Sign() > 0 || !c.weak && span.Side() > 0 || slices.ContainsFunc(kept, denies) {
			return false
		}
		if !slices.ContainsFunc(kept, implies) {
			kept = append(kept, c)
		}
	}
	p.cuts = kept
	return true
}

// signs is like Term.Signs, but tries harder. The term must have a meaning on
// the whole box.
func (s *solver) signs(t expr.Term) (sign int, open []expr.Factor) {
	s.Bound(t)
	sign, open = t.Signs()
	open = slices.DeleteFunc(open, func(f expr.Factor) bool {
		known := s.signAlmostEverywhere(f)
		if known != 0 && f.Odd {
			sign *= known
		}
		return known != 0
	})
	return sign, open
}

// signAlmostEverywhere returns the sign of a factor, or 0 if it is not proven
// to have one.
func (s *solver) signAlmostEverywhere(f expr.Factor) int {
	t := f.Atom.Term()
	if t.Vars() == 0 {
		return s.Sign(t, uint(2*s.bits+256))
	}
	if f.Odd && t.Span().Side() == 0 {
		return 0
	}
	return s.someSign(t)
}

// someSign returns a sign that t takes, if t is proven to be 0 only on a null
// set, as an analytic function is unless it is 0 everywhere.
func (s *solver) someSign(t expr.Term) int {
	if len(s.Doubts(t)) > 0 {
		return 0
	}
	for _, value := range s.Samples(t) {
		if value.Sign() != 0 {
			return value.Sign()
		}
	}
	return 0
}

// signProduct returns a simple term with the sign of a product.
func (s *solver) signProduct(sign int, factors []expr.Factor) expr.Term {
	terms := []expr.Term{expr.Int(int64(sign))}
	for _, f := range factors {
		if terms = append(terms, f.Atom.Term()); !f.Odd {
			terms = append(terms, f.Atom.Term())
		}
	}
	return s.Mul(terms...)
}
