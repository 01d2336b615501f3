package expr

import (
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

// A Field is a kind of precise number.
type Field[T arith.Precise[T]] struct {
	Bits     uint
	Work     int64 // the cost of a product
	FromBall func(ball.Ball) T
	ToBall   func(T) ball.Ball
	constant func(poly.Rat) T
	pi       func() T
}

// Doubles returns the field of arith.Double.
func Doubles() Field[arith.Double] {
	return Field[arith.Double]{
		Bits: arith.DoubleBits, Work: 1, FromBall: arith.DoubleOfBall, constant: arith.DoubleOf, pi: arith.Pi,
		ToBall: func(x arith.Double) ball.Ball { return x.Ball(arith.DoubleBits + 28) },
	}
}

// Bigs returns the field of arith.Big with prec bits.
func Bigs(prec uint) Field[arith.Big] {
	of := func(x ball.Ball) arith.Big { return arith.BigOf(x, prec) }
	words := int64(prec / 64)
	return Field[arith.Big]{
		Bits: prec, Work: 50 + 8*words + words*words/4, FromBall: of, ToBall: arith.Big.Ball,
		constant: func(r poly.Rat) arith.Big { return of(ball.FromRat(r.Big(), prec)) },
		pi:       func() arith.Big { return of(ball.Pi(prec)) },
	}
}

func newPrecise[T arith.Precise[T]](t *tape, field Field[T]) *machine[T] {
	m := &machine[T]{tape: t, values: make([]T, len(t.steps)), constant: field.constant, pi: field.pi}
	m.both = func(exact, _ T) T { return exact }
	// A root moves little from one node to the next, so the last one is the first guess.
	solved := make([]bool, len(t.steps))
	m.solve = func(i int) T {
		guess := m.values[i].Mid()
		if at := guess.Interval(); !solved[i] || !at.Within(unitInterval()) {
			guess = m.constant(poly.Frac(1, 2))
		}
		solved[i] = true
		return newton(m, &m.steps[i], guess, field.Bits)
	}
	return m
}

// newton encloses the root of step s, starting from z, which is between 0 and 1.
//
// Let f be the equation, and X a ball round z. If N = z - f(z)/f'(X) lies in
// X, then by the mean value theorem f changes sign within N, or else not
// before the end of the unit interval, which the existence of the root rules
// out. Since f increases, that zero is the root.
func newton[T arith.Precise[T]](m *machine[T], s *step, z T, bits uint) T {
	lo, hi := m.constant(poly.Rat{}), m.constant(one)
	half := m.constant(poly.Frac(1, 2))
	for range 100 {
		value, slope := m.try(s, z)
		move := value.Mul(slope.Inv()).Neg()
		size, sign := move.Interval(), value.Interval().Sign()
		if sign == 0 || size.Log2Max() < z.Interval().Log2Max()-float64(bits)/2 {
			reach := size.Symmetric().Mul(arith.Point(2))
			_, slope = m.try(s, z.Widen(reach))
			if move = value.Mul(slope.Inv()).Neg(); reach.Finite() && move.Interval().Within(reach) {
				return z.Add(move)
			}
		}
		switch sign {
		case 0:
			return half.Widen(arith.Point(0.5))
		case 1:
			hi = z
		default:
			lo = z
		}
		z = z.Add(move).Mid()
		if z.Add(lo.Neg()).Interval().Sign() <= 0 || hi.Add(z.Neg()).Interval().Sign() <= 0 {
			z = lo.Add(hi).Mul(half).Mid()
		}
	}
	return half.Widen(arith.Point(0.5))
}

// Sign returns the sign of a constant, or 0 if prec bits do not show it.
func (g *Graph) Sign(constant Term, prec uint) int {
	if sign := constant.Span().Sign(); sign != 0 || constant.IsZero() {
		return sign
	}
	t := g.compile([]Term{constant}, nil, forPoints)
	if sign := signIn(g, t, Doubles()); sign != 0 {
		return sign
	}
	return signIn(g, t, Bigs(prec))
}

func signIn[T arith.Precise[T]](g *Graph, t *tape, field Field[T]) int {
	m := newPrecise(t, field)
	m.run(t.main)
	g.Work += field.Work * t.work(t.main)
	return m.values[t.outputs[0]].Interval().Sign()
}

// A Rule is a quadrature rule in one variable. Its nodes lie between 0 and 1.
type Rule[T any] struct{ Nodes, Weights []T }

// A Grid evaluates a term at all combinations of nodes. It loops over the
// variables with the costliest one outermost, and computes each value in the
// outermost loop that determines it.
type Grid struct {
	tape   *tape
	loops  []int   // the variables, outermost first
	stages [][]int // the steps before the loops, and then those in each
}

// NewGrid prepares t for sums over vars, which hold all of its variables.
func (g *Graph) NewGrid(t Term, vars Vars) *Grid {
	order := slices.Collect(vars.All())
	draft := g.compile([]Term{t}, order, forPoints)
	var cost [slots]int64
	for _, i := range draft.main {
		for v := range draft.steps[i].vars.All() {
			cost[v] += draft.steps[i].work
		}
	}
	slices.SortStableFunc(order, func(v, w int) int { return int(cost[v] - cost[w]) })
	grid := &Grid{tape: g.compile([]Term{t}, order, forPoints), stages: make([][]int, len(order)+1)}
	for _, i := range grid.tape.main {
		stage := 0
		if at := slices.IndexFunc(order, grid.tape.steps[i].vars.Has); at >= 0 {
			stage = len(order) - at
		}
		grid.stages[stage] = append(grid.stages[stage], i)
	}
	slices.Reverse(order)
	grid.loops = order
	return grid
}

// Work returns the number of products in a sum with the given numbers of nodes.
func (grid *Grid) Work(nodes func(v int) int) float64 {
	total, runs := float64(grid.tape.work(grid.stages[0])), 1.0
	for depth, v := range grid.loops {
		runs *= float64(nodes(v))
		total += float64(runs * float64(grid.tape.work(grid.stages[depth+1])+2))
	}
	return math.Ceil(total)
}

// Sum applies the product of the rules to the term of grid. It calls poll now
// and then, and stops at its first error.
func Sum[T arith.Precise[T]](grid *Grid, field Field[T], rules map[int]Rule[T], poll func() error) (ball.Ball, error) {
	m := newPrecise(grid.tape, field)
	zero := field.constant(poly.Rat{})
	var err error
	var loop func(depth int) T
	loop = func(depth int) T {
		if m.run(grid.stages[depth]); depth == len(grid.loops) {
			return m.values[m.outputs[0]]
		}
		total, v := zero, grid.loops[depth]
		if err == nil {
			err = poll()
		}
		rule := rules[v]
		for i := 0; i < len(rule.Nodes) && err == nil; i++ {
			m.set(v, rule.Nodes[i])
			total = total.Add(loop(depth + 1).Mul(rule.Weights[i]))
		}
		return total
	}
	total := loop(0)
	return field.ToBall(total), err
}
