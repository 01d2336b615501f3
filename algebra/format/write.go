package format

import (
	"io"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/write"
)

// Targets returns the formats that [Write] knows.
func Targets() []string { return write.Targets() }

// Write writes p in one of the [Targets].
//
// The targets "wmi", "density" and "smtlib" are exact: read back, they give the
// same answers. The targets "python" and "go" are source code in floating point,
// for numeric integrators: a function density of the reals, with the Booleans
// summed out, and bounds, a box around its support. They leave out the queries.
//
// If the target cannot hold something in p, the error says what, and nothing is
// written.
func Write(w io.Writer, p *algebra.Problem, to string) error {
	text, err := write.Text(p, to)
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	return err
}
