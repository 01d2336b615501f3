package polytope

import (
	"context"
	"math/big"

	"github.com/wmisdd/wmisdd/poly"
)

// Feasible reports whether the box and the rows have an interior in common.
// An end of the box may be nil, for an infinite one.
func Feasible(box []Range, rows []Row) bool {
	if feasible, proven := guessFeasible(box, rows); proven {
		return feasible
	}
	// The only error is the context's.
	s, _ := solve(context.Background(), normalize(spansOf(box), rows))
	return s != nil
}

// Bounds returns the least box around the points of R^dim that satisfy the
// rows, with nil for an unbounded end. If those points have no interior, it
// returns no ranges and false.
func Bounds(ctx context.Context, dim int, rows []Row) (ranges []Range, feasible bool, err error) {
	s, err := solve(ctx, normalize(make([]span, dim), rows))
	if s == nil {
		return nil, false, err
	}
	box, err := s.extent(ctx)
	if err != nil {
		return nil, false, err
	}
	ranges = make([]Range, dim)
	for i, r := range box {
		if r.hasLo {
			ranges[i].Lo = r.lo.Big()
		}
		if r.hasHi {
			ranges[i].Hi = r.hi.Big()
		}
	}
	return ranges, true, nil
}

// solve returns a simplex at a vertex of sys, or nil if sys is nil or has no
// interior.
func solve(ctx context.Context, sys *system) (*simplex, error) {
	if sys == nil {
		return nil, nil
	}
	s := newSimplex(sys)
	// A variable without bounds gives way to a row. If none depends on it, the
	// polyhedron holds a line, and the column stays as it is for good.
	for j := range s.tight {
		for i := 0; s.free(s.tight[j]) && i < s.rows; i++ {
			if !s.free(s.loose[i]) && s.sign(i, j) != 0 {
				s.pivot(i, j)
			}
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	if ok, err := s.findVertex(ctx); !ok {
		return nil, err
	}
	return s, nil
}

func (s *system) free(f form) bool { return !s.bounded[2*f] && !s.bounded[2*f+1] }

// extent returns the least box around the polyhedron, by the caller's indices.
func (s *simplex) extent(ctx context.Context) ([]span, error) {
	box := append([]span(nil), s.box...)
	for x, variable := range s.variables {
		for _, direction := range [...]int{-1, 1} {
			finite, err := s.optimize(ctx, func(j int) bool {
				slope := s.slope(form(x), j)
				return slope == direction || slope != 0 && s.free(s.tight[j])
			})
			if err != nil {
				return nil, err
			}
			if finite {
				box[variable].tighten(s.value(form(x)), direction > 0)
			}
		}
	}
	return box, nil
}

// value returns the value of a form at the current point.
func (s *simplex) value(f form) poly.Rat {
	at := int(s.place[f])
	if at >= 0 {
		return s.level(s.bound(at))
	}
	var scratch big.Int
	slack := s.slacks.rat(2 * ^at).Quo(poly.FromBigInt(s.det(&scratch)))
	return slack.Add(s.bounds.rat(int(2 * f))).Quo(s.scale)
}
