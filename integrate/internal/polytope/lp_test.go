package polytope

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wmisdd/wmisdd/poly"
)

// project eliminates each variable but one from strict inequalities, by Fourier
// and Motzkin's method.
func project(rows []Row, keep int) (r span, open bool) {
	for x := range rows[0].A {
		if x == keep {
			continue
		}
		next := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.A[x].Sign() != 0 })
		for _, up := range rows {
			for _, down := range rows {
				if up.A[x].Sign() <= 0 || down.A[x].Sign() >= 0 {
					continue
				}
				a, b := poly.FromBigInt(down.A[x]).Neg(), poly.FromBigInt(up.A[x])
				sum := Row{B: poly.FromBig(up.B).Mul(a).Add(poly.FromBig(down.B).Mul(b)).Big()}
				for y := range up.A {
					sum.A = append(sum.A, poly.FromBigInt(up.A[y]).Mul(a).Add(poly.FromBigInt(down.A[y]).Mul(b)).Num())
				}
				next = append(next, sum)
			}
		}
		rows = next
	}
	for _, row := range rows {
		if a := poly.FromBigInt(row.A[keep]); !a.IsZero() {
			r.tighten(poly.FromBig(row.B).Quo(a), a.Sign() > 0)
		} else if row.B.Sign() <= 0 {
			return r, false
		}
	}
	return r, !r.flat()
}

func TestBoundsAgainstProjection(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	same := func(got *big.Rat, want poly.Rat, finite bool) bool {
		return (got != nil) == finite && (got == nil || poly.FromBig(got).Equal(want))
	}
	for trial := range 1500 {
		dim := 1 + r.IntN(3)
		rows := slices.DeleteFunc(randomProblem(r, dim, 1+r.IntN(6), []int{1, 2, 20, 60}[trial%4]).rows, Row.constant)
		if len(rows) == 0 {
			continue
		}
		got, feasible, err := Bounds(t.Context(), dim, rows)
		if err != nil {
			t.Fatal(err)
		}
		for x := range dim {
			want, open := project(rows, x)
			if feasible != open || Feasible(make([]Range, dim), rows) != open {
				t.Fatalf("%v: feasible is %v, want %v", rows, feasible, open)
			}
			if open && (!same(got[x].Lo, want.lo, want.hasLo) || !same(got[x].Hi, want.hi, want.hasHi)) {
				t.Fatalf("%v: variable %d is in %v, want %v", rows, x, got[x], want)
			}
		}
	}
}

func TestGuessAgainstExact(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	const trials = 3000
	proofs := map[bool]int{}
	for trial := range trials {
		p := randomProblem(r, 1+r.IntN(7), r.IntN(10), []int{1, 3, 20, 60}[trial%4])
		if trial%5 == 0 && len(p.rows) > 0 {
			// A slab whose width is tiny, zero or negative.
			width := new(big.Rat).SetFrac(big.NewInt(r.Int64N(3)-1), power(big.NewInt(2), r.IntN(70)))
			p = p.split([]Row{{p.rows[0].A, width.Sub(p.rows[0].B, width)}})[1]
		}
		feasible, proven := guessFeasible(p.box, p.rows)
		if !proven {
			continue
		}
		if proofs[feasible]++; feasible == p.build(t).Empty() {
			t.Fatalf("%v: floats claim that feasible is %v", p, feasible)
		}
	}
	if proofs[true] < trials/4 || proofs[false] < trials/8 {
		t.Errorf("floats settled only %v of %d", proofs, trials)
	}
}
