package monomial

import (
	"context"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// Partial integrates all but some kept variables out of an integral that is known
// to converge absolutely. The results are over the kept variables, and their sum
// is the same function of those almost everywhere. It fails as [Integrate] does.
func Partial(ctx context.Context, in region.Integral, kept []algebra.Var) (reduced []region.Integral, err error) {
	s := spaceOf(in)
	defer s.enter(ctx)(&err)
	isKept := func(b *bucket) bool { return slices.Contains(kept, s.axes[b.real].variable) }
	keptLast := func(buckets []*bucket) *bucket {
		if others := slices.DeleteFunc(slices.Clone(buckets), isKept); len(others) > 0 {
			return cheapest(others)
		}
		return buckets[0]
	}
	var open []*factor
	constants := s.sweep(s.problem(in), keptLast, func(b *bucket) *factor {
		if isKept(b) {
			open = append(open, b.factors...)
			return s.factor(s.whole(s.rational(poly.Int(1))))
		}
		return s.factor(s.eliminate(s.mulAll(b.factors), b.real, false))
	})
	for _, p := range s.mulAll(append(open, constants...)).pieces {
		for orthant := range 1 << len(kept) {
			w := writer{s, in.Builder, map[symbol]int{}}
			for i, x := range kept {
				w.signs[s.symbols[x]] = 1 - 2*(orthant>>i&1)
			}
			if integral, ok := w.piece(p, kept); ok {
				reduced = append(reduced, integral)
			}
		}
	}
	return reduced, nil
}

// A writer turns functions back into terms, where each real has one sign.
type writer struct {
	*Space
	b     *algebra.Builder
	signs map[symbol]int
}

// piece returns p, or false if the signs rule it out.
func (w writer) piece(p piece, vars []algebra.Var) (in region.Integral, ok bool) {
	if slices.ContainsFunc(p.cell.signs.rows, func(row parity) bool { return w.sign(row) < 0 }) {
		return in, false
	}
	b := w.b
	in = region.Integral{Builder: b, Vars: vars}
	for _, x := range vars {
		a := w.axes[w.symbols[x]]
		if a.cut(new(big.Rat), w.signs[w.symbols[x]]); a.isEmpty() {
			return in, false
		}
		in.Ranges = append(in.Ranges, a.Range)
	}
	for _, c := range p.cell.constraints {
		in.Negative = append(in.Negative, b.Sub(w.exp(c.form), b.Int(1)))
	}
	var sum []algebra.Term
	for _, t := range p.integrand {
		for m, c := range t.logs.Terms() {
			w.spend(8)
			product := []algebra.Term{b.Number(c), b.Int(int64(w.sign(t.signs))), w.exp(t.form)}
			for u, k := range m.Powers() {
				product = append(product, b.Pow(b.Log(w.magnitude(u)), poly.Int(int64(k))))
			}
			sum = append(sum, b.Mul(product...))
		}
	}
	in.Weight = b.Add(sum...)
	return in, true
}

func (w writer) sign(p parity) int {
	sign := 1
	for _, u := range p {
		if u == minus || w.signs[u] < 0 {
			sign = -sign
		}
	}
	return sign
}

// magnitude returns the positive term whose logarithm u is.
func (w writer) magnitude(u symbol) algebra.Term {
	if !w.isReal(u) {
		return must(region.Constant(w.b, w.constantAt(u).value))
	}
	return w.b.Mul(w.b.Int(int64(w.signs[u])), algebra.Term{Expr: w.b.Var(w.axes[u].variable)})
}

// exp returns e to the power of a form.
func (w writer) exp(form poly.Poly) algebra.Term {
	var powers []algebra.Term
	for u, k := range coefficients(form) {
		powers = append(powers, w.b.Pow(w.magnitude(u), k))
	}
	return w.b.Mul(powers...)
}
