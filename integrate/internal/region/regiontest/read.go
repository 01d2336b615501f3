// Package regiontest lets the tests of kernels spell an integral as text.
package regiontest

import (
	"math/big"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
)

// Read turns a .wmi problem whose support is a conjunction of < into an integral.
func Read(t testing.TB, text string) region.Integral {
	t.Helper()
	p, err := format.Read("test.wmi", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	in := region.Integral{Builder: p.Builder, Weight: p.Int(1)}
	end := func(t algebra.Term) *big.Rat {
		if !t.Valid() {
			return nil
		}
		return t.Number().Big()
	}
	for i, v := range p.Variables() {
		in.Vars, in.Ranges = append(in.Vars, algebra.Var(i)), append(in.Ranges, region.Range{Lo: end(v.Lo), Hi: end(v.Hi)})
	}
	for _, c := range p.Support {
		if c.Formula == p.False() {
			in.Negative = append(in.Negative, p.Int(1))
		}
		for e := range algebra.Walk(c.Formula.Expr) {
			if e.Op() == algebra.OpLess {
				in.Negative = append(in.Negative, p.Sub(e.Term(0), e.Term(1)))
			}
		}
	}
	for _, w := range p.Weights {
		in.Weight = p.Mul(in.Weight, w.Term)
	}
	return in
}
