package piecewise

import (
	"context"
	"maps"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A Term is Poly on Cell, and 0 elsewhere.
type Term struct {
	Cell Cell
	Poly poly.Poly
}

// A Function is a sum of terms with distinct cells and polynomials other than 0.
// The zero value is 0.
type Function struct {
	Terms []Term
	swept bool // the cells are disjoint intervals of one real, in ascending order
}

var one = poly.Const(poly.Int(1))

// On returns the function that is p on a cell.
func On(c Cell, p poly.Poly) Function {
	if p.IsZero() {
		return Function{}
	}
	return Function{Terms: []Term{{c, p}}}
}

// One returns the constant 1.
func One() Function { return On(nil, one) }

// IsZero reports whether f has no terms.
func (f Function) IsZero() bool { return len(f.Terms) == 0 }

// Uniform returns f as one polynomial, if it is written as one.
func (f Function) Uniform() (poly.Poly, bool) {
	if len(f.Terms) == 1 && len(f.Terms[0].Cell) == 0 {
		return f.Terms[0].Poly, true
	}
	return poly.Poly{}, f.IsZero()
}

// IsOne reports whether f is written as the constant 1.
func (f Function) IsOne() bool {
	p, ok := f.Uniform()
	return ok && p.Equal(one)
}

// Sum returns the sum of fs.
func (s *Space) Sum(ctx context.Context, fs ...Function) (Function, error) {
	return s.Dot(ctx, fs, slices.Repeat([]Function{One()}, len(fs)))
}

// Mul returns f * g.
func (s *Space) Mul(ctx context.Context, f, g Function) (Function, error) {
	return s.Dot(ctx, []Function{f}, []Function{g})
}

// Few terms are left as they are: 1 - [a < x < b] is shorter than its three
// intervals, and a linear program costs more than it saves.
const fewTerms = 4

// Dot returns the sum of the products fs[i] * gs[i].
func (s *Space) Dot(ctx context.Context, fs, gs []Function) (Function, error) {
	if len(fs) == 1 && fs[0].IsOne() {
		return gs[0], nil
	} else if len(fs) == 1 && gs[0].IsOne() {
		return fs[0], nil
	}
	pairs := 0
	for i := range fs {
		pairs += len(fs[i].Terms) * len(gs[i].Terms)
	}
	if pairs > 2*fewTerms {
		if form, ok := commonAxis(fs, gs); ok {
			return s.sweep(ctx, form, fs, gs)
		}
	}
	var sum accumulator
	for i, f := range fs {
		for _, t := range f.Terms {
			if ctx.Err() != nil {
				return Function{}, context.Cause(ctx)
			}
			for _, u := range gs[i].Terms {
				if cell, ok := s.Meet(t.Cell, u.Cell); ok {
					sum.add(cell, t.Poly, u.Poly, pairs > fewTerms && len(t.Cell) > 0 && len(u.Cell) > 0)
				}
			}
		}
	}
	return s.total(ctx, &sum)
}

// An accumulator gathers products of polynomials by cell.
type accumulator struct {
	index map[string]int
	key   []byte
	sums  []cellSum
	size  int // products of monomials, in all
}

type cellSum struct {
	cell    Cell
	ps, qs  []poly.Poly
	suspect bool // the cell is worth a test for emptiness
}

func (a *accumulator) add(cell Cell, p, q poly.Poly, suspect bool) {
	if a.index == nil {
		a.index = map[string]int{}
	}
	a.key = cell.AppendKey(a.key[:0])
	i, ok := a.index[string(a.key)]
	if !ok {
		i, a.sums = len(a.sums), append(a.sums, cellSum{cell: cell, suspect: suspect})
		a.index[string(a.key)] = i
	}
	sum := &a.sums[i]
	sum.ps, sum.qs, sum.suspect = append(sum.ps, p), append(sum.qs, q), sum.suspect && suspect
	a.size += p.Len()*q.Len() + len(cell)
}

func (s *Space) total(ctx context.Context, a *accumulator) (Function, error) {
	terms := make([]Term, len(a.sums))
	err := s.each(ctx, len(terms), a.size, func(i int) error {
		sum := a.sums[i]
		if p := dot(sum.ps, sum.qs); !p.IsZero() && (!sum.suspect || s.MayBeOpen(sum.cell)) {
			terms[i] = Term{sum.cell, p}
		}
		return nil
	})
	return Function{Terms: slices.DeleteFunc(terms, func(t Term) bool { return t.Poly.IsZero() })}, err
}

func dot(ps, qs []poly.Poly) poly.Poly {
	if !slices.ContainsFunc(qs, func(q poly.Poly) bool { return !q.Equal(one) }) {
		if len(ps) == 1 {
			return ps[0]
		}
		return poly.Sum(ps...)
	}
	return poly.Dot(ps, qs)
}

// minShared is about the number of monomial products that pays for waking a goroutine.
const minShared = 400

// each runs n tasks of a total size, on the crew if that pays.
func (s *Space) each(ctx context.Context, n, size int, task func(int) error) error {
	crew := s.Crew
	if size < minShared {
		crew = nil
	}
	return crew.Each(ctx, n, task)
}

// Reals returns, in ascending order, the variables below n that the cells or
// polynomials of f mention.
func (f Function) Reals(n int) []poly.Var {
	seen := map[poly.Var]bool{}
	for _, t := range f.Terms {
		for _, con := range t.Cell {
			for _, x := range con.Form.Reals {
				seen[x] = true
			}
		}
		for _, x := range t.Poly.Vars() {
			seen[x] = true
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(seen)), func(x poly.Var) bool { return int(x) >= n })
}
