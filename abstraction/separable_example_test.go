package abstraction_test

import (
	"context"
	"fmt"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/poly"
)

// The atom 4 < x1*x2, from Fuxjaeger and Belle (2020), bounds x1 from below
// where x2 is positive and from above where it is negative.
func ExampleSeparate() {
	x1, x2 := poly.Variable(1), poly.Variable(2)
	cases, _ := abstraction.Separate(context.Background(), poly.Const(poly.Int(4)).Sub(x1.Mul(x2)), 1)
	for _, c := range cases {
		side := ">"
		if c.Bound.Upper {
			side = "<"
		}
		fmt.Println("where", c.Negative[0], "< 0: x1", side, c.Bound.Value)
	}
	// Output:
	// where x2 < 0: x1 < 4/x2
	// where -x2 < 0: x1 > 4/x2
}

// The atom x0^2 + x0^3*x1 > 2 is separable only in x1, which therefore leads.
func ExampleOrder() {
	x0, x1 := poly.Variable(0), poly.Variable(1)
	atom := poly.Const(poly.Int(2)).Sub(x0.Pow(2)).Sub(x0.Pow(3).Mul(x1))
	fmt.Println(abstraction.Order([]poly.Poly{atom}))
	// Output: [1 0]
}
