package symbolic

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

// parse reads "RANGES; ATOMS; WEIGHT", such as "x in [0, 1], y; x < y and y < 2; x*y".
func parse(t testing.TB, text string) region.Integral {
	t.Helper()
	fields := strings.Split(text, ";")
	source := "real " + fields[0] + "\nweight " + fields[2]
	if strings.TrimSpace(fields[1]) != "" {
		source += "\nsupport " + fields[1]
	}
	return regiontest.Read(t, source)
}

// agree reports whether two numbers are the same to 50 decimal places.
func agree(x, y closed.Number) bool {
	lo, hi, finite := x.Ball(256).Sub(y.Ball(256)).Abs().Bounds()
	tolerance, _ := new(big.Rat).SetString("1e-50")
	return finite && lo.Sign() == 0 && hi.Cmp(tolerance) < 0
}

// The values are textbook ones, or follow from geometry in a line or two.
var closedForms = []struct{ integral, want string }{
	// Polynomial and rational bounds.
	{"x in [-3, 3], y; x^2 < y < 2 - x^2; 1", "8/3"},
	{"x in [0, 3], y in [-1, 9]; 2*x - 1 < y < x^2; x + y + 1", "471/20"},
	{"x in [0, 1], y in [0, 1]; x^12 < y < x^2; (0.1*x - 0.3*y)^3", "-859/8937600"},
	{"x in [0, 1], y in [0, 1], z in [0, 2]; x*y < z < x^2 + y^2; x + z", "91/180"},
	{"x in [-3, 5], y in [-4, 2]; 4 < x*y; 1", "14 + 4*log(2/15)"},
	{"x in [-1, 3], y in [-1, 2]; x/y < 2; 1 + x^2", "109/4"},
	{"x in [-2, 3], y in [0, 2], z in [-1, 1]; (y - z)*x < 1; 1", "log(2) + 4*log(3) + 103/12"},
	{"x in [-1, 2], y in [-2, 1], z in [-1, 3]; x*y*z < 0.5; 1", "log(3)^2/2 + log(3) + 2*log(2)*log(3) + 9*log(2)^2/2 + 4*log(2) + 21"},
	{"x in [-1, 2], y in [-2, 3], z in [-3, 2]; x*y < z and y*z < x and x*z < y; 1", "9/4 + log(8/3)/2"},
	{"a in [-1, 1], b in [-1, 1], c in [-1, 1]; b^2 > 4*a*c; 1/8", "41/72 + log(2)/12"},
	{"x in [-2, 2], y in [0, 1]; x^2 + x^3*y > 2; 1", "1/4 + log(2)"},
	{"x in [0, 2], y in [0, 2]; x*y > 4; 1/(x - y)", "0"},
	{"x in [0, 1]; x < x; 1", "0"},
	// Algebraic end points.
	{"x; x^2 < 2; 1", "2*sqrt(2)"},
	{"x; x^2 < 2; x", "0"},
	{"x in [-3, 2.5]; 3 < x^4 - 3*x^2; 1", "11/2 - 2*sqrt(3/2 + sqrt(21)/2)"},
	{"x in [-2, 2], y in [0, 3]; x^2 < y < x + 1; y", "5*sqrt(5)/6"},
	{"x in [0, 9]; (x - 1)^3 < 2; 1", "1 + 2^(1/3)"},
	{"x in [0, 9]; x^3 < 6*x + 6; 1", "2^(1/3) + 4^(1/3)"},
	{"x; x^4 < 4*x + 1; 1", "sqrt(4*sqrt(2) - 2)"},                     // (x^2 + 1)^2 < 2*(x + 1)^2
	{"x; x^4 + x^3 - 4*x^2 - 4*x + 1 < 0; x^2", "5*sqrt(5)/3"},         // its roots are -2*cos(2*k*pi/15) for k = 7, 4, 2, 1
	{"x; x^4 - 2*x^3 - 2*x^2 - 2*x + 1 < 0; 1", "sqrt(2 + 2*sqrt(5))"}, // x + 1/x < 1 + sqrt(5)
	// Atoms with a transcendental coefficient.
	{"x in [1, 2], y in [1, 4]; pi*x*y > x + 3; 1", "2 + 4/pi - 3/pi*log(3/(pi - 1))"},
	{"x in [-2, 2]; pi/x^2 + 1/x > 2; 1", "sqrt(1 + 8*pi)/2"},
	// Conics and quadrics.
	{"x in [-1, 1], y in [-1, 1]; x^2 + y^2 < 1; 1", "pi"},
	{"x, y; x^2 + y^2 < 1; x^2 + y^2", "pi/2"},
	{"x in [0.5, 2], y in [-2, 2]; x^2 + y^2 < 1; 1", "pi/3 - sqrt(3)/4"},
	{"x, y; x^2 + y^2 < 1 and (x - 1)^2 + y^2 < 1; 1", "2*pi/3 - sqrt(3)/2"},
	{"x, y; x^2 + y^2 < 1 and x + y > 1; 1", "pi/4 - 1/2"},
	{"x, y; x^2 + x*y + y^2 < 3; 1", "2*sqrt(3)*pi"},
	{"x in [0, 1], y in [0, 1]; (x - 0.3)^2 + (x - 0.3)*(y - 0.7) + (y - 0.7)^2 < 3e-13; 1", "2*sqrt(3)*pi/10^13"},
	{"x in [0, 1], y in [0, 9]; y^2 - x^2 < 1; 1", "sqrt(2)/2 + log(1 + sqrt(2))/2"},
	{"x, y, z; x^2 + y^2 + z^2 < 1; 1", "4*pi/3"},
	{"x in [-1, 1], y in [-1, 1], z in [0.5, 1]; x^2 + y^2 + z^2 < 1; 1", "5*pi/24"},
	{"x, y, z in [0, 3]; x^2 + y^2 < z^2; z", "81*pi/4"},
	{"x, y, z; x^2 + y^2 < 1 and x^2 + z^2 < 1; 1", "16/3"},
	{"x in [0, 1], y in [0, 1], z in [0, 1]; x^2 + y^2 + z^2 < 2; 1", "5*pi/4 - 2*sqrt(2)*pi/3"},
	{"x, y; x^2/4 + y^2 < 1 and x + y > 1; 1", "2*atan(2) - 4/5"},
	{"x, y, z; x^2 + y^2 + z^2 < 1 and x + y + z > 1; 1", "2*pi/3 - 8*sqrt(3)*pi/27"},
	{"x, y, z, w; x^2 + y^2 + z^2 + w^2 < 1; 1", "pi^2/2"},
	// Rational and elementary weights.
	{"x in [0, 1], y in [0, 1]; ; 1/(x + y)", "2*log(2)"},
	{"x in [0, 1]; ; x^4*(1 - x)^4/(1 + x^2)", "22/7 - pi"},
	{"x in [0, 1]; ; 1/(2 - x^2)", "log(1 + sqrt(2))/sqrt(2)"},
	{"x in [0, 1]; ; 1/(1 + x^3)", "log(2)/3 + pi/(3*sqrt(3))"},
	{"x in [0, 1], y in [0, 1]; ; x/(x^2 + y^2)", "pi/4 + log(2)/2"},
	{"x in [0, 1], y in [0, 1]; ; 1/sqrt(x^2 + y^2)", "2*log(1 + sqrt(2))"},
	{"x in [0, 3]; ; x*sqrt(1 + x)", "116/15"},
	{"x in [0, 1]; ; x^2*(1 + x^3)^(1/3)", "2^(1/3)/2 - 1/4"},
	{"x in [1, 2]; ; sqrt(x^2 - 1)/x", "sqrt(3) - pi/3"},
	{"x in [0, 1]; ; sqrt(x)/(1 + x)", "2 - pi/2"},
	{"x in [-1, 1]; ; sqrt(x^2)", "1"},
	{"x in [0, 1]; ; x*atan(x)", "pi/4 - 1/2"},
	{"x in [0, 1]; ; log(x)^3", "-6"},
	{"x in [-1, 1]; ; log(x^2)", "-4"},
	{"x in [0, 1], y in [0, 1]; x + y < 1; exp(x + y)", "1"},
	{"x in [0, 4]; x < pi; x*sin(x)^2", "pi^2/4"},
	{"x in [0, 1], y in [0, 2]; y < pi/2 and x < sin(y)/2; 2/pi", "1/pi"},
	{"x in [0, 7], y in [0, 3]; y < sin(x); 1", "3 - cos(7)"},
	{"x in [-5, 5]; cos(x) < 0; 1", "2*pi"},
	{"x in [0, 1]; ; sqrt(1 - x^2)/(2 - x^2)", "pi/2 - pi/(2*sqrt(2))"},
	{"x in [0, 5]; exp(x) < 2; 1", "log(2)"},
	{"x in [0, 1], y in [0, 1]; sqrt(x) + sqrt(y) < 1; 1", "1/6"},
	{"x in [0, 1], y in [0, 1], z in [0, 1], w in [0, 1]; ; sqrt((x - y)^2 + (z - w)^2)", "(2 + sqrt(2) + 5*log(1 + sqrt(2)))/15"},
	{"x in [0, 4]; ; 1/(1 + sqrt(x))", "4 - 2*log(3)"},
	{"x in [0, 1]; ; 1/(x + sqrt(1 - x^2))", "pi/4"},
	// Improper integrals.
	{"x in [0, inf]; ; 1/(x + sqrt(1 + x^2))^2", "2/3"},
	{"x in [0, 1], y in [0, 1]; ; 1/(sqrt(x) + sqrt(y))", "8/3*(1 - log(2))"},
	{"x in [1, inf]; ; 1/x^2", "1"},
	{"x; ; 1/(1 + x^2)^2", "pi/2"},
	{"x in [0, inf]; ; 1/((x + 1)*(x + 2))", "log(2)"},
	{"x in [0, inf]; ; x^3*exp(-2*x)", "3/8"},
	{"x in [0, inf]; ; x*exp(-x^2)", "1/2"},
	{"x in [0, inf]; ; exp(-x)*sin(x)", "1/2"},
	{"x in [-1, 1]; ; 1/sqrt(1 - x^2)", "pi"},
	{"x, y in [-1, 2]; 1 < x*y < 1 + y^2; 1", "5/2"},
	{"x in [0, inf], y in [0, inf]; y < 2*x; exp(-x - y)", "2/3"},
	{"x in [0, 1], y in [0, 1]; ; (x - y)/(x + y)^2", "0"},
	{"x, y; ; 1/(1 + x^2 + y^2)^2", "pi"},
}

func TestClosedForms(t *testing.T) {
	for _, c := range closedForms {
		want, err := closed.Parse(t.Context(), c.want)
		if err != nil {
			t.Fatal(err)
		}
		got, rest, err := Integrate(t.Context(), parse(t, c.integral))
		if err != nil || len(rest) > 0 || !agree(got, want) {
			t.Errorf("%s: got %v, %d left, %v; want %v", c.integral, got, len(rest), err, want)
		} else if !got.Sub(want).IsZero() {
			t.Logf("%s: %v is not written as %v", c.integral, got, want)
			if _, isRational := want.Rat(); isRational {
				t.Fail()
			}
		}
	}
}

func TestDivergence(t *testing.T) {
	for _, c := range []struct{ integral, place string }{
		{"x in [0, 1]; ; 1/x", "0"},
		{"x in [-1, 1]; ; 1/x", "0"},
		{"x in [-1, 1]; ; 1/x^2", "0"},
		{"x in [0, 2]; ; 1/(x^2 - 2)", "sqrt(2)"},
		{"x in [0, 1]; ; 1/(x^3 - 3*x + 1)", "about 0.347296"},
		{"x in [0, 4]; ; 1/(1 - sqrt(x))", "1"},
		{"x in [0, 1]; ; exp(x)/x", "0"},
		{"x in [0, 1]; ; sin(x)/x^2", "0"},
		{"x in [0, 2]; ; 1/log(x)", "1"},
		{"x in [0, 1]; ; exp(1/x)", "0"},
		{"x in [0, 2]; ; sin(x)/cos(x)", "0.5*pi"},
		{"x in [0, 2]; ; 1/(x - pi/2)", "0.5*pi"},
		{"x in [0, 2]; ; 1/(exp(x) - 2)", "log(2)"},
		{"x in [0, 1], y in [0, 1]; ; exp(x*y^2)/(x + y)^2", "0"},
		{"x; ; x/(1 + x^2)", "-infinity"},
		{"x in [2, inf]; ; log(x)/x", "infinity"},
		{"x in [0, inf]; ; exp(x^2) - exp(x)", "infinity"},
		{"x in [0, 1], y; y > x^2; 1", "infinity"},
		{"x in [0, 1], y in [0, inf]; x*y < 1; 1", ""},
		{"x in [0, 1], y in [0, 1]; ; 1/(x - y)", ""},
		{"x in [0, 1], y in [0, 1]; ; 1/(x^2 + y^2)", "0"},
		{"x in [0, 1], y in [0, 1]; ; (x - y)/(x + y)^3", "0"}, // its iterated integrals are 1/2 and -1/2
		{"x in [-1, 1], y in [0, 1]; ; x/y", "0"},
		{"x, y; x^2 + y^2 < 1; 1/(1 - x^2 - y^2)", ""},
	} {
		got, rest, err := Integrate(t.Context(), parse(t, c.integral))
		var diverges *region.DivergesError
		if !errors.As(err, &diverges) || c.place != "" && diverges.Place != c.place {
			t.Errorf("%s: got %v, %d left, %v; want divergence at %s", c.integral, got, len(rest), err, c.place)
		}
	}
}

// These converge, and have no elementary value or none that the rules find.
func TestRestHasFewVariables(t *testing.T) {
	for _, c := range []struct {
		integral string
		vars     int
	}{
		{"x in [-2, 2]; x^3 - 3*x + 1 > 0; 1 + x^2", 1},
		{"x in [0, 1], y in [0, 2]; ; 1/(1 + x*y)", 1},
		{"x, y; x^4 + y^4 < 1; 1", 1},
		{"x, y; (x^2 + y^2)^2 < x^2 - y^2; 1", 1},
		{"x; ; exp(-x^2)", 1},
		{"x in [0, 1]; ; sin(x)/x", 1},
		{"x in [1, inf]; ; sin(x)/x^2", 1},
		{"x in [0, 0.5]; ; 1/(x*log(x)^2)", 1},
		{"x in [0, 1], y in [0, 1], z in [0, 1]; x + y < z; exp(-z^2)", 1},
		{"x in [0, 1], y in [0, 1]; x < y; exp(-x^2 - y^2)", 2},
		{"x in [0, 1], y in [0, 1]; ; (1 + x + y)^5000", 2},
		// One variable would be left with poles that are not there.
		{"x in [0, 1], y in [0, 1]; ; 1/(1 + sqrt(x^2 + y^2))", 2},
		// These meet the limit on work: in a long division, and in a long series.
		{"x in [0, 1]; ; (x^19000 + 1)/(x + 1000.123)", 1},
		{"x in [0, 1]; ; 1/(x^0.9999*(1 + x^0.00005))", 1},
	} {
		_, rest, err := Integrate(t.Context(), parse(t, c.integral))
		most := 0
		for _, r := range rest {
			most = max(most, len(r.Vars))
		}
		if err != nil || most != c.vars {
			t.Errorf("%s: %d variables left, %v; want %d", c.integral, most, err, c.vars)
		}
	}
}

// Along a chain x < y^2, each step takes the power k to 2*k + 2, so the volume is
// the product of 1/(2^i - 1) over i from 1 to n.
func TestLongChain(t *testing.T) {
	const n = 12
	ranges, atoms, want := []string{"x0 in [0, 1]"}, []string(nil), closed.FromRat(unit)
	for i := 1; i < n; i++ {
		ranges = append(ranges, fmt.Sprintf("x%d in [0, 1]", i))
		atoms = append(atoms, fmt.Sprintf("x%d < x%d^2", i-1, i))
		want = want.Mul(closed.FromRat(poly.Frac(1, 2<<i-1)))
	}
	got, rest, err := Integrate(t.Context(), parse(t, strings.Join(ranges, ", ")+";"+strings.Join(atoms, " and ")+"; 1"))
	if err != nil || len(rest) > 0 || !got.Sub(want).IsZero() {
		t.Errorf("got %v, %d left, %v; want %v", got, len(rest), err, want)
	}
}

func TestStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cause := errors.New("enough")
	cancel(cause)
	if _, _, err := Integrate(ctx, parse(t, closedForms[0].integral)); err != cause {
		t.Errorf("got %v", err)
	}
}

func BenchmarkClosedForms(b *testing.B) {
	var all []region.Integral
	for _, c := range closedForms {
		all = append(all, parse(b, c.integral))
	}
	for b.Loop() {
		for _, in := range all {
			if _, _, err := Integrate(b.Context(), in); err != nil {
				b.Fatal(err)
			}
		}
	}
}
