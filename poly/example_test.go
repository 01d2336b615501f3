package poly_test

import (
	"fmt"

	"github.com/wmisdd/wmisdd/poly"
)

// The integral of x*y over x from 0 to 1 - y.
func ExamplePoly_Antiderivative() {
	const x, y = 0, 1
	p := poly.Variable(x).Mul(poly.Variable(y))
	upper := poly.Const(poly.Int(1)).Sub(poly.Variable(y))
	fmt.Println(p.Antiderivative(x).Substitute(x, upper).Text(func(poly.Var) string { return "y" }))
	// Output: 1/2*y^3 - y^2 + 1/2*y
}

func ExampleRat() {
	fmt.Println(poly.Frac(1, 10).Add(poly.Frac(2, 10)))
	// Output: 3/10
}
