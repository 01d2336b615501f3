package monomial

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/region/regiontest"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

func randomMonomial(rng *rand.Rand, reals, degree int) string {
	text := fmt.Sprint([]int{-3, -2, -1, 1, 2, 3}[rng.IntN(6)])
	for range degree {
		text += fmt.Sprint("*x", rng.IntN(reals))
	}
	return text
}

// randomProblem has a finite box and a polynomial weight.
func randomProblem(rng *rand.Rand, reals, atoms int) string {
	var text strings.Builder
	for i := range reals {
		lo := rng.IntN(5) - 3
		fmt.Fprintf(&text, "real x%d in [%d, %d]\n", i, lo, lo+2+rng.IntN(4))
	}
	for range atoms {
		fmt.Fprintf(&text, "support %s < %s\n", randomMonomial(rng, reals, 1+rng.IntN(3)), randomMonomial(rng, reals, rng.IntN(3)))
	}
	fmt.Fprintf(&text, "weight %s + %s\n", randomMonomial(rng, reals, rng.IntN(3)), randomMonomial(rng, reals, 1))
	return text.String()
}

// at evaluates a term in floating point.
func at(e algebra.Expr, point []float64) float64 {
	switch e.Op() {
	case algebra.OpNumber:
		return e.Number().Float64()
	case algebra.OpReal:
		return point[e.Var()]
	case algebra.OpLog:
		return math.Log(math.Abs(at(e.Arg(0), point)))
	case algebra.OpPow:
		return math.Pow(at(e.Arg(0), point), e.Number().Float64())
	}
	value := at(e.Arg(0), point)
	for i := 1; i < e.Len(); i++ {
		if e.Op() == algebra.OpAdd {
			value += at(e.Arg(i), point)
		} else {
			value *= at(e.Arg(i), point)
		}
	}
	return value
}

func sample(rng *rand.Rand, in region.Integral, n float64) (mean, standardError float64) {
	lows, widths, volume := make([]float64, len(in.Vars)), make([]float64, len(in.Vars)), 1.0
	for i, r := range in.Ranges {
		lows[i], widths[i] = poly.FromBig(r.Lo).Float64(), poly.FromBig(r.Hi).Sub(poly.FromBig(r.Lo)).Float64()
		volume *= widths[i]
	}
	point, squares := make([]float64, len(in.Vars)), 0.0
	for range int(n) {
		for i := range point {
			point[i] = lows[i] + widths[i]*rng.Float64()
		}
		if !slices.ContainsFunc(in.Negative, func(t algebra.Term) bool { return at(t.Expr, point) >= 0 }) {
			w := volume * at(in.Weight.Expr, point)
			mean, squares = mean+w/n, squares+w*w/n
		}
	}
	// The second term allows for a sliver that no point has hit.
	return mean, math.Sqrt(math.Abs(squares-mean*mean)/n) + 10*volume/n
}

func TestAgainstSampling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		reals := 1 + rng.IntN(5)
		text := randomProblem(rng, reals, 1+rng.IntN(4))
		if rng.IntN(2) == 0 {
			text += fmt.Sprintf("weight log(%s) + (x0^2)^(1/3)", randomMonomial(rng, reals, 2))
		}
		lo, _, _ := integral(t, text).Ball(64).Bounds()
		got, _ := lo.Float64()
		if want, standardError := sample(rng, regiontest.Read(t, text), 30000); math.Abs(got-want) > 5*standardError {
			t.Errorf("%s\ngot %v, want %v ± %v", text, got, want, standardError)
		}
	}
}

func orders(n int) [][]symbol {
	if n == 0 {
		return [][]symbol{nil}
	}
	var all [][]symbol
	for _, order := range orders(n - 1) {
		for i := range n {
			all = append(all, slices.Insert(slices.Clone(order), i, symbol(n-1)))
		}
	}
	return all
}

func inOrder(order []symbol) func([]*bucket) *bucket {
	return func(pending []*bucket) *bucket {
		next := order[len(order)-len(pending)]
		return pending[slices.IndexFunc(pending, func(b *bucket) bool { return b.real == next })]
	}
}

func TestEveryOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 60 {
		reals := 2 + rng.IntN(3)
		text := randomProblem(rng, reals, 1+rng.IntN(4)) + "weight 1 + log(x0*x1)"
		in, want := regiontest.Read(t, text), integral(t, text).String()
		for _, order := range orders(reals) {
			s := spaceOf(in)
			if got := s.value(s.eliminateAll(s.problem(in), false, inOrder(order))).String(); got != want {
				t.Fatalf("%s\norder %v: got %s, want %s", text, order, got, want)
			}
		}
	}
}

func TestShortenKeepsValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 25 {
		var text strings.Builder
		sides := [2]string{randomMonomial(rng, 1, 0), randomMonomial(rng, 1, 0)}
		for i := range wideAtom {
			fmt.Fprintf(&text, "real x%d in %s\n", i, []string{"[-1, 1]", "[0, 1]", "[-2, 0]", "[0, 2]"}[rng.IntN(4)])
			sides[rng.IntN(2)] += fmt.Sprintf("*x%d^%d", i, []int{1, 1, 2, -1}[rng.IntN(4)])
		}
		fmt.Fprintf(&text, "support %s < %s and x0 < 2*x5 weight x3 + log(x6)", sides[0], sides[1])
		in := regiontest.Read(t, text.String())
		s := spaceOf(in)
		got, want := integral(t, text.String()), s.value(s.eliminateAll(s.problem(in), false, cheapest))
		if got.String() != want.String() {
			t.Fatalf("%s\ngot %v, want %v", &text, got, want)
		}
	}
}

// Putting 1/y for x maps (0, 1) to (1, inf), and must keep both the value and the
// verdict on convergence.
func TestInversion(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	converged, diverged := 0, 0
	for range 300 {
		var body string
		for range 1 + rng.IntN(3) {
			body += fmt.Sprintf("support %s < %s\n", randomMonomial(rng, 3, 1+rng.IntN(2)), randomMonomial(rng, 3, rng.IntN(3)))
		}
		body += fmt.Sprintf("weight %s/(%s) + x1", randomMonomial(rng, 3, 1), randomMonomial(rng, 3, 1+rng.IntN(2)))
		want, wantErr := Integrate(t.Context(), regiontest.Read(t, "real x0 in [0, 1], x1 in [-1, 2], x2 in [0, 3]\n"+body))
		got, gotErr := Integrate(t.Context(), regiontest.Read(t, "real x2 in [0, 3], x1 in [-1, 2], y in [1, inf] let x0 = 1/y weight 1/y^2\n"+body))
		_, wantDiverges := errors.AsType[*region.DivergesError](wantErr)
		_, gotDiverges := errors.AsType[*region.DivergesError](gotErr)
		switch {
		case wantDiverges && gotDiverges:
			diverged++
		case wantErr == nil && gotErr == nil && got.String() == want.String():
			converged++
		default:
			t.Fatalf("%s\ngot %v (%v), want %v (%v)", body, got, gotErr, want, wantErr)
		}
	}
	if converged < 50 || diverged < 50 {
		t.Errorf("%d converged and %d diverged", converged, diverged)
	}
}

func TestSpace(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	ctx := t.Context()
	for range 60 {
		text := randomProblem(rng, 3, 3)
		in := regiontest.Read(t, text)
		expand := func(term algebra.Term) poly.Poly {
			p, _, err := new(algebra.Expander).Expand(ctx, term)
			return must(p, err)
		}
		s, one := spaceOf(in), poly.Const(poly.Int(1))
		f := must(s.Term(ctx, nil, expand(in.Weight)))
		for _, atom := range in.Negative {
			p := expand(atom)
			holds := must(s.Term(ctx, []poly.Poly{p}, one))
			if !p.IsZero() && rng.IntN(2) == 0 {
				holds = s.Add(must(s.Term(ctx, nil, one)), s.Scale(must(s.Term(ctx, []poly.Poly{p.Neg()}, one)), poly.Int(-1)))
			}
			f = must(s.Mul(ctx, f, holds))
		}
		if n := s.Add(f, s.Scale(f, poly.Int(-1))).Len(); n != 0 {
			t.Errorf("f - f has %d pieces", n)
		}
		for _, x := range rng.Perm(3) {
			f = must(s.Integrate(ctx, f, poly.Var(x)))
		}
		if got, want := must(s.Number(ctx, f)), integral(t, text); !got.Sub(want).IsZero() {
			t.Fatalf("%s\ngot %v, want %v", text, got, want)
		}
	}
	s := spaceOf(regiontest.Read(t, "real x in [0, inf]"))
	if _, err := s.Term(ctx, nil, poly.Variable(0)); !errors.Is(err, region.ErrUnsupported) {
		t.Errorf("got %v for an infinite range", err)
	}
}

// knot is a cell like those of Fuxjaeger and Belle's experiment: some reals lie
// between two monomials of the others. A hidden point keeps it from being empty.
func knot(seed uint64, reals, bounded, width int) string {
	rng := rand.New(rand.NewPCG(seed, 5))
	var text strings.Builder
	point := make([]float64, reals)
	for i := range reals {
		point[i] = 6*rng.Float64() - 3
		fmt.Fprintf(&text, "real x%d in [%d, %d]\n", i, -3-rng.IntN(8), 3+rng.IntN(8))
	}
	for i := range 2 * bounded {
		c := []int{-3, -2, -1, 1, 2, 3}[rng.IntN(6)]
		bound, value := fmt.Sprint(c), float64(c)
		for _, j := range rng.Perm(reals - 1)[:1+rng.IntN(width)] {
			j = (i/2 + 1 + j) % reals
			bound, value = fmt.Sprint(bound, "*x", j), value*point[j]
		}
		if point[i/2] < value {
			fmt.Fprintf(&text, "support x%d < %s\n", i/2, bound)
		} else {
			fmt.Fprintf(&text, "support %s < x%d\n", bound, i/2)
		}
	}
	for i := 0; i < reals; i += 4 {
		fmt.Fprintf(&text, "weight 1 + x%d^2\n", i)
	}
	return text.String()
}

func BenchmarkIntegrate(b *testing.B) {
	for _, c := range []struct{ name, problem string }{
		{"three", threeChain},
		{"chain-100-products", chain(100, "[-1, 2]", "x%d*x%d < 1")},
		{"chain-100-ratios", chain(100, "[-3, 5]", "x%d < 2*x%d")},
		{"knot-8", knot(1, 8, 5, 3)},
		{"knot-14", knot(0, 14, 6, 2)},
		{"knot-20", knot(0, 20, 7, 2)},
	} {
		in := regiontest.Read(b, c.problem)
		b.Run(c.name, func(b *testing.B) {
			var value closed.Number
			for b.Loop() {
				value = must(Integrate(b.Context(), in))
			}
			b.ReportMetric(float64(len(value.String())), "bytes")
		})
	}
}
