// Package hull converts the vertices and rays of a polyhedron to inequalities,
// and tells whether inequalities leave any interior. All arithmetic is exact.
//
// Vectors are homogeneous integer vectors of one length. The row (b, c1, ...)
// says b + c1*x1 + ... >= 0. The generator (t, v1, ...) is the point v/t if
// t > 0, and a ray if t = 0. Arguments are only read.
//
// The conversion is the double description method of Motzkin, Raiffa, Thompson
// and Thrall, with the combinatorial test for adjacency.
package hull

import (
	"context"
	"errors"
	"math/big"
	"math/bits"
	"slices"
)

// A Vector is a row or a generator.
type Vector []*big.Int

// ErrTooLarge reports that a hull would take too much time or memory.
var ErrTooLarge = errors.New("the convex hull is too large to compute")

// The limits on a conversion: some seconds of work, counted in operations on
// machine words, and some hundreds of megabytes.
const (
	maxWork  = 4_000_000_000
	maxWords = 20_000_000
	// bigCost is the price of one operation on small big.Ints, in word operations.
	bigCost = 40
)

// A facet is a valid inequality with the set of generators on which it is tight.
type facet struct {
	row   Vector
	tight []uint64
}

// A cone describes the cone of the generators added so far.
type cone struct {
	ctx       context.Context
	equations []Vector
	facets    []facet
	added     int
	work      int64
}

// Facets returns irredundant inequalities and independent equations that
// describe the cone of the generators, of which there must be at least one.
func Facets(ctx context.Context, generators []Vector) (inequalities, equations []Vector, err error) {
	n := len(generators[0])
	if n > maxWords/n/4 {
		return nil, nil, ErrTooLarge
	}
	c := cone{ctx: ctx}
	for i := range n {
		unit := make(Vector, n)
		for j := range unit {
			unit[j] = new(big.Int)
		}
		unit[i].SetInt64(1)
		c.equations = append(c.equations, unit)
	}
	for _, g := range generators {
		if err := c.add(g); err != nil {
			return nil, nil, err
		}
	}
	for _, f := range c.facets {
		inequalities = append(inequalities, f.row)
	}
	return inequalities, c.equations, nil
}

func (c *cone) spend(work int) error {
	if c.work += int64(work); c.work > maxWork {
		return ErrTooLarge
	}
	return context.Cause(c.ctx)
}

func (c *cone) add(g Vector) error {
	if c.added%64 == 0 {
		for i := range c.facets {
			c.facets[i].tight = append(c.facets[i].tight, 0)
		}
	}
	defer func() { c.added++ }()
	for i, e := range c.equations {
		if err := c.spend(cost(e)); err != nil {
			return err
		}
		if slack := dot(e, g); slack.Sign() != 0 {
			c.equations = slices.Delete(c.equations, i, i+1)
			return c.raiseDimension(g, e, slack)
		}
	}
	return c.cut(g)
}

// raiseDimension adds a generator that breaks the equation e by slack. The old
// cone becomes a facet, and every other row is tilted to pass through g.
func (c *cone) raiseDimension(g, e Vector, slack *big.Int) error {
	if slack.Sign() < 0 {
		e, slack = Negated(e), slack.Neg(slack)
	}
	for i, row := range c.equations {
		if err := c.spend(4 * cost(row)); err != nil {
			return err
		}
		c.equations[i] = combine(slack, row, dot(row, g), e)
	}
	for i, f := range c.facets {
		if err := c.spend(4 * cost(f.row)); err != nil {
			return err
		}
		c.facets[i].row = combine(slack, f.row, dot(f.row, g), e)
		c.mark(f)
	}
	base := facet{e, make([]uint64, c.added/64+1)}
	for i := range c.added {
		base.tight[i/64] |= 1 << (i % 64)
	}
	c.facets = append(c.facets, base)
	return nil
}

// mark records that f is tight on the generator being added.
func (c *cone) mark(f facet) { f.tight[c.added/64] |= 1 << (c.added % 64) }

// cut adds a generator within the span of the cone. The facets that it breaks
// give way to one new facet for each ridge between a broken and a strict one.
func (c *cone) cut(g Vector) error {
	slacks := make([]*big.Int, len(c.facets))
	var kept []facet
	var strict, broken []int
	for i, f := range c.facets {
		if err := c.spend(cost(f.row)); err != nil {
			return err
		}
		switch slacks[i] = dot(f.row, g); slacks[i].Sign() {
		case -1:
			broken = append(broken, i)
			continue
		case 0:
			c.mark(f)
		case 1:
			strict = append(strict, i)
		}
		kept = append(kept, f)
	}
	ridge := make([]uint64, c.added/64+1)
	// A ridge has two dimensions less than the cone, and so at least that many generators.
	needed := len(g) - len(c.equations) - 2
	for _, b := range broken {
		if err := c.spend(len(strict) * (2 + len(ridge))); err != nil {
			return err
		}
		for _, s := range strict {
			if intersect(ridge, c.facets[b].tight, c.facets[s].tight) < needed {
				continue
			}
			if err := c.spend(2*len(c.facets) + len(ridge)); err != nil {
				return err
			}
			if c.onThirdFacet(ridge, b, s) {
				continue
			}
			f := facet{combine(slacks[s], c.facets[b].row, slacks[b], c.facets[s].row), slices.Clone(ridge)}
			c.mark(f)
			kept = append(kept, f)
			if len(kept)*(words(f.row)+4*len(g)+len(ridge)) > maxWords {
				return ErrTooLarge
			}
			c.work += int64(4 * cost(f.row))
		}
	}
	c.facets = kept
	return nil
}

// onThirdFacet reports whether a facet other than a and b holds all of face.
func (c *cone) onThirdFacet(face []uint64, a, b int) bool {
facets:
	for i, f := range c.facets {
		for w, word := range face {
			if word&^f.tight[w] != 0 {
				c.work += int64(w)
				continue facets
			}
		}
		if i != a && i != b {
			return true
		}
	}
	return false
}

// intersect sets z to the intersection of x and y, and returns its size.
func intersect(z, x, y []uint64) (size int) {
	for i := range z {
		z[i] = x[i] & y[i]
		size += bits.OnesCount64(z[i])
	}
	return size
}
