package ledger

import (
	"context"
	"errors"
	"math/big"
	"math/bits"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose"
	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

var errNearZero = errors.New("the value is zero or too close to it")

// roughBits is asked of quadrature first, so that every integral has some bounds
// before any takes long.
const roughBits = 6

// enclose returns bounds that agree to the given number of bits, or the best it
// reaches. Terms may cancel, so it asks more of the integrals until that is so.
func (e *evaluation) enclose(ctx context.Context, want int) (Result, error) {
	const maxRounds, maxBlindRounds = 6, 2
	ask := want + 3 + bits.Len(uint(len(e.integrals)))/2
	multiplied, added := e.multiplied(), map[*polytope.Polytope]bool{}
	for i, s := range e.states {
		added[s.polytope] = s.polytope != nil && !multiplied[e.integrals[i]]
	}
	e.merged = map[*Number]ball.Ball{}
	if err := e.merge(ctx, added, ask); err != nil {
		return Result{}, err
	}
	err := e.tighten(ctx, roughBits, func(s state) bool { return len(s.rest) > 0 })
	for round, blind := 1, 0; ; round++ {
		if err == nil && round > 1 {
			err = e.merge(ctx, added, ask)
		}
		if err == nil {
			err = e.tighten(ctx, ask, func(s state) bool { return len(s.rest) > 0 || s.polytope != nil && !added[s.polytope] })
		}
		if err == nil {
			if err := e.checkConvergence(ctx); err != nil {
				return Result{}, err
			}
		}
		if i := slices.IndexFunc(e.states, func(s state) bool { return s.short != nil }); err == nil && i >= 0 {
			err = e.states[i].short
		}
		value := e.ball(added, uint(ask+64))
		lo, hi, finite := value.Bounds()
		// An integral with no bounds may diverge, even where it is multiplied by 0.
		finite = finite && !slices.ContainsFunc(e.states, func(s state) bool { return len(s.rest) > 0 && s.lo == nil })
		got := value.Accuracy()
		if got == 0 {
			blind++
		}
		switch {
		case !finite && ctx.Err() != nil:
			return Result{}, context.Cause(ctx)
		case !finite:
			return Result{}, ErrUndecided
		case got >= want:
			return Result{Lo: lo, Hi: hi}, nil
		case err != nil:
			return Result{Lo: lo, Hi: hi, Short: err}, nil
		case round == maxRounds || blind > maxBlindRounds:
			return Result{Lo: lo, Hi: hi, Short: errNearZero}, nil
		}
		ask += want - got + 4
	}
}

// merge bounds the added polytopes of each number together.
func (e *evaluation) merge(ctx context.Context, added map[*polytope.Polytope]bool, bits int) error {
	for _, n := range e.numbers {
		var coefs []poly.Rat
		var polytopes []*polytope.Polytope
		var integrands []poly.Poly
		for _, p := range n.products {
			if in := p.factors[0].integral; in != nil && added[e.states[e.index[in]].polytope] {
				s := e.states[e.index[in]]
				coefs, polytopes, integrands = append(coefs, p.coef), append(polytopes, s.polytope), append(integrands, s.integrand)
			}
		}
		if len(polytopes) == 0 {
			continue
		}
		lo, hi, err := polytope.EncloseTotal(ctx, coefs, polytopes, integrands, bits, e.Space.Crew.Size())
		if err != nil {
			return err
		}
		e.merged[n] = ball.FromBounds(lo.Big(), hi.Big(), uint(bits+64))
	}
	return nil
}

// tighten bounds each chosen integral to some bits of its own size. Bounds that
// were reached before ctx ended are kept, though they count as no attempt.
func (e *evaluation) tighten(ctx context.Context, bits int, chosen func(state) bool) error {
	err := e.each(ctx, chosen, func(in *integral, s *state, jobs int) error {
		if s.bits >= bits || s.short != nil && s.lo != nil || s.diverges != nil {
			return nil
		}
		lo, hi, err := s.bound(ctx, bits, jobs)
		s.narrow(lo, hi)
		if errors.Is(err, algebra.ErrLimit) && len(s.rest) > 0 && !isWhole(s.rest, in.general) {
			// Integrating a real out can leave poles that cancel, where there were none.
			if lo, hi, err = enclose.Integrate(ctx, *in.general, enclose.Tolerance{Bits: bits}); lo != nil && hi != nil {
				prec := uint(bits + 64)
				lo, hi, _ = ball.FromBounds(lo, hi, prec).Sub(s.exact.Ball(prec)).Bounds()
				s.narrow(lo, hi)
			}
		}
		if errors.As(err, &s.diverges) {
			s.lo, s.hi = new(big.Rat), new(big.Rat)
		} else if ctx.Err() == nil {
			s.bits, s.short = bits, err
		}
		return nil
	})
	if err == nil {
		err = context.Cause(ctx)
	}
	return err
}

// narrow intersects the bounds of s with others, if those are finite.
func (s *state) narrow(lo, hi *big.Rat) {
	if lo == nil || hi == nil {
		return
	}
	if s.lo == nil || lo.Cmp(s.lo) > 0 {
		s.lo = lo
	}
	if s.hi == nil || hi.Cmp(s.hi) < 0 {
		s.hi = hi
	}
}

// isWhole reports whether rest is just the integral in.
func isWhole(rest []region.Integral, in *region.Integral) bool {
	return len(rest) == 1 && rest[0].Weight == in.Weight && slices.Equal(rest[0].Negative, in.Negative)
}

// bound returns bounds on the share of an integral that is not exact. They may
// come with an error that says why they are too wide.
func (s *state) bound(ctx context.Context, bits, jobs int) (lo, hi *big.Rat, short error) {
	if s.polytope != nil {
		lo, hi, err := s.polytope.Enclose(ctx, s.integrand, bits, jobs)
		if err != nil {
			return nil, nil, err
		}
		return lo.Big(), hi.Big(), nil
	}
	var sum ball.Ball
	for _, in := range s.rest {
		a, b, err := enclose.Integrate(ctx, in, enclose.Tolerance{Bits: bits})
		if a == nil || b == nil {
			return nil, nil, err
		} else if err != nil {
			short = err
		}
		sum = sum.Add(ball.FromBounds(a, b, uint(bits+64)))
	}
	lo, hi, _ = sum.Bounds()
	return lo, hi, short
}

// ball returns a ball that holds the value, from the bounds that its integrals have.
func (e *evaluation) ball(added map[*polytope.Polytope]bool, prec uint) ball.Ball {
	values := map[*Number]ball.Ball{}
	var value ball.Ball
	for _, n := range e.numbers {
		value = n.constant.Ball(prec).Add(e.merged[n])
		if n.integral != nil {
			s := e.states[e.index[n.integral]]
			if value = s.exact.Ball(prec); s.polytope != nil && !added[s.polytope] || len(s.rest) > 0 {
				value = value.Add(ball.FromBounds(s.lo, s.hi, prec))
			}
		}
		for _, p := range n.products {
			term := ball.FromRat(p.coef.Big(), prec)
			for _, factor := range p.factors {
				term = term.Mul(values[factor])
			}
			value = value.Add(term)
		}
		values[n] = value
	}
	return value
}
