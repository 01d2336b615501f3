package polytope

import (
	"context"
	"math"
	"math/rand/v2"
)

// A survey estimates the size of a polytope's skeleton.
type survey struct {
	vertices, classes float64
	detBits           float64 // the total length of the classes' determinants
}

// surveyWork caps a survey, in entries of the tableau visited: some 20 ms.
const surveyWork = 1 << 23

// survey climbs from the least vertex to the greatest along random paths.
//
// At each step a path's weight is multiplied by the number of edges that ascend
// from the vertex left, and divided by the number that ascend to the one
// reached. The expected weight at any vertex is then 1, so a path's weights add
// up to an unbiased estimate of the number of vertices; for a box it is exact.
func (p *Polytope) survey() survey {
	p.once.Do(func() {
		work := (p.rows + p.dim) * p.dim
		if work*p.dim > 8*surveyWork {
			// Too large to climb even once. A box has this many vertices.
			n := math.Ldexp(1, min(p.dim, 900))
			p.surveys = survey{n, n, n}
			return
		}
		// The only error is the context's.
		w, _ := newWalker(context.Background(), p.system, p.start)
		random, sizes := rand.NewPCG(1, 2), p.rowBits()
		var sum survey
		paths, steps := 0.0, 0
		// Stop at a small share of the work of a full walk.
		for paths < 2 || paths < 48 && 32*float64(steps) < sum.vertices/paths && steps*work < surveyWork {
			steps += w.climb(random, sizes, &sum)
			paths++
		}
		p.surveys = survey{sum.vertices / paths, sum.classes / paths, sum.detBits / paths}
	})
	return p.surveys
}

// climb adds one path's estimates to sum, and returns its length.
func (w *walker) climb(random *rand.PCG, rowBits []float64, sum *survey) int {
	here, dim := append(vertex(nil), w.least...), w.exact.system.dim
	weight := 1.0
	for steps := 1; ; steps++ {
		edges := w.ascending(here)
		if steps > 1 {
			weight /= float64(max(dim-len(edges), 1))
		}
		// Each edge that only crosses the box about doubles the class.
		crossings := 0
		for _, e := range edges {
			if e.meets.form() == e.leaves {
				crossings++
			}
		}
		sum.vertices += weight
		if crossings == 0 {
			sum.classes += weight
			sum.detBits += weight * detBits(here.tight(), rowBits)
		}
		if len(edges) == 0 || steps > 64*dim || weight > 0x1p900 {
			return steps
		}
		e := edges[random.Uint64()%uint64(len(edges))]
		here.exchange(e.leaves, e.meets)
		weight *= float64(len(edges))
	}
}

// rowBits returns, for each form, what it typically adds to the length of a
// determinant: the logarithm of the root mean square of its coefficients.
func (s *system) rowBits() []float64 {
	sizes := make([]float64, s.forms())
	for r := range s.rows {
		squares, count, longest := 0.0, 0.0, 0
		for x := r * s.dim; x < (r+1)*s.dim; x++ {
			if a := s.matrix.float(x); a != 0 {
				squares, count = squares+a*a, count+1
			}
			if !s.matrix.short() {
				longest = max(longest, s.matrix.bigs[x].BitLen())
			}
		}
		if sizes[s.dim+r] = math.Log2(squares/count) / 2; longest > 500 {
			sizes[s.dim+r] = float64(longest)
		}
	}
	return sizes
}

func detBits(basis bitset, rowBits []float64) float64 {
	sum := 0.0
	for f, size := range rowBits {
		if basis.has(form(f)) {
			sum += size
		}
	}
	return sum
}
