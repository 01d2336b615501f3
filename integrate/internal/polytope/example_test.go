package polytope_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/poly"
)

// The triangle y <= x, x + y <= 1 in the unit square has area 1/4, and its
// centroid is at x = 1/2.
func Example() {
	ctx := context.Background()
	unit := polytope.Range{Lo: big.NewRat(0, 1), Hi: big.NewRat(1, 1)}
	triangle, err := polytope.New(ctx, []polytope.Range{unit, unit}, []polytope.Row{
		{A: []*big.Int{big.NewInt(-1), big.NewInt(1)}, B: big.NewRat(0, 1)},
		{A: []*big.Int{big.NewInt(1), big.NewInt(1)}, B: big.NewRat(1, 1)},
	})
	if err != nil {
		log.Fatal(err)
	}
	sum, err := triangle.Exact(ctx, poly.Variable(0), 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(polytope.Total(ctx, []poly.Rat{poly.Int(1)}, []polytope.Sum{sum}, 1))
	// Output: 1/8 <nil>
}
