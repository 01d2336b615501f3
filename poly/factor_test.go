package poly

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

// someIrreducible is irreducible by Eisenstein's criterion in x at the prime 3:
// it is primitive in x, because its leading coefficient and its last are coprime.
func someIrreducible(rng *rand.Rand, vars, degree int) Poly {
	x := Var(rng.IntN(vars))
	other := func() Poly {
		if y := Var(rng.IntN(vars)); y != x {
			return powerOf(y, rng.IntN(3))
		}
		return Const(Int(1))
	}
	n := 1 + rng.IntN(degree)
	p := other().Mul(powerOf(x, n)).Scale(Int(1 + 3*rng.Int64N(3))).Add(Const(Int(3 + 9*(rng.Int64N(200)-100))))
	for k := 1; k < n; k++ {
		p = p.Add(other().Mul(powerOf(x, k)).Scale(Int(3 * (rng.Int64N(9) - 4))))
	}
	return p.primitivePart()
}

func checkFactors(t *testing.T, c Rat, want []Divisor) {
	t.Helper()
	p := Const(c)
	for _, f := range want {
		p = p.Mul(f.Poly.Pow(f.Multiplicity))
	}
	gotC, got, err := Factor(t.Context(), p)
	if err != nil || !gotC.Equal(c) || len(got) != len(want) {
		t.Fatalf("Factor gave %v, %v, %v; want %v, %v", gotC, got, err, c, want)
	}
	for _, f := range want {
		if !slices.ContainsFunc(got, func(g Divisor) bool { return g.Poly.Equal(f.Poly) && g.Multiplicity == f.Multiplicity }) {
			t.Fatalf("Factor gave %v; want %v", got, want)
		}
	}
}

func TestFactorRecoversIrreducibles(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 120 {
		vars := 1 + i%3
		var want []Divisor
		for range 1 + rng.IntN(3) {
			f := someIrreducible(rng, vars, []int{6, 3, 2}[vars-1])
			if !slices.ContainsFunc(want, func(g Divisor) bool { return g.Poly.Equal(f) }) {
				want = append(want, Divisor{f, 1 + rng.IntN(4)/3})
			}
		}
		checkFactors(t, Frac(2*rng.Int64N(4)-3, 7), want)
	}
}

func TestFactorWhereEveryImageSplits(t *testing.T) {
	x, y, one := Variable(0), Variable(1), Const(Int(1))
	// The minimal polynomial of sqrt(2) + sqrt(3) splits modulo every prime.
	checkFactors(t, Int(1), []Divisor{{x.Pow(4).Sub(x.Pow(2).Scale(Int(10))).Add(one), 1}, {x.Pow(4).Add(one), 1}})
	checkFactors(t, Int(-2), []Divisor{{x, 3}, {y, 1}, {x.Sub(y), 2}, {x.Add(y), 1}, {x.Pow(2).Add(y.Pow(2)), 1}})
	checkFactors(t, Int(5), nil)
	// x^60 - 1 has a cyclotomic factor for each divisor of 60.
	if _, got, _ := Factor(t.Context(), x.Pow(60).Sub(one)); len(got) != 12 {
		t.Errorf("x^60 - 1 has 12 factors, got %v", got)
	}
}

func TestGCDAndFractions(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		a, b, common := someIrreducible(rng, 3, 3), someIrreducible(rng, 3, 3), somePoly(rng, 3, 1)
		if a.Equal(b) || common.IsZero() {
			continue
		}
		p, q := a.Mul(common), b.Mul(common)
		if g, err := GCD(t.Context(), p, q); err != nil || !checkCanonical(t, g).Equal(common.primitivePart()) {
			t.Fatalf("GCD(%v, %v) = %v, %v", p, q, g, err)
		}
		if f, err := NewFraction(t.Context(), p, q.Scale(Int(-2))); err != nil || !f.Num().Equal(a.Scale(Frac(-1, 2))) || !f.Denom().Equal(b) {
			t.Fatalf("%v over -2 times %v gave %v, %v", p, q, f, err)
		}
		if _, ok := p.Add(Const(Int(1))).Quo(a); ok {
			t.Fatalf("%v divides both %v and its successor", a, p)
		}
	}
}

func TestRealRootsSeparateKnownRoots(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	x := Variable(2)
	for range 100 {
		p := x.Pow(2).Add(Const(Frac(1, 1000)))
		var want []Rat
		for range rng.IntN(7) {
			r := Frac(rng.Int64N(41)-20, 1+rng.Int64N(8))
			want, p = append(want, r), p.Mul(Const(r).Sub(x))
		}
		slices.SortFunc(want, Rat.Cmp)
		want = slices.CompactFunc(want, Rat.Equal)
		got, err := RealRoots(t.Context(), p)
		if err != nil || len(got) != len(want) {
			t.Fatalf("%v has roots %v, got %v, %v", p, want, got, err)
		}
		for i, root := range got {
			for range 4 {
				for j, r := range want {
					if root.Cmp(r) != max(-1, min(1, i-j)) {
						t.Fatalf("root %d of %v is on the wrong side of %v", i, p, r)
					}
				}
				root = root.Bisect()
			}
		}
	}
}

func TestFactorAndRootsStopWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cause := errors.New("enough")
	cancel(cause)
	p := Variable(0).Pow(6).Sub(Const(Int(1)))
	if _, _, err := Factor(ctx, p); err != cause {
		t.Errorf("Factor gave %v", err)
	}
	if _, err := RealRoots(ctx, p); err != cause {
		t.Errorf("RealRoots gave %v", err)
	}
}
