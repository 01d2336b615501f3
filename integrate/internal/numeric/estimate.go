package numeric

import (
	"cmp"
	"context"
	"errors"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
)

const (
	// rounding is a few units in the last place of a float64.
	rounding = 0x1p-50
	// tiny is where a float64 starts to lose digits, with some room.
	tiny = 1e-300

	// defaultWork is a second or two of one core, in instructions of a Program.
	defaultWork = 2e8
)

// A Refusal says why no honest estimate can be given.
type Refusal string

func (r Refusal) Error() string { return string(r) }

const (
	errRange     Refusal = "a number is outside the range of floating point"
	errUndefined Refusal = "the weight has no finite floating-point value at a point of the support"
	errUnsettled Refusal = "the quadrature does not settle, and the integral may diverge"
)

// errUnsuited sends a cell from quadrature to sampling.
var errUnsuited = errors.New("the cell does not suit quadrature")

// Options hold what does not depend on the integral.
type Options struct {
	Seed uint64
	Jobs int     // at least 1
	Work float64 // roughly how many operations to spend; 0 for the default
}

// persist calls attempt with the work to spend, and once more with several times
// as much if it finds some of the mass but too little to be sound.
func (o Options) persist(attempt func(work float64) (Estimate, error)) (Estimate, error) {
	const harder = 8
	work := cmp.Or(o.Work, defaultWork)
	e, err := attempt(work)
	if err == nil && e.Mass > 0 && !e.Sound() {
		e, err = attempt(harder * work)
	}
	if err == nil && !isFinite(e.Mass+e.Error) {
		err = errRange
	}
	return e, err
}

// An Estimate is a value and the size of its likely error. That is 0 only for an
// empty region; otherwise it is at least tiny, in case the value has underflowed.
type Estimate struct {
	Value, Error float64
	Mass         float64 // the integral of the weight's magnitude
}

// Sound reports whether the error can be trusted. One that is a good part of
// the mass comes from a handful of lucky points, and the truth may be anywhere.
func (e Estimate) Sound() bool { return e.Error <= e.Mass/4 }

func isFinite(x float64) bool { return x-x == 0 }

// Cells estimates the sum of the integrals.
func Cells(ctx context.Context, cells []region.Integral, o Options) (Estimate, error) {
	if len(cells) == 0 {
		return Estimate{}, nil
	}
	return o.persist(func(work float64) (Estimate, error) { return sumCells(ctx, cells, o, work) })
}

func sumCells(ctx context.Context, cells []region.Integral, o Options, work float64) (Estimate, error) {
	parts, sampled := make([]Estimate, len(cells)), make([]bool, len(cells))
	share := 1 / float64(len(cells))
	err := each(ctx, len(cells), o.Jobs, func(i int) (err error) {
		parts[i], err = quadrature(ctx, cells[i], work*max(4*share, 0.02))
		if sampled[i] = errors.Is(err, errUnsuited); sampled[i] {
			parts[i], err = sampleCell(ctx, cells[i], effort{o.Seed, uint64(i), max(o.Jobs/len(cells), 1), work, share})
		}
		return err
	})
	if err != nil {
		return Estimate{}, err
	}
	var sum Estimate
	var spread float64
	for i, part := range parts {
		sum.Value, sum.Mass = sum.Value+part.Value, sum.Mass+part.Mass
		// Independent errors partly cancel, unless they are all guesses at what was missed.
		if sampled[i] && part.Sound() {
			spread = math.Hypot(spread, part.Error)
		} else {
			sum.Error += part.Error
		}
	}
	sum.Error += spread + rounding*math.Sqrt(float64(len(cells)))*sum.Mass
	return sum, nil
}

// each runs n tasks, and returns the error of the first in order that fails.
func each(ctx context.Context, n, jobs int, task func(i int) error) error {
	errs := make([]error, n)
	var group errgroup.Group
	group.SetLimit(jobs)
	for i := 0; i < n && ctx.Err() == nil; i++ {
		group.Go(func() error {
			errs[i] = task(i)
			return nil
		})
	}
	_ = group.Wait() // no task reports to the group
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// An interval has ends that may be infinite.
type interval struct{ lo, hi float64 }

func intervalOf(r region.Range) (interval, error) {
	v := interval{math.Inf(-1), math.Inf(1)}
	if r.Lo != nil {
		v.lo, _ = r.Lo.Float64()
	}
	if r.Hi != nil {
		v.hi, _ = r.Hi.Float64()
	}
	if r.Lo != nil && !isFinite(v.lo) || r.Hi != nil && !isFinite(v.hi) {
		return v, errRange
	}
	return v, nil
}

// stretch maps t in (0, 1) onto the interval, and returns the derivative too.
// It takes s = 1 - t as well, to be as accurate at one end as at the other.
func (v interval) stretch(t, s float64) (x, slope float64) {
	switch lower, upper := isFinite(v.lo), isFinite(v.hi); {
	case lower && upper && t <= s:
		return v.lo + t*(v.hi-v.lo), v.hi - v.lo
	case lower && upper:
		return v.hi - s*(v.hi-v.lo), v.hi - v.lo
	case lower:
		scale := max(1, math.Abs(v.lo))
		return v.lo + scale*t/s, scale / (s * s)
	case upper:
		scale := max(1, math.Abs(v.hi))
		return v.hi - scale*s/t, scale / (t * t)
	}
	return t/s - s/t, 1/(s*s) + 1/(t*t)
}
