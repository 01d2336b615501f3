package ledger

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/work"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// A Ledger holds the integrals over the cells of one space. Set its exported
// fields before use; it is then safe for concurrent use.
type Ledger struct {
	Space *piecewise.Space
	// Term writes out a polynomial over the space's reals and symbols.
	Term func(poly.Poly) algebra.Term
	// Plain makes iterated integration the only method for linear cells.
	Plain bool
	// Progress, if not nil, hears how many integrals of a batch are done.
	Progress func(done, total int)

	// Signed says that the terms of an improper integrand may cancel after all.
	// One that diverges then proves nothing.
	Signed atomic.Bool

	// Integrals counts those entered, and Hits those found to be there already.
	Integrals, Hits atomic.Int64

	mu    sync.Mutex
	cache map[string]*Number
}

// maxCached bounds the cache. Forgetting an integral only means doing it again.
const maxCached = 1 << 20

// An Integrand is a function to be averaged over every real that it mentions.
type Integrand struct {
	piecewise.Function
	// Number returns what a polynomial variable stands for, or nil if that is not a number.
	Number func(poly.Var) *Number
	// Improper keeps each monomial of each term apart, so that divergent parts
	// cannot cancel. The cells must then be disjoint where it matters, and each
	// real of infinite range must be mentioned.
	Improper bool
}

// Enter returns the average of f over the box.
func (l *Ledger) Enter(ctx context.Context, f Integrand) (*Number, error) {
	products := make([][]product, len(f.Terms))
	crew := l.Space.Crew
	if len(f.Terms) < 16 {
		crew = nil
	}
	err := crew.Each(ctx, len(f.Terms), func(i int) error {
		t := f.Terms[i]
		if !f.Improper {
			products[i] = l.split(t.Cell, t.Poly, f.Number)
			return nil
		}
		for m, c := range t.Poly.Terms() {
			products[i] = append(products[i], l.split(t.Cell, poly.Term(c, m), f.Number)...)
		}
		return nil
	})
	var sum Number
	var constants []poly.Rat
	for _, p := range slices.Concat(products...) {
		if len(p.factors) == 0 {
			constants = append(constants, p.coef)
		} else {
			sum.products = append(sum.products, p)
		}
	}
	sum.constant = closed.FromRat(poly.SumRats(constants))
	return &sum, err
}

// split writes the average of p over a cell as a sum of products of integrals,
// each over reals that are independent of the others.
func (l *Ledger) split(cell piecewise.Cell, p poly.Poly, number func(poly.Var) *Number) []product {
	var groups [][]poly.Var
	anchor := map[poly.Var]poly.Var{} // a real of each variable that is not a number
	for _, v := range p.Vars() {
		if number(v) == nil {
			reals := l.Space.Reals(poly.Variable(v))
			groups, anchor[v] = append(groups, reals), reals[0]
		}
	}
	var parts []piecewise.Component
	coef := poly.Int(1)
	for _, part := range cell.Components(groups) {
		if l.isInterval(part, anchor) {
			p = l.Space.Average(p, part.Cell, part.Reals[0])
		} else {
			parts = append(parts, part)
			for _, x := range part.Reals {
				coef = coef.Quo(l.Space.Measure(x))
			}
		}
	}

	var products []product
	var expand func(p poly.Poly, parts []piecewise.Component, factors []*Number)
	expand = func(p poly.Poly, parts []piecewise.Component, factors []*Number) {
		if len(parts) == 0 {
			for m, c := range p.Terms() {
				all := slices.Clip(factors)
				for v, k := range m.Powers() {
					all = append(all, slices.Repeat([]*Number{number(v)}, k)...)
				}
				products = append(products, product{coef.Mul(c), all})
			}
			return
		}
		inside, outside := separate(p, func(v poly.Var) bool {
			x, ok := anchor[v]
			return ok && slices.Contains(parts[0].Reals, x)
		})
		for i := range inside {
			expand(outside[i], parts[1:], append(slices.Clip(factors), l.integral(parts[0], inside[i])))
		}
	}
	expand(p, parts, nil)
	return products
}

// isInterval reports whether a part is a finite interval, with a polynomial over it.
func (l *Ledger) isInterval(part piecewise.Component, anchor map[poly.Var]poly.Var) bool {
	x := part.Reals[0]
	for v, y := range anchor {
		if y == x && v != x {
			return false
		}
	}
	return len(part.Reals) == 1 && part.Cell.IsLinear() && l.Space.Box[x].Finite()
}

// separate writes p as a short sum of products inside[i] * outside[i], where the
// first is primitive and has only chosen variables, and the second has none.
func separate(p poly.Poly, chosen func(poly.Var) bool) (inside, outside []poly.Poly) {
	monomials, coefs := p.Split(func(v poly.Var) bool { return !chosen(v) })
	index := map[string]int{}
	var terms [][]poly.Poly
	for i, coef := range coefs {
		scale, primitive := coef.Primitive()
		key := string(primitive.AppendKey(nil))
		j, ok := index[key]
		if !ok {
			j, inside, terms = len(inside), append(inside, primitive), append(terms, nil)
			index[key] = j
		}
		terms[j] = append(terms[j], poly.Term(scale, monomials[i]))
	}
	for _, ts := range terms {
		outside = append(outside, poly.Sum(ts...))
	}
	return inside, outside
}

// integral returns the one Number for the integral of p over a part.
func (l *Ledger) integral(part piecewise.Component, p poly.Poly) *Number {
	key := string(p.AppendKey(part.Cell.AppendKey(nil)))
	l.mu.Lock()
	defer l.mu.Unlock()
	if n, ok := l.cache[key]; ok {
		l.Hits.Add(1)
		return n
	}
	if l.cache == nil || len(l.cache) >= maxCached {
		l.cache = map[string]*Number{}
	}
	in := &integral{Component: part, weight: p, lock: work.NewLock()}
	if !l.isPolyhedral(part, p) {
		in.general = l.Region(part, p)
	}
	l.Integrals.Add(1)
	l.cache[key] = &Number{integral: in}
	return l.cache[key]
}

func (l *Ledger) isPolyhedral(part piecewise.Component, p poly.Poly) bool {
	return part.Cell.IsLinear() &&
		!slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return !l.Space.IsReal(v) }) &&
		!slices.ContainsFunc(part.Reals, func(x poly.Var) bool { return !l.Space.Box[x].Finite() })
}

// Region returns the integral of p over a part in the form that the non-linear kernels take.
func (l *Ledger) Region(part piecewise.Component, p poly.Poly) *region.Integral {
	in := &region.Integral{Vars: part.Reals, Weight: l.Term(p)}
	in.Builder = in.Weight.Builder()
	for _, x := range part.Reals {
		in.Ranges = append(in.Ranges, l.Space.RangeIn(part.Cell, x).Range())
	}
	for _, con := range part.Cell {
		if _, isAxis := con.Form.Axis(); !isAxis {
			for _, p := range con.Negative() {
				in.Negative = append(in.Negative, l.Term(p))
			}
		}
	}
	return in
}
