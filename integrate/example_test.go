package integrate_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/big"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate"
)

// Two friends each arrive at a random minute of one hour, and wait 15 minutes.
// They miss each other on two triangles with sides of 45 minutes.
func Example() {
	ctx := context.Background()
	p := algebra.NewProblem()
	ann := p.Real("ann", p.Int(0), p.Int(60))
	bob := p.Real("bob", p.Int(0), p.Int(60))
	gap := p.Abs(p.Sub(ann, bob))

	model, err := integrate.Compile(ctx, p, integrate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	meet, err := model.Probability(ctx, p.Less(gap, p.Int(15)), algebra.Formula{})
	if err != nil {
		log.Fatal(err)
	}
	wait, err := model.Expectation(ctx, gap, p.Less(ann, bob))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(meet, wait)
	// Output: 7/16 20
}

func mustCompile(source string) *integrate.Model {
	problem, err := format.Read("example.wmi", strings.NewReader(source))
	if err != nil {
		log.Fatal(err)
	}
	model, err := integrate.Compile(context.Background(), problem, integrate.Options{Digits: 8})
	if err != nil {
		log.Fatal(err)
	}
	return model
}

func ExampleModel_Solve() {
	model := mustCompile(`
		real x in [0, 2]
		weight x
		query x < 1
		query x < 1 given x > 3`)
	report, err := model.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Total)
	fmt.Println(report.Answers[0].Value)
	fmt.Println(errors.Is(report.Answers[1].Err, integrate.ErrNullEvidence))
	// Output:
	// 2
	// 1/4
	// true
}

// The area under a hyperbola has a closed form, and so any number of digits.
func ExampleValue_Refine() {
	ctx := context.Background()
	area, err := mustCompile("real x in [1, 2], y in [0, 1] support x*y < 1").Total(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(area.Kind(), area)
	if area, err = area.Refine(ctx, 25); err != nil {
		log.Fatal(err)
	}
	fmt.Println(area.Decimals(25))
	// Output:
	// closed-form log(2)
	// 0.6931471805599453094172321 0.6931471805599453094172321 0.6931471805599453094172322
}

// The integral is 0.746824132812427..., so eight digits cannot tell it from the
// threshold. Cmp tightens the bounds until they can.
func ExampleValue_Cmp() {
	ctx := context.Background()
	bell, err := mustCompile("real x in [0, 1] weight exp(-x^2)").Total(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(bell.Kind(), bell)
	fmt.Println(bell.Cmp(ctx, big.NewRat(746824132812, 1e12)))
	// Output:
	// enclosure [0.74682413, 0.74682414]
	// 1 <nil>
}
