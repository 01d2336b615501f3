package polytope

import (
	"context"
	"errors"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// errLevelEdge reports an edge along which the height does not change.
var errLevelEdge = errors.New("polytope: an edge is level")

// A height is the affine function direction.x - origin of Brion's formula. Each
// vertex's term depends on it, and their sum does not.
type height struct {
	direction ints
	origin    big.Int
}

// withDirection calls try on pseudo-random vectors of growing length until it
// meets no level edge. Of about the given number of edges, each is level with a
// chance below one in the size of the elements.
func withDirection(dim, edges int, try func(direction []poly.Rat) error) error {
	random := rand.NewPCG(1, uint64(dim))
	direction := make([]poly.Rat, dim)
	for size := min(bits.Len(uint(edges))+6, 24); ; size = min(size+8, 61) {
		for i := range direction {
			direction[i] = poly.Int(int64(1<<size | random.Uint64()>>(64-size)))
		}
		if err := try(direction); !errors.Is(err, errLevelEdge) {
			return err
		}
	}
}

func newHeight(direction []poly.Rat) *height {
	return &height{direction: packInts(direction, wordLimit/int64(len(direction)))}
}

// A cone adds up, exactly, the terms of Brion's formula for the vertices of one
// class at a time.
//
// Edge j is the vector E along which tight form j grows by det and the others
// stay, and its slope is direction.E. The sum is the numerator over
//
//	det^(order+1) * the product of slope[j]^(orders[j]+1)
//
// where order is the integrand's degree in the loose variables, and orders[j] its
// degree in those that edge j moves. To get by with these powers, a loose
// variable is measured in units of 1/det, and a tight one in units of 1.
type cone struct {
	*system
	tableau
	*plan
	arrangement *arrangement
	height      *height

	complete bool // whether the tableau has all the rows
	slopes   ints
	order    int
	orders   []int
	degrees  []int     // by moment: its degree in some of the variables
	dets     []big.Int // the powers of det
	sums     []big.Int // by moment: Taylor coefficient * height^(dim+degree), over the vertices
	series   []big.Int // by moment

	levels *ints // by column
	chosen []form
	moved  []*axis
	steps  []big.Int
	powers []big.Int
	tmp    [5]big.Int
}

func newCone(a *arrangement, h *height) *cone {
	c := &cone{
		system: a.system, arrangement: a, height: h, complete: a.matrix.short() && a.rows <= 4*a.dim,
		orders: make([]int, a.dim), steps: make([]big.Int, a.dim), levels: a.levels.like(a.dim),
	}
	if c.complete {
		c.reset(a.system, a.allRows())
	}
	return c
}

// numerator returns the numerator of a class, which is valid until the next call.
func (c *cone) numerator(ctx context.Context, k *class) (*big.Int, error) {
	if err := c.open(k.basis, k.plan); err != nil {
		return nil, err
	}
	for _, v := range k.vertices {
		if err := c.addVertex(ctx, v); err != nil {
			return nil, err
		}
	}
	clearInts(c.series)
	c.series[0].SetInt64(1)
	for j := range c.tight {
		if err := c.divideSeries(ctx, j); err != nil {
			return nil, err
		}
	}
	total, x, y := c.tmp[4].SetInt64(0), &c.tmp[0], &c.tmp[1]
	for b := range c.series {
		if interrupted(ctx, b) {
			return nil, context.Cause(ctx)
		}
		if c.sums[b].Sign() != 0 {
			total.Add(total, x.Mul(y.Mul(&c.sums[b], &c.factorials[b]), &c.series[b]))
		}
	}
	return total, nil
}

// stand makes the forms of a basis tight. While the minors fit words, it moves
// from the last basis, which is seldom far. Long minors or many rows make it
// cheaper to start afresh with the rows that matter.
func (c *cone) stand(basis bitset) {
	if c.complete = c.complete && c.entries.short(); !c.complete {
		c.chosen = basis.appendTo(c.chosen[:0])
		variables, _ := slices.BinarySearch(c.chosen, form(c.system.dim))
		c.reset(c.system, c.chosen[variables:])
	}
	c.moveTo(basis)
}

func (c *cone) open(basis bitset, ms *plan) error {
	c.stand(basis)
	c.measureSlopes()
	for j := range c.tight {
		if c.slopes.sign(j) == 0 {
			return errLevelEdge
		}
	}
	c.plan, c.moved = ms, c.moved[:0]
	for i := range ms.axes {
		if a := &ms.axes[i]; c.place[a.variable] < 0 {
			c.moved = append(c.moved, a)
		}
	}
	c.order = c.measureDegrees()
	c.dets = powersOf(c.dets, c.det(&c.tmp[0]), c.order+1)
	c.sums, c.series = resize(c.sums, len(ms.monomials)), resize(c.series, len(ms.monomials))
	clearInts(c.sums)
	return nil
}

// measureDegrees sets the degrees in the moved variables, and returns the greatest.
func (c *cone) measureDegrees() int {
	c.degrees = resize(c.degrees, len(c.monomials))
	clear(c.degrees)
	for _, a := range c.moved {
		for b, k := range a.exponents {
			c.degrees[b] += k
		}
	}
	return slices.Max(c.degrees)
}

func (c *cone) measureSlopes() {
	dim, direction := len(c.tight), &c.height.direction
	if words := c.entries.words; c.entries.short() && direction.short() {
		slopes := resize(c.slopes.words, dim)
		for j, x := range c.tight {
			if slopes[j] = 0; int(x) < dim {
				slopes[j] = direction.words[x] * words[len(words)-1]
			}
		}
		for i, x := range c.loose {
			for j := 0; int(x) < dim && j < dim; j++ {
				slopes[j] += direction.words[x] * words[i*dim+j]
			}
		}
		c.slopes = ints{words: slopes}
		return
	}
	c.slopes = ints{bigs: resize(c.slopes.bigs, dim)}
	x, y, z := &c.tmp[0], &c.tmp[1], &c.tmp[2]
	for j, f := range c.tight {
		slope := c.slopes.bigs[j].SetInt64(0)
		if int(f) < dim {
			slope.Mul(c.det(x), direction.at(int(f), y))
		}
		for i, f := range c.loose {
			if int(f) < dim {
				slope.Add(slope, z.Mul(c.entry(i, j, x), direction.at(int(f), y)))
			}
		}
	}
}

// interrupted reports whether ctx has ended, but looks only at every few steps of
// a loop over long integers.
func interrupted(ctx context.Context, step int) bool { return step%16 == 15 && ctx.Err() != nil }

func (c *cone) addVertex(ctx context.Context, v int32) error {
	a, levels := c.arrangement, c.levels
	for j := range c.tight {
		plane := a.plane(v, j)
		levels.set(int(c.place[a.planeForms[plane]]), &a.levels, plane)
	}
	h, x, y, raised, spare := &c.tmp[0], &c.tmp[1], &c.tmp[2], &c.tmp[3], &c.tmp[4]
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	taylor := c.series
	clearInts(taylor)
	for _, t := range a.weight(v) {
		b := c.slots[t.monomial]
		taylor[b].Mul(t.value, &c.dets[c.order-c.degrees[b]])
	}
	for _, a := range c.axes {
		position := h
		if at := int(c.place[a.variable]); at < 0 {
			levels.dot(position, &c.entries, ^at*len(c.tight), x, y)
		} else {
			position = levels.at(at, position)
		}
		if position.Sign() == 0 {
			continue
		}
		for i, s := range a.shift {
			if interrupted(ctx, i) {
				return context.Cause(ctx)
			}
			taylor[s.to].Add(&taylor[s.to], x.Mul(position, &taylor[s.from]))
		}
	}
	if levels.dot(h, &c.slopes, 0, x, y); c.height.origin.Sign() != 0 {
		h.Sub(h, x.Mul(&c.height.origin, &c.dets[1]))
	}
	raised, spare = raise(raised, spare, h, len(c.tight))
	for degree := range c.degree + 1 {
		if degree > 0 {
			raised, spare = spare.Mul(raised, h), raised
		}
		for b := c.starts[degree]; b < c.starts[degree+1]; b++ {
			if interrupted(ctx, b) {
				return context.Cause(ctx)
			}
			if taylor[b].Sign() != 0 {
				c.sums[b].Add(&c.sums[b], x.Mul(raised, &taylor[b]))
			}
		}
	}
	return nil
}

// divideSeries sets orders[j], and multiplies the power series in u by
// slope^orders[j] / (1 + u.E/slope) for edge j.
func (c *cone) divideSeries(ctx context.Context, j int) error {
	x := &c.tmp[0]
	c.moved = c.moved[:0]
	for i := range c.axes {
		a, step := &c.axes[i], &c.steps[len(c.moved)]
		switch at := int(c.place[a.variable]); {
		case at == j:
			step.SetInt64(1)
		case at < 0 && c.sign(^at, j) != 0:
			step.Set(c.entry(^at, j, x))
		default:
			continue
		}
		c.moved = append(c.moved, a)
	}
	if c.orders[j] = 0; len(c.moved) == 0 {
		return nil
	}
	c.orders[j] = c.measureDegrees()
	c.powers = powersOf(c.powers, c.slopes.at(j, x), c.orders[j])
	stretch := func(z *big.Int, exponent int) {
		if exponent > 0 && z.Sign() != 0 {
			z.Set(x.Mul(z, &c.powers[exponent]))
		}
	}
	// First each coefficient gets only the power that makes it an integer.
	for b, degree := range c.degrees {
		if interrupted(ctx, b) {
			return context.Cause(ctx)
		}
		sum := &c.series[b]
		stretch(sum, degree)
		for i, a := range c.moved {
			if lower := a.lower[b]; lower >= 0 && c.series[lower].Sign() != 0 {
				sum.Sub(sum, x.Mul(&c.steps[i], &c.series[lower]))
			}
		}
	}
	for b, degree := range c.degrees {
		if interrupted(ctx, b) {
			return context.Cause(ctx)
		}
		stretch(&c.series[b], c.orders[j]-degree)
	}
	return nil
}

// denominator returns the denominator of the class, after numerator and valid as long.
func (c *cone) denominator() *big.Int {
	product, spare, scratch := c.tmp[0].Set(&c.dets[c.order+1]), &c.tmp[1], &c.tmp[2]
	for j, order := range c.orders {
		for slope := c.slopes.at(j, scratch); order >= 0; order-- {
			product, spare = spare.Mul(product, slope), product
		}
	}
	return product
}
