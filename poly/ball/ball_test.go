package ball

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

func rat(t testing.TB, text string) *big.Rat {
	sum := new(big.Rat)
	for part := range strings.SplitSeq(strings.ReplaceAll(text, "e+", "e"), "+") {
		r, ok := new(big.Rat).SetString(part)
		if !ok {
			t.Fatalf("bad number %q", part)
		}
		sum.Add(sum, r)
	}
	return sum
}

// function returns the function of that name, or the power with that exponent.
func function(t testing.TB, name string) func(Ball) Ball {
	named := map[string]func(Ball) Ball{"exp": Ball.Exp, "log": Ball.Log, "sin": Ball.Sin, "cos": Ball.Cos, "atan": Ball.Atan}
	if f := named[name]; f != nil {
		return f
	}
	return func(x Ball) Ball { return x.Pow(rat(t, name)) }
}

func holds(x Ball, r *big.Rat) bool {
	lo, hi, _ := x.Bounds()
	return (lo == nil || lo.Cmp(r) <= 0) && (hi == nil || r.Cmp(hi) <= 0)
}

func meets(x, y Ball) bool { return x.lower().Cmp(y.upper()) <= 0 && y.lower().Cmp(x.upper()) <= 0 }

func TestKnownValues(t *testing.T) {
	data, err := os.ReadFile("testdata/values.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		fields := strings.Fields(line)
		f, arg := function(t, fields[0]), rat(t, fields[1])
		want := FromRat(rat(t, fields[2]), 400).Mul(FromBounds(rat(t, "1+-1e-99"), rat(t, "1+1e-99"), 400))
		for _, prec := range []uint{32, 53, 128, 256, 300} {
			x := FromRat(arg, prec)
			got := f(x)
			lost := 40
			if x.isPoint() {
				lost = 3
			} else if prec < 256 {
				lost = int(prec)
			}
			if !meets(got, want) || got.Accuracy() < int(prec)-lost {
				t.Errorf("%s(%s) at %d bits = %v with %d good bits, want %v", fields[0], fields[1], prec, got, got.Accuracy(), want)
			}
		}
	}
}

func TestIdentitiesAtHighPrecision(t *testing.T) {
	const prec = 4000
	x, one := FromRat(big.NewRat(5, 7), prec), integer(1, prec)
	for name, pair := range map[string][2]Ball{
		"log exp":   {x.Exp().Log(), x},
		"atan tan":  {x.Sin().Quo(x.Cos()).Atan(), x},
		"sin(pi/6)": {Pi(prec).Quo(integer(6, prec)).Sin(), one.scaled(-1)},
		"root":      {x.Pow(big.NewRat(1, 5)), x.Log().Quo(integer(5, prec)).Exp()},
	} {
		if !meets(pair[0], pair[1]) || min(pair[0].Accuracy(), pair[1].Accuracy()) < prec-10 {
			t.Errorf("%s: %v and %v, with %d bits", name, pair[0], pair[1], pair[0].Accuracy())
		}
	}
}

func TestWideBallsHoldTheirPoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func() (Ball, *big.Rat) {
		mid := big.NewRat(rng.Int64N(81)-40, 1+rng.Int64N(7))
		gap := func() *big.Rat { return big.NewRat(rng.Int64N(4), 1<<(rng.IntN(3)*rng.IntN(20))) }
		lo, hi := new(big.Rat).Sub(mid, gap()), new(big.Rat).Add(mid, gap())
		if rng.IntN(10) == 0 {
			lo = nil
		}
		if rng.IntN(10) == 0 {
			hi = nil
		}
		return FromBounds(lo, hi, 40), mid
	}
	for range 400 {
		x, a := draw()
		y, b := draw()
		if !holds(x.Add(y), new(big.Rat).Add(a, b)) || !holds(x.Sub(y), new(big.Rat).Sub(a, b)) ||
			!holds(x.Mul(y), new(big.Rat).Mul(a, b)) || !holds(x.Abs(), new(big.Rat).Abs(a)) ||
			b.Sign() != 0 && !holds(x.Quo(y), new(big.Rat).Quo(a, b)) {
			t.Fatalf("arithmetic on %v and %v loses %v and %v", x, y, a, b)
		}
		for _, name := range []string{"exp", "log", "sin", "cos", "atan", "2", "3", "-2", "-3", "2/3", "-1/2"} {
			if f := function(t, name); !meets(f(x), f(FromRat(a, 100))) {
				t.Fatalf("%s of %v = %v loses the value at %v", name, x, f(x), a)
			}
		}
	}
}

func TestEdges(t *testing.T) {
	span := func(lo, hi int64) Ball { return FromBounds(big.NewRat(lo, 1), big.NewRat(hi, 1), 64) }
	huge := FromRat(rat(t, "0x1p1000000"), 64)
	for i, c := range []struct {
		got  Ball
		want string
	}{
		{Ball{}.Exp(), "[1, 1]"},
		{Ball{}.Sin().Abs(), "[0, 0]"},
		{Ball{}.Cos(), "[1, 1]"},
		{Ball{}.Log(), "[-Inf, +Inf]"},
		{span(1, 1).Log().Abs(), "[0, 0]"},
		{span(0, 1).Log(), "[-Inf, 0]"},
		{span(-1, 1).Log(), "[-Inf, +Inf]"},
		{span(1, 1).Quo(span(0, 2)), "[0.5, +Inf]"},
		{span(1, 1).Quo(span(-1, 2)), "[-Inf, +Inf]"},
		{span(-3, 2).Pow(big.NewRat(2, 1)), "[0, 9]"},
		{span(-3, 2).Pow(big.NewRat(3, 1)), "[-27, 8]"},
		{span(8, 27).Pow(big.NewRat(2, 3)), "[4, 9]"},
		{span(0, 1).Pow(rat(t, "1e30")), "[0, 1]"},
		{span(1, 5).Sin(), "[-1, 1]"},
		{huge.Sin(), "[-1, 1]"},
	} {
		if got := strings.ReplaceAll(c.got.String(), "-0", "0"); got != c.want {
			t.Errorf("case %d: got %s, want %s", i, got, c.want)
		}
	}
	if sign, known := huge.Exp().Sign(); sign != 1 || !known || huge.Exp().finite() {
		t.Error("e to a huge power is not a positive half-line")
	}
	if tiny := huge.Neg().Exp(); tiny.lower().Sign() != 0 || tiny.upper().Sign() != 1 || tiny.Add(span(1, 1)).Accuracy() < 60 {
		t.Error("e to a huge negative power is not just above 0")
	}
	if got := span(8, 8).Pow(big.NewRat(1, 3)).Accuracy(); got != math.MaxInt32 {
		t.Errorf("the cube root of 8 has %d bits, want it exact", got)
	}
}

func BenchmarkFunctions(b *testing.B) {
	for _, prec := range []uint{64, 3400, 34000} {
		for _, c := range [][2]string{{"log", "7"}, {"log", "5/7"}, {"1/3", "5/7"}, {"exp", "5/7"}, {"sin", "5/7"}, {"atan", "5/7"}} {
			f, x := function(b, c[0]), FromRat(rat(b, c[1]), prec)
			b.Run(fmt.Sprint(c, prec), func(b *testing.B) {
				for b.Loop() {
					f(x)
				}
			})
		}
	}
}
