package ledger

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/monomial"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/symbolic"
	"github.com/wmisdd/wmisdd/integrate/internal/work"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// An integral is that of a weight over one connected part of a cell.
type integral struct {
	piecewise.Component
	weight  poly.Poly
	general *region.Integral // nil for a polynomial over a polyhedron in a finite box

	lock  work.Lock
	state // guarded by lock
}

// A state is what is known of an integral. Once it is planned, its value is
//
//	exact + the integral of integrand over polytope + the integrals in rest,
//
// unless it diverges, or is still to be solved by order or by a non-linear kernel.
type state struct {
	planned, unsolved bool
	cost              float64    // of solving, in nanoseconds, roughly
	order             []poly.Var // for iterated integration
	exact             closed.Number
	polytope          *polytope.Polytope
	integrand         poly.Poly // the weight in the polytope's coordinates
	rest              []region.Integral
	diverges          *region.DivergesError

	sum   *polytope.Sum // the polytope's share, not yet reduced to
	value *poly.Rat     // one fraction

	lo, hi *big.Rat // bounds on the polytope's and the rest's share; nil if there are none yet
	bits   int      // asked for in the last finished attempt at those
	short  error    // why that attempt fell short, if it did
}

// update applies step to a copy of the state, and keeps the result unless step
// fails. The order of calls on one integral cannot change its exact value.
func (in *integral) update(ctx context.Context, step func(*state) error) (state, error) {
	if err := in.lock.Acquire(ctx); err != nil {
		return state{}, err
	}
	defer in.lock.Release()
	s := in.state
	err := step(&s)
	if err == nil {
		in.state = s
	}
	return s, err
}

// plan chooses the kernel, at a small share of the cost of running it.
func (l *Ledger) plan(ctx context.Context, in *integral, s *state) error {
	if s.planned {
		return nil
	}
	s.planned = true
	if in.general != nil {
		return l.planGeneral(ctx, in, s)
	}
	order, widths := in.Order()
	cost := iterationCost(in, widths)
	if !l.Plain && (len(order) <= maxThinPolytope || slices.Max(widths) > 1) {
		box, rows := l.Space.Polyhedron(in.Cell, in.Reals)
		if err := s.setPolytope(ctx, in, box, rows, in.weight); err != nil || s.polytope == nil || s.cost <= cost {
			return err
		}
	}
	s.polytope, s.unsolved, s.order, s.cost = nil, true, order, cost
	return nil
}

// maxThinPolytope is the dimension past which a tree of constraints is not worth
// a look at its vertices.
const maxThinPolytope = 8

// iterationCost estimates the nanoseconds of iterated integration. The pieces at a
// real grow exponentially with its width: the faster, the more reals a constraint
// has and the more constraints a real has. The constants fit bands, rings, grids
// and dense cells to within a factor of ten or so.
func iterationCost(in *integral, widths []int) float64 {
	bits, arity, oblique := 0, 0, 0
	for _, con := range in.Cell {
		bits, arity = max(bits, con.Form.Poly.BitLen()), max(arity, len(con.Form.Reals))
		if len(con.Form.Reals) > 1 {
			oblique++
		}
	}
	cost, degree := 0.0, float64(in.weight.Degree())
	crowding := max(1, float64(oblique)/float64(len(widths)))
	for i, w := range widths {
		width := float64(w)
		growth := crowding * math.Pow(3, 1+float64(min(w, arity-1))/2)
		cost += math.Pow(growth, width) * (1 + (degree+float64(i))*width/2)
	}
	return 2e3 * cost * math.Sqrt(float64(in.weight.Len())) * (1 + float64(bits)/8)
}

func (s *state) setPolytope(ctx context.Context, in *integral, box []polytope.Range, rows []polytope.Row, weight poly.Poly) error {
	p, err := polytope.New(ctx, box, rows)
	if err != nil || p.Empty() {
		return err
	}
	s.polytope = p
	s.integrand = weight.Rename(func(x poly.Var) poly.Var {
		i, _ := slices.BinarySearch(in.Reals, x)
		return poly.Var(i)
	})
	s.cost = p.Cost(s.integrand, true)
	return nil
}

// planGeneral settles a polynomial over a polyhedron whose box is infinite, and
// leaves the rest to the non-linear kernels.
func (l *Ledger) planGeneral(ctx context.Context, in *integral, s *state) error {
	var expander algebra.Expander
	weight, den, err := expander.Expand(ctx, in.general.Weight)
	if _, whole := den.Constant(); err != nil || !whole || !in.Cell.IsLinear() {
		cost, ok := monomial.Cost(ctx, *in.general)
		if !ok {
			cost = 1e3 * math.Pow(4, float64(len(in.Reals)))
		}
		s.unsolved, s.cost = true, 1e3*cost
		return context.Cause(ctx)
	}
	box, rows := l.Space.Polyhedron(in.Cell, in.Reals)
	hull, feasible, err := polytope.Bounds(ctx, len(box), append(BoxRows(box), rows...))
	if err != nil || !feasible || weight.IsZero() {
		return err
	}
	// An unbounded polyhedron with an interior holds a ball at every point of a
	// ray, and a polynomial other than 0 does not fade along all those balls.
	for i, r := range hull {
		name := in.general.Builder.Variable(in.Reals[i]).Name
		if r.Hi == nil {
			s.diverges = &region.DivergesError{Var: name, Place: "infinity"}
			return nil
		} else if r.Lo == nil {
			s.diverges = &region.DivergesError{Var: name, Place: "-infinity"}
			return nil
		}
	}
	return s.setPolytope(ctx, in, hull, rows, weight)
}

// BoxRows returns the finite ends of a box as constraints.
func BoxRows(box []polytope.Range) []polytope.Row {
	var rows []polytope.Row
	add := func(i int, sign int64, end *big.Rat) {
		if end != nil {
			row := polytope.Row{A: slices.Repeat([]*big.Int{new(big.Int)}, len(box)), B: new(big.Rat).Mul(end, big.NewRat(sign, 1))}
			row.A[i] = big.NewInt(sign)
			rows = append(rows, row)
		}
	}
	for i, r := range box {
		add(i, -1, r.Lo)
		add(i, 1, r.Hi)
	}
	return rows
}

// solve does the symbolic work, which is the same whatever precision is asked.
func (l *Ledger) solve(ctx context.Context, in *integral, s *state) (err error) {
	if !s.unsolved {
		return nil
	}
	s.unsolved = false
	if in.general != nil {
		s.exact, err = monomial.Integrate(ctx, *in.general)
		if errors.Is(err, region.ErrUnsupported) {
			s.exact, s.rest, err = symbolic.Integrate(ctx, *in.general)
		}
		if errors.As(err, &s.diverges) {
			s.exact, s.rest, err = closed.Number{}, nil, nil
		}
		return err
	}
	f, err := l.Space.Iterate(ctx, in.Cell, in.weight, s.order)
	p, _ := f.Uniform()
	value := p.ConstantTerm()
	for _, x := range in.Reals {
		value = value.Mul(l.Space.Measure(x))
	}
	s.exact = closed.FromRat(value)
	return err
}
