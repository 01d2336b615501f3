package integrate_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate"
)

// This tests gonum's Gauss-Legendre rule on a density with a jump, where it
// converges slowly. The true integral is that of x*y over a triangle.
func ExampleModel_Integrand() {
	ctx := context.Background()
	problem, err := format.Read("triangle", strings.NewReader(`
		real x in [0, 1], y in [0, 1]
		support x < y
		weight x*y`))
	if err != nil {
		log.Fatal(err)
	}
	model, err := integrate.Compile(ctx, problem, integrate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	in, err := model.Integrand(ctx)
	if err != nil {
		log.Fatal(err)
	}

	fmt.Println(in.Names, in.Box, in.Integral)
	for _, nodes := range []int{10, 100} {
		got := quad.Fixed(func(x float64) float64 {
			return quad.Fixed(func(y float64) float64 {
				return in.Density([]float64{x, y})
			}, in.Box[1][0], in.Box[1][1], nodes, nil, 0)
		}, in.Box[0][0], in.Box[0][1], nodes, nil, 0)
		fmt.Printf("%d nodes: off by %.0f%%\n", nodes, 100*math.Abs(got/in.Integral.Float64()-1))
	}
	// Output:
	// [x y] [[0 1] [0 1]] 1/8
	// 10 nodes: off by 15%
	// 100 nodes: off by 2%
}
