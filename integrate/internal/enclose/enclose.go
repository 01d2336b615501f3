package enclose

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

const (
	// maxWork ends a call after some tens of seconds. An eighth of it is allowed
	// for finding any finite bounds at all.
	maxWork = 2e9
	// maxPieces bounds the memory of a call.
	maxPieces = 30_000
	// maxExponent bounds the size of an answer, whose ends are fractions.
	maxExponent = 1 << 20
	// zeroBits is how much further than its relative tolerance an integral is
	// followed, if it cannot be told from 0.
	zeroBits = 24
)

// A Tolerance says how narrow bounds must be.
type Tolerance struct {
	// Bits asks for a width of at most 2^-Bits times the size of the value.
	// Bounds that hold 0 are good enough once their width is some 2^-(Bits+24)
	// times the integral of the weight's size, as 0 has no relative accuracy.
	Bits int
}

// Integrate returns proven bounds on an integral, within the tolerance. A cell
// that is proven empty gives 0 and 0.
//
// If the integral is proven not to converge absolutely, the error is a
// *region.DivergesError. If ctx ends, or a fixed amount of work does not meet
// the tolerance, Integrate returns the best bounds that it reached, which are
// nil if they are not finite, with the context's cause or an error of kind
// algebra.ErrLimit.
func Integrate(ctx context.Context, in region.Integral, tol Tolerance) (lo, hi *big.Rat, err error) {
	return newSolver(ctx, in, tol, maxWork).integrate()
}

// A solver holds the state of one call.
type solver struct {
	*expr.Graph
	ctx     context.Context
	in      region.Integral
	tol     Tolerance
	maxWork int64
	rules   rules

	pieces []*piece
	best   arith.Interval // the common part of all totals so far
	bits   int            // about the relative accuracy that is needed
	// The binary logarithms of the error that a piece may keep in the end, and
	// of the error to aim for in this round.
	finalError, nextError float64
}

func newSolver(ctx context.Context, in region.Integral, tol Tolerance, work int64) *solver {
	return &solver{
		Graph: expr.NewGraph(), ctx: ctx, in: in, tol: tol, maxWork: work,
		rules: rules{}, best: arith.Whole(), bits: max(tol.Bits, 30),
	}
}

// poll returns an error if it is time to stop.
func (s *solver) poll() error {
	switch {
	case s.ctx.Err() != nil:
		return context.Cause(s.ctx)
	case s.Work > s.maxWork || len(s.pieces) > maxPieces:
		return s.giveUp()
	}
	return nil
}

func (s *solver) giveUp() error {
	if !s.best.Finite() {
		return algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "an integral could be proven neither to converge nor to diverge")
	}
	return algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the bounds on an integral could not be made as narrow as asked")
}

func (s *solver) integrate() (lo, hi *big.Rat, err error) {
	if err := s.start(); err != nil {
		return nil, nil, err
	}
	for {
		target, width := s.survey()
		if width < target {
			if lo, hi := s.total(); s.meets(lo, hi, target) {
				return lo, hi, nil
			}
		}
		if tiny := s.best.Log2Max() < -maxExponent; tiny || s.best.Log2Min() > maxExponent {
			if tiny {
				lo, hi, _ = arith.PowerOfTwo(1 - maxExponent).Mul(s.best.Signum().Hull(arith.Interval{})).Ball(64).Bounds()
			}
			return lo, hi, algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the size of an integral is beyond 2^±%d", maxExponent)
		}
		if !s.best.Finite() && s.Work > s.maxWork/8 {
			return nil, nil, s.giveUp()
		}
		if err := s.round(); err != nil {
			if _, diverges := errors.AsType[*region.DivergesError](err); diverges {
				return nil, nil, err
			}
			lo, hi = s.total()
			return lo, hi, err
		}
	}
}

// survey adds the pieces up roughly. It returns the binary logarithms of the
// width that the tolerance allows and of the present one, and sets the errors
// that the next round aims for.
func (s *solver) survey() (target, width float64) {
	var total, widths arith.Interval
	mass := math.Inf(-1)
	for _, p := range s.pieces {
		total, widths = total.Add(p.bounds), widths.Add(p.width)
		mass = max(mass, p.mass)
	}
	s.Work += 4 * int64(len(s.pieces))
	s.best = s.best.Meet(total)
	target, width = max(-math.MaxFloat64, s.best.Log2Min()-float64(s.tol.Bits)), widths.Log2Max()
	if s.best.Sign() == 0 {
		target = max(target, mass-float64(s.tol.Bits+zeroBits))
	}
	// The logarithms are a little off, so aim lower.
	target -= 0.5
	share := arith.Point(float64(2 * len(s.pieces))).Log2Max()
	s.finalError = target - share
	s.nextError = min(s.best.Log2Width(), width) - share - passBits
	return target, width
}

// meets reports whether bounds are finite and no further apart than 2^target,
// with the half bit given back that survey took off.
func (s *solver) meets(lo, hi *big.Rat, target float64) bool {
	return lo != nil && arith.IntervalOf(poly.FromBig(new(big.Rat).Sub(hi, lo))).Log2Max() <= target+0.25
}

// total returns the best bounds, or nil if they are not finite.
func (s *solver) total() (lo, hi *big.Rat) {
	var sum ball.Ball
	var rest arith.Interval
	for _, p := range s.pieces {
		sum, rest = sum.Add(p.sum), rest.Add(p.rest)
	}
	s.Work += 100 * int64(len(s.pieces))
	prec := uint(s.bits + 64)
	lo, hi, _ = pickEnds(sum.Add(rest.Ball(prec)), s.best.Ball(prec), 1, -1, 4*prec).Bounds()
	if lo == nil || hi == nil {
		return nil, nil
	}
	return lo, hi
}

// round refines the pieces whose bounds are nearly the widest.
func (s *solver) round() error {
	widest, stuck := math.Inf(-1), math.Inf(-1)
	for _, p := range s.pieces {
		if p.stuck {
			stuck = max(stuck, p.width.Log2Max())
		} else {
			widest = max(widest, p.width.Log2Max())
		}
	}
	// Beside a piece that is stuck, only unbounded ones are still worth a look:
	// they may prove divergence.
	if math.IsInf(widest, -1) || widest < stuck-8 {
		return s.giveUp()
	}
	threshold := min(widest, max(widest-3, s.finalError))
	next := make([]*piece, 0, len(s.pieces))
	for i, p := range s.pieces {
		if p.stuck || p.width.Log2Max() < threshold {
			next = append(next, p)
			continue
		}
		parts, err := s.refine(p)
		if err != nil {
			s.pieces = append(next, s.pieces[i:]...)
			return err
		}
		next = append(next, parts...)
	}
	s.pieces = next
	return nil
}
