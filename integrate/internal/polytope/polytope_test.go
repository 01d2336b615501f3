package polytope

import (
	"math/rand/v2"
	"testing"

	"github.com/wmisdd/wmisdd/poly"
)

var one = poly.Const(poly.Int(1))

func (p problem) build(t testing.TB) *Polytope {
	t.Helper()
	built, err := New(t.Context(), p.box, p.rows)
	if err != nil {
		t.Fatal(err)
	}
	return built
}

func exact(t testing.TB, p *Polytope, f poly.Poly, jobs int) poly.Rat {
	t.Helper()
	sum, err := p.Exact(t.Context(), f, jobs)
	if err != nil {
		t.Fatal(err)
	}
	value, err := Total(t.Context(), []poly.Rat{poly.Int(1)}, []Sum{sum}, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// checkEnclosure checks that Enclose holds want, as tightly as it promises.
func checkEnclosure(t *testing.T, p *Polytope, f poly.Poly, bits int, want poly.Rat) {
	t.Helper()
	lo, hi, err := p.Enclose(t.Context(), f, bits, 2)
	if err != nil {
		t.Fatal(err)
	}
	if lo.Cmp(want) > 0 || hi.Cmp(want) < 0 {
		t.Fatalf("%v: [%g, %g] misses %g", f, lo.Float64(), hi.Float64(), want.Float64())
	}
	if width := hi.Sub(lo); !want.IsZero() && width.Mul(poly.Int(2).Pow(bits)).Cmp(want.Abs()) > 0 {
		t.Fatalf("%v: width %g is too much for %d bits of %g", f, width.Float64(), bits, want.Float64())
	}
}

func TestAgainstIteratedIntegration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	solid := 0
	for trial := range 600 {
		dim := 1 + r.IntN(4)
		input := randomProblem(r, dim, r.IntN(8-dim), []int{1, 1, 2, 5, 14, 60}[trial%6])
		p, f := input.build(t), randomPoly(r, dim, 4)
		empty := input.iterated(one).IsZero()
		if p.Empty() != empty || Feasible(input.box, input.rows) == empty {
			t.Fatalf("%v: Empty and Feasible disagree with the volume", input)
		}
		want := input.iterated(f)
		if got := exact(t, p, f, 1+trial%3); !got.Equal(want) {
			t.Fatalf("%v, %v: got %v, want %v", input, f, got, want)
		}
		checkEnclosure(t, p, f, []int{30, 60, 95, 300}[r.IntN(4)], want)
		if !empty && p.rows > 1 {
			solid++
		}
	}
	if solid < 100 {
		t.Errorf("only %d polytopes had several rows", solid)
	}
}
