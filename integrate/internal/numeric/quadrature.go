package numeric

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
)

const (
	maxQuadratureDim = 3

	// Limits on the panels of one integral over one coordinate. Nested ones multiply.
	maxSplits, maxSplitsAlone = 50, 2000
	narrowest                 = 0x1p-50

	// caution multiplies the difference of two rules. For a smooth integrand the
	// difference alone is far too large; next to a pole it is several times too small.
	caution = 4
	// settled is the largest share of the mass that the rules may differ by in
	// the end. Where the integral diverges they differ by more.
	settled = 1e-2
	// oddShare is more than the rules differ by on the magnitude of a tame
	// integrand that changes sign, and less than on one that has a pole.
	oddShare = 0.05
)

// A rule is a Gauss-Legendre rule on [0, 1].
type rule struct{ nodes, weights []float64 }

func gauss(n int) rule {
	r := rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
	return r
}

// A nest is an iterated integral in progress. Level i integrates over coordinate i.
type nest struct {
	ctx      context.Context
	box      []interval
	surfaces [][]*surface
	negative []evaluator
	weight   evaluator

	plain, graded [2]rule // each a coarse and a fine rule
	tolerance     float64 // of level 0, as a share of the mass

	x     []float64
	roots [maxQuadratureDim][]root // scratch space
	spans [maxQuadratureDim][]span // scratch space
	work  float64                  // what is left
	err   error
}

// quadrature integrates over a cell between its bounds, or fails with errUnsuited.
func quadrature(ctx context.Context, in region.Integral, work float64) (Estimate, error) {
	dim := len(in.Vars)
	if dim > maxQuadratureDim {
		return Estimate{}, errUnsuited
	}
	n := nest{
		ctx: ctx, x: make([]float64, dim), work: work, box: make([]interval, dim),
		plain: [2]rule{gauss(4), gauss(6)}, graded: [2]rule{gauss(10), gauss(15)},
		tolerance: [...]float64{0, 1e-13, 1e-10, 1e-6}[dim],
	}
	var err error
	for i, r := range in.Ranges {
		if n.box[i], err = intervalOf(r); err != nil {
			return Estimate{}, err
		}
	}
	if n.surfaces, err = project(ctx, in); err != nil {
		return Estimate{}, err
	}
	index := coordinates(in.Vars)
	for _, t := range append(slices.Clip(in.Negative), in.Weight) {
		p, err := compile(t.Expr, index, true)
		if err != nil {
			return Estimate{}, err
		}
		n.negative = append(n.negative, p.evaluator())
	}
	n.weight, n.negative = n.negative[len(in.Negative)], n.negative[:len(in.Negative)]
	if n.shape(0) == 0 {
		return Estimate{}, nil
	}
	sum := n.integral(0)
	if n.err == nil && sum.truncation > settled*sum.mass+tiny+sum.noise {
		n.err = errUnsettled
	}
	return Estimate{sum.value, sum.truncation + sum.noise + tiny, sum.mass}, n.err
}

// A span is a stretch of one coordinate over which the cell keeps its shape.
type span struct {
	from, to root
	shape    uint64 // 0 if the span is too short for rounding to tell whether it is in the cell
}

// shape returns a hash of which surfaces bound the cell, and in what order, with
// the coordinates before level fixed. It is 0 if nothing is left of the cell.
func (n *nest) shape(level int) uint64 {
	if level == len(n.x) {
		for _, e := range n.negative {
			if n.work -= float64(len(e.code)); !(e.at(n.x) < 0) {
				return 0
			}
		}
		return 1
	}
	var hash uint64
	for _, s := range n.findSpans(level) {
		for _, word := range [...]uint64{uint64(s.from.id), uint64(s.to.id), s.shape} {
			hash = (hash^word+1)*0x9e3779b97f4a7c15 ^ hash>>29
		}
	}
	return hash
}

// findSpans returns the spans of a level that meet the cell. They are valid
// until the next call for that level.
func (n *nest) findSpans(level int) []span {
	v := n.box[level]
	roots := append(n.roots[level][:0], end(v.lo))
	for _, s := range n.surfaces[level] {
		if n.work -= 20; s.role != rangeEnd {
			roots = s.appendRoots(roots, n.x, v)
		}
	}
	slices.SortStableFunc(roots, func(a, b root) int { return cmp.Compare(a.at, b.at) })
	roots = append(roots, end(v.hi))

	spans := n.spans[level][:0]
	for i := 0; i+1 < len(roots) && n.work > 0; i++ {
		s := span{from: roots[i], to: roots[i+1]}
		if s.to.at-s.from.at > s.from.blur+s.to.blur {
			// Off centre, since symmetric cells touch themselves in the middle.
			n.x[level], _ = interval{s.from.at, s.to.at}.stretch(0.4375123, 0.5624877)
			if s.shape = n.shape(level + 1); s.shape == 0 {
				continue
			}
			if k := len(spans) - 1; k >= 0 && spans[k].shape == s.shape && spans[k].to == s.from && s.from.role == crossing {
				spans[k].to = s.to
				continue
			}
		}
		spans = append(spans, s)
	}
	if n.work <= 0 && n.err == nil {
		n.err = errUnsuited
	}
	n.roots[level], n.spans[level] = roots, spans
	return spans
}

func end(at float64) root {
	r := root{at: at, role: rangeEnd}
	if isFinite(at) {
		r.blur = rounding * math.Abs(at) / 4
	}
	return r
}

// A tally is an integral with its two kinds of error. More panels reduce the
// truncation, but not the noise of rounding.
type tally struct{ value, mass, truncation, noise float64 }

func (t *tally) add(scale float64, u tally) {
	t.value += scale * u.value
	t.mass += scale * u.mass
	t.truncation += scale * u.truncation
	t.noise += scale * u.noise
}

// A panel is the part of a span from lo to hi, on a scale of 0 to 1.
type panel struct {
	span   interval
	lo, hi float64
	graded bool // its nodes crowd towards the ends of the span
	sum    tally
	gap    float64 // the error of its own rule, without those of inner levels
}

// integral integrates over the coordinates from level on, refining the worst
// panel until the rules agree.
func (n *nest) integral(level int) tally {
	if level == len(n.x) {
		n.work -= float64(len(n.weight.code) + 10)
		value := n.weight.at(n.x)
		return tally{value: value, mass: math.Abs(value), noise: 4 * rounding * math.Abs(value)}
	}
	var room [8]panel
	panels, blurred := room[:0], 0.0
	for _, s := range n.findSpans(level) {
		v, blur := interval{s.from.at, s.to.at}, s.from.blur+s.to.blur
		if s.shape == 0 {
			n.x[level] = v.lo
			if height := n.integral(level + 1); isFinite(height.mass) {
				blurred += 2 * blur * (height.mass + height.noise)
			}
			continue
		}
		p := n.measure(level, panel{span: v, hi: 1, graded: !isFinite(v.hi - v.lo)})
		panels, blurred = append(panels, p), blurred+blur/(v.hi-v.lo)*p.sum.mass
	}
	tolerance := n.tolerance / float64(int(1)<<(2*level))
	for splits := 0; ; splits++ {
		sum, gap, worst := tally{noise: blurred}, 0.0, 0
		for i, p := range panels {
			sum.add(1, p.sum)
			if gap += p.gap; p.gap > panels[worst].gap {
				worst = i
			}
		}
		spent := len(panels) == 0 || splits == maxSplitsAlone || splits == maxSplits && len(n.x) > 1 || n.err != nil
		if gap <= tolerance*sum.mass+sum.truncation+sum.noise+tiny || spent || panels[worst].hi-panels[worst].lo < narrowest {
			sum.truncation += gap
			return sum
		}
		left, right := panels[worst], panels[worst]
		if left.graded {
			left.hi = (left.lo + left.hi) / 2
			right.lo = left.hi
			panels = append(panels, n.measure(level, right))
		}
		left.graded = true
		panels[worst] = n.measure(level, left)
	}
}

// measure applies a coarse and a fine rule to a panel.
func (n *nest) measure(level int, p panel) panel {
	if level == 0 && n.ctx.Err() != nil {
		n.err = context.Cause(n.ctx)
	}
	rules := n.plain
	if p.graded {
		rules = n.graded
	}
	coarse := n.apply(level, p, rules[0])
	p.sum = n.apply(level, p, rules[1])
	p.gap = caution * math.Abs(p.sum.value-coarse.value)
	// Symmetric rules agree on an odd integrand even if both halves are infinite.
	if apart := math.Abs(p.sum.mass - coarse.mass); p.hi-p.lo == 1 && apart > oddShare*p.sum.mass {
		p.gap += apart
	}
	return p
}

func (n *nest) apply(level int, p panel, r rule) (sum tally) {
	for i := 0; i < len(r.nodes) && n.err == nil; i++ {
		step := r.nodes[i] * (p.hi - p.lo)
		t, s, weight := p.lo+step, (1-p.lo)-step, r.weights[i]*(p.hi-p.lo)
		if p.graded {
			// This cubic is flat at both ends, which smooths a square root there.
			t, s, weight = t*t*(3-2*t), s*s*(3-2*s), weight*6*t*s
		}
		x, slope := p.span.stretch(t, s)
		n.x[level] = x
		inner := n.integral(level + 1)
		// Refinement comes this close to an end only at a pole. Floats then run out,
		// and what lies beyond the last of them must not pass for nothing.
		atPole := min(t, s) < 1e-6 && min(x-p.span.lo, p.span.hi-x) < 64*rounding*math.Abs(x)
		if atPole {
			inner.truncation += inner.mass
		}
		if isFinite(inner.mass * slope) {
			sum.add(weight*slope, inner)
		} else if !atPole && min(x-p.span.lo, p.span.hi-x) > 4*rounding*math.Abs(x) {
			n.err = errUndefined
		}
	}
	return sum
}
