package closed

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/poly"
)

// checkForm restates the invariants of the normal form.
func checkForm(t *testing.T, x Number) {
	t.Helper()
	var bases []*big.Int
	for i, s := range x.terms {
		if s.coef.IsZero() || i > 0 && compareTerms(x.terms[i-1], s) >= 0 {
			t.Fatalf("%v: term %d is zero or out of order", x, i)
		}
		for j, p := range s.powers {
			whole := p.exponent.Floor().Sign()
			if p.exponent.IsZero() || j > 0 && compareAtoms(s.powers[j-1].atom, p.atom) >= 0 ||
				p.kind == kindRadical && whole != 0 || p.kind == kindGroup && whole > 0 {
				t.Fatalf("%v: power %v is not reduced or out of order", x, p)
			}
			if p.base != nil {
				bases = append(bases, p.base)
			}
		}
	}
	for _, a := range bases {
		for _, b := range bases {
			if a.Cmp(b) != 0 && new(big.Int).GCD(nil, nil, a, b).BitLen() > 1 {
				t.Fatalf("%v: %v and %v share a factor", x, a, b)
			}
		}
	}
}

func parse(t *testing.T, text string) Number {
	t.Helper()
	x, err := Parse(t.Context(), text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	checkForm(t, x)
	return x
}

func approximate(x Number) float64 {
	lo, _, _ := x.Ball(64).Bounds()
	f, _ := lo.Float64()
	return f
}

func TestIdentities(t *testing.T) {
	primes := strings.NewReplacer("P", "2305843009213693951", "Q", "618970019642690137449562111", "R", "1000003")
	for _, c := range [][2]string{
		{"log(12) - log(3)", "2*log(2)"},
		{"log(6)^2 - log(2)^2 - log(3)^2", "2*log(2)*log(3)"},
		{"sqrt(6)*sqrt(10)/sqrt(15)", "2"},
		{"(1/2)^(1/3)", "1/2*2^(2/3)"},
		{"log(P*Q) + log(P*R) - log(Q*R)", "2*log(P)"},
		{"sqrt(P*Q)*sqrt(P*R)/sqrt(Q*R)", "P"},
		{"sqrt(P^2*Q) - P*sqrt(Q)", "0"},
		{"(P^6*Q^3)^(1/3)/Q/P", "P"},
		{"(log(P*Q)^2 + 3)/(2*(log(P) + log(Q))^2 + 6)", "1/2"},
		{"1/(1 + sqrt(2))", "-1 + sqrt(2)"},
		{"1/(sqrt(2) + sqrt(3) + sqrt(5))*(sqrt(2) + sqrt(3) + sqrt(5))", "1"},
		{"sqrt(3 - 2*sqrt(2))", "-1 + sqrt(2)"},
		{"sqrt(6 + 2*sqrt(21))^2", "6 + 2*sqrt(3)*sqrt(7)"},
		{"log(1 + sqrt(2)) + log(sqrt(2) - 1)", "0"},
		{"(2 + 4*log(2))/(3 + 6*log(2))", "2/3"},
		{"(pi + pi*log(2))/(1 + log(2))", "pi"},
		{"log(2)/(log(2) + pi) + pi/(log(2) + pi)", "1"},
		{"(1 + pi)/(2 - 2*log(3))*(1 - log(3))", "1/2 + 1/2*pi"},
		{"(1 + pi)/(2 + log(3))", "(1 + pi)/(2 + log(3))"},
		{"atan(1/2) + atan(1/3)", "1/4*pi"},
		{"atan(1) + atan(2) + atan(3)", "pi"},
		{"12*atan(1/49) + 32*atan(1/57) - 5*atan(1/239) + 12*atan(1/110443)", "1/4*pi"},
		{"atan(P/Q) + atan(Q/P)", "1/2*pi"},
		{"atan(-sqrt(3)) + atan(1 + sqrt(2))", "1/24*pi"},
		{"atan(sqrt(7)) + atan(1/sqrt(7))", "1/2*pi"},
		{"exp(1/2)^2*exp(-1)", "1"},
		{"exp(2 + log(3)/2)", "sqrt(3)*exp(2)"},
		{"log(4*exp(pi))", "pi + 2*log(2)"},
		{"sin(7*pi/6) + cos(pi/3)", "0"},
		{"sin(2 + pi) + sin(-2) + cos(-1)", "-2*sin(2) + cos(1)"},
		{"sqrt(pi)^2/pi^3", "1/pi^2"},
	} {
		if got, want := parse(t, primes.Replace(c[0])).String(), primes.Replace(c[1]); got != want {
			t.Errorf("%s = %s, want %s", c[0], got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]error{
		"1/(log(4) - 2*log(2))":        ErrUndefined,
		"log(3 - pi)":                  ErrUndefined,
		"sqrt(-2)":                     ErrUndefined,
		"0^(-1)":                       ErrUndefined,
		"1/(sin(1)^2 + cos(1)^2 - 1)":  ErrUndecided,
		"9^9^9^9":                      ErrTooLarge,
		"(1 + pi)^(10^30)":             ErrTooLarge,
		strings.Repeat("(", 1_000_000): ErrTooLarge,
	} {
		if _, err := Parse(t.Context(), text); !errors.Is(err, want) {
			t.Errorf("%.40s: got %v, want %v", text, err, want)
		}
	}
	for _, text := range []string{"", "1 +", "2 3", "tan(1)", "log 2", "(1", "2^pi", "1.5", "\xff"} {
		if x, err := Parse(t.Context(), text); err == nil {
			t.Errorf("%q was read as %v", text, x)
		}
	}
}

func TestSign(t *testing.T) {
	// e^(pi*sqrt(163)) falls short of an integer by 7.5e-13.
	x := parse(t, "exp(pi*sqrt(163)) - 262537412640768744")
	if sign, err := x.Sign(t.Context()); sign != -1 || err != nil {
		t.Errorf("got %d, %v", sign, err)
	}
	if got := x.Ball(200).Accuracy(); got < 200 {
		t.Errorf("got %d accurate bits", got)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := x.Sign(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

// random builds a number, and its value in floating point beside it.
func random(t *testing.T, rng *rand.Rand, depth int) (Number, float64) {
	if depth == 0 {
		if rng.IntN(8) == 0 {
			return Pi(), math.Pi
		}
		r := poly.Frac(rng.Int64N(41)-20, rng.Int64N(12)+1)
		return FromRat(r), r.Float64()
	}
	x, f := random(t, rng, depth-1)
	y, g := random(t, rng, rng.IntN(depth))
	var err error
	switch op := rng.IntN(11); {
	case op == 0 && math.Abs(g) > 0.01:
		x, err = x.Quo(y)
		f /= g
	case op <= 2 && f > 0.01:
		r := poly.Frac(rng.Int64N(7)-3, rng.Int64N(3)+1)
		x, err = x.Pow(r)
		f = math.Pow(f, r.Float64())
	case op == 3 && f > 0.01:
		x, err = x.Log()
		f = math.Log(f)
	case op == 4:
		x, f = x.Atan(), math.Atan(f)
	case op == 5 && math.Abs(f) < 4:
		x, f = x.Exp(), math.Exp(f)
	case op == 6 && math.Abs(f) < 50:
		x, f = x.Sin().Sub(x.Cos()), math.Sin(f)-math.Cos(f)
	case op <= 8:
		x, f = x.Mul(y), f*g
	default:
		x, f = x.Add(y), f+g
	}
	if err != nil {
		t.Fatal(err)
	}
	checkForm(t, x)
	return x, f
}

func TestRandomAgainstFloats(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 800 {
		x, want := random(t, rng, 1+rng.IntN(4))
		back := parse(t, x.String())
		for _, got := range []float64{approximate(x), approximate(back)} {
			if math.Abs(got-want) > 1e-8*(1+math.Abs(want)) {
				t.Fatalf("%v = %v, want %v", x, got, want)
			}
		}
	}
}

func TestTextIgnoresOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 8 {
		var xs []Number
		for range 5 {
			n := func() int { return 1 + rng.IntN(60) }
			xs = append(xs, parse(t, fmt.Sprintf("log(%d/%d)*%d^(%d/6) - atan(%d/%d)", n(), n(), n(), n(), n(), n())))
		}
		want := Sum(xs[2:]...).Mul(xs[0]).Mul(xs[1])
		var got Number
		for _, x := range slices.Backward(xs[2:]) {
			got = got.Add(xs[1].Mul(x).Mul(xs[0]))
		}
		if got.String() != want.String() || parse(t, want.String()).String() != want.String() {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

// FuzzParse checks that whatever is read has a text with the same value.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"log(12)*54^(1/3) - atan(3/4)", "(1 + pi)^(-3/2)/(2 - exp(1))", "sin(pi/5 + 1)*sqrt(1 + sqrt(2))"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		x, err := Parse(t.Context(), text)
		if err != nil || len(x.terms) > 100 || x.bitLen() > 1000 {
			return
		}
		checkForm(t, x)
		back, err := Parse(t.Context(), x.String())
		if errors.Is(err, ErrTooLarge) {
			return
		}
		if sign, known := back.Ball(64).Sub(x.Ball(64)).Sign(); err != nil || known && sign != 0 {
			t.Errorf("%v was read back as %v (%v)", x, back, err)
		}
	})
}

// The first three values are the leading terms of Taylor series, and the last is mpmath's.
func TestBallWithLongNumbersInsideAtoms(t *testing.T) {
	for text, want := range map[string]float64{
		"sqrt(10^300 + 37) - sqrt(10^300 + 7)": 1.5e-149,
		"log(10^300 + 37) - log(10^300 + 7)":   3e-299,
		"exp(1/10^300) - 1":                    1e-300,
		"sin(10^400)":                          -0.998538231983098,
	} {
		b := parse(t, text).Ball(53)
		lo, _, _ := b.Bounds()
		if got, _ := lo.Float64(); b.Accuracy() < 53 || math.Abs(got/want-1) > 1e-14 {
			t.Errorf("%s: got %g with %d accurate bits; want %g", text, got, b.Accuracy(), want)
		}
	}
}
