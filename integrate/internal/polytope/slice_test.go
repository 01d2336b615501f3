package polytope

import (
	"math/rand/v2"
	"testing"

	"github.com/wmisdd/wmisdd/poly"
)

// addSlices returns the sum of count slices, which must agree on their seal and grid.
func addSlices(t *testing.T, count int, slice func(Cut) (Slice, error)) (sum Slice) {
	t.Helper()
	for i := range count {
		s, err := slice(Cut{i, count})
		if err != nil || i > 0 && (s.Seal != sum.Seal || !s.Grid.Equal(sum.Grid)) {
			t.Fatalf("slice %d of %d is %v, %v after %v", i, count, s, err, sum)
		}
		sum = Slice{sum.Lo.Add(s.Lo), sum.Hi.Add(s.Hi), s.Grid, s.Seal}
	}
	return sum
}

func TestSlicesAgainstIteratedIntegration(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	gridded := 0
	for round := range 60 {
		dim, count, bits := 2+round%2, 2+round%4, []int{40, 150}[round/2%2]
		coefs := []poly.Rat{poly.Int(1), poly.Frac(-2, 3)}
		var ps []*Polytope
		var fs []poly.Poly
		var want poly.Rat
		size := 0.0
		for _, coef := range coefs {
			problem, f := randomProblem(r, dim, 3, []int{2, 2, 70}[round%3]), randomPoly(r, dim, 2)
			p, value := problem.build(t), problem.iterated(f)
			ps, fs, want = append(ps, p), append(fs, f), want.Add(value.Mul(coef))
			size += coef.Float64() * p.Guess(f, 1000)

			s := addSlices(t, count, func(cut Cut) (Slice, error) { return p.ExactSlice(t.Context(), f, cut, 2) })
			settled := s.Lo.Equal(s.Hi)
			if !s.Grid.IsZero() {
				settled, gridded = s.Hi.Sub(s.Lo).Cmp(s.Grid) < 0 && value.Quo(s.Grid).IsInt(), gridded+1
			}
			if !settled || s.Lo.Cmp(value) > 0 || s.Hi.Cmp(value) < 0 {
				t.Fatalf("exact slices give %v, want %v, for %v over\n%v", s, value, f, problem)
			}
		}
		s := addSlices(t, count, func(cut Cut) (Slice, error) { return EncloseSlice(t.Context(), coefs, ps, fs, size, bits, cut, 2) })
		wide := !want.IsZero() && s.Hi.Sub(s.Lo).Mul(poly.Int(2).Pow(bits)).Cmp(want.Abs()) > 0
		if wide || s.Lo.Cmp(want) > 0 || s.Hi.Cmp(want) < 0 {
			t.Fatalf("round %d: slices give [%v, %v], want %v", round, s.Lo, s.Hi, want)
		}
	}
	if gridded < 10 {
		t.Errorf("only %d integrals had a grid", gridded)
	}
}
