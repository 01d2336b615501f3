package numeric

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/region/regiontest"
)

const testWork = 2e7

// repeat fills in a pattern with i and i+1, for each i below n.
func repeat(pattern string, n int) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("I", fmt.Sprint(i), "J", fmt.Sprint(i+1)).Replace(pattern))
	}
	return text.String()
}

func checkEstimate(t *testing.T, e Estimate, err error, want, accuracy float64) {
	t.Helper()
	switch {
	case err != nil:
		t.Error(err)
	case math.Abs(e.Value-want) > 3*e.Error:
		t.Errorf("got %v with error %.2g, want %v", e.Value, e.Error, want)
	case e.Error > accuracy*e.Mass:
		t.Errorf("got %v with error %.2g, want at most %.0g of the mass %v", e.Value, e.Error, accuracy, e.Mass)
	}
}

func TestCells(t *testing.T) {
	const square, cube = "real x in [0,1], y in [0,1] ", "real x in [-1,1], y in [-1,1], z in [-1,1] "
	for _, c := range []struct {
		name, text     string
		want, accuracy float64
	}{
		{"constant", "weight 3*pi", 3 * math.Pi, 1e-14},
		{"triangle", square + "support x < y weight x*y", 1. / 8, 1e-13},
		{"crossing bounds", square + "support y < 2*x support y < 2 - 2*x", 0.5, 1e-13},
		{"odd weight", "real x in [-1,1] weight x^3", 0, 1e-13},
		{"disc", "real x, y support x^2 + y^2 < 1", math.Pi, 1e-9},
		{"tiny disc", square + "support (x-0.3)^2 + (y-0.7)^2 < 1e-8", math.Pi * 1e-8, 1e-4},
		{"ball", cube + "support x^2 + y^2 + z^2 < 1", 4 * math.Pi / 3, 1e-5},
		{"hyperbola", "real x in [0,2], y in [0,2] support x*y < 1", 1 + math.Log(4), 1e-9},
		{"empty", square + "support x^2 + y^2 < -1", 0, 0},
		{"chirp", "real x in [0,100] weight 2*x*cos(x^2)", math.Sin(1e4), 1e-10},
		{"three roots", "real x in [-2,2] support x^3 < x", 2, 1e-13},
		{"tail", "real x in [1,inf] weight 1/x^2", 1, 1e-11},
		{"corner pole", square + "weight 1/(x+y)", 2 * math.Ln2, 1e-8},
		{"inner logarithm", "real x in [-1,1] weight log(x)", -2, 1e-11},
		{"strong pole", "real x in [0,1] weight x^(-0.9)", 10, 1e-2},
		{"far strong pole", "real x in [0,1] weight (1-x)^(-0.75)", 4, 1e-2},
		{"needle", "real x in [-1000,1000] weight exp(-1e8*(x-37)^2)", math.SqrtPi * 1e-4, 1e-7},
		{"bound of pi", "real x in [0,4] support x < pi weight sin(x)", 2, 1e-12},
		{"under a sine", "real x in [0,3], y in [0,1] support y < sin(x)", 1 - math.Cos(3), 1e-3},
		{"box", repeat("real xI in [0,2] ", 30), 1 << 30, 1e-13},
		{"simplex", repeat("real xI in [0,inf] ", 12) + "support " + repeat("xI + ", 12) + "0 < 1", 1 / math.Gamma(13), 1e-2},
		{"chain", repeat("real xI in [0,1] ", 20) + repeat("support xI < xJ ", 19), 1 / math.Gamma(21), 2e-2},
		{"four-ball", cube + "real w in [-1,1] support x^2 + y^2 + z^2 + w^2 < 1", math.Pi * math.Pi / 2, 1e-2},
		{"gaussian", repeat("real xI weight exp(-xI^2) ", 4), math.Pi * math.Pi, 2e-2},
	} {
		t.Run(c.name, func(t *testing.T) {
			e, err := Cells(t.Context(), []region.Integral{regiontest.Read(t, c.text)}, Options{Jobs: 1, Work: testWork})
			checkEstimate(t, e, err, c.want, c.accuracy)
		})
	}
}

func TestSample(t *testing.T) {
	for _, c := range []struct {
		name, text     string
		want, accuracy float64
	}{
		{"abs", "real x in [-1,2] weight abs(x)", 2.5, 1e-3},
		{"undefined outside", "real x in [-1,1] weight if x > 0 then sqrt(x) else 0", 2. / 3, 1e-3},
		{"signed", "real x in [0,1], y in [0,1] weight 0 when x < 1/2 <-> y < 1/2 weight x - 2*y", -0.25, 1e-2},
		// One point in 2^30 of the box satisfies this.
		{"rare", repeat("real xI in [0,1] weight 0 when 1/4 < xI < 3/4 ", 30), math.Pow(2, -30), 0.1},
	} {
		t.Run(c.name, func(t *testing.T) {
			e, err := Sample(t.Context(), regiontest.Read(t, c.text), Options{Jobs: 1, Work: testWork})
			checkEstimate(t, e, err, c.want, c.accuracy)
		})
	}
}

// What floating point cannot do must end in a refusal or an error too large to use.
func TestRefusals(t *testing.T) {
	for name, text := range map[string]string{
		"pole":            "real x in [0,1] weight 1/x",
		"principal value": "real x in [-1,1] weight 1/x",
		"inner pole":      "real x in [0,1], y in [0,1] weight 1/(x-y)^2",
		"far pole":        "real x in [0,1] weight 1/(1-x)",
		"pole on a line":  "real x in [0,1], y in [0,1] weight 1/(x-y)",
		"slow tail":       "real x in [1,inf] weight 1/x",
		"odd line":        "real x weight x",
		"odd tails":       "real x weight x/(1+x^2)",
		"odd poles":       "real x in [-1,1] weight x/(1-x^2)",
		"unbounded":       "real x in [0,inf]",
		"sampled pole":    repeat("real xI in [0,1] ", 5) + "weight x1/x0^2",
		"sliver":          "real x in [0,1], y in [0,1] support x < y support y < x + 1e-30",
		"speck":           "real x in [0,1], y in [0,1] support (x-0.3)^2 + (y-0.7)^2 < 1e-30",
		"underflow":       "real x in [1,2] weight exp(-1000*x)",
		"overflow":        "real x in [1,2] weight exp(1000*x)",
		"tiny constant":   "real x in [1,2] weight 1e-400*x",
	} {
		e, err := Cells(t.Context(), []region.Integral{regiontest.Read(t, text)}, Options{Jobs: 1, Work: testWork})
		if _, refused := errors.AsType[Refusal](err); !refused && (err != nil || e.Sound()) {
			t.Errorf("%s: got %+v, %v", name, e, err)
		}
	}
}

// The volume of a unit cube below a plane is a signed sum of simplices, one for each vertex.
func TestErrorsAreHonestOnCutCubes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const trials = 60
	misses := 0
	for trial := range trials {
		dim, text, coefs, total := 2+trial%6, "", []float64{}, 0
		for i := range dim {
			c := 1 + random.IntN(9)
			text, coefs, total = text+fmt.Sprintf("%d*x%d + ", c, i), append(coefs, float64(c)), total+c
		}
		level, want := 1+random.IntN(total-1), 0.0
		for vertex := range 1 << dim {
			left, term := float64(level), 1/math.Gamma(float64(dim+1))
			for i, c := range coefs {
				if term /= c; vertex>>i&1 == 1 {
					left, term = left-c, -term
				}
			}
			want += term * math.Pow(max(left, 0), float64(dim))
		}
		in := regiontest.Read(t, fmt.Sprint(repeat("real xI in [0,1] ", dim), "support ", text, "0 < ", level))
		e, err := Cells(t.Context(), []region.Integral{in}, Options{Seed: uint64(trial), Jobs: 1, Work: 2e6})
		if err != nil || !e.Sound() {
			t.Fatalf("trial %d: %+v, %v", trial, e, err)
		}
		if math.Abs(e.Value-want) > e.Error+1e-12 { // the formula rounds too
			misses++
		}
	}
	if misses > trials/20 {
		t.Errorf("%d of %d values are further off than their error says", misses, trials)
	}
}

func TestSeedAloneDecides(t *testing.T) {
	cell := regiontest.Read(t, repeat("real xI in [0,1] ", 5)+"support x0*x1 < x2*x3 + x4")
	estimate := func(seed uint64, jobs int) Estimate {
		e, err := Cells(t.Context(), []region.Integral{cell, cell}, Options{seed, jobs, 1e6})
		if err != nil {
			t.Fatal(err)
		}
		return e
	}
	if one := estimate(1, 1); one != estimate(1, 7) || one == estimate(2, 1) {
		t.Errorf("one job gives %v, seven %v, another seed %v", one, estimate(1, 7), estimate(2, 1))
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cause := errors.New("stop")
	cancel(cause)
	in := regiontest.Read(t, "real x in [0,1] weight x")
	if _, err := Cells(ctx, []region.Integral{in}, Options{Jobs: 1}); !errors.Is(err, cause) {
		t.Errorf("Cells: %v", err)
	}
	if _, err := Sample(ctx, in, Options{Jobs: 1}); !errors.Is(err, cause) {
		t.Errorf("Sample: %v", err)
	}
}
