package integrate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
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
	// quasi-random sampling, with an error that is not known.
	Sampled bool
}

const (
	// gridDigits is more than a picture shows, and leaves room for terms to cancel.
	gridDigits = 8
	// gridBudget is the estimated nanoseconds past which a polyhedron is sampled.
	gridBudget = 2e8
	// gridSamples is the number of samples in all, unless that leaves fewer than
	// fewestSamples, or more than mostSamples, for each cell and point.
	gridSamples, fewestSamples, mostSamples = 1 << 25, 64, 4096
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
	density, err := m.engine.Ledger.Density(ctx, shares, values, kept, gridBudget)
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
	sampled := 0
	for _, in := range d.Rest {
		s, err := numeric.NewSection(in, x.Real.Var(), y.Real.Var())
		if err != nil {
			return Grid{}, err
		}
		if sections = append(sections, s); s.Sampled() {
			sampled++
		}
	}
	samples := min(max(gridSamples/max(sampled*len(x.Points)*len(y.Points), 1), fewestSamples), mostSamples)

	// A float on a boundary would be in the cells of neither side. Moving the two
	// coordinates by unrelated amounts takes it off every simple one.
	nudged := func(point *big.Rat, by float64) float64 {
		f, _ := point.Float64()
		return f + float64(0x1p-40*by*math.Abs(f)) + 0x1p-100*by
	}
	exactXs, xs := make([]poly.Rat, len(x.Points)), make([]float64, len(x.Points))
	for i, point := range x.Points {
		exactXs[i], xs[i] = poly.FromBig(point), nudged(point, math.Pi)
	}
	grid := Grid{Values: make([][]float64, len(y.Points)), Sampled: sampled > 0}
	space := m.engine.Ledger.Space
	var done atomic.Int64
	err := space.Crew.Each(ctx, len(y.Points), func(j int) error {
		exact, err := space.Row(ctx, d.Polynomial, x.Real.Var(), exactXs, y.Real.Var(), poly.FromBig(y.Points[j]))
		for _, value := range exact {
			grid.Values[j] = append(grid.Values[j], value.Float64())
		}
		for k := 0; k < len(sections) && err == nil; k++ {
			err = sections[k].AddRow(ctx, grid.Values[j], xs, nudged(y.Points[j], 1), samples)
		}
		if m.options.Progress != nil {
			m.options.Progress(Progress{"tabulating", int(done.Add(1)), len(y.Points)})
		}
		return err
	})
	if err != nil {
		return Grid{}, err
	}
	return grid, nil
}
