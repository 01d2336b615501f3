package integrate

import (
	"errors"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// The kinds of error that this package adds to those of package algebra.
var (
	// ErrDiverges marks an integral that is proven not to converge absolutely.
	ErrDiverges = errors.New("the integral diverges")
	// ErrNullEvidence marks a query whose evidence has weight zero.
	ErrNullEvidence = errors.New("the evidence has weight zero")
	// ErrNoExactForm marks a value that the [Exact] method can only enclose.
	ErrNoExactForm = errors.New("no exact form is known")
	// ErrUndecided marks a question that no proof settles either way: whether an
	// integral converges, or whether two numbers are equal.
	ErrUndecided = errors.New("undecided")
)

// public turns an error of the machinery into one that callers can tell apart.
func public(err error, pos algebra.Pos) error {
	var diverges *region.DivergesError
	switch {
	case errors.As(err, &diverges):
		if diverges.Place == "infinity" || diverges.Place == "-infinity" {
			return algebra.Errorf(ErrDiverges, pos, "%s is unbounded: %v", algebra.Quote(diverges.Var), diverges)
		}
		return algebra.Errorf(ErrDiverges, pos, "%v", diverges)
	case errors.Is(err, region.ErrUnsupported):
		return algebra.Errorf(ErrNoExactForm, pos, "no exact form is known for this integral; the method auto gives proven bounds")
	case errors.Is(err, ledger.ErrUndecided), errors.Is(err, closed.ErrUndecided):
		return algebra.Errorf(ErrUndecided, pos, "%v", err)
	case errors.Is(err, closed.ErrTooLarge):
		return algebra.Errorf(algebra.ErrLimit, pos, "%v", err)
	}
	return err
}
