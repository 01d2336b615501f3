package abstraction

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wmisdd/wmisdd/poly"
)

func TestSeparateKeepsTruth(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	coefficient := func() (p poly.Poly) {
		for range 1 + rng.IntN(3) {
			m := poly.Power(0, rng.IntN(3)).Mul(poly.Power(2, rng.IntN(3)))
			p = p.Add(poly.Term(poly.Frac(rng.Int64N(9)-4, 1+rng.Int64N(3)), m))
		}
		return p
	}
	for range 300 {
		common := coefficient()
		c := coefficient().Mul(common)
		p := c.Mul(poly.Variable(1)).Add(coefficient().Mul(common))
		cases, err := Separate(t.Context(), p, 1)
		if err != nil || len(cases) > 0 == c.IsZero() || c.Degree() == 0 && len(cases) != 1 {
			t.Fatalf("Separate(%v) = %v, %v", p, cases, err)
		}
		for range 20 {
			var point [3]poly.Rat
			for i := range point {
				point[i] = poly.Frac(rng.Int64N(41)-20, 1+rng.Int64N(6))
			}
			at := func(q poly.Poly) poly.Rat { return q.Eval(func(x poly.Var) poly.Rat { return point[x] }) }
			if at(c).IsZero() {
				continue
			}
			applying := slices.DeleteFunc(slices.Clone(cases), func(c Case) bool {
				return slices.ContainsFunc(c.Negative, func(q poly.Poly) bool { return at(q).Sign() >= 0 })
			})
			if len(applying) != 1 {
				t.Fatalf("%d cases of %v apply at %v", len(applying), p, point)
			}
			bound := applying[0].Bound
			side := point[1].Cmp(at(bound.Value.Num()).Quo(at(bound.Value.Denom())))
			if holds := bound.Upper && side < 0 || !bound.Upper && side > 0; holds != (at(p).Sign() < 0) {
				t.Fatalf("%v < 0 and its bound %v differ at %v", p, bound, point)
			}
		}
	}
	if cases, err := Separate(t.Context(), poly.Variable(0).Pow(2), 0); cases != nil || err != nil {
		t.Error("a square was separated")
	}
}

func TestOrderLooksAhead(t *testing.T) {
	x, y, z := poly.Variable(0), poly.Variable(1), poly.Variable(2)
	// Every variable is separable at first, but the bounds y*z and 1/(y*z) on x
	// compare quadratically in both of the others.
	atoms := []poly.Poly{x.Sub(y.Mul(z)), x.Mul(y).Mul(z).Sub(poly.Const(poly.Int(1)))}
	if order := Order(atoms); len(order) != 3 || order[0] == 0 {
		t.Errorf("Order gave %v", order)
	}
}
