package abstraction

import (
	"context"
	"errors"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// firstSymbol is past any number of variables that fits in memory.
const firstSymbol poly.Var = 1 << 28

type symbol struct {
	term  algebra.Term
	reals []poly.Var
}

func isSymbol(v poly.Var) bool { return v >= firstSymbol }

// Symbol returns the polynomial variable that stands for s, a term without cases.
func (t *Table) Symbol(s algebra.Term) poly.Var {
	v, ok := t.symbolOf[s]
	if !ok {
		v = firstSymbol + poly.Var(len(t.symbols))
		t.symbolOf[s], t.symbols = v, append(t.symbols, symbol{s, s.Vars()})
	}
	return v
}

// opaque returns a symbol for s, or its value if that is rational.
func (t *Table) opaque(s algebra.Term) poly.Poly {
	if s.IsConstant() {
		// The work is bounded by the limits of package closed.
		if c, err := t.Constant(context.Background(), s); err == nil {
			if r, ok := c.Rat(); ok {
				return poly.Const(r)
			}
		}
	}
	return poly.Variable(t.Symbol(s))
}

// Reals returns, in ascending order, the reals that p depends on, be it
// directly or through its symbols.
func (t *Table) Reals(p poly.Poly) []poly.Var {
	vars := p.Vars()
	first, _ := slices.BinarySearch(vars, firstSymbol)
	if first == len(vars) {
		return vars
	}
	reals := slices.Clone(vars[:first])
	for _, v := range vars[first:] {
		reals = append(reals, t.symbols[v-firstSymbol].reals...)
	}
	slices.Sort(reals)
	return slices.Compact(reals)
}

// Term returns p as a term of the source, with its symbols written out.
func (t *Table) Term(p poly.Poly) algebra.Term {
	src := t.source
	var sum []algebra.Term
	for m, c := range p.Terms() {
		product := []algebra.Term{src.Number(c)}
		for v, k := range m.Powers() {
			var base algebra.Term
			if isSymbol(v) {
				base = t.symbols[v-firstSymbol].term
			} else {
				base.Expr = src.Var(v)
			}
			product = append(product, src.Pow(base, poly.Int(int64(k))))
		}
		sum = append(sum, src.Mul(product...))
	}
	return src.Add(sum...)
}

// Polynomial multiplies out s, a term without cases. If s is not a polynomial in
// the reals, with constant coefficients, the result is one symbol and ok is
// false. A term that is defined nowhere gives 0.
func (t *Table) Polynomial(ctx context.Context, s algebra.Term) (p poly.Poly, ok bool, err error) {
	num, den, err := t.expander.Expand(ctx, s)
	if isUndefined(err) {
		return poly.Poly{}, true, nil
	} else if err != nil {
		return p, false, err
	}
	varies := func(v poly.Var) bool { return isSymbol(v) && len(t.symbols[v-firstSymbol].reals) > 0 }
	if !num.IsZero() && (len(t.Reals(den)) > 0 || slices.ContainsFunc(num.Vars(), varies)) {
		return poly.Variable(t.Symbol(s)), false, nil
	}
	if _, whole := den.Constant(); !whole && !num.IsZero() {
		num = num.Mul(t.opaque(t.source.Div(t.source.Int(1), t.Term(den))))
	}
	for _, v := range num.Vars() {
		if isSymbol(v) {
			if _, err := t.Constant(ctx, t.symbols[v-firstSymbol].term); isUndefined(err) {
				return poly.Poly{}, true, nil
			}
		}
	}
	return num, true, nil
}

func (t *Table) constantSign(ctx context.Context, p poly.Poly) (int, error) {
	if r, ok := p.Constant(); ok {
		return r.Sign(), nil
	}
	c, err := t.Constant(ctx, t.Term(p))
	if err != nil {
		return 0, err
	}
	sign, err := c.Sign(ctx)
	return sign, constantError(err)
}

func constantError(err error) error {
	switch {
	case errors.Is(err, closed.ErrUndefined):
		return algebra.Errorf(errUndefined, algebra.Pos{}, "a constant is undefined")
	case errors.Is(err, closed.ErrUndecided), errors.Is(err, closed.ErrTooLarge):
		return algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "%v", err)
	}
	return err
}
