package compile_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/big"
	"os"
	"strings"

	"github.com/wmisdd/wmisdd/compile"
)

func check[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// The grass is wet if it rains, or if the sprinkler is on and has water.
func Example() {
	const rain, sprinkler, water compile.Var = 0, 1, 2
	ctx := context.Background()
	m := compile.New(check(compile.NewVtree(compile.Balanced([]compile.Var{rain, sprinkler, water}))))

	sprinkled := check(m.And(ctx, m.Literal(sprinkler, true), m.Literal(water, true)))
	wet := check(m.Or(ctx, m.Literal(rain, true), sprinkled))
	fmt.Println("models:", check(m.WeightedCount(ctx, wet, nil)).RatString())

	percent := map[compile.Var]int64{rain: 20, sprinkler: 50, water: 90}
	chance := func(v compile.Var, positive bool) *big.Rat {
		if positive {
			return big.NewRat(percent[v], 100)
		}
		return big.NewRat(100-percent[v], 100)
	}
	fmt.Println("probability:", check(m.WeightedCount(ctx, wet, chance)).FloatString(2))

	// Equal functions are equal nodes.
	fmt.Println(check(m.Condition(ctx, wet, rain, false)) == sprinkled)
	fmt.Println(check(m.Exists(ctx, sprinkled, []compile.Var{water})) == m.Literal(sprinkler, true))
	// Output:
	// models: 5
	// probability: 0.56
	// true
	// true
}

func ExampleManager_Cubes() {
	ctx := context.Background()
	m := compile.New(check(compile.NewVtree(compile.RightLinear([]compile.Var{0, 1, 2}))))
	some := check(m.OrAll(ctx, []compile.Node{m.Literal(0, true), m.Literal(1, true), m.Literal(2, true)}))
	for cube, err := range m.Cubes(ctx, some, nil) {
		fmt.Println(check(cube, err))
	}
	// Unordered output:
	// [{0 true}]
	// [{0 false} {1 true}]
	// [{0 false} {1 false} {2 true}]
}

func ExampleManager_Elements() {
	m := compile.New(check(compile.NewVtree(compile.Join(compile.Leaf(0), compile.Leaf(1)))))
	differ := check(m.Xor(context.Background(), m.Literal(0, true), m.Literal(1, true)))
	for prime, sub := range m.Elements(differ) {
		_, first, _ := m.AsLiteral(prime)
		_, second, _ := m.AsLiteral(sub)
		fmt.Println(first, second)
	}
	// Unordered output:
	// false true
	// true false
}

// Two vtrees race under doubling budgets. To say that two words are equal takes
// a size exponential in their length, unless matching bits are neighbours.
func ExampleManager_SetLimit() {
	const bits = 30
	ctx := context.Background()
	orders := map[string][]compile.Var{}
	for i := range compile.Var(bits) {
		orders["word by word"] = append(orders["word by word"], 2*i, 2*i+1)
		orders["bit by bit"] = append(orders["bit by bit"], i, bits+i)
	}
	for budget := int64(1000); ; budget *= 2 {
		for _, name := range []string{"word by word", "bit by bit"} {
			m := compile.New(check(compile.NewVtree(compile.RightLinear(orders[name]))))
			var same []compile.Node
			for i := range compile.Var(bits) {
				same = append(same, check(m.Xor(ctx, m.Literal(i, true), m.Literal(bits+i, false))))
			}
			m.SetLimit(budget)
			equal, err := m.AndAll(ctx, same)
			if !errors.Is(err, compile.ErrLimit) {
				fmt.Println(name, "wins, with", m.Count(check(equal, err)), "decisions")
				return
			}
		}
	}
	// Output:
	// bit by bit wins, with 88 decisions
}

func ExampleManager_ReadSDD() {
	const vtree = "vtree 3\nL 0 1\nL 2 2\nI 1 0 2\n"
	const sdd = "sdd 5\nL 1 0 1\nL 2 2 2\nL 3 0 -1\nF 4\nD 0 1 2 1 2 3 4\n"
	m := compile.New(check(compile.ReadVtree(strings.NewReader(vtree))))
	both := check(m.ReadSDD(context.Background(), strings.NewReader(sdd)))
	if err := m.WriteSDD(os.Stdout, both.Not()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// sdd 5
	// L 0 0 -1
	// T 1
	// L 2 0 1
	// L 3 2 -2
	// D 4 1 2 0 1 2 3
}

func ExampleManager_WriteDot() {
	m := compile.New(check(compile.NewVtree(compile.Balanced([]compile.Var{0, 1}))))
	both := check(m.And(context.Background(), m.Literal(0, true), m.Literal(1, true)))
	label := func(v compile.Var, positive bool) string {
		if positive {
			return []string{"rain", "wind"}[v]
		}
		return []string{"dry", "calm"}[v]
	}
	if err := m.WriteDot(os.Stdout, both, label); err != nil {
		log.Fatal(err)
	}
	// Output:
	// digraph sdd {
	// 	node [shape=record, height=0.3];
	// 	edge [arrowsize=0.6];
	// 	n0 [shape=circle, label="1"];
	// 	n0e0 [label="<p>dry|<s>⊥"];
	// 	n0 -> n0e0;
	// 	n0e1 [label="<p>rain|<s>wind"];
	// 	n0 -> n0e1;
	// }
}
