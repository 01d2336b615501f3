package integrate_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"strings"

	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate"
)

// The area under a hyperbola, in three parts that could be on three machines.
func ExampleModel_Shard() {
	ctx := context.Background()
	work := func(index int) ([]byte, error) {
		problem, err := format.Read("area.wmi", strings.NewReader("real x in [0, 2], y in [0, 1] support x*y < 1"))
		if err != nil {
			return nil, err
		}
		model, err := integrate.Compile(ctx, problem, integrate.Options{})
		if err != nil {
			return nil, err
		}
		part, err := model.Shard(ctx, index, 3)
		if err != nil {
			return nil, err
		}
		return json.Marshal(part)
	}

	parts := make([]integrate.Part, 3)
	for i := range parts {
		text, err := work(i + 1)
		if err == nil {
			err = json.Unmarshal(text, &parts[i])
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	_, err := integrate.Merge(ctx, parts[:2])
	fmt.Println(err)
	report, err := integrate.Merge(ctx, parts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Total.Exact())
	// Output:
	// run part 3 of 3 again
	// 1 + log(2) true
}
