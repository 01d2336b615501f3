package format

import (
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/write"
)

// Function returns what the targets "python" and "go" spell out: the density of
// the reals as one term, with the Booleans summed out, and the reals in order of
// declaration, with their ranges narrowed to a box around the support.
//
// The density is a product in which a factor of 0 overrides any that is
// undefined. If the Booleans are too entangled to be summed out, the error is of
// kind [algebra.ErrLimit].
func Function(p *algebra.Problem) (density algebra.Term, reals []algebra.Variable, err error) {
	if err := p.Err(); err != nil {
		return density, nil, err
	}
	return write.Function(p)
}
