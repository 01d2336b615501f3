package circuit

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/monomial"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// A monomialFold is the fold for circuits whose atoms each compare two monomials.
// Its values hold logarithms and fractional powers, so it can integrate out every
// real at its home, where the plain fold would keep non-linear cells to the end.
type monomialFold struct {
	*fold
	space  *monomial.Space
	closes map[compile.Position][]poly.Var
	values map[stop]monomial.Function
}

type stop struct {
	node compile.Node
	at   compile.Position
}

// The monomial fold pays where many reals hang together but few are open at once.
// Elsewhere the ledger does better, since it takes cells apart and works in parallel.
const minChained, maxOpen = 8, 3

// newMonomialFold returns nil if the circuit is not of its kind, or it would not pay.
func (f *fold) newMonomialFold() *monomialFold {
	if f.mode != signed || len(f.values) > 0 || slices.ContainsFunc(f.stations, func(s station) bool { return s.open > maxOpen }) {
		return nil
	}
	var all piecewise.Cell
	var groups [][]poly.Var
	for _, v := range f.vars {
		groups = append(groups, f.leaves[v].reals)
		for _, t := range f.leaves[v].positive.Terms {
			all = append(all, t.Cell...)
		}
	}
	if !slices.ContainsFunc(all.Components(groups), func(part piecewise.Component) bool {
		return len(part.Reals) >= minChained && !part.Cell.IsLinear()
	}) {
		return nil
	}
	// Only the kernel for whole cells can cut a long product into short ones.
	for _, con := range all {
		if !f.isPlain(con.Form) || slices.ContainsFunc(con.Negative(), func(p poly.Poly) bool { return !monomial.IsAtom(p) }) || len(con.Form.Reals) >= minChained {
			return nil
		}
	}
	m := &monomialFold{fold: f, closes: map[compile.Position][]poly.Var{}, values: map[stop]monomial.Function{}}
	box := map[poly.Var]region.Range{}
	for x, home := range f.home {
		if home != compile.NoPosition {
			box[poly.Var(x)], m.closes[home] = f.space.Box[x].Range(), append(m.closes[home], poly.Var(x))
		}
	}
	m.space = monomial.NewSpace(box)
	return m
}

// average returns the average over the box of the count of n.
func (m *monomialFold) average(ctx context.Context, n compile.Node) (*ledger.Number, error) {
	value, err := m.value(ctx, n, m.vtree.Root())
	if err != nil {
		return nil, err
	}
	number, err := m.space.Number(ctx, value)
	return ledger.Constant(number), err
}

func (m *monomialFold) value(ctx context.Context, n compile.Node, p compile.Position) (monomial.Function, error) {
	value, known := m.values[stop{n, p}]
	if known || n == compile.False {
		return value, nil
	}
	var terms []monomial.Function
	left, right, inner := m.vtree.Children(p)
	if inner {
		for prime, sub := range m.elements(n, p) {
			product, err := m.product(ctx, stop{prime, left}, stop{sub, right})
			if err != nil {
				return value, err
			}
			terms = append(terms, product)
		}
	} else {
		for _, t := range m.atLeaf(n, p).Terms {
			var negative []poly.Poly
			for _, con := range t.Cell {
				negative = append(negative, con.Negative()...)
			}
			term, err := m.space.Term(ctx, negative, t.Poly)
			if err != nil {
				return value, err
			}
			terms = append(terms, term)
		}
	}
	value = m.space.Add(terms...)
	for _, x := range m.closes[p] {
		integral, err := m.space.Integrate(ctx, value, x)
		if err != nil {
			return value, err
		}
		value = m.space.Scale(integral, m.fold.space.Measure(x).Inv())
	}
	m.record(func(s *Stats) { s.Folded++ })
	m.values[stop{n, p}] = value
	return value, nil
}

func (m *monomialFold) product(ctx context.Context, prime, sub stop) (monomial.Function, error) {
	f, err := m.value(ctx, prime.node, prime.at)
	if err != nil {
		return f, err
	}
	g, err := m.value(ctx, sub.node, sub.at)
	if err != nil {
		return g, err
	}
	return m.space.Mul(ctx, f, g)
}
