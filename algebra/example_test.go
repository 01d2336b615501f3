package algebra_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wmisdd/wmisdd/algebra"
)

func ExampleProblem() {
	p := algebra.NewProblem()
	rush := p.Bool("rush")
	bus := p.Real("bus", p.Int(10), p.Int(40))
	p.Require(p.Implies(rush, p.Greater(bus, p.Int(20))))
	p.Weigh(p.If(rush, p.Frac(1, 3), p.Sub(p.Int(40), bus)))

	fmt.Println(p.Support[0].Formula)
	fmt.Println(p.Weights[0].Term)
	// Equal expressions are the same value.
	fmt.Println(p.Greater(bus, p.Int(20)) == p.Less(p.Add(p.Int(5), p.Int(15)), bus))
	// Output:
	// not rush or 20 < bus
	// if rush then 1/3 else 40 - bus
	// true
}

func ExampleExpander_Expand() {
	b := algebra.NewBuilder()
	x := b.Real("x", algebra.Term{}, algebra.Term{})
	var expander algebra.Expander
	num, den, err := expander.Expand(context.Background(), b.Add(x, b.Div(b.Int(1), b.Add(x, b.Int(1)))))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(b.Poly(num), "over", b.Poly(den))
	// Output: x^2 + x + 1 over x + 1
}
