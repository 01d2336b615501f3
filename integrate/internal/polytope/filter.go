package polytope

import (
	"math"
	"slices"
)

const (
	// roundoff is twice the relative error of one operation in float64.
	roundoff = 0x1p-52
	// tiny covers what a few operations lose to underflow.
	tiny = 0x1p-480
)

// An approx is a number within about err of mid. Errors are computed from
// positive terms in floats, so they may fall short by a factor very near 1;
// each decision doubles them.
type approx struct{ mid, err float64 }

func approximate(x float64) approx { return approx{x, roundoff * math.Abs(x)} }

// plusProduct returns a + b*c. The bound holds whether or not the two
// operations are fused.
func (a approx) plusProduct(b, c approx) approx {
	mid := a.mid + b.mid*c.mid
	size := math.Abs(c.mid)
	return approx{mid, a.err + math.Abs(b.mid)*(c.err+roundoff*size) + b.err*(size+c.err) + roundoff*math.Abs(mid) + tiny}
}

// A filter does the ratio tests of a simplex in floats, for systems whose
// minors are too long for machine words. It answers only where its error bounds
// prove the answer. Every such test is false on a NaN, so overflow is harmless.
type filter struct {
	*system
	matrix, bounds []approx

	basis        bitset
	valid        bool // whether entries is the tableau of basis
	tight, loose []form
	place        []int32
	entries      []approx // divided by the determinant
	levels       []approx
	slacks       []approx
	vertex       vertex
}

func newFilter(s *system) *filter {
	f := &filter{
		system: s, tight: make([]form, s.dim), loose: make([]form, s.rows), place: make([]int32, s.forms()),
		entries: make([]approx, s.rows*s.dim), levels: make([]approx, s.dim), slacks: make([]approx, 2*s.rows),
		matrix: make([]approx, 0, s.rows*s.dim), bounds: make([]approx, 0, len(s.bounded)),
	}
	for i := range f.entries {
		f.matrix = append(f.matrix, approximate(s.matrix.float(i)))
	}
	for b := range s.bounded {
		f.bounds = append(f.bounds, approximate(s.bounds.float(b)))
	}
	return f
}

// moveTo goes to a vertex, and reports whether its tableau could be computed.
func (f *filter) moveTo(v vertex) bool {
	if !slices.Equal(f.basis, v.tight()) {
		f.basis = append(f.basis[:0], v.tight()...)
		if !f.valid || !f.update(staleError) {
			f.restart()
			f.valid = f.update(0.125)
		}
	}
	if !f.valid {
		return false
	}
	f.vertex = v
	for j, g := range f.tight {
		f.levels[j] = f.bounds[v.bound(g)]
	}
	for i, g := range f.loose {
		var mid, size, err float64
		for j, e := range f.entries[i*f.dim:][:f.dim] {
			level := f.levels[j].mid
			mid += e.mid * level
			size += math.Abs(e.mid * level)
			err += e.err * math.Abs(level)
		}
		for k, sign := range [...]float64{1, -1} {
			b, slack := int(2*g)+k, approx{mid: math.Inf(1)}
			if f.bounded[b] {
				// A rounded sum of dim+1 products, each with one rounded factor.
				level := f.bounds[b].mid
				slack = approx{sign * (mid - level), err + float64(f.dim+3)*roundoff*(size+math.Abs(level)) + tiny}
			}
			f.slacks[2*i+k] = slack
		}
	}
	return true
}

// staleError is the relative error of a pivot at which the errors that have piled
// up along a walk are worth a fresh start.
const staleError = 0x1p-32

// restart goes back to the tableau in which all variables are tight.
func (f *filter) restart() {
	copy(f.entries, f.matrix)
	for j := range f.tight {
		f.tight[j], f.place[j] = form(j), int32(j)
	}
	for i := range f.loose {
		f.loose[i], f.place[f.dim+i] = form(f.dim+i), ^int32(i)
	}
}

// update pivots to the basis. It fails at a pivot whose relative error is above a
// limit, which must be at most 1/8.
func (f *filter) update(limit float64) bool {
	for i, g := range f.loose {
		if !f.basis.has(g) {
			continue
		}
		pivotRow := f.entries[i*f.dim:][:f.dim]
		j, size := -1, 0.0
		for k, e := range pivotRow {
			if math.Abs(e.mid) > size && !f.basis.has(f.tight[k]) {
				j, size = k, math.Abs(e.mid)
			}
		}
		if j < 0 || !(size*limit > pivotRow[j].err) {
			return false
		}
		// 1/x moves by at most err/(size*(size-err)).
		inverse := approx{-1 / pivotRow[j].mid, (2*pivotRow[j].err/size+roundoff)/size + tiny}
		pivotRow[j] = approx{mid: -1}
		for k, e := range pivotRow {
			pivotRow[k] = approx{}.plusProduct(e, inverse)
		}
		for r := range f.loose {
			row := f.entries[r*f.dim:][:len(pivotRow)]
			if m := row[j]; r != i && m != (approx{}) {
				row[j] = approx{}
				for k, e := range pivotRow {
					row[k] = row[k].plusProduct(m, e)
				}
			}
		}
		f.loose[i], f.tight[j] = f.tight[j], g
		f.place[f.loose[i]], f.place[g] = ^int32(i), int32(j)
	}
	return true
}

func (f *filter) inward(j int) float64 { return 1 - 2*float64(f.vertex.bound(f.tight[j])&1) }

// trend returns 1 if the edge of column j is proven to lead to a lexicographically
// greater point, -1 if to a smaller one, and otherwise 0.
func (f *filter) trend(j int) float64 {
	for _, at := range f.place[:f.dim] {
		if at < 0 {
			if e := f.entries[int(^at)*f.dim+j]; math.Abs(e.mid) > 2*e.err {
				return math.Copysign(1, e.mid) * f.inward(j)
			}
			return 0
		}
		if int(at) == j {
			break
		}
	}
	return f.inward(j)
}

// findVertex searches as a simplex does. It returns a vertex only if all the other
// bounds are proven to hold there strictly.
func (f *filter) findVertex() vertex {
	v := make(vertex, 2*bitsetWords(f.forms()))
	for x := range f.dim {
		v.hold(form(x).side(false))
	}
	for range min(8*f.forms(), filterWork/len(f.entries)) {
		if !f.moveTo(v) {
			return nil
		}
		row, broken := -1, side(0)
		for k, slack := range f.slacks {
			if b := f.loose[k/2].side(k&1 == 1); !(slack.mid > 2*slack.err) && (row < 0 || b < broken) {
				row, broken = k/2, b
			}
		}
		if row < 0 {
			return v
		}
		leaves := form(f.forms())
		for j, g := range f.tight {
			if e := f.entries[row*f.dim+j]; e.mid*f.inward(j)*float64(1-2*(broken&1)) > 2*e.err {
				leaves = min(leaves, g)
			}
		}
		if int(leaves) == f.forms() {
			return nil
		}
		v.exchange(leaves, broken)
	}
	return nil
}

// filterWork caps the entries that findVertex visits, as it cannot be cancelled.
const filterWork = 1 << 22

// block returns the bound at the far end of the edge of column j, if it can
// prove that the edge meets every other bound strictly later.
func (f *filter) block(j int) (side, bool) {
	inward, own := f.inward(j), f.tight[j].side(false)
	width := approx{mid: math.Inf(1)}
	if f.bounded[own] && f.bounded[own+1] {
		width = f.bounds[own+1].plusProduct(approx{mid: -1}, f.bounds[own])
	}
	best, slack, speed := -1, width, approx{mid: 1}
	for i := range f.loose {
		e := f.entries[i*f.dim+j]
		k := 2*i + int(math.Float64bits(-e.mid*inward)>>63)
		if size := math.Abs(e.mid); f.slacks[k].mid*speed.mid < slack.mid*size {
			best, slack, speed = k, f.slacks[k], approx{size, e.err}
		}
	}
	// The edge is at most this long; the factor covers the roundings below.
	length := (slack.mid+2*slack.err)/(speed.mid-2*speed.err)*(1+0x1p-48) + tiny
	if !(speed.mid > 4*speed.err) || best >= 0 && !(width.mid-2*width.err > length) {
		return 0, false
	}
	for i := range f.loose {
		e := f.entries[i*f.dim+j]
		slope, lo, hi := e.mid*inward, f.slacks[2*i], f.slacks[2*i+1]
		if !(lo.mid-2*lo.err > length*(2*e.err-slope)+tiny) && 2*i != best ||
			!(hi.mid-2*hi.err > length*(2*e.err+slope)+tiny) && 2*i+1 != best {
			return 0, false
		}
	}
	if best < 0 {
		return f.vertex.bound(f.tight[j]).opposite(), true
	}
	return f.loose[best/2].side(best&1 == 1), true
}
