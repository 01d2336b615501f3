package polytope

import (
	"context"
	"errors"
	"math/big"
	"math/bits"
	"math/rand/v2"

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
// class. Call open, then add for each vertex, then numerator.
//
// Edge j is the vector E along which tight form j grows by det and the others
// stay, and its slope is direction.E. The sum is the numerator over
//
//	det^(degree+1) * the product of slope^exponent(j).
type cone struct {
	*system
	tableau
	height *height
	*moments

	complete bool      // whether the tableau has all the rows
	slopes   ints      // by column
	moves    []bool    // by column: whether the edge moves a variable of the integrand
	dets     []big.Int // the powers of det
	sums     []big.Int // by moment: Taylor coefficient * height^(dim+degree), over the vertices
	series   []big.Int // by moment
	steps    []big.Int // by axis
	chosen   []form
	tmp      [7]big.Int
}

func newCone(s *system, h *height) *cone {
	c := &cone{system: s, height: h, complete: s.matrix.short()}
	c.moves = make([]bool, s.dim)
	if c.complete {
		c.reset(s, s.allRows())
	}
	return c
}

// stand makes the forms of a basis tight. While the minors fit words, it moves
// from the last basis, which is seldom far. Long minors make it cheaper to
// start afresh with the rows that matter.
func (c *cone) stand(basis bitset) {
	if c.complete = c.complete && c.entries.short(); !c.complete {
		c.chosen = basis.appendTo(c.chosen[:0])
		variables := 0
		for variables < len(c.chosen) && int(c.chosen[variables]) < c.system.dim {
			variables++
		}
		c.reset(c.system, c.chosen[variables:])
	}
	c.moveTo(basis)
}

func (c *cone) open(basis bitset, ms *moments) error {
	c.stand(basis)
	c.moments = ms
	c.measureSlopes()
	for j := range c.tight {
		if c.slopes.sign(j) == 0 {
			return errLevelEdge
		}
		c.moves[j] = false
	}
	for _, a := range ms.axes {
		at := int(c.place[a.variable])
		for j := range c.moves {
			c.moves[j] = c.moves[j] || at == j || at < 0 && c.sign(^at, j) != 0
		}
	}
	c.dets = resize(c.dets, ms.degree+2)
	c.dets[0].SetInt64(1)
	for k := range ms.degree + 1 {
		c.dets[k+1].Mul(&c.dets[k], c.det(&c.tmp[0]))
	}
	c.sums, c.series = resize(c.sums, len(ms.monomials)), resize(c.series, len(ms.monomials))
	clearInts(c.sums)
	return nil
}

// along returns the change in a variable along edge j, to be read only.
func (c *cone) along(x form, j int, scratch *big.Int) *big.Int {
	switch at := int(c.place[x]); {
	case at < 0:
		return c.entry(^at, j, scratch)
	case at == j:
		return c.det(scratch)
	}
	return scratch.SetInt64(0)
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
	for j := range dim {
		slope := c.slopes.bigs[j].SetInt64(0)
		for x := range dim {
			if step := c.along(form(x), j, &c.tmp[0]); step.Sign() != 0 {
				slope.Add(slope, c.tmp[2].Mul(step, direction.at(x, &c.tmp[1])))
			}
		}
	}
}

func (c *cone) slope(j int) *big.Int { return c.slopes.at(j, &c.tmp[6]) }

// add takes in the vertex at which each column's form has the given level. The
// sign is negative if an odd number of those levels are lower bounds.
func (c *cone) add(ctx context.Context, levels *ints, negative bool, f []coefficient) error {
	h, x, y, raised, spare := &c.tmp[0], &c.tmp[1], &c.tmp[2], &c.tmp[3], &c.tmp[4]
	if levels.dot(h, &c.slopes, 0, x, y); c.height.origin.Sign() != 0 {
		h.Sub(h, x.Mul(&c.height.origin, &c.dets[1]))
	}
	taylor := c.series
	clearInts(taylor)
	for _, t := range f {
		taylor[t.moment].Mul(t.value, &c.dets[c.degree-t.degree])
	}
	for _, a := range c.axes {
		position := spare
		if at := int(c.place[a.variable]); at < 0 {
			levels.dot(position, &c.entries, ^at*len(c.tight), x, y)
		} else {
			position.Mul(levels.at(at, x), &c.dets[1])
		}
		if position.Sign() == 0 {
			continue
		}
		for i, s := range a.shift {
			if i%pollSteps == 0 && ctx.Err() != nil {
				return context.Cause(ctx)
			}
			taylor[s.to].Add(&taylor[s.to], x.Mul(position, &taylor[s.from]))
		}
	}
	if raised, spare = raise(raised, spare, h, len(c.tight)); negative {
		raised.Neg(raised)
	}
	for degree := range c.degree + 1 {
		if degree > 0 {
			raised, spare = spare.Mul(raised, h), raised
		}
		for b := c.starts[degree]; b < c.starts[degree+1]; b++ {
			if taylor[b].Sign() != 0 {
				c.sums[b].Add(&c.sums[b], x.Mul(raised, &taylor[b]))
			}
		}
	}
	return nil
}

// pollSteps is the number of operations on long integers between two looks at a context.
const pollSteps = 256

// numerator returns the numerator of the class, which is valid until the next
// call of a method.
func (c *cone) numerator(ctx context.Context) (*big.Int, error) {
	product, x, y, spare, raised := &c.tmp[0], &c.tmp[1], &c.tmp[2], &c.tmp[3], &c.tmp[4]
	// series[b] / product^|b| is the coefficient of u^b in the product of
	// 1/(1 + u.E/slope) over the edges so far, and product that of their slopes.
	clearInts(c.series)
	c.series[0].SetInt64(1)
	product.SetInt64(1)
	c.steps = resize(c.steps, len(c.axes))
	for j := range c.tight {
		if !c.moves[j] {
			continue
		}
		for i, a := range c.axes {
			c.steps[i].Mul(product, c.along(a.variable, j, x))
		}
		raised.SetInt64(1)
		for degree := 1; degree <= c.degree; degree++ {
			raised, spare = spare.Mul(raised, c.slope(j)), raised
			for b := c.starts[degree]; b < c.starts[degree+1]; b++ {
				if b%pollSteps == 1 && ctx.Err() != nil {
					return nil, context.Cause(ctx)
				}
				sum := &c.series[b]
				if sum.Sign() != 0 {
					sum.Set(x.Mul(sum, raised))
				}
				for i := range c.axes {
					if lower := c.axes[i].lower[b]; lower >= 0 && c.steps[i].Sign() != 0 && c.series[lower].Sign() != 0 {
						sum.Sub(sum, x.Mul(&c.steps[i], &c.series[lower]))
					}
				}
			}
		}
		product.Set(x.Mul(product, c.slope(j)))
	}
	total := c.tmp[5].SetInt64(0)
	for degree := range c.degree + 1 {
		total.Set(x.Mul(total, product))
		for b := c.starts[degree]; b < c.starts[degree+1]; b++ {
			total.Add(total, x.Mul(y.Mul(&c.sums[b], &c.weights[b]), &c.series[b]))
		}
	}
	return total, nil
}

func (c *cone) exponent(j int) int {
	if c.moves[j] {
		return c.degree + 1
	}
	return 1
}

// denominator sets z to the denominator of the class. It leaves the numerator alone.
func (c *cone) denominator(z *big.Int) *big.Int {
	product, spare := c.tmp[0].SetInt64(1), &c.tmp[1]
	for j := range c.tight {
		if c.moves[j] {
			product, spare = spare.Mul(product, c.slope(j)), product
		}
	}
	raised, _ := raise(&c.tmp[2], &c.tmp[3], product, c.degree+1)
	product.Mul(raised, &c.dets[c.degree+1])
	for j := range c.tight {
		if !c.moves[j] {
			product, spare = spare.Mul(product, c.slope(j)), product
		}
	}
	return z.Set(product)
}
