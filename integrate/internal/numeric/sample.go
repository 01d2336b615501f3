package numeric

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
)

const (
	// replicates are independent, and their spread gives the error.
	replicates = 16
	// The size of one replicate, for all cells together.
	mostPoints, fewestPoints = 1 << 15, 32
	mostFloats               = 1 << 22
)

// An effort says how much to spend on one of several integrals.
type effort struct {
	seed, stream uint64
	jobs         int
	work, share  float64
}

// random returns the generator of one replicate.
func (e effort) random(replicate int) *rand.Rand {
	// The first outputs of PCG for neighbouring seeds are alike, so mix once more.
	mixer := rand.NewPCG(e.seed, e.stream<<8|uint64(replicate))
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// Sample estimates an integral whose weight may hold conditions on the reals,
// as well as abs, min and max. A logarithm or root of a negative number in it
// is undefined.
func Sample(ctx context.Context, in region.Integral, o Options) (Estimate, error) {
	p, err := newPlan(ctx, in, false)
	if p == nil {
		return Estimate{}, err
	}
	return o.persist(func(work float64) (Estimate, error) { return p.sample(ctx, effort{o.Seed, 0, o.Jobs, work, 1}) })
}

func sampleCell(ctx context.Context, in region.Integral, e effort) (Estimate, error) {
	p, err := newPlan(ctx, in, true)
	if p == nil {
		return Estimate{}, err
	}
	return p.sample(ctx, e)
}

func (p *plan) sample(ctx context.Context, e effort) (Estimate, error) {
	// How far rounding moves the sides of the box, as a share of its volume.
	volume, blur := math.Abs(p.scale), rounding
	for _, s := range p.steps {
		if width := s.box.hi - s.box.lo; isFinite(width) {
			volume, blur = volume*width, blur+rounding*(math.Abs(s.box.lo)+math.Abs(s.box.hi))/max(width, tiny)
		}
	}
	if p.flat {
		return Estimate{math.Copysign(volume, p.scale), blur*volume + tiny, volume}, nil
	}

	points := int(e.share * min(e.work/replicates/p.cost, mostPoints))
	points = max(min(points, mostFloats/(len(p.steps)+p.rows)), fewestPoints)
	var tilts []float64
	if p.convex {
		var err error
		if tilts, err = p.learnTilts(ctx, points, e.random(replicates)); err != nil {
			return Estimate{}, err
		}
	}
	var runs [replicates]run
	jobs := min(e.jobs, replicates)
	err := each(ctx, jobs, jobs, func(job int) (err error) {
		s := newSwarm(p, points, tilts)
		for i := job; i < replicates && err == nil; i += jobs {
			runs[i], err = s.run(ctx, e.random(i), !p.convex)
		}
		return err
	})
	if err != nil {
		return Estimate{}, err
	}

	var values, masses [replicates]float64
	var largest, unseen float64
	for i, r := range runs {
		values[i], masses[i], largest, unseen = r.value, r.mass, max(largest, r.largest), max(unseen, r.unseen)
	}
	mass := stat.Mean(masses[:], nil)
	if mass == 0 {
		return Estimate{Error: 3*unseen/replicates + tiny}, nil
	}
	for i := range values {
		values[i] /= mass // or their squares might overflow
	}
	mean, deviation := stat.MeanStdDev(values[:], nil)
	// Twice the standard error; and a few points as heavy as the heaviest, for
	// a corner that none has hit or a tail that is not yet seen.
	return Estimate{mean * mass, (2*stat.StdErr(deviation, replicates)+blur)*mass + 3*largest/replicates + tiny, mass}, nil
}
