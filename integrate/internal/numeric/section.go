package numeric

import (
	"context"
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
)

// A Section is an integral as a function of two of its variables, over the rest.
// It is immutable.
type Section struct {
	inside, weight *Program     // of the two, and then the rest
	box            [][2]float64 // in that order
	steps          []float64    // of the quasi-random sequence in the rest
}

// NewSection returns an integral as a function of x and y.
func NewSection(in region.Integral, x, y algebra.Var) (*Section, error) {
	b := in.Builder
	vars := append([]algebra.Var{x, y}, slices.DeleteFunc(slices.Clone(in.Vars), func(v algebra.Var) bool { return v == x || v == y })...)
	var inside []algebra.Formula
	for _, t := range in.Negative {
		inside = append(inside, b.Less(t, b.Int(0)))
	}
	abs := func(_ algebra.Op, t algebra.Term) algebra.Term { return b.Abs(t) }
	s := &Section{}
	var err error
	if s.inside, err = Compile(region.Literal(b.If(b.And(inside...), b.Int(1), b.Int(0)), abs), vars); err == nil {
		s.weight, err = Compile(region.Literal(in.Weight, abs), vars)
	}
	if err != nil {
		return nil, err
	}
	for _, v := range vars {
		r, ends := in.Ranges[slices.Index(in.Vars, v)], [2]float64{math.Inf(-1), math.Inf(1)}
		if r.Lo != nil {
			ends[0], _ = r.Lo.Float64()
		}
		if r.Hi != nil {
			ends[1], _ = r.Hi.Float64()
		}
		s.box = append(s.box, ends)
	}
	// The steps are the inverse powers of the root of g^(n+1) = g + 1, which
	// generalises the golden ratio and spreads points evenly in n dimensions.
	n, root := len(vars)-2, 2.0
	for range 64 {
		root = math.Pow(1+root, 1/float64(n+1))
	}
	for i := range n {
		s.steps = append(s.steps, math.Pow(root, -float64(i+1)))
	}
	return s, nil
}

// Sampled reports whether s has variables left to integrate over.
func (s *Section) Sampled() bool { return len(s.steps) > 0 }

// Cost returns about how many operations one sample takes.
func (s *Section) Cost() int { return len(s.inside.Registers()) + len(s.weight.Registers())/2 }

// AddRow adds to row the values of s at each of xs and one y. Each is the mean
// of the same quasi-random samples, so that the error varies smoothly. A point
// where the weight has no value counts as 0.
func (s *Section) AddRow(ctx context.Context, row, xs []float64, y float64, samples int) error {
	if y <= s.box[1][0] || y >= s.box[1][1] {
		return nil
	}
	if !s.Sampled() {
		samples = 1
	}
	point, forInside, forWeight := make([]float64, len(s.box)), s.inside.Registers(), s.weight.Registers()
	point[1] = y
	for k := range samples {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		share := 1 / float64(samples)
		for i, step := range s.steps {
			_, u := math.Modf(0.5 + float64(step*float64(k+1)))
			var slope float64
			point[2+i], slope = stretch(u, s.box[2+i])
			share *= slope
		}
		for i, x := range xs {
			if point[0] = x; s.box[0][0] < x && x < s.box[0][1] && s.inside.Eval(point, forInside) == 1 {
				if v := share * s.weight.Eval(point, forWeight); !math.IsNaN(v) && !math.IsInf(v, 0) {
					row[i] += v
				}
			}
		}
	}
	return nil
}

// stretch maps the unit interval onto a range, and returns the slope too.
func stretch(u float64, ends [2]float64) (x, slope float64) {
	lo, hi := ends[0], ends[1]
	switch {
	case math.IsInf(lo, 0) && math.IsInf(hi, 0):
		x = math.Tan(math.Pi * (u - 0.5))
		return x, math.Pi * (1 + x*x)
	case math.IsInf(hi, 0):
		return lo + u/(1-u), 1 / ((1 - u) * (1 - u))
	case math.IsInf(lo, 0):
		return hi - u/(1-u), 1 / ((1 - u) * (1 - u))
	}
	return lo + u*(hi-lo), hi - lo
}
