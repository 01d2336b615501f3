package circuit

import (
	"context"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
)

// Support returns a new SDD of the support of a problem without reals. Its
// variables are the problem's, under their own indices.
func (e *Engine) Support(ctx context.Context) (*compile.Manager, compile.Node, error) {
	if err := e.lock.Acquire(ctx); err != nil {
		return nil, compile.False, err
	}
	defer e.lock.Release()
	enc := e.newEncoding(signed)
	for x := range e.variables {
		enc.boolean(algebra.Var(x))
	}
	if err := enc.fill(ctx, e.table.Logic().True(), nil); err != nil {
		return nil, compile.False, err
	}
	c := &circuit{encoding: enc, vars: enc.used()}
	if err := c.race(ctx); err != nil {
		return nil, compile.False, err
	}
	c.manager.SetLimit(0)
	return c.manager, c.root, nil
}
