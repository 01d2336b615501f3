package polytope

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// A survey estimates the size of a polytope's skeleton.
type survey struct {
	vertices, classes float64
	detBits           float64 // the mean length of a determinant
	dets              []int64 // those of the classes met, if all fit words
}

const (
	// surveyWork caps a survey, in entries of the tableau visited: some 30 ms
	// if words or floats hold them.
	surveyWork = 1 << 23
	// surveyReturns is the number of returns that ends a survey. The estimate
	// is then mostly within a factor of two.
	surveyReturns = 12
)

// A census estimates the size of a population from how often a sample of it
// repeats itself (Schnabel's method).
type census struct {
	seen    *keyTable
	arrival []int // the step at which each key was first seen
	old     int   // the number of keys that are too old for a return to be a mere loop
	chances float64
	returns int
}

func (c *census) count(key []uint64, step, memory int) (fresh bool) {
	for c.old < len(c.arrival) && c.arrival[c.old] <= step-memory {
		c.old++
	}
	c.chances += float64(c.old)
	i, fresh := c.seen.intern(key)
	if fresh {
		c.arrival = append(c.arrival, step)
	} else if i < c.old {
		c.returns++
	}
	return fresh
}

func (c *census) size() float64 { return max(c.chances/float64(c.returns+1), float64(c.seen.count)) }

// surveyed returns p with its survey, which is a random walk. Every vertex has dim
// edges, so the walk soon is equally likely to be at each, and returns to an old
// one after about the square root of their number of steps.
func surveyed(ctx context.Context, p *Polytope) (*Polytope, error) {
	w, here := walker{system: p.system}, slices.Clone(p.start)
	vertices, classes := census{seen: newKeyTable(len(here))}, census{seen: newKeyTable(len(here) / 2)}
	random, rowBits, s := rand.NewPCG(1, 2), p.rowBits(), &p.survey
	var tight []form
	var minors tableau
	if p.matrix.short() {
		minors.reset(p.system, p.allRows())
	}
	entered, met := form(-1), make([]bool, len(p.bounded))
	for steps, limit := 0, max(surveyWork/(p.forms()*p.dim), 16); steps < limit && vertices.returns < surveyReturns; steps++ {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		w.visit(here)
		vertices.count(here, steps, p.dim)
		tight = here.tight().appendTo(tight[:0])
		if classes.count(here.tight(), steps, p.dim) {
			for _, f := range tight {
				s.detBits += rowBits[f]
			}
			if p.matrix.short() {
				if det, ok := minors.wordDet(here.tight()); ok {
					s.dets = append(s.dets, det)
				}
			}
		}
		// Never straight back, which would only slow the walk down.
		tight = slices.DeleteFunc(tight, func(f form) bool { return f == entered })
		e := w.follow(tight[random.Uint64()%uint64(len(tight))])
		here.exchange(e.leaves, e.meets)
		entered, met[e.meets] = e.meets.form(), true
	}
	s.vertices = vertices.size()
	if vertices.returns == 0 {
		// That was only a lower bound. Each form seen at both its bounds may double the count.
		both := 0
		for f := range p.forms() {
			if met[2*f] && met[2*f+1] {
				both++
			}
		}
		s.vertices = max(s.vertices, math.Exp2(float64(min(both, 100))))
	}
	s.classes, s.detBits = min(classes.size(), s.vertices), s.detBits/float64(classes.seen.count)
	if len(s.dets) < classes.seen.count {
		s.dets = nil
	}
	return p, nil
}

// rowBits returns, for each form, what it typically adds to the length of a
// determinant: the mean length of its coefficients.
func (s *system) rowBits() []float64 {
	sizes := make([]float64, s.forms())
	for r := range s.rows {
		length, count := 0, 0
		for x := r * s.dim; x < (r+1)*s.dim; x++ {
			if s.matrix.sign(x) != 0 {
				length, count = length+s.matrix.rat(x).BitLen(), count+1
			}
		}
		sizes[s.dim+r] = float64(length)/float64(count) - 0.5
	}
	return sizes
}
