package ball_test

import (
	"fmt"
	"math/big"

	"github.com/wmisdd/wmisdd/poly/ball"
)

// Exp(pi * sqrt(163)) is famously close to an integer, and provably below it.
func Example() {
	const prec = 200
	root := ball.FromRat(big.NewRat(163, 1), prec).Pow(big.NewRat(1, 2))
	x := ball.Pi(prec).Mul(root).Exp()
	lo, hi, _ := x.Bounds()
	fmt.Println(lo.FloatString(15))
	fmt.Println(hi.FloatString(15))
	fmt.Println(x.Sub(ball.FromRat(big.NewRat(262537412640768744, 1), prec)).Sign())
	// Output:
	// 262537412640768743.999999999999250
	// 262537412640768743.999999999999250
	// -1 true
}
