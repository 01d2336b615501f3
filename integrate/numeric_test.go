package integrate_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate"
)

func compileText(t *testing.T, text string, method integrate.Method) *integrate.Model {
	t.Helper()
	problem, err := format.Read("test", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	model, err := integrate.Compile(t.Context(), problem, integrate.Options{Method: method})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// checkHonest requires an estimate that is within its error of want, and an error of some use.
func checkHonest(t *testing.T, name string, v integrate.Value, want, accuracy float64) {
	t.Helper()
	_, doubt, ok := v.Estimate()
	if !ok {
		t.Fatalf("%s: %v is no estimate", name, v)
	}
	if stated, _ := doubt.Float64(); math.Abs(v.Float64()-want) > 3*stated || stated > accuracy*max(math.Abs(want), 1e-3) {
		t.Errorf("%s: got %v, want %v", name, v, want)
	}
}

// The problems of docs/checking.md, with their integrals from calculus.
func TestIntegrandExamples(t *testing.T) {
	for name, want := range map[string]float64{
		"ball": 4 * math.Pi / 3, "band": 0.001999, "bell": math.SqrtPi, "corner": 0.99995, "disc": math.Pi,
		"hyperbola": 1 + 2*math.Ln2, "kink": 1. / 3, "logarithm": 2*math.Ln2 - 3, "mixture": 1, "ordered": 1. / 720,
		"peak": 1. / 1681, "pole": 2 * math.Ln2, "polynomial": 1.5, "root": 2, "spot": math.Pi / 1e4, "step": 1.099,
		"tail": math.Pi / 2, "tetrahedron": 1. / 6, "triangle": 0.125, "wave": math.Sin(200) / 200,
	} {
		problem, err := format.ReadFile(filepath.Join("..", "examples", "integrands", name+".wmi"))
		if err != nil {
			t.Fatal(err)
		}
		for _, method := range []integrate.Method{integrate.Auto, integrate.Numeric} {
			model, err := integrate.Compile(t.Context(), problem, integrate.Options{Method: method, Digits: 12})
			if err != nil {
				t.Fatal(err)
			}
			switch total, err := model.Total(t.Context()); {
			case err != nil:
				t.Errorf("%s by %v: %v", name, method, err)
			case method == integrate.Numeric:
				checkHonest(t, name, total, want, 1e-2)
			case math.Abs(total.Float64()/want-1) > 1e-11:
				t.Errorf("%s: got %v, want %v", name, total, want)
			}
		}
	}
}

func TestNumericQueries(t *testing.T) {
	// A dozen free choices make too many models to list, so the last problem is sampled whole.
	many := "bool rain real x in [0, 1] weight if rain then x else 1 - x "
	for i := range 12 {
		many += fmt.Sprintf("real y%[1]d in [0, 1] support y%[1]d < 0.45 or y%[1]d > 0.55 ", i)
	}
	for _, c := range []struct {
		text     string
		want     []float64 // the total, then the queries
		accuracy float64
	}{
		{"bool a, b weight 3 when a query a given b", []float64{8, 0.75}, 1e-13},
		{"bool rain real x in [0, 1] weight if rain then x else 1 - x query rain given x < 1/2 expect x given rain query x > 2",
			[]float64{1, 0.25, 2. / 3, 0}, 1e-12},
		{many + "expect x", []float64{math.Pow(0.9, 12), 0.5}, 0.05},
	} {
		report, err := compileText(t, c.text, integrate.Numeric).Solve(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		checkHonest(t, c.text, report.Total, c.want[0], c.accuracy)
		for i, a := range report.Answers {
			if a.Err != nil {
				t.Fatal(a.Err)
			}
			checkHonest(t, a.Query.String(), a.Value, c.want[i+1], c.accuracy)
		}
	}
}

func TestNumericRefusals(t *testing.T) {
	for text, want := range map[string]error{
		"real x weight x": integrate.ErrUndecided,
		"real x in [0, 1], y in [0, 1] support x < y < x + 1e-30": integrate.ErrUndecided,
		"real x in [-1, 1] weight x query x > 0":                  integrate.ErrUndecided,
		"real x in [0, 1] query x > 0 given x > 2":                integrate.ErrNullEvidence,
	} {
		report, err := compileText(t, text, integrate.Numeric).Solve(t.Context())
		if err == nil && len(report.Answers) > 0 {
			err = report.Answers[0].Err
		}
		if !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", text, err, want)
		}
	}
}

func TestIntegrand(t *testing.T) {
	const text = `bool rain, idle real x in [-1, 4], y
		support x > 0 and 0 < y < 2
		support rain -> x > 1
		weight sqrt(x) weight 3*y when rain`
	in, err := compileText(t, text, integrate.Auto).Integrand(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	// Twice 2*(2/3)*8 without rain and 6*(2/3)*7 with it.
	if total, ok := in.Integral.Rat(); !ok || total.Cmp(big.NewRat(232, 3)) != 0 || !reflect.DeepEqual(in.Box, [][2]float64{{0, 4}, {0, 2}}) {
		t.Errorf("the integral is %v over %v", in.Integral, in.Box)
	}
	for point, want := range map[[2]float64]float64{{0.25, 1}: 1, {2.25, 1}: 12, {-0.5, 1}: 0, {2, 3}: 0, {5, 1}: 0} {
		if got := in.Density(point[:]); math.Abs(got-want) > 1e-14 {
			t.Errorf("the density at %v is %v, want %v", point, got, want)
		}
	}
	if _, err := compileText(t, text, integrate.Numeric).Integrand(t.Context()); !errors.Is(err, algebra.ErrInput) {
		t.Errorf("an estimate passes for a proven integral: %v", err)
	}
}
