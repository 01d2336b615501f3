package symbolic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// fill replaces each X of a pattern by one of n variables, each N by a small
// number other than 0, and each P by a small positive one.
func fill(rng *rand.Rand, n int, patterns ...string) string {
	var text strings.Builder
	for _, r := range patterns[rng.IntN(len(patterns))] {
		switch r {
		case 'X':
			text.WriteByte("xyzw"[rng.IntN(n)])
		case 'N':
			fmt.Fprintf(&text, "(%d/%d)", (1+rng.IntN(3))*(2*rng.IntN(2)-1), 1+rng.IntN(2))
		case 'P':
			fmt.Fprint(&text, 1+rng.IntN(3))
		default:
			text.WriteRune(r)
		}
	}
	return text.String()
}

var (
	someAtoms = []string{
		"N*X + N*X < N", "N*X*X < N", "N*X*X + N*X < N", "(X + N)*(X + N) < N*X", "N*X/(X + N) < N",
		"N*X^2 + N*X^2 < N", "(X + N)^2 + X^2 < P", "(X + N*X)*X < N", "N*X^3 < X + N", "N*X*X*X < N",
		"sqrt(X + N) < X + N", "N*X < pi/P", "exp(X) < P",
	}
	someWeights = []string{
		"1", "1", "X + N", "X*X + N*X^2", "1/(X + 4)", "X/(X + X + 7)^2", "1/(X^2 + P)", "sqrt(X + N)",
		"X*log(X + 4)", "X*exp(N*X)", "sin(X + N)*cos(N*X)", "atan(X)", "sqrt(X^2 + N)",
	}
)

// someIntegral has a bounded weight on a bounded box.
func someIntegral(rng *rand.Rand, n int) string {
	var ranges, atoms []string
	for _, x := range "xyzw"[:n] {
		lo := rng.IntN(4) - 3
		ranges = append(ranges, fmt.Sprintf("%c in [%d, %d]", x, lo, lo+1+rng.IntN(3-lo)))
	}
	for range 1 + rng.IntN(2) {
		atoms = append(atoms, fill(rng, n, someAtoms...))
	}
	return strings.Join(ranges, ", ") + "; " + strings.Join(atoms, " and ") + "; " + fill(rng, n, someWeights...)
}

// floating returns t as a function of a point.
func floating(t algebra.Term) func(at []float64) float64 {
	var args []func([]float64) float64
	for i := range t.Len() {
		args = append(args, floating(t.Term(i)))
	}
	fold := func(op func(a, b float64) float64) func([]float64) float64 {
		return func(at []float64) float64 {
			value := args[0](at)
			for _, arg := range args[1:] {
				value = op(value, arg(at))
			}
			return value
		}
	}
	var unary func(float64) float64
	switch t.Op() {
	case algebra.OpNumber:
		value := t.Number().Float64()
		return func([]float64) float64 { return value }
	case algebra.OpPi:
		return func([]float64) float64 { return math.Pi }
	case algebra.OpReal:
		return func(at []float64) float64 { return at[t.Var()] }
	case algebra.OpAdd:
		return fold(func(a, b float64) float64 { return a + b })
	case algebra.OpMul:
		return fold(func(a, b float64) float64 { return a * b })
	case algebra.OpDiv:
		return fold(func(a, b float64) float64 { return a / b })
	case algebra.OpPow:
		e := t.Number().Float64()
		unary = func(a float64) float64 {
			if e != math.Floor(e) {
				a = math.Abs(a)
			}
			return math.Pow(a, e)
		}
	case algebra.OpLog:
		unary = func(a float64) float64 { return math.Log(math.Abs(a)) }
	default:
		unary = map[algebra.Op]func(float64) float64{
			algebra.OpExp: math.Exp, algebra.OpSin: math.Sin, algebra.OpCos: math.Cos, algebra.OpAtan: math.Atan,
		}[t.Op()]
	}
	return func(at []float64) float64 { return unary(args[0](at)) }
}

// sampled estimates an integral over a bounded box from an evenly spread
// sequence of points. The standard error is that of random points, which is larger.
func sampled(in region.Integral, points int) (value, standardError float64) {
	weight := floating(in.Weight)
	var atoms []func([]float64) float64
	for _, t := range in.Negative {
		atoms = append(atoms, floating(t))
	}
	volume, at := 1.0, make([]float64, 4)
	var starts, widths []float64
	for _, r := range in.Ranges {
		lo, _ := r.Lo.Float64()
		hi, _ := r.Hi.Float64()
		starts, widths, volume = append(starts, lo), append(widths, hi-lo), volume*(hi-lo)
	}
	sum, squares, n := 0.0, 0.0, float64(points)
	for k := 1.0; k <= n; k++ {
		for i, x := range in.Vars {
			_, share := math.Modf(k * math.Sqrt([]float64{2, 3, 5, 7}[i]))
			at[x] = starts[i] + widths[i]*share
		}
		if !slices.ContainsFunc(atoms, func(atom func([]float64) float64) bool { return !(atom(at) < 0) }) {
			w := weight(at)
			sum, squares = sum+w, squares+w*w
		}
	}
	// The second summand allows for a region too small to be hit.
	return volume * sum / n, volume * (math.Sqrt(squares) + 8) / n
}

func float(x closed.Number) float64 {
	lo, _, _ := x.Ball(64).Bounds()
	value, _ := lo.Float64()
	return value
}

func TestExactPlusRestMatchesSampling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 90 {
		text := someIntegral(rng, 1+i%3)
		in := parse(t, text)
		exact, rest, err := Integrate(t.Context(), in)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		got := float(exact)
		want, slack := sampled(in, 20_000)
		for _, r := range rest {
			value, spread := sampled(r, 4000)
			got, slack = got+value, slack+spread
		}
		if !(math.Abs(got-want) <= 2*slack) {
			t.Errorf("%s: got %g, want %g within %g", text, got, want, 2*slack)
		}
	}
}

// inOrder integrates the variables out in a given order, if it can.
func inOrder(s *solver, in region.Integral, order []poly.Var) (value closed.Number, ok bool) {
	ok = s.attemptWithin(maxWork/100, func() {
		parts := s.partsOf(in)
		for _, x := range order[:len(order)-1] {
			var lower []part
			for _, p := range parts {
				lower = append(lower, s.eliminate(p, x)...)
			}
			parts = s.merged(lower)
		}
		o := s.reduce(parts)
		require(len(o.rest) == 0)
		value = s.number(s.add(o.exact...))
	})
	return value, ok
}

func TestEveryOrderAgrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	orders := [][][]poly.Var{{{0, 1}, {1, 0}}, {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}}
	compared := 0
	for i := range 60 {
		text := someIntegral(rng, 2+i%2)
		in := parse(t, text)
		var values []closed.Number
		for _, order := range orders[i%2] {
			if value, ok := inOrder(newSolver(t.Context(), in.Builder), in, order); ok {
				values = append(values, value)
			}
		}
		for j := 1; j < len(values); j++ {
			if compared++; !agree(values[0], values[j]) {
				t.Errorf("%s: %v in one order, %v in another", text, values[0], values[j])
			}
		}
	}
	if compared < 100 {
		t.Errorf("only %d pairs of orders gave closed forms", compared)
	}
}

// Near the origin, x^a * y^b / (x^p + y^q)^c is integrable exactly when a and b
// are above -1 and (a+1)/p + (b+1)/q is above c: put x^p = r*cos(t)^2 and
// y^q = r*sin(t)^2. A factor that changes sign but is bounded, and away from 0 on
// a share of every such scale, changes nothing.
func TestConvergenceFollowsTheExponents(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	decided := 0
	for range 150 {
		a, b := float64(rng.IntN(7)-2)/2, float64(rng.IntN(4)-1)
		p, q, c := float64(1+rng.IntN(2)), float64(1+rng.IntN(2)), float64(rng.IntN(4))
		wobble := []string{"1", fmt.Sprintf("(x^%g - y^%g)/(x^%[1]g + y^%[2]g)", p, q)}[rng.IntN(2)]
		text := fmt.Sprintf("x in [0, 1], y in [0, 2]; ; %s * x^%g * y^%g / (x^%g + y^%g)^%g", wobble, a, b, p, q, c)
		converges := a > -1 && b > -1 && (a+1)/p+(b+1)/q > c
		_, rest, err := Integrate(t.Context(), parse(t, text))
		if len(rest) > 0 {
			continue
		}
		if decided++; converges != (err == nil) {
			t.Errorf("%s: got %v", text, err)
		}
	}
	if decided < 120 {
		t.Errorf("only %d were decided", decided)
	}
}

func TestSearchFindsAPointWhereThereIsVolume(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	seen := map[bool]int{}
	for i := range 150 {
		n := 2 + i%2
		atom := func() string { return fill(rng, n, someAtoms[:10]...) }
		fields := strings.Split(someIntegral(rng, n), ";")
		text := fields[0] + ";" + atom() + " and " + atom() + " and " + atom() + "; 1"
		in := parse(t, text)
		s := newSolver(t.Context(), in.Builder)
		found := false
		finished := s.attemptWithin(witnessWork, func() {
			found = slices.ContainsFunc(s.partsOf(in), func(p part) bool {
				return s.search(p.cell, func(at *cell) bool { return s.holdsAt(p.cell, at) })
			})
		})
		volume, _ := sampled(in, 2000)
		if finished && !found && volume > 0 {
			t.Errorf("%s: no point was found, but the volume is about %g", text, volume)
		}
		seen[found]++
	}
	if min(seen[true], seen[false]) < 20 {
		t.Errorf("the cells were too alike: %v", seen)
	}
}
