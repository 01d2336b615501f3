package closed_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

func ExampleNumber_Log() {
	x, err := closed.FromRat(poly.Frac(8, 9)).Log()
	if err != nil {
		log.Fatal(err)
	}
	sign, err := x.Sign(context.Background())
	fmt.Println(x, sign, err)
	// Output: 3*log(2) - 2*log(3) -1 <nil>
}

func ExampleParse() {
	x, err := closed.Parse(context.Background(), "16*atan(1/5) - 4*atan(1/239) + 54^(1/3)")
	fmt.Println(x, err)
	// Output: 3*2^(1/3) + pi <nil>
}
