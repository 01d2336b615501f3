package symbolic

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// Partial integrates as many variables as it can out of an integral that is known
// to converge absolutely, but none of those that are kept. Each result has the
// kept variables, and their sum is the same function of those almost everywhere.
// It fails only when ctx ends first.
func Partial(ctx context.Context, in region.Integral, kept []algebra.Var) (reduced []region.Integral, err error) {
	s := newSolver(ctx, in.Builder)
	stop, _ := catch[stopped](func() {
		s.check(ctx.Err())
		if !attempt(func() {
			parts := s.partsOf(in)
			s.proper = !slices.ContainsFunc(parts, func(p part) bool { return !s.isBounded(p) })
			for _, p := range s.keeping(parts, kept) {
				reduced = append(reduced, s.integralOf(p))
			}
		}) {
			reduced = []region.Integral{in}
		}
	})
	return reduced, stop.err
}

// keeping is reduce, for parts of which some variables must stay.
func (s *solver) keeping(parts []part, kept []poly.Var) (reduced []part) {
	for _, p := range s.merged(parts) {
		best := []part{p}
		for _, x := range s.order(p) {
			var lower []part
			if slices.Contains(kept, x) || !attempt(func() { lower = s.keeping(s.eliminate(p, x), kept) }) {
				continue
			}
			if excess(lower, kept) < excess(best, kept) {
				best = lower
			}
			if excess(best, kept) == 0 || s.work > maxRetryWork {
				break
			}
		}
		reduced = append(reduced, best...)
	}
	return reduced
}

// excess returns the most variables that a part has beyond the kept ones.
func excess(parts []part, kept []poly.Var) (most int) {
	for _, p := range parts {
		most = max(most, len(p.vars)-len(kept))
	}
	return most
}

// A Piece is a function of one variable on an interval. A nil end is infinite.
type Piece struct {
	Lo, Hi *closed.Number
	Value  algebra.Term // read as the weight of a [region.Integral]
}

// Pieces returns the sum of integrands in x alone, on disjoint intervals from left
// to right, without those where it cancels. It fails with [region.ErrUnsupported]
// if there is another variable, or an end has no closed form.
func Pieces(ctx context.Context, b *algebra.Builder, integrands []region.Integral, x algebra.Var) (pieces []Piece, err error) {
	s := newSolver(ctx, b)
	stop, _ := catch[stopped](func() {
		s.check(ctx.Err())
		if !attempt(func() { pieces = s.sum(integrands, x) }) {
			panic(stopped{region.ErrUnsupported})
		}
	})
	return pieces, stop.err
}

func (s *solver) sum(integrands []region.Integral, x poly.Var) (pieces []Piece) {
	var parts []part
	for _, in := range integrands {
		require(len(in.Vars) == 1)
		parts = append(parts, s.partsOf(in)...)
	}
	parts = s.merged(parts)
	var spans []span
	if slices.ContainsFunc(parts, func(p part) bool { return len(p.conditions) > 0 }) {
		spans = s.spans(parts, x)
	} else {
		for _, p := range s.pieces(parts, x) {
			spans = append(spans, span{s.endAt(p.lo), s.endAt(p.hi), p.f})
		}
	}
	number := func(e end) *closed.Number {
		if e.infinite != 0 {
			return nil
		}
		return new(s.number(e.value))
	}
	for _, p := range spans {
		pieces = append(pieces, Piece{number(p.lo), number(p.hi), s.tidyTerm(p.f)})
	}
	return pieces
}

// A span is a function between two constants.
type span struct {
	lo, hi end
	f      function
}

// spans is [solver.pieces] for ends that need not be algebraic, such as pi.
func (s *solver) spans(parts []part, x poly.Var) (spans []span) {
	compare := func(a, b end) int {
		if a.infinite != 0 || b.infinite != 0 {
			return a.infinite - b.infinite
		}
		return s.sign(&cell{}, s.sub(a.value, b.value))
	}
	var overlapping []span
	var ends []end
	for _, p := range parts {
		for _, b := range s.slabs(p.cell, x) {
			overlapping, ends = append(overlapping, span{b.lo, b.hi, p.f}), append(ends, b.lo, b.hi)
		}
	}
	slices.SortFunc(ends, compare)
	ends = slices.CompactFunc(ends, func(a, b end) bool { return compare(a, b) == 0 })
	for i := 1; i < len(ends); i++ {
		var here []function
		for _, p := range overlapping {
			if compare(p.lo, ends[i-1]) <= 0 && compare(ends[i], p.hi) <= 0 {
				here = append(here, p.f)
			}
		}
		if f, last := s.add(here...), len(spans)-1; last >= 0 && spans[last].f.key() == f.key() {
			spans[last].hi = ends[i]
		} else {
			spans = append(spans, span{ends[i-1], ends[i], f})
		}
	}
	return slices.DeleteFunc(spans, func(p span) bool { return len(p.f) == 0 })
}

// tidyTerm is termOf, for people: the sign of a summand is outside, where the printer sees it.
func (s *solver) tidyTerm(f function) algebra.Term {
	summands := make([]algebra.Term, len(f))
	for i, t := range f {
		if _, lead := t.coef.num.Leading(); lead.Sign() < 0 && i > 0 {
			summands[i] = s.builder.Neg(s.quotient(function{t}.neg()[0]))
		} else {
			summands[i] = s.quotient(t)
		}
	}
	return s.builder.Add(summands...)
}

// quotient writes t with its negative powers below the line.
func (s *solver) quotient(t term) algebra.Term {
	above, below := t.partition(func(p power) bool { return p.e.Sign() > 0 })
	var divisors []algebra.Term
	for _, p := range below[0].powers {
		divisors = append(divisors, s.builder.Pow(s.termOfGenerator(p.generator), p.e.Neg()))
	}
	return s.builder.Div(s.termOf(function{above}), s.builder.Mul(divisors...))
}
