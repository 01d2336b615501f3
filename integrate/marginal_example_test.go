package integrate_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

// The shorter of two waits, each uniform on [0, 2], has the density 1 - x/2.
func ExampleModel_Marginal() {
	ctx, p := context.Background(), algebra.NewProblem()
	x, y := p.Real("x", p.Int(0), p.Int(2)), p.Real("y", p.Int(0), p.Int(2))
	model, err := integrate.Compile(ctx, p, integrate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	density, err := model.Marginal(ctx, x, p.Less(x, y))
	if err != nil {
		log.Fatal(err)
	}
	for _, piece := range density.Pieces() {
		fmt.Printf("from %v to %v: %v\n", piece.Lo, piece.Hi, piece.Density)
	}
	fmt.Println(density.At(ctx, big.NewRat(1, 2)))
	fmt.Println(density.Probability(ctx, nil, big.NewRat(1, 1)))
	// Output:
	// from 0 to 2: -0.5*x + 1
	// 3/4 <nil>
	// 3/4 <nil>
}

// Where x < z < y in the unit cube, x and y have the density 6*(y - x).
func ExampleModel_Joint() {
	ctx, p := context.Background(), algebra.NewProblem()
	x, y, z := p.Real("x", p.Int(0), p.Int(1)), p.Real("y", p.Int(0), p.Int(1)), p.Real("z", p.Int(0), p.Int(1))
	p.Require(p.Less(x, z), p.Less(z, y))
	model, err := integrate.Compile(ctx, p, integrate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	points := []*big.Rat{big.NewRat(1, 4), big.NewRat(1, 2), big.NewRat(3, 4)}
	grid, err := model.Joint(ctx, integrate.Axis{Real: x, Points: points}, integrate.Axis{Real: y, Points: points}, algebra.Formula{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(grid.Values)
	// Output: [[0 0 0] [1.5 0 0] [3 1.5 0]]
}

func ExampleCompileSupport() {
	ctx, p := context.Background(), algebra.NewProblem()
	a, b, c := p.Bool("a"), p.Bool("b"), p.Bool("c")
	p.Require(p.Or(p.And(a, b), c))
	manager, root, err := integrate.CompileSupport(ctx, p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(manager.WeightedCount(ctx, root, nil))
	// Output: 5/1 <nil>
}
