package region

import (
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// Constant returns c as a term of b. It fails only if c is too long to be read.
func Constant(b *algebra.Builder, c closed.Number) (algebra.Term, error) {
	if r, ok := c.Rat(); ok {
		return b.Number(r), nil
	}
	return format.ParseTerm(&algebra.Problem{Builder: b}, "a closed form", c.String())
}
