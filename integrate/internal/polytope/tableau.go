package polytope

import (
	"math/big"
	"math/bits"
)

// A tableau gives each loose form as a function of the tight ones:
//
//	det * loose[i] = sum over j of entry(i, j) * tight[j]
//
// The entries are minors of the system's matrix, and det is the magnitude of
// the determinant of the tight forms. So pivots divide exactly (Bareiss).
type tableau struct {
	dim     int
	tight   []form
	loose   []form
	place   []int32 // by form: its column if tight, the complement of its row if loose
	entries ints    // by rows, and then det
	tmp     [3]big.Int
}

// reset makes the variables of s tight, and the given rows loose.
func (t *tableau) reset(s *system, rows []form) {
	t.dim = s.dim
	t.tight, t.loose = resize(t.tight, s.dim), append(t.loose[:0], rows...)
	t.place = resize(t.place, s.forms())
	for j := range t.tight {
		t.tight[j], t.place[j] = form(j), int32(j)
	}
	size := len(rows) * s.dim
	if s.matrix.short() {
		t.entries = ints{words: resize(t.entries.words, size+1)}
		t.entries.words[size] = 1
	} else {
		t.entries = ints{bigs: resize(t.entries.bigs, size+1)}
		t.entries.bigs[size].SetInt64(1)
	}
	for i, f := range rows {
		t.place[f] = ^int32(i)
		from := (int(f) - s.dim) * s.dim
		if s.matrix.short() {
			copy(t.entries.words[i*s.dim:(i+1)*s.dim], s.matrix.words[from:])
			continue
		}
		for j := range s.dim {
			t.entries.bigs[i*s.dim+j].Set(&s.matrix.bigs[from+j])
		}
	}
}

// resize returns a slice of length n with arbitrary contents, in the storage of
// s if that is large enough.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

func (t *tableau) sign(i, j int) int { return t.entries.sign(i*t.dim + j) }

func (t *tableau) entry(i, j int, scratch *big.Int) *big.Int {
	return t.entries.at(i*t.dim+j, scratch)
}

func (t *tableau) det(scratch *big.Int) *big.Int { return t.entry(len(t.loose), 0, scratch) }

// moveTo pivots until the tight forms are those of a basis.
func (t *tableau) moveTo(basis bitset) {
	for i, f := range t.loose {
		if !basis.has(f) {
			continue
		}
		// Such a column exists, as f is independent of the rest of the basis.
		j := 0
		for basis.has(t.tight[j]) || t.sign(i, j) == 0 {
			j++
		}
		t.pivot(i, j)
	}
}

// wordDet moves to a basis and returns its determinant, as long as all minors
// have fitted words.
func (t *tableau) wordDet(basis bitset) (int64, bool) {
	if t.entries.short() {
		t.moveTo(basis)
	}
	if !t.entries.short() {
		return 0, false
	}
	return t.entries.words[len(t.entries.words)-1], true
}

// pivot exchanges loose[i] and tight[j].
func (t *tableau) pivot(i, j int) {
	t.loose[i], t.tight[j] = t.tight[j], t.loose[i]
	t.place[t.loose[i]], t.place[t.tight[j]] = ^int32(i), int32(j)
	if t.entries.short() {
		t.pivotWords(i, j)
	} else {
		t.pivotBigs(i, j)
	}
}

func (t *tableau) pivotWords(i, j int) {
	words, dim := t.entries.words, t.dim
	last := len(words) - 1
	pivotRow, det := words[i*dim:][:dim], words[last]
	p, sign := pivotRow[j], int64(1)
	if p < 0 {
		p, sign = -p, -1
	} else {
		for k, w := range pivotRow {
			pivotRow[k] = -w
		}
	}
	pivotRow[j], words[last] = sign*det, p

	// An exact quotient is a shift and a product with an inverse modulo 2^64.
	shift := uint(bits.TrailingZeros64(uint64(det))) & 63
	inverse := int64(inverseOdd(uint64(det) >> shift))
	var spread int64 // has a high bit set if an entry is outside the limit
	for r := range t.loose {
		row := words[r*dim:][:len(pivotRow)]
		m := row[j]
		if r == i || m == 0 && p == det {
			continue
		}
		row[j] = 0
		for k, w := range pivotRow {
			x := ((row[k]*p + m*w) >> shift) * inverse
			row[k] = x
			spread |= x + wordLimit/2
		}
	}
	if uint64(spread) >= wordLimit {
		t.entries.widen()
	}
}

// inverseOdd returns the inverse of an odd number modulo 2^64. Each of Newton's
// steps doubles the number of correct bits, from five.
func inverseOdd(x uint64) uint64 {
	y := 3*x ^ 2
	for range 4 {
		y *= 2 - x*y
	}
	return y
}

func (t *tableau) pivotBigs(i, j int) {
	bigs, dim := t.entries.bigs, t.dim
	pivotRow, det := bigs[i*dim:][:dim], &bigs[len(bigs)-1]
	p, x, y := &t.tmp[0], &t.tmp[1], &t.tmp[2]
	p.Abs(&pivotRow[j])
	negative := pivotRow[j].Sign() < 0
	if negative {
		pivotRow[j].Neg(det)
	} else {
		for k := range pivotRow {
			pivotRow[k].Neg(&pivotRow[k])
		}
		pivotRow[j].Set(det)
	}
	for r := range t.loose {
		if r == i {
			continue
		}
		row := bigs[r*dim:][:dim]
		m := &row[j]
		for k := range row {
			if k != j {
				x.Add(x.Mul(&row[k], p), y.Mul(m, &pivotRow[k]))
				row[k].QuoRem(x, det, y)
			}
		}
		if negative {
			m.Neg(m)
		}
	}
	det.Set(p)
}

// crossSign returns the sign of entry(a, k)/entry(a, j) - entry(b, k)/entry(b, j).
// A negative row stands for the tight form j itself.
func (t *tableau) crossSign(a, b, k, j int) int {
	switch {
	case a < 0:
		return -t.sign(b, k) * t.sign(b, j)
	case b < 0:
		return t.sign(a, k) * t.sign(a, j)
	}
	sign, dim := t.sign(a, j)*t.sign(b, j), t.dim
	if w := t.entries.words; t.entries.short() {
		x := w[a*dim+k]*w[b*dim+j] - w[b*dim+k]*w[a*dim+j]
		return sign * int(min(max(x, -1), 1))
	}
	e := t.entries.bigs
	return sign * t.tmp[0].Mul(&e[a*dim+k], &e[b*dim+j]).Cmp(t.tmp[1].Mul(&e[b*dim+k], &e[a*dim+j]))
}
