package polytope

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A slab is a box between two parallel planes, in the system's scaled
// coordinates, with axes reversed so that every coefficient is positive.
//
// The Laplace transform in b of the integral of a monomial over the box below
// a.x = b is a product with one factor for each variable: a sum of terms
// c * exp(-s*offset) / s^(order+1). Each term of the expanded product turns
// back into a truncated power of b - offset.
type slab struct {
	kinds    []kind
	kindOf   []int // by variable
	reversed []bool
}

// A kind is a set of variables that can be exchanged for each other.
type kind struct {
	coef, lo, hi *big.Int
	count        int
}

func (k *kind) length() *big.Int {
	width := new(big.Int).Sub(k.hi, k.lo)
	return width.Mul(width, k.coef)
}

// A kindPower is a power of any one variable of a kind.
type kindPower struct{ kind, exponent int }

// An orbit stands for the monomials that exchanges turn into each other, all of
// which have the same integral.
type orbit struct {
	powers []kindPower
	degree int
	coef   poly.Rat
}

func newSlab(s *system) *slab {
	b := &slab{}
	index := map[string]int{}
	var key []byte
	for x := range s.dim {
		coef, lo, hi := s.matrix.rat(x), s.bounds.rat(2*x), s.bounds.rat(2*x+1)
		reversed := coef.Sign() < 0
		if reversed {
			coef, lo, hi = coef.Neg(), hi.Neg(), lo.Neg()
		}
		key = hi.AppendKey(lo.AppendKey(coef.AppendKey(key[:0])))
		k, ok := index[string(key)]
		if !ok {
			k = len(b.kinds)
			index[string(key)], b.kinds = k, append(b.kinds, kind{coef: coef.Num(), lo: lo.Num(), hi: hi.Num()})
		}
		b.kinds[k].count++
		b.kindOf, b.reversed = append(b.kindOf, k), append(b.reversed, reversed)
	}
	return b
}

func (b *slab) orbits(f poly.Poly) []orbit {
	var orbits []orbit
	var powers []kindPower
	var key []byte
	index := map[string]int{}
	for m, c := range f.Terms() {
		powers, key = powers[:0], key[:0]
		for x, k := range m.Powers() {
			powers = append(powers, kindPower{b.kindOf[x], k})
			if b.reversed[x] && k%2 == 1 {
				c = c.Neg()
			}
		}
		slices.SortFunc(powers, func(p, q kindPower) int { return cmp.Or(p.kind-q.kind, p.exponent-q.exponent) })
		for _, p := range powers {
			key = appendID(appendID(key, int32(p.kind)), int32(p.exponent))
		}
		i, ok := index[string(key)]
		if !ok {
			i = len(orbits)
			index[string(key)], orbits = i, append(orbits, orbit{powers: slices.Clone(powers), degree: m.Degree()})
		}
		orbits[i].coef = orbits[i].coef.Add(c)
	}
	return slices.DeleteFunc(orbits, func(o orbit) bool { return o.coef.IsZero() })
}

// integrateSlab returns the integral of f over a system of one row.
func integrateSlab(ctx context.Context, s *system, f poly.Poly, jobs int) (poly.Rat, error) {
	b := newSlab(s)
	orbits := b.orbits(f)
	values := make([]poly.Rat, len(orbits))
	lo, hi := form(s.dim).side(false), form(s.dim).side(true)
	err := spread(ctx, len(orbits), 1, jobs, func() func(int) error {
		return func(i int) error {
			o := &orbits[i]
			value, den := b.whole(o), b.denominator(o, s.dim)
			value.Mul(value, factorial(s.dim+o.degree)).Quo(value, b.exponentProduct(o))
			// Take away what lies beyond each plane.
			whole := new(big.Int).Set(value)
			for _, bound := range [...]side{lo, hi} {
				if !s.bounded[bound] {
					continue
				}
				part, err := b.beyond(ctx, o, s.bounds.rat(int(bound)).Num(), bound.upper(), whole)
				if err != nil {
					return err
				}
				value.Sub(value, part)
			}
			values[i] = fraction(value, den.Mul(den, power(s.scale.Num(), s.dim+o.degree))).Mul(o.coef)
			return nil
		}
	})
	return poly.SumRats(values), err
}

// plain returns the number of variables of each kind that are not in a monomial.
func (b *slab) plain(o *orbit) []int {
	counts := make([]int, len(b.kinds))
	for k := range counts {
		counts[k] = b.kinds[k].count
	}
	for _, p := range o.powers {
		counts[p.kind]--
	}
	return counts
}

// denominator returns the denominator of a monomial's integrals.
func (b *slab) denominator(o *orbit, dim int) *big.Int {
	den := factorial(dim + o.degree)
	for _, k := range b.kinds {
		den.Mul(den, power(k.coef, k.count))
	}
	for _, p := range o.powers {
		den.Mul(den, power(b.kinds[p.kind].coef, p.exponent))
	}
	return den
}

// whole returns the product over the variables of (a*hi)^(k+1) - (a*lo)^(k+1),
// where k is the variable's exponent.
func (b *slab) whole(o *orbit) *big.Int {
	product := big.NewInt(1)
	for k, count := range b.plain(o) {
		product.Mul(product, power(b.kinds[k].length(), count))
	}
	for _, p := range o.powers {
		k := &b.kinds[p.kind]
		x := power(k.hi, p.exponent+1)
		product.Mul(product, x.Sub(x, power(k.lo, p.exponent+1))).Mul(product, power(k.coef, p.exponent+1))
	}
	return product
}

// exponentProduct returns the product of k+1 over the exponents k.
func (b *slab) exponentProduct(o *orbit) *big.Int {
	product := big.NewInt(1)
	for _, p := range o.powers {
		product.Mul(product, big.NewInt(int64(p.exponent+1)))
	}
	return product
}

// beyond returns the numerator of a monomial's integral over the part of the box
// above or below a level, given that over the whole box. It works from the
// corner nearer to the plane, from which fewer offsets are in reach.
func (b *slab) beyond(ctx context.Context, o *orbit, level *big.Int, above bool, whole *big.Int) (*big.Int, error) {
	var x, count big.Int
	fromBottom, fromTop := new(big.Int).Set(level), new(big.Int).Neg(level)
	dim := 0
	for _, k := range b.kinds {
		dim += k.count
		count.Mul(big.NewInt(int64(k.count)), k.coef)
		fromBottom.Sub(fromBottom, x.Mul(&count, k.lo))
		fromTop.Add(fromTop, x.Mul(&count, k.hi))
	}
	top, depth := false, fromBottom
	if fromTop.Cmp(fromBottom) < 0 {
		top, depth = true, fromTop
	}
	part, err := invert(ctx, b.factors(o, top), depth, dim, o.degree)
	if err == nil && top != above {
		part.Sub(whole, part)
	}
	return part, err
}

// factors returns the factors of a monomial's transform, with offsets measured
// from the bottom or the top corner. The most repeated come first.
func (b *slab) factors(o *orbit, top bool) []factor {
	var factors []factor
	index := map[string]int{}
	for k, count := range b.plain(o) {
		if count == 0 {
			continue
		}
		length := b.kinds[k].length()
		i, ok := index[string(length.Bytes())]
		if !ok {
			i = len(factors)
			index[string(length.Bytes())] = i
			factors = append(factors, factor{length: length, near: []*big.Int{big.NewInt(1)}, far: []*big.Int{big.NewInt(-1)}})
		}
		factors[i].count += count
	}
	slices.SortStableFunc(factors, func(f, g factor) int { return g.count - f.count })
	for _, p := range o.powers {
		k := &b.kinds[p.kind]
		near, far := new(big.Int).Mul(k.coef, k.lo), new(big.Int).Mul(k.coef, k.hi)
		if top {
			near, far = far, near
		}
		// Integration by parts takes one derivative for each order.
		f := factor{k.length(), derivatives(near, p.exponent, top), derivatives(far, p.exponent, top), 1}
		for _, y := range f.far {
			y.Neg(y)
		}
		factors = append(factors, f)
	}
	return factors
}

// derivatives returns x^n and its n derivatives at a point, with respect to x or to -x.
// Each follows from the next by a short factor and an exact division by a word.
func derivatives(x *big.Int, n int, backward bool) []*big.Int {
	values := make([]*big.Int, n+1)
	values[n] = factorial(n)
	if backward && n%2 == 1 {
		values[n].Neg(values[n])
	}
	for k := n - 1; k >= 0; k-- {
		v := new(big.Int).Mul(values[k+1], x)
		if values[k] = v.Quo(v, big.NewInt(int64(n-k))); backward {
			v.Neg(v)
		}
	}
	return values
}

// slabCost estimates the time of integrateSlab.
func slabCost(s *system, f poly.Poly) float64 {
	b := newSlab(s)
	orbits := b.orbits(f)
	reach := new(big.Int)
	for _, k := range b.kinds {
		length := k.length()
		reach.Add(reach, length.Mul(length, big.NewInt(int64(k.count))))
	}
	direct, halves := inversionCosts(b.factors(&orbit{}, false), reach.Rsh(reach, 1), s.dim)
	cost := 0.0
	for _, o := range orbits {
		cost += 5e3 + math.Min(direct, halves)*float64(1+o.degree)
	}
	return cost
}
