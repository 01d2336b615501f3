package monomial

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/region/regiontest"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

func integral(t testing.TB, text string) closed.Number {
	t.Helper()
	value, err := Integrate(t.Context(), regiontest.Read(t, text))
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	return value
}

// chain returns a problem on n reals in one range. Its link, which holds two
// verbs, joins each to the next.
func chain(n int, span, link string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "real x%d in %s\n", i, span)
		if i > 0 {
			fmt.Fprintf(&text, "support "+link+"\n", i-1, i)
		}
	}
	return text.String()
}

func TestKnownValues(t *testing.T) {
	for _, c := range []struct{ problem, want string }{
		// By hand.
		{"weight 3", "3"},
		{"real x in [1, 3], y in [1, 3] support 4 < x*y", "5 + 8*log(2) - 8*log(3)"},
		{"real x in [-2, 2] support x^2 < 2", "2*sqrt(2)"},
		{"real x in [-1, 1], y in [-1, 1] support x^2 < y^2", "2"},
		{"real x in [-1, 2], y in [-1, 3] support x*y < 0", "5"},
		{"real x in [0, 1], y in [0, 1] support x < y and 2*y < 2*x", "0"},
		{"real x in [0, 1], y in [0, 1] support x < y and x^3 < y^3 and x*y < y^2", "1/2"},
		{"real x in [0, 1] weight log(x)^5/sqrt(x)", "-7680"},
		{"real x in [-1, 8] weight x^(1/3)*x", "381/7"},
		{"real x in [-1, 2] weight x + sqrt(x^2)", "4"},
		{"real x in [1, inf] weight log(x)/x^2", "1"},
		{"real x in [1, inf], y support 0 < y and x^2*y < 1", "1"},
		{"real x, y support x^4*y^2 < 1 and y^4*x^2 < 1", "12"},
		{"real x in [0, 1], y in [0, 1] support y < x weight 1/x", "1"},
		{"real x in [0, 1], y in [0, 1] support y < x < 2*y weight 1/y", "log(2)"},
		{"real x in [0, 4], y in [0, 1] support x*y < pi weight exp(1)", "exp(1)*pi*(1 + log(4/pi))"},
		{"real x in [0, 4] support x < 1 + log(2) weight x/(1 + sqrt(2))", "(1 + log(2))^2/2*(sqrt(2) - 1)"},
		{"real x in [0, 1000003], y in [0, 1000033] support x*y < 1000003*1000033 weight 1", "1000003*1000033"},
		{"real x in [1, 1.000000000000000000000000000001], y in [1, 2] support y < x", "1/2/10^60"},
		{"real x in [-3, -1], y in [-inf, -2] support 6 < x*y and x*y < 9", "3*log(3)"},
		// A pole or an infinite range does no harm where the cell is empty.
		{"real x, y in [0, 1], z in [0, 1] support y < z^2 and z < y weight 1/x", "0"},
		{"real x weight 0", "0"},
		// By sympy.
		{"real x in [-2, 3], y in [-1, 2] support x*x < 2*y and x*y < 1", "4*log(2)/3 + 10/3"},
		{threeChain, "log(3)/8 + 3*log(2)/8 + 85/12"},
		{"real x in [-1, 2], y in [-2, 3], z in [-3, 2] support x*y < z and y*z < x and x*z < y", "-log(3)/2 + 3*log(2)/2 + 9/4"},
		{"real x in [-1, 2], y in [-2, 3], z in [-1, 2] support x*x*y < 2*z^3", "-27*6^(1/3)/10 - 27*2^(2/3)*3^(1/3)/40 + 671/20"},
		// One of the 100! orders of the reals.
		{chain(100, "[-1, 1]", "x%d^3 < x%d^3"), "2^100/" + new(big.Int).MulRange(1, 100).String()},
	} {
		want, err := closed.Parse(t.Context(), c.want)
		if err != nil {
			t.Fatal(err)
		}
		if got := integral(t, c.problem); !got.Sub(want).IsZero() {
			t.Errorf("%s\ngot %v, want %v", c.problem, got, want)
		}
	}
}

const threeChain = "real x in [-1, 2], y in [-2, 1], z in [-1, 3] support -4*x*y < z < 3*x"

// The product of n uniform reals is below t with probability t * sum of (-log t)^k / k!, k < n.
func TestLongProduct(t *testing.T) {
	const n = 40
	names, series := make([]string, n), make([]string, n)
	for k := range n {
		names[k] = fmt.Sprint("x", k)
		series[k] = fmt.Sprintf("log(2)^%d/%v", k, new(big.Int).MulRange(1, int64(k)))
	}
	got := integral(t, "real "+strings.Join(names, " in [-1, 1], ")+" in [-1, 1] support 0 < "+strings.Join(names, "*")+" < 1/2")
	want, err := closed.Parse(t.Context(), fmt.Sprintf("2^%d*(%s)", n-2, strings.Join(series, " + ")))
	if err != nil || !got.Sub(want).IsZero() {
		t.Errorf("got %v, want %v (%v)", got, want, err)
	}
}

// With each real below the square of the next, the kth integral gives the power 2^k - 1.
func TestHugeExponents(t *testing.T) {
	const n = 70
	got, _ := integral(t, chain(n, "[0, 1]", "x%d < x%d^2")).Rat()
	product := big.NewInt(1)
	for k := range uint(n) {
		power := new(big.Int).Lsh(big.NewInt(2), k)
		product.Mul(product, power.Sub(power, big.NewInt(1)))
	}
	if want := new(big.Rat).SetFrac(big.NewInt(1), product); got.Big().Cmp(want) != 0 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDivergence(t *testing.T) {
	for problem, want := range map[string]region.DivergesError{
		"real x in [0, 1] weight 1/x":                                      {Var: "x", Place: "0"},
		"real x in [-1, 1] weight 1/x":                                     {Var: "x", Place: "0"},
		"real x in [-inf, -1] weight 1/x^2 + 1/x":                          {Var: "x", Place: "-infinity"},
		"real x in [-1, 1], y in [0, 1] weight x/y":                        {Var: "y", Place: "0"},
		"real x in [-1, 1], y in [1, inf] weight x*log(y)":                 {Var: "y", Place: "infinity"},
		"real x in [0, 1], y in [1, inf] support x*y < 1":                  {Var: "y", Place: "infinity"},
		"real x in [0, 1], y in [0, 1] support x < y < 2*x weight 1/x^2":   {Var: "y", Place: "0"},
		"real x in [0, 1], y in [0, 1] support x < y weight (y - 2*x)/y^3": {Var: "y", Place: "0"},
	} {
		_, err := Integrate(t.Context(), regiontest.Read(t, problem))
		if got, ok := errors.AsType[*region.DivergesError](err); !ok || *got != want {
			t.Errorf("%s\ngot %v, want %v", problem, err, &want)
		}
	}
}

func TestUnsupported(t *testing.T) {
	for _, problem := range []string{
		"support x + y < 1", "support x*log(y) < 1", "support sin(x) < y", "support (x + y + 1)^1000 < 2",
		"weight 1/(x + y)", "weight exp(x)", "weight log(1 + x)", "weight sqrt(x + 1)", "weight 1/log(x)", "weight 1/(x - x)",
	} {
		in := regiontest.Read(t, "real x in [0, 1], y in [0, 1] "+problem)
		if _, err := Integrate(t.Context(), in); !errors.Is(err, region.ErrUnsupported) {
			t.Errorf("%s: got %v", problem, err)
		}
		if _, ok := Cost(t.Context(), in); ok {
			t.Errorf("%s has a cost", problem)
		}
	}
	// This weight is 0 on the side where the range is infinite.
	in := regiontest.Read(t, "real x in [-inf, 1] weight x + sqrt(x^2)")
	if _, err := Integrate(t.Context(), in); !errors.Is(err, region.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}

func TestCostGrowsWithWidth(t *testing.T) {
	thin, ok := Cost(t.Context(), regiontest.Read(t, chain(4, "[-1, 2]", "x%d*x%d < 1")))
	wide, ok2 := Cost(t.Context(), regiontest.Read(t, chain(4, "[-1, 2]", "x%d*x%d < 1")+"support x0*x1 < x2*x3 and x0*x2 < x1*x3"))
	if !ok || !ok2 || thin <= 0 || wide <= thin {
		t.Errorf("got %v and %v", thin, wide)
	}
}

// The bound on the error of an estimate rests on this.
func TestSmallLogarithms(t *testing.T) {
	s := NewSpace(nil)
	for n := int64(2); n < trialLimit; n++ {
		s.logOfWord(n)
	}
	for _, c := range s.constants {
		lo, hi, _ := c.log.Ball(64).Bounds()
		for _, end := range []*big.Rat{lo, hi} {
			ratio := poly.FromBig(new(big.Rat).SetFloat64(c.approx)).Quo(poly.FromBig(end))
			if ratio.Sub(poly.Int(1)).Abs().Cmp(poly.Frac(1, 1<<51)) >= 0 {
				t.Errorf("%v is not %v", c.log, c.approx)
			}
		}
	}
}

func TestCancel(t *testing.T) {
	cause := errors.New("enough")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	if _, err := Integrate(ctx, regiontest.Read(t, threeChain)); !errors.Is(err, cause) {
		t.Errorf("got %v", err)
	}
}
