package format_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
)

func ExampleRead() {
	_, err := format.Read("car.wmi", strings.NewReader("real speed in [0, 130]\nsupport sped < 50"))
	if e, ok := errors.AsType[*algebra.Error](err); ok {
		fmt.Println(e)
		fmt.Println(e.Pos.Excerpt())
	}
	// Output:
	// car.wmi:2:9: "sped" is not declared; did you mean "speed"?
	// support sped < 50
	//         ^
}

func ExampleOptions_Read() {
	const text = `
		(declare-const x Real) (declare-const y Real)
		(assert (and (<= 0 x) (= y (+ x 2)) (<= y 4)))
		(weight y)`
	p, err := format.Options{Define: []string{"y"}}.Read(context.Background(), "alias.smt2", strings.NewReader(text))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Support[0].Formula)
	fmt.Println(p.Weights[0].Term)
	// Output:
	// 0 <= x and x + 2 <= 4
	// x + 2
}

func ExampleParseQuery() {
	p, err := format.Read("trip.wmi", strings.NewReader("bool rain  real walk, bus  let trip = walk + bus"))
	if err != nil {
		log.Fatal(err)
	}
	q, err := format.ParseQuery(p, "--query", "late: trip > 45 given rain")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: P(%v | %v)\n", q.Name, q.Formula, q.Given)
	// Output: late: P(45 < walk + bus | rain)
}

func ExampleWrite() {
	p, err := format.Read("coin.cnf", strings.NewReader("p cnf 2 1\nw 1 0.3\nw 2 -1\n1 -2 0\n"))
	if err != nil {
		log.Fatal(err)
	}
	if err := format.Write(os.Stdout, p, "wmi"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// bool v1
	// bool v2
	// support v1 or not v2
	// weight if v1 then 0.3 else 0.7
}
