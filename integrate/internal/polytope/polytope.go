package polytope

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/wmisdd/wmisdd/poly"
)

// A Row is the constraint A.x <= B, with one coefficient for each variable.
type Row struct {
	A []*big.Int
	B *big.Rat
}

// A Range is an interval.
type Range struct{ Lo, Hi *big.Rat }

// A Polytope is a box cut by half-spaces.
type Polytope struct {
	*system        // nil if there is no interior
	start   vertex // any vertex
	hull    *hull  // a triangulation, if that is the better method
	survey  survey // if the method is Brion's formula

	kept atomic.Pointer[skeleton] // the vertices once listed, if they are few
}

const (
	// A bound of more bits than this may be a stand-in for infinity. It would
	// force long arithmetic, so a linear program replaces it.
	looseBits = 20
	// keptVertices limits the memory of a Polytope to about 100 kB.
	keptVertices = 1 << 13
)

// New returns the part of a finite box where all the rows hold. The rows may
// repeat or be redundant, and the result may be empty or flat. New keeps
// none of its arguments.
func New(ctx context.Context, box []Range, rows []Row) (*Polytope, error) {
	for i, r := range box {
		if r.Lo == nil || r.Hi == nil {
			return nil, fmt.Errorf("polytope: variable %d has no finite range", i)
		}
	}
	for i, row := range rows {
		if len(row.A) != len(box) {
			return nil, fmt.Errorf("polytope: row %d has %d coefficients for %d variables", i, len(row.A), len(box))
		}
	}
	sys := normalize(spansOf(box), rows)
	if sys == nil || sys.rows <= 1 {
		return &Polytope{system: sys}, nil
	}
	loose := slices.ContainsFunc(sys.variables, func(x int) bool { return sys.box[x].loose() })
	if !loose && !sys.matrix.short() {
		if start := newFilter(sys).findVertex(); start != nil {
			return surveyed(ctx, &Polytope{system: sys, start: start})
		}
	}
	s, err := solve(ctx, sys)
	if s != nil && loose {
		s, err = s.shrinkBox(ctx, rows)
	}
	if err != nil {
		return nil, err
	}
	if s == nil {
		return &Polytope{}, nil
	}
	p := &Polytope{system: s.system, start: s.vertex()}
	if s.crowded() {
		if p.hull, err = triangulate(ctx, s); err != nil {
			return nil, err
		}
	}
	if p.rows <= 1 || p.hull != nil {
		return p, nil
	}
	return surveyed(ctx, p)
}

func (s *span) loose() bool { return s.hi.Sub(s.lo).Cmp(poly.Int(1<<looseBits)) > 0 }

// shrinkBox returns a simplex on the same polytope, in a box that is at most a
// little larger than the least one.
func (s *simplex) shrinkBox(ctx context.Context, rows []Row) (*simplex, error) {
	least, err := s.extent(ctx)
	if err != nil {
		return nil, err
	}
	box := slices.Clone(s.box)
	for _, x := range s.variables {
		box[x].tighten(floor(least[x].lo).Sub(poly.Int(1)), false)
		box[x].tighten(floor(least[x].hi).Add(poly.Int(1)), true)
	}
	return solve(ctx, normalize(box, rows))
}

func floor(x poly.Rat) poly.Rat { return poly.FromBigInt(new(big.Int).Div(x.Num(), x.Denom())) }

// Empty reports whether p has no interior, so that every integral over it is 0.
func (p *Polytope) Empty() bool { return p.system == nil }

// skeleton lists the vertices of a polytope with two or more rows.
func (p *Polytope) skeleton(ctx context.Context) (*skeleton, error) {
	if k := p.kept.Load(); k != nil {
		return k, nil
	}
	k, err := walk(ctx, p.system, p.start)
	if err == nil && k.vertices() <= keptVertices {
		p.kept.Store(k)
	}
	return k, err
}

// restrict integrates f over the variables that are in no row, and renames the
// others to the system's.
func (s *system) restrict(f poly.Poly) poly.Poly {
	if s.dim == len(s.box) {
		return f
	}
	index := func(x poly.Var) (int, bool) { return slices.BinarySearch(s.variables, int(x)) }
	volume := poly.Int(1)
	for x, r := range s.box {
		if _, ok := index(poly.Var(x)); !ok {
			volume = volume.Mul(r.hi.Sub(r.lo))
		}
	}
	return poly.Collect(func(yield func(poly.Monomial, poly.Rat) bool) {
		for m, c := range f.Terms() {
			var rest poly.Monomial
			for x, k := range m.Powers() {
				if j, ok := index(x); ok {
					rest = rest.Mul(poly.Power(poly.Var(j), k))
				} else {
					c = c.Mul(s.box[x].mean(k))
				}
			}
			if !yield(rest, c) {
				return
			}
		}
	}).Scale(volume)
}

// mean returns the mean of x^k over a finite span.
func (s *span) mean(k int) poly.Rat {
	return s.hi.Pow(k + 1).Sub(s.lo.Pow(k + 1)).Quo(s.hi.Sub(s.lo).Mul(poly.Int(int64(k + 1))))
}
