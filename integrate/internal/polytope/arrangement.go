package polytope

import (
	"context"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A cell is a polytope, with its vertices listed, and a polynomial in its
// system's variables.
type cell struct {
	*system
	*skeleton
	f   poly.Poly
	den *big.Int // the result of shortDenominator, if it has been asked for
}

// An arrangement is the vertices of cells of one dimension, each with the signed
// sum of the polynomials of the cells that meet there. The cones of those cells
// have the same edges up to sign, so their terms differ only in sign.
//
// The sum of the integrals is unit times the sum of the classes' terms.
type arrangement struct {
	*system // has every cell's rows, and bounds only for a box around them all
	unit    poly.Rat
	classes []class
	plans   []*plan

	// A plane is a form at one of its bounds.
	planeForms []form
	levels     ints

	support  []poly.Monomial
	top      int // the greatest degree
	weights  [][]coefficient
	vertices *keyTable // each key packs a vertex's planes, two to a word
	weightOf []int32   // by vertex
}

type class struct {
	basis    bitset
	vertices []int32
	*plan
}

// A plan serves the classes that have the same monomials.
type plan struct {
	*moments
	id    int
	slots []int32 // the moment of each monomial of the support
}

// plane returns the plane of a vertex's jth form.
func (a *arrangement) plane(v int32, j int) int {
	return int(uint32(a.vertices.key(int(v))[j/2] >> (j % 2 * 32)))
}

func (a *arrangement) weight(v int32) []coefficient { return a.weights[a.weightOf[v]] }

// arrange merges the cells, and drops the vertices at which they cancel.
func arrange(ctx context.Context, cells []cell) (*arrangement, error) {
	a := &arrangement{}
	forms := a.mergeRows(cells)
	planes := a.mergeBounds(cells, forms)
	coefs := a.mergeIntegrands(cells)

	basis, key := make(bitset, bitsetWords(a.forms())), make([]uint64, (a.dim+1)/2)
	bases := newKeyTable(len(basis))
	a.vertices = newKeyTable(len(key))
	var tight []form
	past := make(histories, 1)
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
				a.classes = append(a.classes, class{vertices: make([]int32, 0, c.firsts[k+1]-c.firsts[k])})
			}
			for v := c.firsts[k]; v < c.firsts[k+1]; v++ {
				upper := c.upper(v)
				clear(key)
				for j, f := range tight {
					key[j/2] |= uint64(planes[i][f.side(upper.has(f))]) << (j % 2 * 32)
				}
				n, fresh := a.vertices.intern(key)
				if fresh {
					a.weightOf, a.classes[at].vertices = append(a.weightOf, 0), append(a.classes[at].vertices, int32(n))
				}
				// Each edge that leaves a lower bound changes the sign of the term.
				a.weightOf[n] = past.extend(a.weightOf[n], i, (a.dim-upper.count())%2 == 1)
			}
		}
	}
	for k := range a.classes {
		a.classes[k].basis = bases.key(k)
	}
	if err := a.weigh(ctx, past, coefs); err != nil {
		return nil, err
	}
	return a, a.prune(ctx)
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

// mergeBounds sets the planes and the box, and returns the plane of each side of each cell.
func (a *arrangement) mergeBounds(cells []cell, forms [][]form) [][]int32 {
	planes := make([][]int32, len(cells))
	index := map[string]int32{}
	var levels []poly.Rat
	var key []byte
	box := make([]poly.Rat, 2*a.dim)
	for i, c := range cells {
		stretch := a.scale.Quo(c.scale)
		for b := range c.bounded {
			level, f := c.bounds.rat(b).Mul(stretch), forms[i][side(b).form()]
			key = level.AppendKey(appendID(key[:0], int32(f)))
			if _, ok := index[string(key)]; !ok {
				index[string(key)], levels, a.planeForms = int32(len(levels)), append(levels, level), append(a.planeForms, f)
			}
			planes[i] = append(planes[i], index[string(key)])
			if b < len(box) && (i == 0 || (level.Cmp(box[b]) > 0) == side(b).upper()) {
				box[b] = level
			}
		}
	}
	a.levels, a.bounds = packInts(levels, wordLimit), packInts(box, wordLimit)
	return planes
}

// mergeIntegrands sets the support and the unit, and returns each cell's polynomial.
func (a *arrangement) mergeIntegrands(cells []cell) [][]coefficient {
	var monomials []poly.Monomial
	var rats []poly.Rat
	for _, c := range cells {
		support, coefs := termsOf(c.f)
		monomials, rats = append(monomials, support...), append(rats, coefs...)
		a.top = max(a.top, c.f.Degree())
	}
	var values []*big.Int
	values, a.unit = clearDenominators(monomials, rats, a.scale, a.dim, a.top)
	descending := func(m, n poly.Monomial) int { return n.Cmp(m) }
	a.support = slices.Compact(slices.SortedFunc(slices.Values(monomials), descending))
	coefs := make([][]coefficient, len(cells))
	for i, c := range cells {
		for k, m := range monomials[:c.f.Len()] {
			at, _ := slices.BinarySearchFunc(a.support, m, descending)
			coefs[i] = append(coefs[i], coefficient{int32(at), values[k]})
		}
		monomials, values = monomials[c.f.Len():], values[c.f.Len():]
	}
	return coefs
}

// prune drops what has cancelled, and gives each class a plan for what is left.
func (a *arrangement) prune(ctx context.Context) error {
	plans := map[string]*plan{}
	var weights, used []int32
	var key []byte
	for i := range a.classes {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		k := &a.classes[i]
		if k.vertices = slices.DeleteFunc(k.vertices, func(v int32) bool { return a.weightOf[v] == 0 }); len(k.vertices) == 0 {
			continue
		}
		weights, used, key = weights[:0], used[:0], key[:0]
		for _, v := range k.vertices {
			weights = append(weights, a.weightOf[v])
		}
		slices.Sort(weights)
		for _, w := range slices.Compact(weights) {
			for _, t := range a.weights[w] {
				used = append(used, t.monomial)
			}
		}
		slices.Sort(used)
		used = slices.Compact(used)
		for _, m := range used {
			key = appendID(key, m)
		}
		if k.plan = plans[string(key)]; k.plan == nil {
			var err error
			if k.plan, err = a.addPlan(ctx, used); err != nil {
				return err
			}
			plans[string(key)] = k.plan
		}
	}
	a.classes = slices.DeleteFunc(a.classes, func(k class) bool { return k.plan == nil })
	return nil
}

func (a *arrangement) addPlan(ctx context.Context, used []int32) (*plan, error) {
	support := make([]poly.Monomial, len(used))
	for i, m := range used {
		support[i] = a.support[m]
	}
	ms, err := newMoments(ctx, support, a.dim, a.top)
	if err != nil {
		return nil, err
	}
	p := &plan{ms, len(a.plans), make([]int32, used[len(used)-1]+1)}
	for _, m := range used {
		p.slots[m] = int32(ms.index[a.support[m]])
	}
	a.plans = append(a.plans, p)
	return p, nil
}
