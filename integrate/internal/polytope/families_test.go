package polytope

import (
	"math/big"
	"slices"
	"testing"

	"github.com/wmisdd/wmisdd/poly"
)

func ones(n int) []int64 { return slices.Repeat([]int64{1}, n) }

func overFactorial(n int) poly.Rat { return poly.FromBigInt(factorial(n)).Inv() }

// birkhoff is the doubly stochastic matrices of order n+1, without the last row and column.
func birkhoff(n int) problem {
	p := problem{box: cube(n*n, 0, 1)}
	for i := range n {
		across, down := make([]int64, n*n), make([]int64, n*n)
		for j := range n {
			across[i*n+j], down[j*n+i] = 1, 1
		}
		p.rows = append(p.rows, row(whole(1), across...), row(whole(1), down...))
	}
	p.rows = append(p.rows, row(whole(int64(1-n)), slices.Repeat([]int64{-1}, n*n)...))
	return p
}

func crossPolytope(dim int, box []Range) problem {
	p := problem{box: box}
	for signs := range 1 << dim {
		coefs := make([]int64, dim)
		for x := range coefs {
			coefs[x] = int64(1 - 2*(signs>>x&1))
		}
		p.rows = append(p.rows, row(whole(1), coefs...))
	}
	return p
}

// chain is the part of the unit cube where the coordinates ascend.
func chain(dim int) problem {
	p := problem{box: cube(dim, 0, 1)}
	for x := range dim - 1 {
		coefs := make([]int64, dim)
		coefs[x], coefs[x+1] = 1, -1
		p.rows = append(p.rows, row(whole(0), coefs...))
	}
	return p
}

// fence is the part of the unit cube where neighbours add up to at most 1.
func fence(dim int) problem {
	p := chain(dim)
	for x, r := range p.rows {
		r.A[x+1].Neg(r.A[x+1])
		r.B.SetInt64(1)
	}
	return p
}

func TestKnownIntegrals(t *testing.T) {
	far := new(big.Rat).SetInt(power(big.NewInt(10), 400))
	loose := slices.Repeat([]Range{{new(big.Rat).Neg(far), far}}, 3)
	x := func(v poly.Var, k int) poly.Poly { return poly.Variable(v).Pow(k) }
	for _, c := range []struct {
		name string
		problem
		f    poly.Poly
		want poly.Rat
	}{
		{"no variables", problem{}, one, poly.Int(1)},
		{"Birkhoff", birkhoff(3), one, poly.Frac(11, 11340)},
		{"Birkhoff, mean entry", birkhoff(3), x(4, 1), poly.Frac(11, 4*11340)},
		{"cross-polytope", crossPolytope(5, cube(5, -1, 1)), one, poly.Frac(32, 120)},
		{"large cross-polytope", crossPolytope(9, cube(9, -3, 2)), x(8, 2), overFactorial(11).Mul(poly.Int(1024))},
		{"odd function", crossPolytope(4, cube(4, -2, 2)), x(0, 3), poly.Rat{}},
		{"loose box", crossPolytope(3, loose), one, poly.Frac(4, 3)},
		// Dirichlet's integral, over each of eight octants.
		{"high degree", crossPolytope(3, cube(3, -1, 1)), x(0, 20).Mul(x(2, 10)),
			overFactorial(33).Quo(overFactorial(20)).Quo(overFactorial(10)).Mul(poly.Int(8))},
		{"more than 64 forms", chain(70), one, overFactorial(70)},
		{"order statistic", chain(40), x(9, 1), overFactorial(40).Mul(poly.Frac(10, 41))},
		// Euler's number of alternating permutations.
		{"fence", fence(10), one, overFactorial(10).Mul(poly.Int(50521))},
		// An Eulerian number.
		{"hypersimplex", problem{cube(7, 0, 1), []Row{row(whole(3), ones(7)...), row(whole(-2), slices.Repeat([]int64{-1}, 7)...)}},
			one, poly.Frac(1191, 5040)},
		{"half a large cube", problem{cube(1000, 0, 1), []Row{row(whole(500), ones(1000)...)}}, one, poly.Frac(1, 2)},
		{"large simplex", problem{cube(300, 0, 1), []Row{row(whole(1), ones(300)...)}}, x(7, 2), overFactorial(302).Mul(poly.Int(2))},
		{"flat", problem{cube(3, 0, 1), []Row{row(whole(0), 1, -1, 0), row(whole(0), 0, 1, -1), row(whole(0), -1, 0, 1)}}, one, poly.Rat{}},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := c.build(t)
			if got := exact(t, p, c.f, 2); !got.Equal(c.want) {
				t.Errorf("got %v, want %v", got, c.want)
			}
			checkEnclosure(t, p, c.f, 60, c.want)
		})
	}
}
