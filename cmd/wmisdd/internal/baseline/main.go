// Baseline integrates a problem over its box in one of two textbook ways, for
// "wmisdd check --run" to judge. It makes two columns of docs/checking.md.
//
//	baseline quad FILE      gonum's Gauss-Legendre rule, nested
//	baseline sample FILE    uniform random points
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate"
)

// Each way evaluates the density about this often.
const points = 1_000_000

func main() {
	log.SetFlags(0)
	ways := map[string]func(integrate.Integrand) (value, doubt float64, err error){"quad": nested, "sample": sample}
	if len(os.Args) != 3 || ways[os.Args[1]] == nil {
		log.Fatal("usage: baseline quad|sample FILE")
	}
	in, err := integrand(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	value, doubt, err := ways[os.Args[1]](in)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("estimated error: %g\n%.17g\n", doubt, value)
}

func integrand(path string) (integrate.Integrand, error) {
	problem, err := format.ReadFile(path)
	if err != nil {
		return integrate.Integrand{}, err
	}
	// The proven integral is not wanted here, so it should cost little.
	model, err := integrate.Compile(context.Background(), problem, integrate.Options{Method: integrate.Certified, Digits: 1})
	if err != nil {
		return integrate.Integrand{}, err
	}
	return model.Integrand(context.Background())
}

// nested has no error estimate from gonum, and uses the customary one: the
// difference from a rule with half as many nodes.
func nested(in integrate.Integrand) (value, doubt float64, err error) {
	const mostNodes = 1000
	x := make([]float64, len(in.Box))
	var over func(i, nodes int) float64
	over = func(i, nodes int) float64 {
		if i == len(x) {
			return in.Density(x)
		}
		return quad.Fixed(func(at float64) float64 {
			x[i] = at
			return over(i+1, nodes)
		}, in.Box[i][0], in.Box[i][1], nodes, nil, 0)
	}
	nodes := int(min(max(math.Round(math.Pow(points, 1/float64(len(x)))), 2), mostNodes))
	value = over(0, nodes)
	return value, math.Abs(value - over(0, nodes/2)), nil
}

// sample claims three standard errors.
func sample(in integrate.Integrand) (value, doubt float64, err error) {
	volume := 1.0
	for _, ends := range in.Box {
		volume *= ends[1] - ends[0]
	}
	if math.IsInf(volume, 0) {
		return 0, 0, errors.New("the box is infinite")
	}
	random, x := rand.New(rand.NewPCG(1, 2)), make([]float64, len(in.Box))
	var sum, squares float64
	for range points {
		for i, ends := range in.Box {
			x[i] = ends[0] + random.Float64()*(ends[1]-ends[0])
		}
		y := in.Density(x)
		sum, squares = sum+y, squares+y*y
	}
	mean := sum / points
	return volume * mean, 3 * volume * math.Sqrt(max(squares/points-mean*mean, 0)/points), nil
}
