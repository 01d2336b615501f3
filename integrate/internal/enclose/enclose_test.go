package enclose

import (
	"context"
	"errors"
	"math/big"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
)

func TestKnownIntegrals(t *testing.T) {
	const bits = 54
	for _, c := range knownIntegrals(t, "testdata/integrals.txt") {
		t.Run(c.name, func(t *testing.T) {
			lo, hi, err := Integrate(t.Context(), c.in, Tolerance{Bits: bits})
			if err != nil {
				t.Fatal(err)
			}
			checkHolds(t, lo, hi, c.value, bits)
		})
	}
}

func TestManyDigits(t *testing.T) {
	for _, c := range []struct {
		ranges, conditions, weight, value string
		bits                              int
	}{
		{"x 0 1", "", "log(1 + x)/x", "pi^2/12", 340},
		{"x 0 2", "x^3 - 2", "log(x)/sqrt(x)", "2^(1/6)*(2*log(2)/3 - 4)", 200},
		{"x 0 1; y 0 1", "x^2 + y^2 - 1", "1", "pi/4", 120},
		// Doubles cannot hold the difference, though few bits are asked for.
		{"x 0 1", "", "exp(x/1e30) - 1", "1e30*(exp(1e-30) - 1) - 1", 40},
	} {
		lo, hi, err := Integrate(t.Context(), parse(t, c.ranges, c.conditions, c.weight), Tolerance{Bits: c.bits})
		if err != nil {
			t.Fatalf("%s: %v", c.weight, err)
		}
		checkHolds(t, lo, hi, constant(t, c.value), c.bits)
	}
}

func TestZero(t *testing.T) {
	in := parse(t, "x -1 1; y -1 1", "x^2 + y^2 - 1", "x*exp(y)")
	lo, hi, err := Integrate(t.Context(), in, Tolerance{Bits: 30})
	if err != nil {
		t.Fatal(err)
	}
	checkHolds(t, lo, hi, constant(t, "0"), 0)
	if width := hi.Sub(hi, lo); width.Cmp(big.NewRat(1, 1<<50)) > 0 {
		t.Errorf("the width is %s", width.FloatString(20))
	}
}

func TestCellsWithoutVolume(t *testing.T) {
	for _, conditions := range []string{
		"4 - x*y", "x^2 + y^2 - 2; 2 - x - y", "(x - y)^2", "x - y; y - x", "1 - sin(x*y)", "exp(x) - x", "sqrt(x^2) - x",
	} {
		in := parse(t, "x -2 2; y -2 2", conditions, "1/x")
		if lo, hi, err := Integrate(t.Context(), in, Tolerance{Bits: 50}); err != nil || lo.Sign() != 0 || hi.Sign() != 0 {
			t.Errorf("%s: Integrate = %v, %v, %v", conditions, lo, hi, err)
		}
	}
}

func TestConditionThatCannotBeTold(t *testing.T) {
	// The constant is 0, which no precision shows.
	lo, hi, err := Integrate(t.Context(), parse(t, "x 0 1", "atan(1/2) + atan(1/3) - pi/4", "1"), Tolerance{Bits: 30})
	if !errors.Is(err, algebra.ErrLimit) {
		t.Errorf("the error is %v, want a limit", err)
	}
	checkHolds(t, lo, hi, constant(t, "0"), 0)
}

func TestDivergence(t *testing.T) {
	for _, c := range []struct{ ranges, conditions, weight, want string }{
		{"x 0 1", "", "1/x", "x approaches 0"},
		{"x -1 1", "", "1/(x - 0.3)", "x approaches 3/10"},
		{"x 0 2", "", "1/(x^2 - 2)", "x approaches about 1.41421"},
		{"x 0 2", "", "sin(x)/cos(x)", "x approaches about 1.5708"},
		{"x 0 1", "", "1/(exp(x) - 1)", "x approaches 0"},
		{"x 0 1", "", "1/log(x)", "x approaches 1"},
		{"x 1 -", "", "log(x)/x", "x approaches infinity"},
		{"x 2 -", "", "1/(x*log(x))", "x approaches infinity"},
		{"x - 0", "", "exp(-x)", "x approaches -infinity"},
		{"x 0 1; y 0 1", "", "1/(x^2 + y^2)", "approaches 0"},
		{"x 0 1; y 0 1", "", "1/(x - y)", "approaches"},
		{"x 0 -; y 0 -", "x*y - 1", "1", "approaches infinity"},
		{"x -2 2; y -2 2", "x^2 + y^2 - 1", "1/(1 - x^2 - y^2)", "approaches"},
	} {
		_, _, err := Integrate(t.Context(), parse(t, c.ranges, c.conditions, c.weight), Tolerance{Bits: 50})
		if _, ok := errors.AsType[*region.DivergesError](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: the error is %v, want one with %q", c.weight, err, c.want)
		}
	}
}

func TestLimits(t *testing.T) {
	// This converges, but not absolutely.
	lo, _, err := Integrate(t.Context(), parse(t, "x 1 -", "", "sin(x)/x"), Tolerance{Bits: 20})
	if lo != nil || !errors.Is(err, algebra.ErrLimit) || !strings.Contains(err.Error(), "neither") {
		t.Errorf("sin(x)/x gives %v, %v", lo, err)
	}
	// The value is sin(1) - Ci(1), and the tail shrinks too slowly.
	lo, hi, err := newSolver(t.Context(), parse(t, "x 1 -", "", "sin(x)/x^2"), Tolerance{Bits: 50}, 3e6).integrate()
	if !errors.Is(err, algebra.ErrLimit) {
		t.Errorf("sin(x)/x^2 gives %v", err)
	}
	checkHolds(t, lo, hi, constant(t, "0.504067061906928371989856117741"), 6)

	lo, hi, err = Integrate(t.Context(), parse(t, "x 1 2", "", "exp(-1e9*x)"), Tolerance{Bits: 50})
	if !errors.Is(err, algebra.ErrLimit) || lo.Sign() != 0 || hi.Sign() <= 0 {
		t.Errorf("exp(-1e9*x) gives %v", err)
	}
}

// A countdown is a context that ends after it has been polled some times.
type countdown struct {
	context.Context
	cancel context.CancelCauseFunc
	left   int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		c.cancel(errStop)
	}
	return c.Context.Err()
}

var errStop = errors.New("stop")

func TestCancellationKeepsValidBounds(t *testing.T) {
	in := parse(t, "x -2 2; y -2 2", "x^2 + y^2 - 1; -x - y", "exp(x^2 + y^2)")
	for polls := 0; ; polls += 1 + polls/3 {
		ctx, cancel := context.WithCancelCause(t.Context())
		lo, hi, err := Integrate(&countdown{ctx, cancel, polls}, in, Tolerance{Bits: 50})
		cancel(nil)
		if lo != nil || err == nil {
			checkHolds(t, lo, hi, constant(t, "pi*(exp(1) - 1)/2"), 0)
		}
		if err == nil {
			return
		}
		if !errors.Is(err, errStop) {
			t.Fatalf("after %d polls the error is %v", polls, err)
		}
	}
}

func TestRange(t *testing.T) {
	for _, c := range []struct{ term, lo, hi string }{
		{"x^2 - y", "-1", "4"},
		{"sqrt(4*x^2)", "0", "4"},
		{"max(x, y) + min(y, 0)", "0", "2"},
		{"if x < y then abs(x) else -3", "-3", "2"},
		{"1/y", "1", ""},
		{"log(y)", "", "0"},
	} {
		in := parse(t, "x -1 2; y 0 1", "", c.term)
		lo, hi, _ := Range(in.Weight, in.Vars, in.Ranges, 64).Bounds()
		for want, got := range map[string]*big.Rat{c.lo: lo, c.hi: hi} {
			if (want == "") != (got == nil) || got != nil && got.RatString() != want {
				t.Errorf("%s has the bounds %v and %v, want %q and %q", c.term, lo, hi, c.lo, c.hi)
			}
		}
	}
}

func BenchmarkKnown(b *testing.B) { benchmark(b, "testdata/integrals.txt", 54) }
func BenchmarkHard(b *testing.B)  { benchmark(b, "testdata/hard.txt", 24) }

func benchmark(b *testing.B, file string, bits int) {
	for _, c := range knownIntegrals(b, file) {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				lo, hi, err := Integrate(b.Context(), c.in, Tolerance{Bits: bits})
				if err != nil {
					b.Skip(err)
				}
				checkHolds(b, lo, hi, c.value, bits)
			}
		})
	}
}
