package polytope

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// A Cut chooses one of Count sets of vertices, numbered from 0. Processes that
// never meet can each add up the terms of one set. Each lists all the vertices.
type Cut struct{ Index, Count int }

// A Slice bounds the terms of one set of vertices. Alone it means nothing, and
// may be far larger than the integral, which is the sum of all the slices.
type Slice struct {
	Lo, Hi poly.Rat
	// Grid, unless it is 0, divides the integral a whole number of times, and is
	// more than the slices' widths together.
	Grid poly.Rat
	// Seal is a hash of the vertices, the sets and the height. Slices whose seals
	// differ must not be added.
	Seal uint64
}

// A Work estimates the nanoseconds that an integral by Brion's formula takes.
type Work struct {
	Listing float64 // which each slice repeats
	Terms   float64 // which the slices share
	Long    bool    // whether the exact value is likely to be left to Total
}

// doubleBits is about where doubles give out, and every term is done in integers.
const doubleBits = 90

// Work estimates that of bounds to some bits, or of the exact value for 0 bits,
// without the adding of long fractions. It reports false if p and f have a
// method that lists no vertices.
func (p *Polytope) Work(f poly.Poly, bits int) (Work, bool) {
	if p.Empty() || p.rows < 2 || p.hull != nil {
		return Work{}, false
	}
	f = p.restrict(f)
	s := &p.survey
	listing, floats, integers := p.stages(f)
	w := Work{listing, integers, s.dets == nil || s.bits()*float64(f.Degree()+1) > shortBits}
	if bits > doubleBits {
		// Each class takes one long division.
		w.Terms += s.classes * float64(bits) * (s.detBits + 48) * float64(p.dim+f.Degree()) / 1500
	} else if bits > 0 {
		w.Terms = floats
	}
	return w, true
}

// ExactSlice returns a slice of the integral of f over p, with a Grid. If it finds
// none that is short, the first slice is the exact integral and the others are 0.
func (p *Polytope) ExactSlice(ctx context.Context, f poly.Poly, cut Cut, jobs int) (Slice, error) {
	whole, err := p.Exact(ctx, f, jobs)
	c := whole.pending
	if long := c == nil || c.den == nil; err != nil || long && cut.Index > 0 {
		return Slice{}, err
	} else if long {
		value, err := Total(ctx, []poly.Rat{poly.Int(1)}, []Sum{whole}, jobs)
		return Slice{Lo: value, Hi: value}, err
	}
	share, seal := c.cut(cut)
	a, err := arrange(ctx, []cell{share})
	if err != nil {
		return Slice{}, err
	}
	var h *height
	err = withDirection(c.dim, c.dim*c.classes(), func(direction []poly.Rat) error {
		h = newHeight(direction)
		return c.checkSlopes(ctx, newCone(a, h))
	})
	if err != nil {
		return Slice{}, err
	}
	// Each class adds 2 to the width, so all the slices together are less than 2^guard wide.
	multiplier := new(big.Int).Lsh(c.den, uint(bits.Len(uint(c.classes()))+1))
	sum, err := a.roundedSum(ctx, a.classes, h, multiplier, jobs)
	s := Slice{Grid: a.unit.Quo(poly.FromBigInt(c.den)), Seal: seal + h.hash(c.dim)}
	s.add(sum, big.NewInt(int64(len(a.classes))), a.unit.Quo(poly.FromBigInt(multiplier)))
	return s, err
}

// checkSlopes fails if any edge of c is level, so that all its slices reject the
// same heights. The cone must be of an arrangement of one slice of c.
func (c *cell) checkSlopes(ctx context.Context, cone *cone) error {
	for class := range c.classes() {
		if class%1024 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		cone.stand(c.basis(class))
		cone.measureSlopes()
		for j := range c.dim {
			if cone.slopes.sign(j) == 0 {
				return errLevelEdge
			}
		}
	}
	return nil
}

// EncloseSlice returns a slice of what [EncloseTotal] bounds. No slice knows that
// sum, so the bits are measured against a size that the caller guesses. A size of 0
// asks for the slow way, which gives hundreds of bits to spare.
func EncloseSlice(ctx context.Context, coefs []poly.Rat, ps []*Polytope, fs []poly.Poly, size float64, bits int, cut Cut, jobs int) (Slice, error) {
	sums := make([]Sum, len(ps))
	seals := make([]uint64, len(ps))
	err := spread(ctx, len(ps), 1, jobs, func() func(int) error {
		return func(i int) error {
			value, c, err := ps[i].begin(ctx, fs[i], 1)
			if c != nil {
				*c, seals[i] = c.cut(cut)
				sums[i].pending = c
			} else if cut.Index == 0 {
				sums[i].value = value
			}
			return err
		}
	})
	if err != nil {
		return Slice{}, err
	}
	values, groups := gather(coefs, sums)
	known, err := sumRats(ctx, values)
	if err != nil {
		return Slice{}, err
	}
	s := Slice{Lo: known, Hi: known}
	for _, seal := range seals {
		s.Seal += seal
	}
	for _, cells := range groups {
		a, err := arrange(ctx, cells)
		if err != nil {
			return Slice{}, err
		}
		h := a.centredHeight(longDirection(a.dim, cut.Count))
		s.Seal += h.hash(a.dim)
		if err := a.encloseSlice(ctx, &s, h, math.Abs(size), bits, jobs); errors.Is(err, errLevelEdge) {
			return Slice{}, algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "a polytope cannot be cut in this way; try another number of parts")
		} else if err != nil {
			return Slice{}, err
		}
	}
	return s, nil
}

// longDirection returns a vector that slices can agree on without trying it: an
// edge is level with a chance below 2^-48.
func longDirection(dim, seed int) []poly.Rat {
	random := rand.NewPCG(uint64(seed), uint64(dim))
	direction := make([]poly.Rat, dim)
	for i := range direction {
		direction[i] = poly.Int(int64(1<<48 | random.Uint64()>>16))
	}
	return direction
}

// encloseSlice adds the terms of a to s. It keeps a term in doubles if its error
// is small beside the given size of the whole sum; that size decides no bound.
func (a *arrangement) encloseSlice(ctx context.Context, s *Slice, h *height, size float64, bits, jobs int) error {
	if len(a.classes) == 0 {
		return nil
	}
	m := newImage(a, h)
	// This leaves room for a sum that is 2^-400 times what the box and weight suggest.
	shift := max(0, bits+448+a.sliverBits()-m.exponent)
	multiplier := new(big.Int).Lsh(big.NewInt(1), uint(shift))
	redo, sum := a.classes, new(floatSum)
	if bits <= doubleBits && size > 0 && !math.IsInf(size, 0) {
		terms, err := m.terms(ctx, jobs)
		if err != nil {
			return err
		}
		// Errors are spread over many powers of two, so few are near the tolerance.
		const spareBits = 4
		unitBits := a.unit.Num().BitLen() - a.unit.Denom().BitLen()
		tolerance := min(math.Ldexp(size, -unitBits-m.exponent-bits-spareBits), 0x1p300)
		redo = nil
		for k, t := range terms {
			if t.err <= tolerance {
				sum.add(t)
			} else {
				redo = append(redo, a.classes[k])
			}
		}
	}
	mid, radius := new(big.Int), new(big.Int)
	if len(redo) < len(a.classes) {
		mid, radius = sum.fixed(m.exponent + shift)
	}
	exact, err := a.roundedSum(ctx, redo, h, multiplier, jobs)
	s.add(mid.Add(mid, exact), radius.Add(radius, big.NewInt(int64(len(redo)))), a.unit.Quo(poly.FromBigInt(multiplier)))
	return err
}

// add adds a number within radius of mid, times a positive unit.
func (s *Slice) add(mid, radius *big.Int, unit poly.Rat) {
	m, r := poly.FromBigInt(mid), poly.FromBigInt(radius)
	s.Lo, s.Hi = s.Lo.Add(m.Sub(r).Mul(unit)), s.Hi.Add(m.Add(r).Mul(unit))
}

// cut returns c with only one set of its classes, and a hash of all the sets. A
// class goes by its forms, and not by its place in the list, which floats may
// change. So it also meets its like from other polytopes.
func (c *cell) cut(cut Cut) (share cell, seal uint64) {
	k := &skeleton{words: c.words, firsts: []int32{0}}
	hashes := c.formHashes()
	var tight []form
	for class := range c.classes() {
		id := uint64(0)
		tight = c.basis(class).appendTo(tight[:0])
		for _, f := range tight {
			id += hashes[f]
		}
		set, from, to := mix(id)%uint64(cut.Count), int(c.firsts[class]), int(c.firsts[class+1])
		if seal += mix(id + set<<32 + uint64(to-from)); set == uint64(cut.Index) {
			k.bases, k.uppers = append(k.bases, c.basis(class)...), append(k.uppers, c.uppers[from*k.words:to*k.words]...)
			k.firsts = append(k.firsts, int32(len(k.uppers)/k.words))
		}
	}
	share = *c
	share.skeleton = k
	return share, seal
}

func (h *height) hash(dim int) (hash uint64) {
	key := h.origin.Append(nil, 16)
	for x := range dim {
		key = h.direction.rat(x).AppendKey(key)
	}
	for _, b := range key {
		hash = mix(hash + uint64(b))
	}
	return hash
}
