package polytope

import (
	"math"
	"math/big"
	"slices"
)

// A guess decides in floats whether a box and rows have an interior. Its simplex
// method is only a search, and is trusted with nothing: what it finds is a point
// or a contradiction, which is then checked with error bounds.
type guess struct {
	dim, rows int
	// The input, each number with a relative error of at most 2*roundoff.
	a, b, lo, hi []float64
	reach        []float64 // the largest magnitude of each variable

	entries      []float64 // loose forms by tight ones, and a last row of costs
	values       []float64 // by form
	floor, roof  []float64 // by form: its bounds, drawn in by a margin
	tight, loose []int
}

const (
	// margin is the share of its size by which each bound is drawn in, so that the
	// point found survives the check.
	margin = 0x1p-30
	// floatBits keeps each input far from overflow and underflow.
	floatBits = 200
)

// guessFeasible is Feasible, where floats can prove the answer.
func guessFeasible(box []Range, rows []Row) (feasible, proven bool) {
	dim, n := len(box), len(rows)
	space := make([]float64, 2*n*dim+4*n+7*dim)
	take := func(size int) (part []float64) {
		part, space = space[:size], space[size:]
		return part
	}
	forms := make([]int, dim+n)
	for f := range forms {
		forms[f] = f
	}
	g := guess{
		dim: dim, rows: n, a: take(n * dim), b: take(n), lo: take(dim), hi: take(dim), reach: take(dim),
		entries: take((n + 1) * dim), values: take(dim + n), floor: take(dim + n), roof: take(dim + n),
		tight: forms[:dim], loose: forms[dim:],
	}
	if !g.load(box, rows) {
		return false, false
	}
	for range 4 * (dim + n) {
		i := g.worstRow()
		if i < 0 {
			return true, g.provesInside()
		}
		if !g.repair(i) {
			return false, g.provesEmpty(i)
		}
	}
	return false, false
}

// floatOf returns x rounded, or NaN if it is too long.
func floatOf(x *big.Int) float64 {
	if x.IsInt64() {
		return float64(x.Int64())
	}
	if x.BitLen() > floatBits {
		return math.NaN()
	}
	f, _ := x.Float64()
	return f
}

func floatOfRat(x *big.Rat) float64 {
	switch {
	case x == nil:
		return math.NaN()
	case x.IsInt():
		return floatOf(x.Num())
	}
	return floatOf(x.Num()) / floatOf(x.Denom())
}

// load starts at the lowest corner. It reports whether the input suits floats.
func (g *guess) load(box []Range, rows []Row) bool {
	for x, r := range box {
		g.lo[x], g.hi[x] = floatOfRat(r.Lo), floatOfRat(r.Hi)
		g.reach[x] = max(-g.lo[x], g.hi[x])
		g.floor[x], g.roof[x] = g.lo[x]+margin*g.reach[x], g.hi[x]-margin*g.reach[x]
		if !(g.floor[x] < g.roof[x]) {
			return false
		}
		g.values[x], g.entries[g.rows*g.dim+x] = g.floor[x], (1+float64(x)/61)/g.reach[x]
	}
	for i, row := range rows {
		g.b[i] = floatOfRat(row.B)
		a, size := g.a[i*g.dim:][:g.dim], math.Abs(g.b[i])
		for x := range a {
			a[x] = floatOf(row.A[x])
			size += math.Abs(a[x]) * g.reach[x]
		}
		if !(size > 0) {
			return false
		}
		copy(g.entries[i*g.dim:], a)
		g.floor[g.dim+i], g.roof[g.dim+i] = math.Inf(-1), g.b[i]-margin*size
	}
	return true
}

// worstRow computes the loose forms, and returns the one furthest out of bounds, or -1.
func (g *guess) worstRow() int {
	worst, excess := -1, 0.0
	for i, f := range g.loose {
		value := 0.0
		for j, e := range g.entries[i*g.dim:][:g.dim] {
			value += e * g.values[g.tight[j]]
		}
		if g.values[f] = value; value-g.roof[f] > excess {
			worst, excess = i, value-g.roof[f]
		} else if g.floor[f]-value > excess {
			worst, excess = i, g.floor[f]-value
		}
	}
	return worst
}

// repair brings loose[i] to its bound by a step of the dual simplex method, whose
// costs serve only to keep it from cycling. It reports whether any column helps.
func (g *guess) repair(i int) bool {
	f, dim := g.loose[i], g.dim
	target := min(max(g.values[f], g.floor[f]), g.roof[f])
	pivotRow, costs := g.entries[i*dim:][:dim], g.entries[g.rows*dim:]
	j, least := -1, math.Inf(1)
	for k, e := range pivotRow {
		atRoof := g.values[g.tight[k]] == g.roof[g.tight[k]]
		if ratio := math.Abs(costs[k] / e); ratio < least && (e*(target-g.values[f]) < 0) == atRoof {
			j, least = k, ratio
		}
	}
	if j < 0 {
		return false
	}
	inverse := 1 / pivotRow[j]
	for k := range pivotRow {
		pivotRow[k] *= -inverse
	}
	pivotRow[j] = inverse
	for r := range g.rows + 1 {
		row := g.entries[r*dim:][:dim]
		if m := row[j]; r != i && m != 0 {
			row[j] = 0
			for k, e := range pivotRow {
				// What is left of a cancellation is noise, and no pivot.
				if row[k] += m * e; math.Abs(row[k]) < margin*math.Abs(m*e) {
					row[k] = 0
				}
			}
		}
	}
	g.loose[i], g.tight[j], g.values[f] = g.tight[j], f, target
	return true
}

// slop bounds the error of the sums below, given the sum of the magnitudes of
// their terms. A term has at most two inputs as factors, and goes through at most
// dim+rows+2 roundings.
func (g *guess) slop(size float64) float64 { return float64(g.dim+g.rows+8)*roundoff*size + tiny }

// provesInside reports whether the current point is strictly within every bound.
func (g *guess) provesInside() bool {
	point := g.values[:g.dim]
	for x, v := range point {
		if slop := g.slop(g.reach[x]); !(v-g.lo[x] > slop && g.hi[x]-v > slop) {
			return false
		}
	}
	for i, b := range g.b {
		slack, size := b, math.Abs(b)
		for x, a := range g.a[i*g.dim:][:g.dim] {
			slack, size = slack-a*point[x], size+math.Abs(a*point[x])
		}
		if !(slack > g.slop(size)) {
			return false
		}
	}
	return true
}

// provesEmpty adds up the rows that hold loose[i] out of its bounds, with positive
// weights. It reports whether that sum fails all over the box.
func (g *guess) provesEmpty(i int) bool {
	weights := g.values[g.dim:]
	for r := range weights {
		weights[r] = 0
		if j := slices.Index(g.tight, g.dim+r); j >= 0 {
			weights[r] = math.Abs(g.entries[i*g.dim+j])
		} else if g.loose[i] == g.dim+r {
			weights[r] = 1
		}
	}
	var excess, size float64
	for r, w := range weights {
		excess, size = excess-w*g.b[r], size+w*math.Abs(g.b[r])
	}
	for x := range g.dim {
		slope := 0.0
		for r, w := range weights {
			a := w * g.a[r*g.dim+x]
			slope, size = slope+a, size+math.Abs(a)*g.reach[x]
		}
		excess += min(slope*g.lo[x], slope*g.hi[x])
	}
	return excess > g.slop(size)
}
