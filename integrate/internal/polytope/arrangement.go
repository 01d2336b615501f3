package polytope

import (
	"context"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// An arrangement is the vertices of several cells of one dimension, each with
// the sum of the polynomials of the cells that meet there. The cones of those
// cells have the same edges up to sign, so their terms differ only in sign.
type arrangement struct {
	system  *system // has every cell's rows, and no bounds
	support []poly.Monomial
	degree  int
	unit    poly.Rat
	levels  ints // by plane: a form at one of its bounds
	classes []class
}

type class struct {
	basis   bitset
	corners []*corner
	moments *moments
}

// A corner is a vertex of an arrangement.
type corner struct {
	planes []int32       // in the order of their forms
	coefs  []coefficient // by index in the support, until its class has moments
}

// arrange merges the cells, and drops the vertices at which they cancel.
func arrange(ctx context.Context, cells []cell) (*arrangement, error) {
	a := &arrangement{}
	forms := a.mergeRows(cells)
	planes := a.mergeBounds(cells, forms)
	coefs := a.mergeIntegrands(cells)

	dim, words := a.system.dim, bitsetWords(a.system.forms())
	bases, vertices := newKeyTable(words), newKeyTable(dim)
	var corners []*corner
	var tight []form
	basis, key := make(bitset, words), make([]uint64, dim)
	for i, c := range cells {
		for k := range c.classes() {
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			tight = c.basis(k).appendTo(tight[:0])
			slices.SortFunc(tight, func(f, g form) int { return int(forms[i][f] - forms[i][g]) })
			clear(basis)
			for _, f := range tight {
				basis.add(forms[i][f])
			}
			at, fresh := bases.intern(basis)
			if fresh {
				a.classes = append(a.classes, class{basis: slices.Clone(basis)})
			}
			for v := c.firsts[k]; v < c.firsts[k+1]; v++ {
				for j, f := range tight {
					key[j] = uint64(planes[i][f.side(c.upper(v).has(f))])
				}
				n, fresh := vertices.intern(key)
				if fresh {
					corners = append(corners, newCorner(key))
					a.classes[at].corners = append(a.classes[at].corners, corners[n])
				}
				corners[n].add(coefs[i], c.negative(c.upper(v)))
			}
		}
	}
	return a, a.prune(ctx)
}

func newCorner(key []uint64) *corner {
	c := &corner{planes: make([]int32, len(key))}
	for j, plane := range key {
		c.planes[j] = int32(plane)
	}
	return c
}

// add adds or subtracts a polynomial. Both are sorted by monomial.
func (c *corner) add(coefs []coefficient, negative bool) {
	at := 0
	for _, t := range coefs {
		for at < len(c.coefs) && c.coefs[at].moment < t.moment {
			at++
		}
		if at == len(c.coefs) || c.coefs[at].moment != t.moment {
			c.coefs = slices.Insert(c.coefs, at, coefficient{t.moment, new(big.Int)})
		}
		if sum := c.coefs[at].value; negative {
			sum.Sub(sum, t.value)
		} else {
			sum.Add(sum, t.value)
		}
	}
}

// mergeRows sets the system, and returns its name for each form of each cell.
func (a *arrangement) mergeRows(cells []cell) [][]form {
	s := &system{dim: cells[0].dim, scale: poly.Int(1)}
	forms := make([][]form, len(cells))
	index := map[string]form{}
	var matrix, scales []poly.Rat
	var key []byte
	for i, c := range cells {
		scales = append(scales, c.scale.Inv())
		for x := range s.dim {
			forms[i] = append(forms[i], form(x))
		}
		for r := range c.rows {
			key = c.appendRow(key[:0], r)
			if _, ok := index[string(key)]; !ok {
				index[string(key)] = form(s.forms())
				s.rows++
				for x := range s.dim {
					matrix = append(matrix, c.matrix.rat(r*s.dim+x))
				}
			}
			forms[i] = append(forms[i], index[string(key)])
		}
	}
	s.matrix, s.scale = packInts(matrix, wordLimit), commonDenominator(scales)
	a.system = s
	return forms
}

// mergeBounds sets the levels, and returns the plane of each side of each cell.
func (a *arrangement) mergeBounds(cells []cell, forms [][]form) [][]int32 {
	planes := make([][]int32, len(cells))
	index := map[string]int32{}
	var levels []poly.Rat
	var key []byte
	for i, c := range cells {
		stretch := a.system.scale.Quo(c.scale)
		for b := range c.bounded {
			level := c.bounds.rat(b).Mul(stretch)
			key = level.AppendKey(appendID(key[:0], int32(forms[i][side(b).form()])))
			if _, ok := index[string(key)]; !ok {
				index[string(key)], levels = int32(len(levels)), append(levels, level)
			}
			planes[i] = append(planes[i], index[string(key)])
		}
	}
	a.levels = packInts(levels, wordLimit)
	return planes
}

// mergeIntegrands sets the support and the unit, and returns each cell's polynomial.
func (a *arrangement) mergeIntegrands(cells []cell) [][]coefficient {
	var monomials []poly.Monomial
	var rats []poly.Rat
	for _, c := range cells {
		support, coefs := termsOf(c.f)
		monomials, rats = append(monomials, support...), append(rats, coefs...)
		a.degree = max(a.degree, c.f.Degree())
	}
	var values []*big.Int
	values, a.unit = clearDenominators(monomials, rats, a.system.scale, a.system.dim, a.degree)
	descending := func(m, n poly.Monomial) int { return n.Cmp(m) }
	a.support = slices.Compact(slices.SortedFunc(slices.Values(monomials), descending))
	coefs := make([][]coefficient, len(cells))
	for i, c := range cells {
		for k, m := range monomials[:c.f.Len()] {
			at, _ := slices.BinarySearchFunc(a.support, m, descending)
			coefs[i] = append(coefs[i], coefficient{at, values[k]})
		}
		monomials, values = monomials[c.f.Len():], values[c.f.Len():]
	}
	return coefs
}

// prune drops what has cancelled, and gives each class the moments of what is left.
func (a *arrangement) prune(ctx context.Context) error {
	plans := map[string]*moments{}
	var used []int
	var key []byte
	for i := range a.classes {
		k := &a.classes[i]
		used, key = used[:0], key[:0]
		k.corners = slices.DeleteFunc(k.corners, func(c *corner) bool {
			c.coefs = slices.DeleteFunc(c.coefs, func(t coefficient) bool { return t.value.Sign() == 0 })
			for _, t := range c.coefs {
				used = append(used, t.moment)
			}
			return len(c.coefs) == 0
		})
		if len(used) == 0 {
			continue
		}
		slices.Sort(used)
		var support []poly.Monomial
		for _, m := range slices.Compact(used) {
			support, key = append(support, a.support[m]), appendID(key, int32(m))
		}
		if k.moments = plans[string(key)]; k.moments == nil {
			var err error
			if k.moments, err = newMoments(ctx, support, a.system.dim, a.degree); err != nil {
				return err
			}
			plans[string(key)] = k.moments
		}
		for _, c := range k.corners {
			for j, t := range c.coefs {
				c.coefs[j].moment = k.moments.index[a.support[t.moment]]
			}
		}
	}
	a.classes = slices.DeleteFunc(a.classes, func(k class) bool { return k.moments == nil })
	// In this order, most edges join classes that are near each other.
	slices.SortFunc(a.classes, func(k, l class) int { return slices.Compare(k.basis, l.basis) })
	return nil
}

// integral returns the sum of the integrals over the cells.
func (a *arrangement) integral(ctx context.Context, jobs int) (poly.Rat, error) {
	dim := a.system.dim
	terms := make([]term, len(a.classes))
	err := withDirection(dim, dim*len(terms), func(direction []poly.Rat) error {
		h := newHeight(direction)
		return spread(ctx, len(terms), 4, jobs, func() func(int) error {
			cone, levels := newCone(a.system, h), a.levels.like(dim)
			var tight []form
			return func(i int) error {
				k := &a.classes[i]
				if err := cone.open(k.basis, k.moments); err != nil {
					return err
				}
				tight = k.basis.appendTo(tight[:0])
				for _, c := range k.corners {
					for j, f := range tight {
						levels.set(int(cone.place[f]), &a.levels, int(c.planes[j]))
					}
					if err := cone.add(ctx, levels, false, c.coefs); err != nil {
						return err
					}
				}
				num, err := cone.numerator(ctx)
				if err == nil {
					terms[i] = cone.term(num)
				}
				return err
			}
		})
	})
	if err != nil {
		return poly.Rat{}, err
	}
	return addTerms(ctx, terms, a.unit, jobs)
}
