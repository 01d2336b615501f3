package polytope

import (
	"context"
	"hash/fnv"
	"math"
	"math/big"
	"slices"
)

const (
	// survival is the share of the determinants' length that is left in a sum over
	// cells of one arrangement: vertices cancel, few have the top degree, and
	// determinants share factors. It is 0.3 to 0.7 on wmpy's benchmark.
	survival = 0.4
	// Digits cannot be cancelled, so it lists no more vertices than this, and none
	// once it has found manyDigits. It estimates the rest from surveys.
	listedVertices = 1 << 15
	manyDigits     = 300_000
)

// Digits estimates the length in decimal digits of the denominator of a sum of
// integrals over ps, of polynomials of up to the given degree. It is meant to be
// within a factor of three or so where the answer is near 100,000.
//
// Each class of vertices brings its determinant to the power degree+1. Long
// determinants are nearly coprime, so their lengths add up; short ones are not.
func Digits(ps []*Polytope, degree int) float64 {
	perBit := float64(max(degree, 0)+1) * math.Log10(2)
	var short survey
	long, listed := 0.0, 0.0
	seen := map[uint64]bool{}
	for _, p := range ps {
		if p.Empty() || p.rows == 0 {
			continue
		}
		if p.rows == 1 {
			if id := p.formHashes()[p.dim]; !seen[id] {
				seen[id], long = true, long+float64(p.dim)*p.rowBits()[p.dim]
			}
			continue
		}
		if p.hull != nil {
			long += p.hull.bits()
			continue
		}
		s := &p.survey
		// Past the range of floats, a vertex takes products of whole determinants.
		listing := s.vertices * math.Pow(max(s.detBits/1024, 1), 2)
		switch {
		case s.dets != nil:
			short.classes, short.dets = short.classes+s.classes, append(short.dets, s.dets...)
		case listing < keptVertices && listed < listedVertices && long*survival*perBit < manyDigits:
			listed, long = listed+listing, long+p.newBits(seen)
		default:
			long += s.bits()
		}
	}
	return (long*survival + short.bits()) * perBit
}

// bits estimates the length of the least common multiple of the determinants.
func (s *survey) bits() float64 {
	if s.dets == nil {
		return s.classes * s.detBits
	}
	counts, once, multiple := map[int64]int{}, 0, big.NewInt(1)
	sample := 0
	for ; sample < len(s.dets) && multiple.BitLen() < shortBits; sample++ {
		det := s.dets[sample]
		switch counts[det]++; counts[det] {
		case 1:
			once++
			lcm(multiple, big.NewInt(det))
		case 2:
			once--
		}
	}
	// The number of distinct values grows as a power of the sample's size, and
	// the exponent is the share of them seen only once (Good and Turing).
	growth := math.Pow(max(s.classes/float64(sample), 1), float64(once)/float64(len(counts)))
	return float64(multiple.BitLen()) * growth
}

// bits returns the length of the common denominator of the vertices.
func (h *hull) bits() float64 { return float64(commonDenominator(slices.Concat(h.points...)).BitLen()) }

// newBits returns the length of the determinants of the classes that are not yet
// in seen, and adds them.
func (p *Polytope) newBits(seen map[uint64]bool) float64 {
	k, err := p.skeleton(context.Background())
	if err != nil {
		return p.survey.bits()
	}
	hashes, rowBits, total := p.formHashes(), p.rowBits(), 0.0
	var tight []form
	for class := range k.classes() {
		id, length := uint64(0), 0.0
		tight = k.basis(class).appendTo(tight[:0])
		for _, f := range tight {
			id, length = id+hashes[f], length+rowBits[f]
		}
		if !seen[id] {
			seen[id], total = true, total+length
		}
	}
	return total
}

// formHashes returns a hash of each form that is the same in every system.
func (s *system) formHashes() []uint64 {
	hashes := make([]uint64, s.forms())
	var key []byte
	for f := range hashes {
		if key = appendID(key[:0], int32(min(f, s.dim))); f >= s.dim {
			key = s.appendRow(key, f-s.dim)
		}
		h := fnv.New64a()
		h.Write(key)
		hashes[f] = mix(h.Sum64())
	}
	return hashes
}
