package poly_test

import (
	"context"
	"fmt"

	"github.com/wmisdd/wmisdd/poly"
)

func ExampleFactor() {
	x, y := poly.Variable(0), poly.Variable(1)
	p := y.Pow(4).Sub(x.Pow(2).Mul(y.Pow(2))).Scale(poly.Int(3))
	c, factors, _ := poly.Factor(context.Background(), p)
	fmt.Println(p, "is", c, "times")
	for _, f := range factors {
		fmt.Printf("(%v)^%d\n", f.Poly, f.Multiplicity)
	}
	// Output:
	// -3*x0^2*x1^2 + 3*x1^4 is -3 times
	// (x0 - x1)^1
	// (x0 + x1)^1
	// (x1)^2
}

func ExampleNewFraction() {
	x, one := poly.Variable(0), poly.Const(poly.Int(1))
	f, _ := poly.NewFraction(context.Background(), x.Pow(2).Sub(one), x.Pow(2).Add(x))
	fmt.Println(f)
	// Output: (x0 - 1)/x0
}

func ExampleRealRoots() {
	p := poly.Variable(0).Pow(2).Sub(poly.Const(poly.Int(2)))
	roots, _ := poly.RealRoots(context.Background(), p)
	fmt.Println(len(roots), roots[1].Cmp(poly.Frac(141, 100)), roots[1].Cmp(poly.Frac(142, 100)))
	// Output: 2 1 -1
}
