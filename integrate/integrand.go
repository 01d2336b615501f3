package integrate

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/numeric"
)

// An Integrand is a problem as a numeric integrator sees it, with the right answer.
type Integrand struct {
	// Names lists the reals in order of declaration, which is that of the coordinates.
	Names []string
	// Box has the lower and upper end of each coordinate. It holds the support,
	// but need not be the least box that does; an end may be infinite.
	Box [][2]float64
	// Density is the weight at a point, summed over the Booleans, in floating
	// point. It is 0 outside the support and where it is undefined. It is safe
	// for concurrent use, and panics if x has too few coordinates.
	Density func(x []float64) float64
	// Integral is that of Density over Box: exact, or with proven bounds.
	Integral Value
}

// Integrand returns the model's problem as a test for a numeric integrator. It
// fails as [Model.Total] does; if the model's method is [Numeric], which proves
// nothing; and with [algebra.ErrLimit] if the Booleans are too entangled to be
// summed out in a formula, or a constant does not fit a float64.
func (m *Model) Integrand(ctx context.Context) (Integrand, error) {
	if m.options.Method == Numeric {
		return Integrand{}, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "an integrand needs a proven integral, which the method numeric does not give")
	}
	density, box, err := m.function(&m.problem)
	var program *numeric.Program
	if err == nil {
		program, err = numeric.Compile(density, m.reals())
	}
	if refusal, ok := errors.AsType[numeric.Refusal](err); ok {
		err = algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "%v", refusal)
	}
	if err != nil {
		return Integrand{}, err
	}

	in := Integrand{Box: box}
	for _, x := range m.reals() {
		in.Names = append(in.Names, m.problem.Variable(x).Name)
	}
	registers := sync.Pool{New: func() any { return new(program.Registers()) }}
	in.Density = func(x []float64) float64 {
		r := registers.Get().(*[]float64)
		defer registers.Put(r)
		if value := program.Eval(x, *r); !math.IsNaN(value) && !math.IsInf(value, 0) {
			return value
		}
		return 0
	}
	if in.Integral, err = m.Total(ctx); err != nil {
		return Integrand{}, err
	}
	return in, nil
}
