package numeric

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
)

// A swarm is a set of weighted points that all gain one coordinate at a time.
// This is sequential importance sampling: a coordinate is drawn within the
// bounds that the earlier ones leave it, and the weight makes up for that.
type swarm struct {
	*plan
	size, width int
	tilts       []float64 // see tilt.go; nil for none
	strides     []uint64
	factors     [][]evaluator

	// Each point has width numbers: what it has used of each row, then its coordinates.
	points, spare []float64
	weights       []float64

	// For learning tilts, if not nil: each point's place within each interval,
	// from 0 to 1, and how many steps it survived.
	places []float64
	ages   []int
}

// A run is the outcome of one replicate.
type run struct {
	value, mass float64
	largest     float64 // the most that one point adds
	unseen      float64 // if no point survived, the weight of one just before
}

func newSwarm(p *plan, size int, tilts []float64) *swarm {
	s := &swarm{plan: p, size: size, width: p.rows + len(p.steps), tilts: tilts, weights: make([]float64, size)}
	s.points = make([]float64, size*s.width)
	// Richtmyer's sequence: coordinate k advances by the square root of the kth prime, modulo 1.
	var n big.Int
	for candidate := int64(2); len(s.strides) < len(p.steps); candidate++ {
		if isPrime(candidate) {
			s.strides = append(s.strides, lowWord(n.Sqrt(n.Lsh(n.SetInt64(candidate), 128))))
		}
	}
	for _, step := range p.steps {
		var evaluators []evaluator
		for _, f := range step.factors {
			evaluators = append(evaluators, f.evaluator())
		}
		s.factors = append(s.factors, evaluators)
	}
	return s
}

func isPrime(n int64) bool {
	for d := int64(2); d*d <= n; d++ {
		if n%d == 0 {
			return false
		}
	}
	return true
}

func lowWord(n *big.Int) uint64 { return n.And(n, new(big.Int).SetUint64(math.MaxUint64)).Uint64() }

func (s *swarm) point(i int) []float64 { return s.points[i*s.width : (i+1)*s.width] }

// run draws all coordinates. Its value is unbiased, with or without resampling,
// since a random shift makes each draw uniform whatever came before.
func (s *swarm) run(ctx context.Context, random *rand.Rand, resample bool) (run, error) {
	clear(s.points)
	clear(s.ages)
	for i := range s.weights {
		s.weights[i] = 1
	}
	// The weights are kept at a mean magnitude of 1, and the scale is kept apart.
	mantissa, exponent := math.Frexp(math.Abs(s.scale))
	n := float64(s.size)
	for k := range s.steps {
		if ctx.Err() != nil {
			return run{}, context.Cause(ctx)
		}
		mass := s.advance(k, random.Uint64()) / n
		if !isFinite(mass) {
			return run{}, errUndefined
		}
		if mass < tiny {
			return run{unseen: math.Ldexp(mantissa*s.volumeFrom(k)/n, exponent)}, nil
		}
		var squares float64
		for i := range s.weights {
			s.weights[i] /= mass
			squares += s.weights[i] * s.weights[i]
		}
		m, e := math.Frexp(mantissa * mass)
		mantissa, exponent = m, exponent+e
		// Resampling spoils the evenness of the points, so wait until few of them count.
		if resample && k+1 < len(s.steps) && squares > 4*n {
			s.resample(k, random.Float64())
		}
	}
	r := run{mass: math.Ldexp(mantissa, exponent)}
	for _, w := range s.weights {
		r.value, r.largest = r.value+w, max(r.largest, math.Abs(w))
	}
	r.value, r.largest = r.value/n*math.Copysign(r.mass, s.scale), r.largest/n*r.mass
	return r, nil
}

// volumeFrom returns the volume of the finite sides of the box from step k on.
func (s *swarm) volumeFrom(k int) float64 {
	volume := 1.0
	for _, step := range s.steps[k:] {
		if width := step.box.hi - step.box.lo; isFinite(width) {
			volume *= width
		}
	}
	return volume
}

// advance draws coordinate k of each live point, and returns the sum of the
// magnitudes of the weights.
func (s *swarm) advance(k int, shift uint64) (mass float64) {
	step := &s.steps[k]
	var skew tilt
	if s.tilts != nil {
		skew = newTilt(s.tilts[k])
	}
	for i, w := range s.weights {
		if shift += s.strides[k]; w == 0 {
			continue
		}
		point := s.point(i)
		used, x := point[:s.rows], point[s.rows:]
		v := step.box
		for _, l := range step.limits {
			if end := (l.most - used[l.row]) / l.coef; l.coef > 0 && end < v.hi {
				v.hi = end
			} else if l.coef < 0 && end > v.lo {
				v.lo = end
			}
		}
		if v.lo >= v.hi {
			s.weights[i] = 0
			continue
		}
		// Folding the unit interval in two makes the integrand periodic, which suits the sequence.
		folded := (shift ^ uint64(int64(shift)>>63)) >> 11
		place, correction := skew.draw((float64(folded) + 0.5) / (1 << 52))
		var slope float64
		x[k], slope = v.stretch(place, 1-place)
		for _, l := range step.limits {
			used[l.row] += l.coef * x[k]
		}
		w *= slope * correction
		for _, f := range s.factors[k] {
			value := f.at(x)
			if w *= value; value == 0 {
				w = 0
				break
			}
		}
		s.weights[i], mass = w, mass+math.Abs(w)
		if s.places != nil && w != 0 {
			s.places[i*len(s.steps)+k], s.ages[i] = place, k+1
		}
	}
	return mass
}

// resample replaces the points by copies, in proportion to their weights.
func (s *swarm) resample(k int, offset float64) {
	if s.spare == nil {
		s.spare = make([]float64, len(s.points))
	}
	signs := make([]float64, 0, s.size)
	for i, w := range s.weights {
		for offset += math.Abs(w); offset >= 1 && len(signs) < s.size; offset-- {
			copy(s.spare[len(signs)*s.width:], s.point(i)[:s.rows+k+1])
			signs = append(signs, math.Copysign(1, w))
		}
	}
	clear(s.weights) // rounding may leave the last place empty
	copy(s.weights, signs)
	s.points, s.spare = s.spare, s.points
}
