package picture

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
	"github.com/wmisdd/wmisdd/poly"
)

// A Window is the part of a real's range that a picture shows.
type Window struct{ Lo, Hi poly.Rat }

func (w Window) floats() (lo, hi float64) { return w.Lo.Float64(), w.Hi.Float64() }

// at returns the point that is i/n of the way across.
func (w Window) at(i, n int) poly.Rat {
	return w.Lo.Add(w.Hi.Sub(w.Lo).Mul(poly.Frac(int64(i), int64(n))))
}

// Centres returns the middles of n equal parts.
func (w Window) Centres(n int) []*big.Rat {
	points := make([]*big.Rat, n)
	for i := range points {
		points[i] = w.at(2*i+1, 2*n).Big()
	}
	return points
}

// A Mass gives the probability that a real lies between two points. A nil end is infinite.
type Mass func(ctx context.Context, lo, hi *big.Rat) (integrate.Value, error)

// MassOf returns the probabilities of a model's real given some evidence.
func MassOf(m *integrate.Model, x algebra.Term, evidence algebra.Formula) Mass {
	b := x.Builder()
	return func(ctx context.Context, lo, hi *big.Rat) (integrate.Value, error) {
		f := b.True()
		if lo != nil {
			f = b.Less(b.Rat(lo), x)
		}
		if hi != nil {
			f = b.And(f, b.Less(x, b.Rat(hi)))
		}
		v, err := m.Probability(ctx, f, evidence)
		if err == nil {
			err = context.Cause(ctx) // bounds that were cut short may be of any width
		}
		return v, err
	}
}

// The probability that a window may leave out at each end. A heavy tail has to
// lose more, or it would take up the whole picture.
const lightTail, heavyTail = 1e-5, 2e-2

// maxSteps bounds each search by the number of binary digits in a float's range.
const maxSteps = 2200

// A search looks for a window, and keeps the first error.
type search struct {
	ctx  context.Context
	mass Mass
	err  error
}

// beyond returns the least size that the probability above a point can have, for
// side 1, or that below it, for side 0. It asks for the other side: the leading
// digits of a far tail can cost much, and do not matter.
func (s *search) beyond(side int, point poly.Rat) float64 {
	if s.err != nil {
		return 0
	}
	var ends [2]*big.Rat
	ends[side] = point.Big()
	rest, err := s.mass(s.ctx, ends[0], ends[1])
	if s.err = err; err != nil {
		return 0
	}
	lo, hi := rest.Bounds()
	least, _ := lo.Float64()
	most, _ := hi.Float64()
	return max(least-1, 1-most, 0)
}

// isSlight reports whether the probability beyond a point may be within a limit. An
// integral that cannot be bounded only keeps the window from shrinking.
func (s *search) isSlight(side int, point poly.Rat, limit float64) bool {
	size := s.beyond(side, point)
	if errors.Is(s.err, integrate.ErrUndecided) {
		s.err = nil
		return false
	}
	return s.err == nil && size <= limit
}

// FindWindow returns a window within a range, whose nil ends are infinite. It
// keeps a finite end unless a good part of the picture would then be empty.
func FindWindow(ctx context.Context, mass Mass, lo, hi *big.Rat) (Window, error) {
	s := &search{ctx: ctx, mass: mass}
	_, s.err = mass(ctx, nil, nil) // an empty range fails here, as does a total that diverges
	var ends [2]poly.Rat
	tails := [2]float64{lightTail, lightTail}
	var origin poly.Rat
	for side, end := range []*big.Rat{lo, hi} {
		if end != nil {
			ends[side], origin = poly.FromBig(end), poly.FromBig(end)
		}
	}
	for side, end := range []*big.Rat{lo, hi} {
		if end == nil {
			ends[side], tails[side] = s.outward(side, origin)
		}
	}
	if s.err != nil {
		return Window{}, s.err
	}
	// Each round moves an end in by round steps, to the last with little beyond it.
	const parts = 16
	for round, moved := 0, true; moved && round < maxSteps && s.err == nil; round++ {
		moved = false
		for side := range ends {
			step := roundStep(ends[1].Sub(ends[0]).Quo(poly.Int(parts))).Mul(poly.Int(int64(1 - 2*side)))
			steps := ends[side].Quo(step)
			next := poly.FromBigInt(new(big.Int).Div(steps.Num(), steps.Denom())).Mul(step).Add(step)
			for ; ends[1-side].Cmp(next) == step.Sign() && s.isSlight(side, next, tails[side]); next = next.Add(step) {
				ends[side], moved = next, true
			}
		}
	}
	return Window{ends[0], ends[1]}, s.err
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that reaches a positive length.
func roundStep(length poly.Rat) poly.Rat {
	digits := float64(length.Num().BitLen()-length.Denom().BitLen()) * math.Log10(2)
	for power := poly.Int(10).Pow(int(digits) - 2); ; power = power.Mul(poly.Int(10)) {
		for _, factor := range []int64{1, 2, 5} {
			if step := power.Mul(poly.Int(factor)); step.Cmp(length) >= 0 {
				return step
			}
		}
	}
}

// outward returns a point with little beyond it on one side, and how little.
func (s *search) outward(side int, origin poly.Rat) (poly.Rat, float64) {
	reach := poly.Int(int64(2*side - 1))
	for step := 0; step < maxSteps && s.beyond(side, origin.Add(reach)) > heavyTail; step++ {
		reach = reach.Add(reach)
	}
	if far := origin.Add(reach.Mul(poly.Int(4))); s.beyond(side, far) <= lightTail {
		return far, lightTail
	}
	return origin.Add(reach), heavyTail
}
