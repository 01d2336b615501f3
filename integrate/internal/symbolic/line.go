package symbolic

import (
	"cmp"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A point is a rational, a real root of a factor, or an infinity.
type point struct {
	infinite int // the sign of an infinity; 0 for a number
	value    poly.Rat
	root     *isolated // if not nil, the point is this and not value
}

// An isolated root is interned, and its interval narrows as comparisons need.
type isolated struct {
	poly.Root
	of    *factor
	index int // among the real roots of its factor
}

// bounds returns rationals on both sides of a finite point.
func (p point) bounds() (lo, hi poly.Rat) {
	if p.root != nil {
		return p.root.Bounds()
	}
	return p.value, p.value
}

// An interval is open.
type interval struct{ lo, hi point }

func (r interval) isFinite() bool { return r.lo.infinite == 0 && r.hi.infinite == 0 }

// rootsOf returns the real roots of a factor in one variable.
func (s *solver) rootsOf(f *factor) []point {
	if f.roots != nil {
		return f.roots
	}
	if _, lead := f.p.Leading(); f.p.Degree() == 1 {
		f.roots = []point{{value: f.p.ConstantTerm().Quo(lead).Neg()}}
		return f.roots
	}
	n := float64(f.p.Degree())
	s.spend(n * n * (n + 20) * (1 + float64(f.p.BitLen())/16))
	roots, err := poly.RealRoots(s.ctx, f.p)
	s.check(err)
	f.roots = make([]point, len(roots))
	for i, root := range roots {
		f.roots[i].root = &isolated{root, f, i}
	}
	return f.roots
}

func (s *solver) narrow(p point) {
	if r := p.root; r != nil {
		lo, _ := r.Bounds()
		s.spend(float64(r.of.p.Degree()) * (8 + float64(lo.BitLen())/4))
		r.Root = r.Bisect()
	}
}

// compare returns the sign of p - q.
func (s *solver) compare(p, q point) int {
	switch {
	case p.infinite != 0 || q.infinite != 0:
		return cmp.Compare(p.infinite, q.infinite)
	case p.root == nil && q.root == nil:
		return p.value.Cmp(q.value)
	case q.root == nil:
		return p.root.Cmp(q.value)
	case p.root == nil:
		return -q.root.Cmp(p.value)
	case p.root.of == q.root.of:
		return cmp.Compare(p.root.index, q.root.index)
	}
	// Distinct factors have distinct roots.
	for {
		pLo, pHi := p.bounds()
		qLo, qHi := q.bounds()
		if pHi.Cmp(qLo) < 0 {
			return -1
		} else if qHi.Cmp(pLo) < 0 {
			return 1
		}
		s.narrow(p)
		s.narrow(q)
	}
}

// inside returns a short rational in r, which is not empty.
func (s *solver) inside(r interval) poly.Rat {
	for {
		_, lo := r.lo.bounds()
		hi, _ := r.hi.bounds()
		if r.lo.infinite != 0 {
			lo = hi.Sub(poly.Int(2))
		}
		if r.hi.infinite != 0 {
			hi = lo.Add(poly.Int(2))
		}
		if width := hi.Sub(lo); width.Sign() > 0 {
			// Rounding the middle down to a grid finer than half the width stays inside.
			grid := poly.Int(2).Pow(width.Denom().BitLen() - width.Num().BitLen() + 2)
			return floor(lo.Add(hi).Mul(half).Mul(grid)).Quo(grid)
		}
		s.narrow(r.lo)
		s.narrow(r.hi)
	}
}

// cutAt returns the pieces, from left to right, into which points cut r.
func (s *solver) cutAt(r interval, points []point) []interval {
	s.spend(float64(callWork * len(points)))
	points = slices.DeleteFunc(slices.Clone(points), func(p point) bool {
		return s.compare(p, r.lo) <= 0 || s.compare(p, r.hi) >= 0
	})
	slices.SortFunc(points, s.compare)
	var pieces []interval
	for _, p := range append(points, r.hi) {
		if s.compare(r.lo, p) < 0 {
			pieces, r.lo = append(pieces, interval{r.lo, p}), p
		}
	}
	return pieces
}

// cutBy cuts r at the roots of factors in one variable.
func (s *solver) cutBy(r interval, factors []*factor) []interval {
	var points []point
	for _, f := range factors {
		points = append(points, s.rootsOf(f)...)
	}
	return s.cutAt(r, points)
}

// signAbove returns the sign of a factor in one variable just above p. It is
// positive above its last root, and changes at each.
func (s *solver) signAbove(f *factor, p point) int {
	sign := 1
	for _, root := range s.rootsOf(f) {
		if s.compare(root, p) > 0 {
			sign = -sign
		}
	}
	return sign
}

// line returns the intervals that the range of x and the atoms in x alone
// allow, cut also at the roots of further factors.
func (s *solver) line(c *cell, x poly.Var, further ...*factor) []interval {
	var atoms []atom
	for _, a := range c.atoms {
		if len(a.vars) == 1 && a.has(x) {
			atoms, further = append(atoms, a), append(further, a.factor)
		}
	}
	return slices.DeleteFunc(s.cutBy(c.rangeOf(x), further), func(r interval) bool {
		return slices.ContainsFunc(atoms, func(a atom) bool { return s.signAbove(a.factor, r.lo) != a.sign })
	})
}

// endAt returns p as the end of an integral. It gets stuck at a root that it
// cannot write with radicals.
func (s *solver) endAt(p point) end {
	if p.root == nil {
		return end{p.infinite, constant(p.value)}
	}
	f := p.root.of
	roots := s.radicalRoots(f.p, f.vars[0])
	require(len(roots) == len(f.roots))
	return end{value: roots[p.root.index]}
}
