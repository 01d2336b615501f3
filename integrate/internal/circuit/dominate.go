package circuit

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/poly"
)

// isSingular reports whether t has a real of infinite range, or is not proven bounded.
func (e *Engine) isSingular(t algebra.Term) bool {
	reals := e.realsIn(t)
	return slices.ContainsFunc(reals, func(x poly.Var) bool { return !e.space.Box[x].Finite() }) || !values(t, reals, e.space.Box).Finite()
}

func (e *Engine) realsIn(t algebra.Term) []poly.Var {
	return slices.DeleteFunc(t.Vars(), func(x poly.Var) bool { return !e.variables[x].Real })
}

// minTame is the number of other reals at which it pays to set the singular ones apart.
const minTame = 6

// dominated returns the reals of the singular weights, if the product of those
// weights converges absolutely on the whole box. It is nil otherwise.
//
// The bounded mode is then sound, as long as those reals are not eliminated past a
// neighbour: each of its terms is a bounded function times a piece of that product.
// So one pole or one exponential tail does not cost a long chain its structure.
func (e *Engine) dominated(ctx context.Context, weights []algebra.Factor) ([]poly.Var, error) {
	singular := slices.DeleteFunc(slices.Clone(weights), func(w algebra.Factor) bool { return !e.isSingular(w.Term) })
	reals := []poly.Var{}
	for _, w := range singular {
		reals = append(reals, e.realsIn(w.Term)...)
	}
	slices.Sort(reals)
	if reals = slices.Compact(reals); e.reals-len(reals) < minTame {
		return nil, nil
	}
	for x, v := range e.variables {
		if _, weighed := slices.BinarySearch(reals, poly.Var(x)); v.Real && !weighed && !e.space.Box[x].Finite() {
			return nil, nil
		}
	}
	enc := e.newEncoding(improper)
	enc.bare = true
	err := enc.fill(ctx, e.table.Logic().True(), singular)
	var n *ledger.Number
	c := &circuit{encoding: enc, vars: enc.used()}
	if err == nil {
		err = c.race(ctx)
	}
	if err == nil {
		n, err = c.total(ctx)
	}
	if err == nil {
		_, err = e.Ledger.Evaluate(ctx, n, ledger.IfFree, 1)
	}
	if err != nil || ctx.Err() != nil {
		return nil, context.Cause(ctx) // any other failure is just no proof
	}
	return reals, nil
}
