package polytope

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/wmisdd/wmisdd/poly"
)

// A problem is the input of New.
type problem struct {
	box  []Range
	rows []Row
}

func cube(dim int, lo, hi int64) []Range {
	return slices.Repeat([]Range{{big.NewRat(lo, 1), big.NewRat(hi, 1)}}, dim)
}

func row(bound *big.Rat, coefs ...int64) Row {
	r := Row{B: bound}
	for _, c := range coefs {
		r.A = append(r.A, big.NewInt(c))
	}
	return r
}

func (r Row) constant() bool {
	return !slices.ContainsFunc(r.A, func(a *big.Int) bool { return a.Sign() != 0 })
}

func (p problem) String() string {
	var text strings.Builder
	for _, r := range p.box {
		fmt.Fprintf(&text, "[%v, %v] ", r.Lo, r.Hi)
	}
	for _, r := range p.rows {
		fmt.Fprintf(&text, "%v <= %v; ", r.A, r.B)
	}
	return text.String()
}

func whole(n int64) *big.Rat { return big.NewRat(n, 1) }

// randomProblem cuts a box near a random point. Coefficients of one bit make it
// highly degenerate, and those of 60 bits like a file of floats.
func randomProblem(r *rand.Rand, dim, rows, bits int) problem {
	var p problem
	for range dim {
		lo, den := r.Int64N(3)-1, int64(1)
		if bits > 1 {
			den += r.Int64N(3)
		}
		p.box = append(p.box, Range{big.NewRat(lo, den), big.NewRat(lo+1+r.Int64N(2), den)})
	}
	for range rows {
		cut := Row{B: new(big.Rat)}
		for _, side := range p.box {
			a := big.NewInt(r.Int64N(1<<bits+1) - 1<<(bits-1))
			end := side.Hi
			if (a.Sign() < 0) == (r.IntN(4) > 0) {
				end = side.Lo
			}
			if bits > 1 {
				end = new(big.Rat).Add(end, big.NewRat(-int64(a.Sign())*r.Int64N(8), 16))
			}
			cut.A = append(cut.A, a)
			cut.B.Add(cut.B, new(big.Rat).Mul(end, new(big.Rat).SetInt(a)))
		}
		p.rows = append(p.rows, cut)
	}
	return p
}

func randomPoly(r *rand.Rand, dim, degree int) poly.Poly {
	var f poly.Poly
	for range 1 + r.IntN(3) {
		var m poly.Monomial
		for range r.IntN(degree + 1) {
			m = m.Mul(poly.Power(poly.Var(r.IntN(dim)), 1))
		}
		f = f.Add(poly.Term(poly.Frac(r.Int64N(9)-2, 1+r.Int64N(3)), m))
	}
	return f
}

// iterated integrates one variable at a time, between each pair of its bounds.
// It shares no code with the package.
func (p problem) iterated(f poly.Poly) poly.Rat {
	var slacks []poly.Poly
	for x, r := range p.box {
		v := poly.Variable(poly.Var(x))
		slacks = append(slacks, v.Sub(poly.Const(poly.FromBig(r.Lo))), poly.Const(poly.FromBig(r.Hi)).Sub(v))
	}
	for _, r := range p.rows {
		slack := poly.Const(poly.FromBig(r.B))
		for x, a := range r.A {
			slack = slack.Sub(poly.Variable(poly.Var(x)).Scale(poly.FromBigInt(a)))
		}
		if !slack.IsZero() {
			slacks = append(slacks, slack)
		}
	}
	return iterate(slacks, f, poly.Var(len(p.box)-1))
}

// iterate integrates f over the variables up to x, where all slacks are positive.
func iterate(slacks []poly.Poly, f poly.Poly, x poly.Var) poly.Rat {
	var lower, upper, others []poly.Poly
	for _, s := range slacks {
		if c, ok := s.Constant(); ok {
			if c.Sign() <= 0 {
				return poly.Rat{}
			}
			continue
		}
		parts := s.Coefficients(x)
		if len(parts) == 1 {
			others = append(others, s)
			continue
		}
		a := parts[1].ConstantTerm()
		bounds, b := &upper, parts[0].Scale(a.Inv().Neg())
		if a.Sign() > 0 {
			bounds = &lower
		}
		if !slices.ContainsFunc(*bounds, b.Equal) {
			*bounds = append(*bounds, b)
		}
	}
	if x < 0 {
		return f.ConstantTerm()
	}
	if x == 0 {
		byValue := func(p, q poly.Poly) int { return p.ConstantTerm().Cmp(q.ConstantTerm()) }
		lower, upper = []poly.Poly{slices.MaxFunc(lower, byValue)}, []poly.Poly{slices.MinFunc(upper, byValue)}
	}
	var sum poly.Rat
	antiderivative := f.Antiderivative(x)
	for i, l := range lower {
		for j, u := range upper {
			rest := append(slices.Clone(others), u.Sub(l))
			for _, other := range slices.Delete(slices.Clone(lower), i, i+1) {
				rest = append(rest, l.Sub(other))
			}
			for _, other := range slices.Delete(slices.Clone(upper), j, j+1) {
				rest = append(rest, other.Sub(u))
			}
			sum = sum.Add(iterate(rest, antiderivative.Substitute(x, u).Sub(antiderivative.Substitute(x, l)), x-1))
		}
	}
	return sum
}
