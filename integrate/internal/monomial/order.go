package monomial

import (
	"cmp"
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A factor is one function of a product, with what the choice of order looks at.
type factor struct {
	Function
	shape []symbol // the reals of its cells
	reals []symbol // those, and the reals of its integrands
	size  float64  // the number of pieces
	terms float64  // of all its integrands
}

func (s *Space) factor(f Function) *factor {
	var shape, reals []symbol
	terms := 0
	for _, p := range f.pieces {
		s.spend(len(p.integrand))
		terms += p.integrand.terms()
		shape, reals = distinct(p.cell.appendReals(shape)), distinct(append(reals, s.realsOf(p.integrand)...))
	}
	return &factor{f, shape, distinct(append(reals, shape...)), float64(f.Len()), float64(terms)}
}

// A bucket is a real that is yet to be integrated out, and the factors that hold it.
type bucket struct {
	real    symbol
	factors []*factor
	// Of the product of the factors:
	shape, reals []symbol
	size, terms  float64
}

func (b *bucket) measure() {
	b.shape, b.reals, b.size, b.terms = nil, nil, 1, 1
	for _, f := range b.factors {
		b.shape, b.reals = append(b.shape, f.shape...), append(b.reals, f.reals...)
		b.size, b.terms = b.size*f.size, b.terms*f.terms
	}
	b.shape, b.reals = distinct(b.shape), distinct(b.reals)
}

// cheapest picks the bucket whose cells have the fewest dimensions, since the
// number of pieces is exponential in that, and among those the shortest product.
func cheapest(buckets []*bucket) *bucket {
	return slices.MinFunc(buckets, func(a, b *bucket) int {
		return cmp.Or(cmp.Compare(len(a.shape), len(b.shape)), cmp.Compare(a.terms, b.terms), cmp.Compare(len(a.reals), len(b.reals)))
	})
}

// sweep runs bucket elimination: it replaces the factors of the bucket that
// choose picks by what integrate makes of them, until no real is left. So
// independent parts never meet. It returns the constant factors, or one that is zero.
func (s *Space) sweep(p problem, choose func([]*bucket) *bucket, integrate func(*bucket) *factor) []*factor {
	buckets := make([]*bucket, len(s.axes))
	for u := range buckets {
		buckets[u] = &bucket{real: symbol(u)}
	}
	var constants []*factor
	file := func(f *factor) {
		for _, u := range f.reals {
			buckets[u].factors = append(buckets[u].factors, f)
		}
		if len(f.reals) == 0 {
			constants = append(constants, f)
		}
	}
	for _, f := range p.indicators {
		file(s.factor(f))
	}
	for _, f := range p.weights {
		file(s.factor(s.whole(f)))
	}
	if i := slices.IndexFunc(constants, func(f *factor) bool { return f.size == 0 }); i >= 0 {
		return constants[i : i+1]
	}
	for _, b := range buckets {
		b.measure()
	}
	for pending := slices.Clone(buckets); len(pending) > 0; {
		s.spend(len(pending))
		b := choose(pending)
		pending = slices.DeleteFunc(pending, func(other *bucket) bool { return other == b })
		f := integrate(b)
		if f.size == 0 {
			return []*factor{f}
		}
		file(f)
		for _, u := range b.reals {
			if other := buckets[u]; other != b {
				other.factors = slices.DeleteFunc(other.factors, func(f *factor) bool { return slices.Contains(b.factors, f) })
				other.measure()
			}
		}
		*b = bucket{}
	}
	return constants
}

// eliminateAll integrates a problem over every real.
func (s *Space) eliminateAll(p problem, watching bool, choose func([]*bucket) *bucket) Function {
	return s.mulAll(s.sweep(p, choose, func(b *bucket) *factor {
		return s.factor(s.eliminate(s.mulAll(b.factors), b.real, watching))
	}))
}

// mulAll starts with the factors of fewest pieces.
func (s *Space) mulAll(factors []*factor) Function {
	slices.SortStableFunc(factors, func(a, b *factor) int { return cmp.Compare(a.size, b.size) })
	product := s.whole(s.rational(poly.Int(1)))
	for _, f := range factors {
		product = s.mul(product, f.Function)
	}
	return product
}

// estimate runs the elimination on shapes alone.
func (s *Space) estimate(p problem) float64 {
	const perPiece = 20
	cost := float64(perPiece * (1 + len(p.indicators)))
	s.sweep(p, cheapest, func(b *bucket) *factor {
		// Most intersections are empty, and the fewer dimensions the more so.
		size := min(2*b.size, math.Pow(6, float64(min(len(b.shape), 100))))
		cost += perPiece * size
		without := func(reals []symbol) []symbol {
			return slices.DeleteFunc(slices.Clone(reals), func(u symbol) bool { return u == b.real })
		}
		return &factor{shape: without(b.shape), reals: without(b.reals), size: size, terms: size}
	})
	return cost
}
