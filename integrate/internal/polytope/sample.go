package polytope

import (
	"math"
	"math/rand/v2"

	"github.com/wmisdd/wmisdd/poly"
)

// Guess estimates the integral of f over p from at most some points of the box,
// to a quarter or so. It is 0 if none is inside.
func (p *Polytope) Guess(f poly.Poly, points int) float64 {
	if p.Empty() {
		return 0
	}
	f = p.restrict(f)
	levels, matrix := make([]float64, len(p.bounded)), make([]float64, p.rows*p.dim)
	for b, bounded := range p.bounded {
		if levels[b] = math.Inf(b%2*2 - 1); bounded {
			levels[b] = p.level(side(b)).Float64()
		}
	}
	for i := range matrix {
		matrix[i] = p.matrix.rat(i).Float64()
	}
	const enoughHits = 16
	random, point := rand.New(rand.NewPCG(1, 2)), make([]float64, p.dim)
	sum, samples := 0.0, 0
	for hits := 0; hits < enoughHits && samples < points; samples++ {
		volume, inside := 1.0, true
		for x := range point {
			width := levels[2*x+1] - levels[2*x]
			point[x], volume = levels[2*x]+width*random.Float64(), volume*width
		}
		for r := 0; r < p.rows && inside; r++ {
			level := 0.0
			for x, a := range matrix[r*p.dim:][:p.dim] {
				level += a * point[x]
			}
			inside = levels[2*(p.dim+r)] <= level && level <= levels[2*(p.dim+r)+1]
		}
		if inside {
			sum, hits = sum+volume*valueAt(f, point), hits+1
		}
	}
	return sum / float64(samples)
}

func valueAt(f poly.Poly, point []float64) (sum float64) {
	for m, coef := range f.Terms() {
		term := coef.Float64()
		for x, k := range m.Powers() {
			term *= math.Pow(point[x], float64(k))
		}
		sum += term
	}
	return sum
}
