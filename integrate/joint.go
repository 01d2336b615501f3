package integrate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/numeric"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// An Axis is a real, and the points at which to tabulate it.
type Axis struct {
	Real   algebra.Term
	Points []*big.Rat
}

// A Grid is a joint density in floating point. It is for pictures, and proves nothing.
type Grid struct {
	// Values[j][i] is the density at the j-th point of y and the i-th of x.
	Values [][]float64
	// Sampled says that some reals were not integrated out by formula, but by
	// quasi-random sampling, with an error that is not known. Neighbouring points
	// may then share one value.
	Sampled bool
}

const (
	// gridDigits is more than a picture shows, and leaves room for terms to cancel.
	gridDigits = 8
	// gridWork is the operations to spend on sampling: some seconds. It is passed
	// if it would leave fewer than fewestSamples at each of fewestPoints by as many.
	gridWork, fewestSamples, mostSamples, fewestPoints = 1 << 29, 256, 4096, 32
)

// Joint tabulates the joint density of two reals given the evidence, with all
// other variables summed and integrated out. The zero Formula is no evidence.
func (m *Model) Joint(ctx context.Context, x, y Axis, evidence algebra.Formula) (Grid, error) {
	if err := cmp.Or(m.checkReal(x.Real), m.checkReal(y.Real)); err != nil {
		return Grid{}, err
	} else if x.Real == y.Real {
		return Grid{}, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "a joint density needs two different reals, not %v twice", x.Real)
	}
	kept := []poly.Var{min(x.Real.Var(), y.Real.Var()), max(x.Real.Var(), y.Real.Var())}
	shares, factors, total, err := m.shares(ctx, kept, cmp.Or(evidence, m.problem.True()), request{ledger.IfFree, gridDigits})
	if err != nil {
		return Grid{}, public(err, algebra.Pos{})
	}
	values := make([]closed.Number, len(factors))
	for i, f := range factors {
		values[i] = closed.FromRat(poly.FromBig(f.middle()).Quo(poly.FromBig(total.middle())))
	}
	density, err := m.engine.Ledger.Density(ctx, shares, values, kept, true)
	if err != nil {
		return Grid{}, public(err, algebra.Pos{})
	}
	grid, err := m.tabulate(ctx, density, x, y)
	if refusal, ok := errors.AsType[numeric.Refusal](err); ok {
		err = algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the density cannot be tabulated: %v", refusal)
	}
	return grid, err
}

func (m *Model) tabulate(ctx context.Context, d ledger.Density, x, y Axis) (Grid, error) {
	var sections []*numeric.Section
	cost := 0
	for _, in := range d.Rest {
		s, err := numeric.NewSection(in, x.Real.Var(), y.Real.Var())
		if err != nil {
			return Grid{}, err
		}
		if sections = append(sections, s); s.Sampled() {
			cost += s.Cost()
		}
	}
	stride := 1
	affordable := func() int { return gridWork / max(cost, 1) / max(len(x.Points)*len(y.Points)/stride/stride, 1) }
	for cost > 0 && affordable() < fewestSamples && min(len(x.Points), len(y.Points))/(stride+1) >= fewestPoints {
		stride++
	}
	samples := min(max(affordable(), fewestSamples), mostSamples)

	exactXs, xs := thinned(x.Points, stride, math.Pi)
	exactYs, ys := thinned(y.Points, stride, 1)
	rows, space := make([][]float64, len(ys)), m.engine.Ledger.Space
	var done atomic.Int64
	err := space.Crew.Each(ctx, len(ys), func(j int) (err error) {
		rows[j], err = space.Row(ctx, d.Polynomial, x.Real.Var(), exactXs, y.Real.Var(), exactYs[j])
		for k := 0; k < len(sections) && err == nil; k++ {
			err = sections[k].AddRow(ctx, rows[j], xs, ys[j], samples)
		}
		if m.options.Progress != nil {
			m.options.Progress(Progress{"tabulating", int(done.Add(1)), len(ys)})
		}
		return err
	})
	if err != nil {
		return Grid{}, err
	}
	grid := Grid{Values: make([][]float64, len(y.Points)), Sampled: cost > 0}
	for j := range y.Points {
		for i := range x.Points {
			grid.Values[j] = append(grid.Values[j], rows[j/stride][i/stride])
		}
	}
	return grid, nil
}

// thinned returns the middle one of each stride of points, exactly and as a float.
//
// A float on a boundary would be in the cells of neither side. So it is nudged,
// and unrelated amounts for the two axes take it off every simple boundary.
func thinned(points []*big.Rat, stride int, nudge float64) (exact []poly.Rat, floats []float64) {
	for run := range slices.Chunk(points, stride) {
		point := poly.FromBig(run[len(run)/2])
		f := point.Float64()
		exact, floats = append(exact, point), append(floats, f+float64(nudge*(0x1p-40*math.Abs(f)+0x1p-100)))
	}
	return exact, floats
}
