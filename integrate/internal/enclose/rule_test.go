package enclose

import (
	"math/big"
	"testing"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

func TestRulesAreExactToTheirDegree(t *testing.T) {
	s := newSolver(t.Context(), region.Integral{}, Tolerance{}, maxWork)
	for _, c := range []struct {
		kernel kernel
		moment func(j int64) *big.Rat // the integral of the kernel times x^j
		sizes  []int
	}{
		{kernel{}, func(j int64) *big.Rat { return big.NewRat(1, j+1) }, []int{1, 2, 7, 40, 100}},
		{kernel{power: poly.Frac(-1, 2)}, func(j int64) *big.Rat { return big.NewRat(2, 2*j+1) }, []int{1, 30}},
		{kernel{logs: 3}, func(j int64) *big.Rat { return big.NewRat(-6, (j+1)*(j+1)*(j+1)*(j+1)) }, []int{2, 9}},
	} {
		for _, n := range c.sizes {
			r, err := s.rule(c.kernel, n, 128)
			if err != nil {
				t.Fatal(err)
			}
			for _, j := range []int64{0, int64(c.kernel.degree(n))} {
				var sum ball.Ball
				for i, x := range r.Nodes {
					sum = sum.Add(r.Weights[i].Mul(x.Pow(big.NewRat(j, 1))))
				}
				lo, hi, _ := sum.Bounds()
				checkHolds(t, lo, hi, ball.FromRat(c.moment(j), 600), 110)
			}
		}
	}
}
