package polytope

import (
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A form is a linear function with bounds. The first forms of a system are its
// variables, and the others are its rows.
type form int32

// A side is one of the two bounds of a form.
type side int32

func (f form) side(upper bool) side {
	if upper {
		return side(2*f + 1)
	}
	return side(2 * f)
}

func (s side) form() form     { return form(s >> 1) }
func (s side) upper() bool    { return s&1 == 1 }
func (s side) opposite() side { return s ^ 1 }

// A system is a polyhedron in normal form. Each row is primitive, starts with a
// positive coefficient, has two or more variables, is parallel to no other, and
// has a bound that the box does not imply. Each variable is in some row.
type system struct {
	dim, rows int
	matrix    ints     // rows by dim
	bounds    ints     // by side, multiplied by scale
	bounded   []bool   // by side
	scale     poly.Rat // the common denominator of the bounds
	variables []int    // the caller's index of each variable
	box       []span   // by the caller's index, with the variables in no row
}

func (s *system) forms() int { return s.dim + s.rows }

func (s *system) allRows() []form {
	rows := make([]form, s.rows)
	for i := range rows {
		rows[i] = form(s.dim + i)
	}
	return rows
}

// appendRow appends a key for the coefficients of a row.
func (s *system) appendRow(key []byte, r int) []byte {
	for x := range s.dim {
		key = s.matrix.rat(r*s.dim + x).AppendKey(key)
	}
	return key
}

// level returns the value of a bound.
func (s *system) level(b side) poly.Rat { return s.bounds.rat(int(b)).Quo(s.scale) }

// A span is an interval whose ends may be absent.
type span struct {
	lo, hi       poly.Rat
	hasLo, hasHi bool
}

func (s *span) tighten(b poly.Rat, upper bool) {
	switch {
	case upper && (!s.hasHi || b.Cmp(s.hi) < 0):
		s.hi, s.hasHi = b, true
	case !upper && (!s.hasLo || b.Cmp(s.lo) > 0):
		s.lo, s.hasLo = b, true
	}
}

func (s *span) flat() bool { return s.hasLo && s.hasHi && s.lo.Cmp(s.hi) >= 0 }

func spansOf(box []Range) []span {
	spans := make([]span, len(box))
	for i, r := range box {
		if r.Lo != nil {
			spans[i].tighten(poly.FromBig(r.Lo), false)
		}
		if r.Hi != nil {
			spans[i].tighten(poly.FromBig(r.Hi), true)
		}
	}
	return spans
}

type entry struct {
	variable int
	coef     poly.Rat
}

// A band is a sparse row with its bounds.
type band struct {
	entries []entry
	span
}

// normalize returns the system of a box and rows, or nil if it finds on the way
// that they have no interior. It takes over box.
func normalize(box []span, rows []Row) *system {
	bands := make([]band, 0, len(rows))
	index := make(map[string]int, len(rows))
	var key []byte
	count := 0
	for _, row := range rows {
		for _, a := range row.A {
			if a.Sign() != 0 {
				count++
			}
		}
	}
	entries := make([]entry, 0, count)
	for _, row := range rows {
		start := len(entries)
		for j, a := range row.A {
			if a.Sign() != 0 {
				entries = append(entries, entry{j, poly.FromBigInt(a)})
			}
		}
		own := entries[start:]
		if len(own) == 0 {
			if row.B.Sign() < 0 {
				return nil
			}
			continue
		}
		divisor, bound := signedContent(own), poly.FromBig(row.B)
		if !divisor.IsOne() {
			bound = bound.Quo(divisor)
			for i := range own {
				own[i].coef = own[i].coef.Quo(divisor)
			}
		}
		if len(own) == 1 {
			box[own[0].variable].tighten(bound, divisor.Sign() > 0)
			continue
		}
		key = key[:0]
		for _, e := range own {
			key = e.coef.AppendKey(appendID(key, int32(e.variable)))
		}
		i, seen := index[string(key)]
		if !seen {
			i = len(bands)
			index[string(key)], bands = i, append(bands, band{entries: own})
		}
		bands[i].tighten(bound, divisor.Sign() > 0)
	}
	if slices.ContainsFunc(box, func(s span) bool { return s.flat() }) {
		return nil
	}
	kept := bands[:0]
	for _, b := range bands {
		if !b.dropImplied(box) {
			return nil
		}
		if b.hasLo || b.hasHi {
			kept = append(kept, b)
		}
	}
	return pack(box, kept)
}

func appendID(key []byte, id int32) []byte {
	return append(key, byte(id), byte(id>>8), byte(id>>16), byte(id>>24))
}

// signedContent returns the GCD of the coefficients, with the first one's sign.
func signedContent(entries []entry) poly.Rat {
	g := entries[0].coef.Abs()
	for _, e := range entries[1:] {
		if g.IsOne() {
			break
		}
		if g.BitLen() < 63 && e.coef.BitLen() < 63 {
			a, _ := g.Int64()
			b, _ := e.coef.Int64()
			g = poly.Int(gcd64(a, b))
		} else {
			g = poly.FromBigInt(new(big.Int).GCD(nil, nil, g.Num(), e.coef.Num()))
		}
	}
	if entries[0].coef.Sign() < 0 {
		return g.Neg()
	}
	return g
}

// dropImplied removes the bounds of b that the box implies. It reports whether
// b and the box have an interior in common.
func (b *band) dropImplied(box []span) bool {
	reach := span{hasLo: true, hasHi: true}
	for _, e := range b.entries {
		s := box[e.variable]
		if e.coef.Sign() < 0 {
			s = span{lo: s.hi, hi: s.lo, hasLo: s.hasHi, hasHi: s.hasLo}
		}
		reach.lo, reach.hasLo = reach.lo.Add(e.coef.Mul(s.lo)), reach.hasLo && s.hasLo
		reach.hi, reach.hasHi = reach.hi.Add(e.coef.Mul(s.hi)), reach.hasHi && s.hasHi
	}
	b.hasLo = b.hasLo && (!reach.hasLo || reach.lo.Cmp(b.lo) < 0)
	b.hasHi = b.hasHi && (!reach.hasHi || reach.hi.Cmp(b.hi) > 0)
	if b.hasLo {
		reach.tighten(b.lo, false)
	}
	if b.hasHi {
		reach.tighten(b.hi, true)
	}
	return !reach.flat()
}

// pack lays out the bands densely, over the variables that they mention.
func pack(box []span, bands []band) *system {
	s := &system{rows: len(bands), box: box, scale: poly.Int(1)}
	column := make([]int, len(box))
	for _, b := range bands {
		for _, e := range b.entries {
			column[e.variable] = 1
		}
	}
	spans := make([]span, 0, len(box)+len(bands))
	for j, used := range column {
		if used == 1 {
			column[j] = len(spans)
			s.variables, spans = append(s.variables, j), append(spans, box[j])
		}
	}
	s.dim = len(spans)
	matrix := make([]poly.Rat, s.rows*s.dim)
	for i, b := range bands {
		spans = append(spans, b.span)
		for _, e := range b.entries {
			matrix[i*s.dim+column[e.variable]] = e.coef
		}
	}
	s.matrix = packInts(matrix, wordLimit)

	bounds := make([]poly.Rat, 2*len(spans))
	s.bounded = make([]bool, len(bounds))
	for f, r := range spans {
		if s.bounded[2*f] = r.hasLo; r.hasLo {
			bounds[2*f] = r.lo
		}
		if s.bounded[2*f+1] = r.hasHi; r.hasHi {
			bounds[2*f+1] = r.hi
		}
	}
	s.scale = commonDenominator(bounds)
	for i, b := range bounds {
		bounds[i] = b.Mul(s.scale)
	}
	// A slack is a sum of dim+1 products of an entry and a bound.
	s.bounds = packInts(bounds, wordLimit/int64(s.dim+1))
	return s
}

func commonDenominator(xs []poly.Rat) poly.Rat {
	common := big.NewInt(1)
	for _, x := range xs {
		if !x.IsInt() {
			lcm(common, x.Denom())
		}
	}
	return poly.FromBigInt(common)
}
