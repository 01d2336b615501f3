package enclose_test

import (
	"context"
	"fmt"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
)

// The area of the unit disc is pi.
func ExampleIntegrate() {
	b := algebra.NewBuilder()
	x, y := b.Real("x", algebra.Term{}, algebra.Term{}), b.Real("y", algebra.Term{}, algebra.Term{})
	side := region.Range{Lo: big.NewRat(-1, 1), Hi: big.NewRat(1, 1)}
	lo, hi, err := enclose.Integrate(context.Background(), region.Integral{
		Builder:  b,
		Vars:     []algebra.Var{x.Var(), y.Var()},
		Ranges:   []region.Range{side, side},
		Negative: []algebra.Term{b.Add(b.Mul(x, x), b.Mul(y, y), b.Int(-1))},
		Weight:   b.Int(1),
	}, enclose.Tolerance{Bits: 60})
	fmt.Println(lo.FloatString(15), hi.FloatString(15), err)
	// Output: 3.141592653589793 3.141592653589793 <nil>
}
