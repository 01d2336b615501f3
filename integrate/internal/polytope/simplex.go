package polytope

import (
	"context"
	"math/big"
	"math/bits"
)

// A simplex stands at a point where dim forms are at one of their bounds, and
// moves from it in exact arithmetic.
//
// Each bound is tightened by an infinitesimal of its own, infinitely larger
// than those of later rank. So no other bound ever holds with equality, every
// edge has a positive length, and no ratio test ends in a tie.
type simplex struct {
	*system
	tableau
	upper  []bool  // by form: whether it is at its upper bound, if tight
	slacks ints    // det times the slack, for the two sides of each loose form
	ranked []int32 // the columns by the rank of their bounds; empty until needed
	levels []int64
	tmp    [4]big.Int
}

// newSimplex starts with each variable at a bound, the lower if it has one.
func newSimplex(sys *system) *simplex {
	s := &simplex{system: sys, upper: make([]bool, sys.forms())}
	s.reset(sys, sys.allRows())
	for f := range s.upper {
		s.upper[f] = !sys.bounded[2*f]
	}
	return s
}

// rank orders the infinitesimals. Those of the box come last, and of these the
// upper ones, so that bounds which are implied but touch stay implied.
func (s *system) rank(b side) int {
	f := int(b.form())
	if f >= s.dim {
		return int(b) - 2*s.dim
	}
	return 2*s.rows + int(b&1)*s.dim + f
}

// bound returns the bound that holds in a column.
func (s *simplex) bound(j int) side { return s.tight[j].side(s.upper[s.tight[j]]) }

// inward returns the sign of the change in a column's form as it leaves its bound.
func (s *simplex) inward(j int) int {
	if s.upper[s.tight[j]] {
		return -1
	}
	return 1
}

// inWords reports whether the slacks fit machine words.
func (s *simplex) inWords() bool { return s.entries.short() && s.bounds.short() }

// measure computes the slacks, without their infinitesimals. It must follow
// each move.
func (s *simplex) measure() {
	s.ranked = s.ranked[:0]
	dim := len(s.tight)
	if s.inWords() {
		slacks, bounds := resize(s.slacks.words, 2*s.rows), s.bounds.words
		s.slacks, s.levels = ints{words: slacks}, resize(s.levels, dim)
		for j := range s.levels {
			s.levels[j] = bounds[s.bound(j)]
		}
		det := s.entries.words[s.rows*dim]
		for i, f := range s.loose {
			row, value := s.entries.words[i*dim:][:len(s.levels)], int64(0)
			for j, level := range s.levels {
				value += row[j] * level
			}
			slacks[2*i], slacks[2*i+1] = value-det*bounds[2*f], det*bounds[2*f+1]-value
		}
		return
	}
	s.slacks = ints{bigs: resize(s.slacks.bigs, 2*s.rows)}
	value, x, y, z := &s.tmp[0], &s.tmp[1], &s.tmp[2], &s.tmp[3]
	for i, f := range s.loose {
		value.SetInt64(0)
		for j := range dim {
			value.Add(value, z.Mul(s.entry(i, j, x), s.bounds.at(int(s.bound(j)), y)))
		}
		s.slacks.bigs[2*i].Sub(value, z.Mul(s.det(x), s.bounds.at(int(2*f), y)))
		s.slacks.bigs[2*i+1].Sub(z.Mul(s.det(x), s.bounds.at(int(2*f+1), y)), value)
	}
}

// byRank returns the columns in the order of their infinitesimals.
func (s *simplex) byRank() []int32 {
	if len(s.ranked) > 0 {
		return s.ranked
	}
	for j := range s.tight {
		rank, at := s.rank(s.bound(j)), j
		s.ranked = append(s.ranked, 0)
		for ; at > 0 && s.rank(s.bound(int(s.ranked[at-1]))) > rank; at-- {
			s.ranked[at] = s.ranked[at-1]
		}
		s.ranked[at] = int32(j)
	}
	return s.ranked
}

// rate returns the sign of the change in the slack of b, a bound of loose[i],
// as column j leaves its bound.
func (s *simplex) rate(i int, b side, j int) int {
	return s.sign(i, j) * s.inward(j) * (1 - 2*int(b&1))
}

// violates reports whether b, a bound of loose[i], fails.
func (s *simplex) violates(i int, b side) bool {
	if !s.bounded[b] {
		return false
	}
	if sign := s.slacks.sign(2*i + int(b&1)); sign != 0 {
		return sign < 0
	}
	for _, j := range s.byRank() {
		if s.rank(s.bound(int(j))) > s.rank(b) {
			break
		}
		if rate := s.rate(i, b, int(j)); rate != 0 {
			return rate < 0
		}
	}
	return true // its own infinitesimal decides
}

// enter makes b hold in place of the bound in column j.
func (s *simplex) enter(b side, j int) {
	s.upper[b.form()] = b.upper()
	if at := s.place[b.form()]; at < 0 {
		s.pivot(int(^at), j)
	}
	s.measure()
}

// findVertex moves to a vertex, and reports whether there is one. It repairs
// the first form that is out of bounds with the first that can help; by Bland's
// argument this cannot cycle.
func (s *simplex) findVertex(ctx context.Context) (bool, error) {
	for s.measure(); ctx.Err() == nil; {
		row, broken := -1, side(0)
		for i, f := range s.loose {
			for b := f.side(false); b <= f.side(true) && (row < 0 || b < broken); b++ {
				if s.violates(i, b) {
					row, broken = i, b
				}
			}
		}
		if row < 0 {
			return true, nil
		}
		column := -1
		for j, f := range s.tight {
			if s.rate(row, broken, j) > 0 && (column < 0 || f < s.tight[column]) {
				column = j
			}
		}
		if column < 0 {
			return false, nil
		}
		s.enter(broken, column)
	}
	return false, context.Cause(ctx)
}

// slope returns the sign of the change in a form as column j leaves its bound.
func (s *simplex) slope(f form, j int) int {
	switch at := int(s.place[f]); {
	case at < 0:
		return s.sign(^at, j) * s.inward(j)
	case at == j:
		return s.inward(j)
	}
	return 0
}

// ascends reports whether the edge of column j leads to a lexicographically
// greater point: the first form that it moves decides.
func (s *simplex) ascends(j int) bool {
	for _, at := range s.place {
		if int(at) == j {
			break
		}
		if at < 0 {
			if sign := s.sign(int(^at), j); sign != 0 {
				return sign*s.inward(j) > 0
			}
		}
	}
	return s.inward(j) > 0
}

// A stop is a bound that an edge runs into, with its row; -1 for the other
// bound of the edge's own form.
type stop struct {
	row   int
	bound side
}

// block returns the bound at the far end of the edge of column j, if it has one.
func (s *simplex) block(j int) (side, bool) {
	if s.inWords() {
		return s.blockWords(j)
	}
	best := stop{-1, s.bound(j).opposite()}
	found := s.bounded[best.bound]
	var width big.Int
	x, y, z := &s.tmp[0], &s.tmp[1], &s.tmp[2]
	own := int(s.tight[j].side(false))
	slack, speed := width.Sub(s.bounds.at(own+1, x), s.bounds.at(own, y)), s.tmp[3].SetInt64(1)
	for i, f := range s.loose {
		slope := s.slope(f, j)
		next := stop{i, f.side(slope > 0)}
		if slope == 0 || !s.bounded[next.bound] {
			continue
		}
		nextSlack, nextSpeed := &s.slacks.bigs[2*i+int(next.bound&1)], s.entry(i, j, z)
		order := x.Mul(nextSlack, speed).CmpAbs(y.Mul(slack, nextSpeed))
		if !found || order < 0 || order == 0 && s.sooner(next, best, j) {
			best, found, slack = next, true, nextSlack
			speed.Set(nextSpeed)
		}
	}
	return best.bound, found
}

func (s *simplex) blockWords(j int) (side, bool) {
	best := stop{-1, s.bound(j).opposite()}
	slack, speed := uint64(1), uint64(0) // an infinite ratio
	if own := s.tight[j].side(false); s.bounded[best.bound] {
		slack, speed = uint64(s.bounds.words[own+1]-s.bounds.words[own]), 1
	}
	inward, dim := int64(s.inward(j)), len(s.tight)
	entries, slacks, bounded := s.entries.words, s.slacks.words, s.bounded
	for i, f := range s.loose {
		slope := entries[i*dim+j] * inward
		if slope == 0 {
			continue
		}
		upper := int(uint64(-slope) >> 63)
		next := stop{i, side(2*int(f) + upper)}
		if !bounded[next.bound] {
			continue
		}
		nextSlack, nextSpeed := uint64(slacks[2*i+upper]), uint64(max(slope, -slope))
		xHi, xLo := bits.Mul64(nextSlack, speed)
		yHi, yLo := bits.Mul64(slack, nextSpeed)
		if xHi < yHi || xHi == yHi && (xLo < yLo || xLo == yLo && s.sooner(next, best, j)) {
			best, slack, speed = next, nextSlack, nextSpeed
		}
	}
	return best.bound, speed != 0
}

// sooner reports whether the edge of column j meets a before b, given that only
// infinitesimals part them. A stop's own infinitesimal brings it nearer.
func (s *simplex) sooner(a, b stop, j int) bool {
	rankA, rankB := s.rank(a.bound), s.rank(b.bound)
	for _, column := range s.byRank() {
		k := int(column)
		if s.rank(s.bound(k)) > min(rankA, rankB) {
			break
		}
		if k == j {
			continue
		}
		if sign := s.crossSign(a.row, b.row, k, j); sign != 0 {
			return sign*s.inward(j)*s.inward(k) > 0
		}
	}
	return rankA < rankB
}

// optimize follows edges that improve until none does. It reports false if one
// has no end.
func (s *simplex) optimize(ctx context.Context, improves func(j int) bool) (bool, error) {
	for j := 0; j < len(s.tight); j++ {
		if !improves(j) {
			continue
		}
		if ctx.Err() != nil {
			return false, context.Cause(ctx)
		}
		b, ok := s.block(j)
		if !ok {
			return false, nil
		}
		s.enter(b, j)
		j = -1
	}
	return true, nil
}
