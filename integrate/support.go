package integrate

import (
	"context"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/circuit"
)

// CompileSupport returns the SDD of the support of a problem without reals, on a
// vtree drawn from its structure. The manager is the caller's. Its vtree has
// every variable of the problem, under the same index.
//
// Hidden variables are quantified away and then made true, so the SDD has as
// many models as the projection. For a problem with reals, compile the skeleton
// that package abstraction makes of it.
func CompileSupport(ctx context.Context, problem *algebra.Problem) (*compile.Manager, compile.Node, error) {
	if problem == nil || problem.Builder == nil {
		return nil, compile.False, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "the problem has no Builder; make it with algebra.NewProblem")
	}
	for _, v := range problem.Variables() {
		if v.Real {
			return nil, compile.False, algebra.Errorf(algebra.ErrInput, v.Pos, "an SDD holds only Booleans, and %s is a real", algebra.Quote(v.Name))
		}
	}
	engine, err := circuit.New(ctx, problem, circuit.Options{Jobs: 1})
	if err != nil {
		return nil, compile.False, public(err, algebra.Pos{})
	}
	return engine.Support(ctx)
}
