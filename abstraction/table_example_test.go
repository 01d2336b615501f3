package abstraction_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
)

// Two spellings of one atom share a predicate, and a quotient becomes a parity of signs.
func ExampleTable_Skeleton() {
	b := algebra.NewBuilder()
	x, y := b.Real("x", algebra.Term{}, algebra.Term{}), b.Real("y", algebra.Term{}, algebra.Term{})
	table := abstraction.NewTable(b)
	for _, f := range []algebra.Formula{
		b.Less(x, b.Mul(b.Int(2), y)),
		b.LessEq(y, b.Div(x, b.Int(2))),
		b.Less(b.Div(x, y), b.Int(2)),
	} {
		skeleton, err := table.Skeleton(context.Background(), f)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(f, " becomes ", skeleton)
	}
	for v, declared := range table.Logic().Variables() {
		p := table.Proposition(algebra.Var(v)).Predicate
		fmt.Println(declared.Name, "is", table.Term(p.Form), "<", p.Limit)
	}
	// Output:
	// x < 2*y  becomes  p1
	// y <= x/2  becomes  not p1
	// x/y < 2  becomes  p1 xor p2
	// p1 is x - 2*y < 0
	// p2 is y < 0
}
