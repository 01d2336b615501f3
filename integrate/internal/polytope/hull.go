package polytope

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A hull triangulates a polytope from the inside. It is for those with many
// facets at each of a few vertices, such as a cross-polytope, where tightening
// the bounds would shatter each vertex into thousands.
//
// It starts from a simplex of vertices. While some facet of the hull is not on
// the boundary of the polytope, a linear program finds a vertex beyond it, which
// is joined to each facet that it sees.
type hull struct {
	points    [][]poly.Rat
	simplices []piece
}

// A piece is a simplex, with dim! times its volume.
type piece struct {
	corners []int32
	size    poly.Rat
}

// An affine function has a coefficient for each variable, and then a constant.
type affine []poly.Rat

func (f affine) at(point []poly.Rat) poly.Rat {
	value := f[len(point)]
	for x, v := range point {
		if !v.IsZero() {
			value = value.Add(f[x].Mul(v))
		}
	}
	return value
}

func (f affine) times(a poly.Rat) affine { return combine(a, f, poly.Rat{}, f) }

// combine returns a*f + b*g.
func combine(a poly.Rat, f affine, b poly.Rat, g affine) affine {
	sum := make(affine, len(f))
	for x := range sum {
		sum[x] = a.Mul(f[x]).Add(b.Mul(g[x]))
	}
	return sum
}

// A facet is a simplex on the boundary of a hull.
type facet struct {
	corners []int32 // ascending
	// size gives the size of the piece between the facet and a point, with a
	// positive sign on the inside.
	size    affine
	covered bool
}

type hullBuilder struct {
	hull
	lp     *simplex
	holds  []bitset // by point: the sides that hold there with equality
	facets []*facet
	ridges map[string][]*facet // the two facets at each ridge
}

const (
	// A hull is given up at this many facets for each row: the polytope is then
	// far from simplicial, and its triangulations may be huge.
	hullFacets = 32
	// hullEntries caps the number of facets times dim^2, and so the memory.
	hullEntries = 1 << 24
)

// crowded reports whether far more bounds meet at the current vertex than it needs.
func (s *simplex) crowded() bool { return s.holding().count() > 3*len(s.tight) }

// holding returns the sides that hold with equality, infinitesimals apart.
func (s *simplex) holding() bitset {
	sides := make(bitset, bitsetWords(len(s.bounded)))
	for j := range s.tight {
		sides.add(form(s.bound(j)))
	}
	for i, f := range s.loose {
		for b := f.side(false); b <= f.side(true); b++ {
			if s.bounded[b] && s.slacks.sign(2*i+int(b&1)) == 0 {
				sides.add(form(b))
			}
		}
	}
	return sides
}

// triangulate returns the hull of a polytope, or nil if that is not small.
func triangulate(ctx context.Context, lp *simplex) (*hull, error) {
	b := &hullBuilder{lp: lp, ridges: map[string][]*facet{}}
	if err := b.begin(ctx); err != nil {
		return nil, err
	}
	for i := 0; i < len(b.facets); i++ {
		if len(b.facets) > min(hullFacets*lp.rows, hullEntries/(len(lp.tight)*len(lp.tight))) {
			return nil, nil
		}
		if f := b.facets[i]; !f.covered && !b.onBoundary(f) {
			if err := b.descend(ctx, f.size); err != nil {
				return nil, err
			}
			b.join(b.addPoint())
		}
	}
	return &hull{b.points, b.simplices}, nil
}

// descend moves to a vertex at which f is least.
func (b *hullBuilder) descend(ctx context.Context, f affine) error {
	s, dim := b.lp, len(b.lp.tight)
	_, err := s.optimize(ctx, func(j int) bool {
		var slope poly.Rat
		for x, at := range s.place[:dim] {
			if at < 0 {
				slope = slope.Add(f[x].Mul(s.entries.rat(int(^at)*dim + j)))
			} else if int(at) == j {
				slope = slope.Add(f[x].Mul(s.entries.rat(s.rows * dim)))
			}
		}
		return slope.Sign()*s.inward(j) < 0
	})
	return err
}

func (s *simplex) point() []poly.Rat {
	point := make([]poly.Rat, len(s.tight))
	for x := range point {
		point[x] = s.value(form(x))
	}
	return point
}

func (b *hullBuilder) addPoint() []poly.Rat {
	b.points, b.holds = append(b.points, b.lp.point()), append(b.holds, b.lp.holding())
	return b.points[len(b.points)-1]
}

// begin finds the first simplex by Gauss-Jordan elimination. At the end, function
// k is 1 at point k and 0 at the others, and the pivots multiply to the size.
func (b *hullBuilder) begin(ctx context.Context) error {
	dim, one := len(b.lp.tight), poly.Int(1)
	functions, corners, size := make([]affine, dim+1), make([]int32, dim+1), one
	for k := range functions {
		functions[k], corners[k] = make(affine, dim+1), int32(k)
		functions[k][dim-k] = one
	}
	for k := range functions {
		// The polytope has an interior, so the function is not 0 at both extremes.
		for _, sign := range [...]int64{1, -1} {
			if functions[k].at(b.lp.point()).IsZero() {
				if err := b.descend(ctx, functions[k].times(poly.Int(sign))); err != nil {
					return err
				}
			}
		}
		point := b.addPoint()
		pivot := functions[k].at(point)
		size, functions[k] = size.Mul(pivot.Abs()), functions[k].times(pivot.Inv())
		for l, f := range functions {
			if l != k {
				functions[l] = combine(one, f, f.at(point).Neg(), functions[k])
			}
		}
	}
	b.simplices = []piece{{corners, size}}
	for k, f := range functions {
		b.addFacet(&facet{corners: without(corners, k), size: f.times(size)})
	}
	return nil
}

func without(corners []int32, k int) []int32 { return slices.Delete(slices.Clone(corners), k, k+1) }

// ridge returns a key for the corners of f but one.
func (f *facet) ridge(k int) string {
	key := make([]byte, 0, 4*len(f.corners))
	for l, corner := range f.corners {
		if l != k {
			key = appendID(key, corner)
		}
	}
	return string(key)
}

func (b *hullBuilder) addFacet(f *facet) {
	b.facets = append(b.facets, f)
	for k := range f.corners {
		key := f.ridge(k)
		b.ridges[key] = append(slices.DeleteFunc(b.ridges[key], func(g *facet) bool { return g.covered }), f)
	}
}

// onBoundary reports whether some bound holds with equality all over f.
func (b *hullBuilder) onBoundary(f *facet) bool {
	for w := range b.holds[0] {
		common := ^uint64(0)
		for _, corner := range f.corners {
			common &= b.holds[corner][w]
		}
		if common != 0 {
			return true
		}
	}
	return false
}

// join adds the last point to the hull.
func (b *hullBuilder) join(point []poly.Rat) {
	apex := int32(len(b.points) - 1)
	var seen []*facet
	for _, f := range b.facets {
		if !f.covered && f.size.at(point).Sign() < 0 {
			f.covered, seen = true, append(seen, f)
		}
	}
	for _, f := range seen {
		size := f.size.at(point).Neg()
		b.simplices = append(b.simplices, piece{append(slices.Clone(f.corners), apex), size})
		for k, dropped := range f.corners {
			pair := b.ridges[f.ridge(k)]
			at := slices.IndexFunc(pair, func(g *facet) bool { return !g.covered })
			if at < 0 {
				continue
			}
			// The new facet is the combination of the two at the ridge that is 0 at the
			// apex, and gives the size of the new piece at the corner that it lacks.
			g := pair[at].size
			scale := g.at(b.points[dropped]).Inv()
			b.addFacet(&facet{
				corners: append(without(f.corners, k), apex),
				size:    combine(g.at(point).Mul(scale), f.size, size.Mul(scale), g),
			})
		}
	}
}

// integrate returns the integral of f. Over a piece, that of x^m is
// size * m! / (dim+|m|)! times the coefficient of u^m in the product over the
// corners v of 1/(1 - u.v).
func (h *hull) integrate(ctx context.Context, f poly.Poly, jobs int) (poly.Rat, error) {
	dim := len(h.points[0])
	support, coefs := termsOf(f)
	ms, err := newMoments(ctx, support, dim, f.Degree())
	if err != nil {
		return poly.Rat{}, err
	}
	for i, m := range support {
		coefs[i] = coefs[i].Mul(poly.FromBigInt(&ms.factorials[ms.index[m]]))
	}
	values := make([]poly.Rat, len(h.simplices))
	err = spread(ctx, len(values), 1, jobs, func() func(int) error {
		series := make([]poly.Rat, len(ms.monomials))
		return func(i int) error {
			clear(series)
			series[0] = h.simplices[i].size
			for _, corner := range h.simplices[i].corners {
				if ctx.Err() != nil {
					return context.Cause(ctx)
				}
				for b := range series {
					for _, a := range ms.axes {
						if lower := a.lower[b]; lower >= 0 {
							series[b] = series[b].Add(series[lower].Mul(h.points[corner][a.variable]))
						}
					}
				}
			}
			for k, m := range support {
				values[i] = values[i].Add(coefs[k].Mul(series[ms.index[m]]))
			}
			return nil
		}
	})
	if err != nil {
		return poly.Rat{}, err
	}
	sum, err := sumRats(ctx, values)
	return sum.Quo(poly.FromBigInt(factorial(dim + f.Degree()))), err
}
