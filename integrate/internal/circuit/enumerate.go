package circuit

import (
	"context"
	"errors"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// models visits the models of n one by one, each as its cell and weight. Models
// that differ only in variables that n skips come as one, and those whose
// predicates contradict each other are passed over.
func (c *circuit) models(ctx context.Context, n compile.Node, visit func(piecewise.Function) error) error {
	cells := []piecewise.Cell{nil} // of each prefix
	keep := func(prefix []compile.Literal) bool {
		last := prefix[len(prefix)-1]
		value := c.leaves[last.Var].value(last.Positive)
		if value.IsZero() {
			return false
		}
		var own piecewise.Cell
		if len(value.Terms) == 1 {
			own = value.Terms[0].Cell
		}
		cell, ok := c.space.Meet(cells[len(prefix)-1], own)
		cells = append(cells[:len(prefix)], cell)
		return ok && (len(own) == 0 || c.space.MayBeOpen(cell))
	}
	values := make([]piecewise.Function, len(c.leaves))
	for cube, err := range c.manager.Cubes(ctx, n, keep) {
		for _, v := range c.vars {
			values[v] = c.leaves[v].both
		}
		for _, l := range cube {
			values[l.Var] = c.leaves[l.Var].value(l.Positive)
		}
		model := piecewise.One()
		for i := 0; i < len(c.vars) && err == nil; i++ {
			model, err = c.space.Mul(ctx, model, values[c.vars[i]])
		}
		if err == nil && !model.IsZero() {
			c.record(func(s *Stats) { s.Models++ })
			err = visit(model)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// enumerate is count by the plain pipeline: one integral for each model.
func (c *circuit) enumerate(ctx context.Context, n compile.Node, extra piecewise.Function) (*ledger.Number, error) {
	var integrals []*ledger.Number
	err := c.models(ctx, n, func(model piecewise.Function) error {
		model, err := c.space.Mul(ctx, model, extra)
		if err != nil {
			return err
		}
		integral, err := c.enter(ctx, model)
		integrals = append(integrals, integral)
		c.progress("listing models", len(integrals), 0)
		return err
	})
	if err != nil {
		return nil, err
	}
	return ledger.Sum(integrals...), nil
}

// ErrTooManyModels says that [Engine.Cells] passed its cap.
var ErrTooManyModels = errors.New("too many models to list")

// Cells returns one integral over all the reals for each model of the support
// and f. Their weights are the problem's times t, not multiplied out, and their
// sum is the WMI. It gives up past a number of models.
func (e *Engine) Cells(ctx context.Context, f algebra.Formula, t algebra.Term, pos algebra.Pos, most int) ([]region.Integral, error) {
	if err := e.lock.Acquire(ctx); err != nil {
		return nil, err
	}
	defer e.lock.Release()
	condition, err := e.admit(ctx, f, t, pos)
	if err != nil || e.space == nil {
		return nil, err
	}
	c, err := e.buildIn(ctx, verbatim, condition, e.weightsTimes(t, pos))
	if err != nil {
		return nil, err
	}
	var reals []poly.Var
	for x, v := range e.variables {
		if v.Real {
			reals = append(reals, poly.Var(x))
		}
	}
	var cells []region.Integral
	err = c.models(ctx, c.root, func(model piecewise.Function) error {
		for _, term := range model.Terms {
			if len(cells) == most {
				return ErrTooManyModels
			} else if e.space.MayBeOpen(term.Cell) {
				cells = append(cells, *e.Ledger.Region(piecewise.Component{Reals: reals, Cell: term.Cell}, term.Poly))
			}
		}
		return nil
	})
	return cells, err
}
