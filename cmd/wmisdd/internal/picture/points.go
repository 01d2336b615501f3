package picture

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
	"github.com/wmisdd/wmisdd/poly"
)

// Bins is the number of intervals in a histogram.
const Bins = 64

// curveSteps is the number of even steps along a curve.
const curveSteps = 400

// Trace returns points along an exact density, from left to right.
func Trace(ctx context.Context, d *integrate.Marginal) ([]Point, error) {
	pieces := d.Pieces()
	var lo, hi *big.Rat
	if end := pieces[0].Lo; end != nil {
		_, lo = end.Bounds()
	}
	if end := pieces[len(pieces)-1].Hi; end != nil {
		hi, _ = end.Bounds()
	}
	w, err := FindWindow(ctx, d.Probability, lo, hi)
	if err != nil {
		return nil, err
	}
	var xs []poly.Rat
	for _, centre := range w.Centres(curveSteps) {
		xs = append(xs, poly.FromBig(centre))
	}
	// A point close to each side of an end keeps a jump upright, and a narrow piece in sight.
	near := w.Hi.Sub(w.Lo).Quo(poly.Int(8 * curveSteps))
	for _, p := range pieces {
		for _, end := range []*integrate.Value{p.Lo, p.Hi} {
			if end != nil && len(pieces) <= curveSteps {
				at, _ := end.Bounds()
				xs = append(xs, poly.FromBig(at).Sub(near), poly.FromBig(at).Add(near))
			}
		}
	}
	slices.SortFunc(xs, poly.Rat.Cmp)
	var points []Point
	for _, x := range slices.CompactFunc(xs, poly.Rat.Equal) {
		if x.Cmp(w.Lo.Sub(near)) < 0 || x.Cmp(w.Hi.Add(near)) > 0 {
			continue
		}
		v, err := d.At(ctx, x.Big())
		if err == nil {
			points = append(points, Point{X: x.Float64(), Y: v.Float64()})
		} else if !errors.Is(err, algebra.ErrInput) { // a pole is passed over
			return nil, err
		}
	}
	return points, context.Cause(ctx)
}

// Histogram returns the outline of the mean density on each of [Bins] intervals.
func Histogram(ctx context.Context, mass Mass, w Window) ([]Point, error) {
	var points []Point
	for i := range Bins {
		lo, hi := w.at(i, Bins), w.at(i+1, Bins)
		v, err := mass(ctx, lo.Big(), hi.Big())
		if err != nil {
			return nil, err
		}
		mean := v.Float64() / hi.Sub(lo).Float64()
		points = append(points, Point{X: lo.Float64(), Y: mean}, Point{X: hi.Float64(), Y: mean})
	}
	return points, nil
}
