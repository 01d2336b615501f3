package polytope

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/wmisdd/wmisdd/poly"
)

var squares = poly.Variable(0).Mul(poly.Variable(1)).Mul(poly.Variable(2)).Pow(2)

// cutCube is the unit cube cut a little beyond its centre, by dense rows of the
// given length.
func cutCube(dim, rows, bits int) problem {
	r := rand.New(rand.NewPCG(uint64(dim), uint64(rows)))
	p := problem{box: cube(dim, 0, 1)}
	for range rows {
		coefs, sum := make([]int64, dim), r.Int64N(1<<(bits-1))
		for x := range coefs {
			coefs[x] = (1 + r.Int64N(1<<(bits-1))) * (1 - 2*r.Int64N(2))
			sum += coefs[x]
		}
		p.rows = append(p.rows, row(big.NewRat(sum, 2), coefs...))
	}
	return p
}

type workload struct {
	name string
	problem
	f poly.Poly
}

// run times an integral from New on, and reports the estimate beside it.
func (w workload) run(b *testing.B, isExact bool, integrate func(*Polytope)) {
	b.Run(w.name, func(b *testing.B) {
		for b.Loop() {
			integrate(w.build(b))
		}
		b.ReportMetric(w.build(b).Cost(w.f, isExact), "estimated-ns/op")
	})
}

func BenchmarkExact(b *testing.B) {
	for _, w := range []workload{
		{"floats-4", cutCube(4, 4, 53), squares},
		{"floats-6", cutCube(6, 5, 53), squares},
		{"small-10", cutCube(10, 6, 3), squares},
		{"medium-8", cutCube(8, 4, 7), squares},
		{"small-12", cutCube(12, 3, 3), one},
		{"birkhoff-5", birkhoff(4), one},
		{"cross-7", crossPolytope(7, cube(7, -1, 1)), one},
		{"cross-10", crossPolytope(10, cube(10, -1, 1)), one},
		{"plane-6", cutCube(6, 1, 53), one},
		{"plane-16", cutCube(16, 1, 53), one},
		{"plane-16-weighted", cutCube(16, 1, 53), squares},
		{"plane-1000", problem{cube(1000, 0, 1), []Row{row(whole(490), ones(1000)...)}}, one},
	} {
		w.run(b, true, func(p *Polytope) { exact(b, p, w.f, 1) })
	}
}

func BenchmarkEnclose(b *testing.B) {
	for _, w := range []workload{
		{"floats-6", cutCube(6, 5, 53), squares},
		{"floats-10", cutCube(10, 6, 53), squares},
		{"floats-10-volume", cutCube(10, 6, 53), one},
	} {
		w.run(b, false, func(p *Polytope) {
			if _, _, err := p.Enclose(b.Context(), w.f, 56, 1); err != nil {
				b.Fatal(err)
			}
		})
	}
}

func BenchmarkFeasible(b *testing.B) {
	for _, size := range [][3]int{{3, 3, 3}, {10, 10, 3}, {6, 5, 53}, {10, 7, 53}} {
		p := cutCube(size[0], size[1], size[2])
		b.Run(fmt.Sprintf("dim=%d,rows=%d,bits=%d", size[0], size[1], size[2]), func(b *testing.B) {
			for b.Loop() {
				Feasible(p.box, p.rows)
			}
		})
	}
}
