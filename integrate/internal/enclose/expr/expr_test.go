package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/poly"
)

// A twin is a term of variables 0 and 1, beside the same function in plain floats.
type twin struct {
	term Term
	at   func(x, y float64) float64
}

func randomTwin(g *Graph, rng *rand.Rand, depth int) twin {
	if depth == 0 {
		c := poly.Frac(2*rng.Int64N(8)-7, 1+rng.Int64N(4))
		return []twin{
			{g.Var(0), func(x, _ float64) float64 { return x }},
			{g.Var(1), func(_, y float64) float64 { return y }},
			{Const(c), func(_, _ float64) float64 { return c.Float64() }},
			{g.Pi().Scale(c), func(_, _ float64) float64 { return math.Pi * c.Float64() }},
		}[rng.IntN(7)%4]
	}
	a, b := randomTwin(g, rng, depth-1), randomTwin(g, rng, rng.IntN(depth))
	of := func(t Term, f func(a, b float64) float64) twin {
		return twin{t, func(x, y float64) float64 { return f(a.at(x, y), b.at(x, y)) }}
	}
	switch rng.IntN(12) {
	case 0:
		return of(g.Mul(a.term, b.term), func(a, b float64) float64 { return a * b })
	case 1:
		return of(g.Div(a.term, b.term), func(a, b float64) float64 { return a / b })
	case 2:
		return of(g.Pow(a.term, poly.Int(2)), func(a, _ float64) float64 { return a * a })
	case 3:
		return of(g.Pow(a.term, poly.Frac(1, 2)), func(a, _ float64) float64 { return math.Sqrt(math.Abs(a)) })
	case 4:
		return of(g.Exp(a.term), func(a, _ float64) float64 { return math.Exp(a) })
	case 5:
		return of(g.Log(a.term), func(a, _ float64) float64 { return math.Log(math.Abs(a)) })
	case 6:
		return of(g.Mul(g.Sin(a.term), g.Cos(b.term)), func(a, b float64) float64 { return math.Sin(a) * math.Cos(b) })
	case 7:
		return of(g.Atan(a.term), func(a, _ float64) float64 { return math.Atan(a) })
	case 8, 9:
		return of(g.Add(a.term, b.term), func(a, b float64) float64 { return a + b })
	}
	return of(g.Sub(a.term, b.term), func(a, b float64) float64 { return a - b })
}

func valueAt(g *Graph, t Term, x, y float64) arith.Interval {
	b := box{{x, x}, {y, y}}
	return g.newProbe(t).over(&b)
}

// near reports whether x comes within the rounding errors of the float want.
func near(x arith.Interval, want, tolerance float64) bool {
	margin := tolerance * (1 + math.Abs(want))
	return x.Sub(arith.Between(want-margin, want+margin)).Sign() == 0
}

func TestRewritingKeepsValues(t *testing.T) {
	rng, checked := rand.New(rand.NewPCG(1, 2)), 0
	for range 1500 {
		g := NewGraph()
		f := randomTwin(g, rng, 1+rng.IntN(4))
		x, y := 0.05+0.9*rng.Float64(), 0.05+0.9*rng.Float64()
		want, slope := f.at(x, y), (f.at(x+1e-6, y)-f.at(x-1e-6, y))/2e-6
		if !f.term.Defined() || !(math.Abs(want) < 1e3 && math.Abs(slope) < 1e2) {
			continue
		}
		checked++
		flipped := g.Substitute(0, g.Sub(Int(1), g.Var(0)), nil)(f.term)
		growth := g.growth(f.term, rng.IntN(2) == 0)
		for name, got := range map[string]arith.Interval{
			"value":   valueAt(g, f.term, x, y),
			"flipped": valueAt(g, flipped, 1-x, y),
			"growth":  valueAt(g, growth.monomial, x, y).Mul(growth.scale),
			"span":    g.Bound(f.term),
		} {
			if !near(got, want, 1e-6) {
				t.Fatalf("problem %d: the %s %v misses %v", checked, name, got, want)
			}
		}
		if got := valueAt(g, g.Derivative(f.term, 0), x, y); !near(got, slope, 1e-3) {
			t.Fatalf("problem %d: the derivative %v misses %v", checked, got, slope)
		}
	}
	if checked < 1000 {
		t.Errorf("only %d terms were checked", checked)
	}
}

// The root of y^3 + y/2 = x has branch points at x = ±0.136i, which lie on the
// Bernstein ellipse with rho = 1.7.
func TestContinuationStopsAtBranchPoints(t *testing.T) {
	g := NewGraph()
	y := g.Var(1)
	root := g.Root(g.Add(g.Pow(y, poly.Int(3)), y.Scale(poly.Frac(1, 2)), g.Var(0).Neg()), 1)
	if got := valueAt(g, root, 0.375, 0); !near(got, 0.5, 0) || got.Log2Width() > -45 {
		t.Errorf("the root at 3/8 is %v, want 1/2", got)
	}
	c := g.NewContinuation(root)
	if size := c.Bound(0, 1.125, -1, 6); !size.Finite() || !near(size, 0.835, 0) {
		t.Errorf("the size on a small ellipse is %v, and the root at 1 is 0.835", size)
	}
	if size := c.Bound(0, 1.75, -1, 6); size.Finite() {
		t.Errorf("the root is called analytic past its branch point, with size %v", size)
	}
}

// A change of variables can carry a jump into the equation of a root. Here the
// root is 0.42 or 0.22, with slope 0, and is the latter for x from 1/5 to 3/10.
func TestJumpInsideRootIsDoubted(t *testing.T) {
	g := NewGraph()
	x, y, z := g.Var(0), g.Var(1), g.Var(2)
	root := g.Root(g.Add(g.Pow(z, poly.Int(3)), z, y.Neg()), 2)
	gap := g.Mul(g.Sub(x, Const(poly.Frac(1, 5))), g.Sub(x, Const(poly.Frac(3, 10))))
	sign := g.Div(gap, g.Pow(g.Mul(gap, gap), poly.Frac(1, 2)))
	root = g.Substitute(1, g.Add(Int(3), sign).Scale(poly.Frac(1, 8)), nil)(root)
	if len(g.Doubts(root)) == 0 {
		t.Error("the root is called analytic")
	}
	if span := g.Bound(g.Sub(root, Const(poly.Frac(1, 3)))); !near(span, -0.0966, 0) || !near(span, 0.09, 0) {
		t.Errorf("the span is %v, and the values are -0.0966 and 0.0905", span)
	}
}

// The derivative of atan(w) is analytic across the cut above i, where the
// principal branch jumps by pi. No Newton step may be taken across it.
func TestNewtonStepStopsAtBranchCuts(t *testing.T) {
	g := NewGraph()
	y := g.Var(1)
	c := g.NewContinuation(g.Root(g.Sub(g.Atan(y), g.Var(0)), 1))
	root := slices.IndexFunc(c.steps, func(s step) bool { return s.op == opRoot })
	c.set(0, arith.Real(arith.Point(0.5)))
	c.run(slices.DeleteFunc(slices.Clone(c.real.varying), func(i int) bool { return i >= root }))
	for left, want := range map[float64]bool{0.125: true, -0.125: false} {
		if got := c.newton(root, arith.NewRect(arith.Between(left, 0.25), arith.Between(2, 2.125))); got.Valid() != want {
			t.Errorf("from the real part %v on, the step is valid: %v", left, got.Valid())
		}
	}
}
