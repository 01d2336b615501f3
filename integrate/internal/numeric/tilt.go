package numeric

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// In many dimensions nearly all of a polytope lies towards one end of each
// interval that a swarm draws from: in a simplex, the first coordinate takes
// 1/n of its range. A tilt draws with a density proportional to exp(rate*t) on
// [0, 1], and the rates are learnt beforehand by the cross-entropy method. Only
// convex regions are tilted. Elsewhere a tilt could settle on one of two modes,
// and all replicates would agree on half the answer.
type tilt struct {
	rate    float64 // its magnitude
	rising  bool
	covered float64 // 1 - exp(-rate)
}

const (
	maxRate    = 500
	maxLessons = 80
	maxPupils  = 2048
	// A lesson learns from about this share of its points; and when this share
	// counts without any help, there is no more to learn.
	eliteShare, goodShare = 0.1, 0.3
)

func newTilt(rate float64) tilt {
	return tilt{math.Abs(rate), rate > 0, -math.Expm1(-math.Abs(rate))}
}

// draw maps a uniform u to a place, and returns the inverse of the density there.
func (t tilt) draw(u float64) (place, correction float64) {
	if t.rate == 0 {
		return u, 1
	}
	left := 1 - u*t.covered
	if place = -math.Log(left) / t.rate; t.rising {
		place = 1 - place
	}
	return place, t.covered / (t.rate * left)
}

// rateFor returns the rate whose draws have the given mean, by Cohen's
// approximation of the inverse Langevin function. A slight tilt is not worth its cost.
func rateFor(mean float64) float64 {
	y := 2*mean - 1
	if rate := 2 * y * (3 - y*y) / (1 - y*y); math.Abs(rate) > 0.2 {
		return min(max(rate, -maxRate), maxRate)
	}
	return 0
}

// learnTilts returns a rate for each step, at no more than twice the cost of
// the replicates, which have the given number of points.
func (p *plan) learnTilts(ctx context.Context, points int, random *rand.Rand) ([]float64, error) {
	dim, size := len(p.steps), min(max(points, 4*fewestPoints), maxPupils)
	s := newSwarm(p, size, make([]float64, dim))
	s.places, s.ages = make([]float64, size*dim), make([]int, size)
	for range min(maxLessons, 2*replicates*points/size) {
		if _, err := s.run(ctx, random, false); err != nil {
			return nil, err
		}
		if effectiveSize(s.weights, 1) >= goodShare*float64(size) {
			break
		}
		merits := s.merits()
		for k := range s.tilts {
			var sum, total float64
			for i, merit := range merits {
				if s.ages[i] > k {
					sum, total = sum+merit*s.places[i*dim+k], total+merit
				}
			}
			// Go only part of the way, which averages out the noise of one lesson.
			if total > 0 {
				s.tilts[k] += 0.7 * (rateFor(sum/total) - s.tilts[k])
			}
		}
	}
	return s.tilts, nil
}

// merits says how much to learn from each point: its weight, flattened until
// enough points count; or, if too few survived, whether it was among the last to die.
func (s *swarm) merits() []float64 {
	elite := int(eliteShare * float64(s.size))
	merits := make([]float64, s.size)
	if age := slices.Sorted(slices.Values(s.ages))[s.size-elite]; age < len(s.steps) {
		for i := range merits {
			merits[i] = truth(s.ages[i] > age)
		}
		if slices.Max(merits) == 0 {
			for i := range merits {
				merits[i] = truth(s.ages[i] == age)
			}
		}
		return merits
	}
	power := 1.0
	for power > 1e-3 && effectiveSize(s.weights, power) < min(float64(elite), effectiveSize(s.weights, 1e-3)/2) {
		power *= 0.7
	}
	for i, w := range s.weights {
		merits[i] = math.Pow(math.Abs(w), power)
	}
	return merits
}

// effectiveSize is the number of equal weights that would be as even as these,
// once raised to a power.
func effectiveSize(weights []float64, power float64) float64 {
	var sum, squares float64
	for _, w := range weights {
		w = math.Pow(math.Abs(w), power)
		sum, squares = sum+w, squares+w*w
	}
	return sum * sum / max(squares, tiny)
}
