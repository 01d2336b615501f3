// Package region describes the integral over one cell, which is what the
// non-linear kernels are given, and the ways in which they fail.
package region

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
)

// A Range is an interval. A nil end is infinite.
type Range struct{ Lo, Hi *big.Rat }

// An Integral is that of Weight over the points of a box where each term of
// Negative is below 0. That set may be empty, disconnected or unbounded, and
// the weight may have poles. Convergence means absolute convergence.
//
// The terms hold no if, abs, min or max. So that each is defined almost
// everywhere, log(t) stands for log|t|, and a fractional power t^r for |t|^r.
type Integral struct {
	Builder  *algebra.Builder
	Vars     []algebra.Var // the reals to integrate over
	Ranges   []Range       // one for each
	Negative []algebra.Term
	Weight   algebra.Term
}

// ErrUnsupported says that an integral is not of a kernel's kind, or that the
// kernel knows no closed form for it.
var ErrUnsupported = errors.New("no closed form is known")

// A DivergesError says that an integral is proven not to converge absolutely.
type DivergesError struct {
	Var   string // the name of a variable along which it diverges
	Place string // where, such as "0" or "infinity"
}

func (e *DivergesError) Error() string {
	return fmt.Sprintf("the integral diverges as %s approaches %s", algebra.Quote(e.Var), e.Place)
}
