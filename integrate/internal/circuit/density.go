package circuit

import (
	"context"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
)

// Shares returns the density of some reals, in ascending order, on the support
// where f holds. It is not normalised: its integral is the WMI of f.
//
// The SDD is a fresh one, on a vtree that leads up to those reals. On the
// model's own they would have to be carried past all the others.
func (e *Engine) Shares(ctx context.Context, f algebra.Formula, kept []poly.Var) ([]ledger.Share, error) {
	if err := e.lock.Acquire(ctx); err != nil {
		return nil, err
	}
	defer e.lock.Release()
	condition, err := e.admit(ctx, f, e.source.Int(1), algebra.Pos{})
	if err != nil || e.space == nil {
		return nil, err
	}
	enc, err := e.encode(ctx, signed, condition, e.weights)
	if err != nil {
		return nil, err
	}
	for _, x := range kept {
		enc.keptReals = append(enc.keptReals, int(x))
	}
	c := &circuit{encoding: enc, vars: enc.used()}
	if err := c.race(ctx); err != nil {
		return nil, err
	}
	defer c.timed("folding", &c.stats.Folding)()
	value, err := c.newFold().keeping(kept).atRoot(ctx, c.root)
	if err != nil {
		return nil, err
	}
	return e.Ledger.Shares(ctx, ledger.Integrand{Function: value, Number: c.number, Improper: c.mode >= improper}, kept, e.volume())
}

// keeping changes a new fold so that some reals are never closed.
func (f *fold) keeping(kept []poly.Var) *fold {
	for _, x := range kept {
		for p := f.home[x]; p != compile.NoPosition; p = f.vtree.Parent(p) {
			f.stations[p].open++
		}
		f.home[x] = compile.NoPosition
	}
	f.extra = piecewise.One()
	return f
}
