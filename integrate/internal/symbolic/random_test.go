package symbolic

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// fill replaces each X of a pattern by one of n variables, each N by a small
// number other than 0, and each P by a small positive one.
func fill(rng *rand.Rand, n int, patterns ...string) string {
	var text strings.Builder
	for _, r := range patterns[rng.IntN(len(patterns))] {
		switch r {
		case 'X':
			text.WriteByte("xyzw"[rng.IntN(n)])
		case 'N':
			fmt.Fprintf(&text, "(%d/%d)", (1+rng.IntN(3))*(2*rng.IntN(2)-1), 1+rng.IntN(2))
		case 'P':
			fmt.Fprint(&text, 1+rng.IntN(3))
		default:
			text.WriteRune(r)
		}
	}
	return text.String()
}

var (
	someAtoms = []string{
		"N*X + N*X < N", "N*X*X < N", "N*X*X + N*X < N", "(X + N)*(X + N) < N*X", "N*X/(X + N) < N",
		"N*X^2 + N*X^2 < N", "(X + N)^2 + X^2 < P", "(X + N*X)*X < N", "N*X^3 < X + N", "N*X*X*X < N",
		"sqrt(X + N) < X + N", "N*X < pi/P", "exp(X) < P", "X^4 + N*X^2 < N*X + N",
	}
	someWeights = []string{
		"1", "1", "X + N", "X*X + N*X^2", "1/(X + 4)", "X/(X + X + 7)^2", "1/(X^2 + P)", "sqrt(X + N)",
		"X*log(X + 4)", "X*exp(N*X)", "sin(X + N)*cos(N*X)", "atan(X)", "sqrt(X^2 + N)",
	}
)

// someIntegral has a bounded weight on a bounded box.
func someIntegral(rng *rand.Rand, n int) string {
	var ranges, atoms []string
	for _, x := range "xyzw"[:n] {
		lo := rng.IntN(4) - 3
		ranges = append(ranges, fmt.Sprintf("%c in [%d, %d]", x, lo, lo+1+rng.IntN(3-lo)))
	}
	for range 1 + rng.IntN(2) {
		atoms = append(atoms, fill(rng, n, someAtoms...))
	}
	return strings.Join(ranges, ", ") + "; " + strings.Join(atoms, " and ") + "; " + fill(rng, n, someWeights...)
}

// An impatient context ends once it has been polled so many times, which limits
// work without a clock.
type impatient struct {
	context.Context
	polls int
}

func (c *impatient) Err() error {
	if c.polls--; c.polls < 0 {
		return context.Canceled
	}
	return nil
}

// The enclosures come from quadrature, which shares no step with this package.
func TestExactPlusRestLiesInTheEnclosure(t *testing.T) {
	const trials, bits = 90, 30
	rng := rand.New(rand.NewPCG(1, 1))
	loose := 0
	enclosure := func(in region.Integral) ball.Ball {
		lo, hi, err := enclose.Integrate(&impatient{context.Background(), 300}, in, enclose.Tolerance{Bits: bits})
		if err != nil {
			loose++ // but still proven
		}
		return ball.FromBounds(lo, hi, roughBits)
	}
	for i := range trials {
		text := someIntegral(rng, 1+i%3)
		in := parse(t, text)
		exact, rest, err := Integrate(t.Context(), in)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		got, want := exact.Ball(roughBits), enclosure(in)
		for _, r := range rest {
			got = got.Add(enclosure(r))
		}
		if sign, _ := got.Sub(want).Sign(); sign != 0 {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
	if loose > trials/4 {
		t.Errorf("%d enclosures did not reach %d bits", loose, bits)
	}
}

// inOrder integrates the variables out in a given order, if it can.
func inOrder(s *solver, in region.Integral, order []poly.Var) (value closed.Number, ok bool) {
	ok = s.attemptWithin(maxWork/100, func() {
		parts := s.partsOf(in)
		for _, x := range order[:len(order)-1] {
			var lower []part
			for _, p := range parts {
				lower = append(lower, s.eliminate(p, x)...)
			}
			parts = s.merged(lower)
		}
		o := s.reduce(parts)
		require(len(o.rest) == 0)
		value = s.number(s.add(o.exact...))
	})
	return value, ok
}

func TestEveryOrderAgrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	orders := [][][]poly.Var{{{0, 1}, {1, 0}}, {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}}
	compared := 0
	for i := range 60 {
		text := someIntegral(rng, 2+i%2)
		in := parse(t, text)
		var values []closed.Number
		for _, order := range orders[i%2] {
			if value, ok := inOrder(newSolver(t.Context(), in.Builder), in, order); ok {
				values = append(values, value)
			}
		}
		for j := 1; j < len(values); j++ {
			if compared++; !agree(values[0], values[j]) {
				t.Errorf("%s: %v in one order, %v in another", text, values[0], values[j])
			}
		}
	}
	if compared < 100 {
		t.Errorf("only %d pairs of orders gave closed forms", compared)
	}
}

// Near the origin, x^a * y^b / (x^p + y^q)^c is integrable exactly when a and b
// are above -1 and (a+1)/p + (b+1)/q is above c: put x^p = r*cos(t)^2 and
// y^q = r*sin(t)^2. A factor that changes sign but is bounded, and away from 0 on
// a share of every such scale, changes nothing.
func TestConvergenceFollowsTheExponents(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	decided := 0
	for range 150 {
		a, b := float64(rng.IntN(7)-2)/2, float64(rng.IntN(4)-1)
		p, q, c := float64(1+rng.IntN(2)), float64(1+rng.IntN(2)), float64(rng.IntN(4))
		wobble := []string{"1", fmt.Sprintf("(x^%g - y^%g)/(x^%[1]g + y^%[2]g)", p, q)}[rng.IntN(2)]
		text := fmt.Sprintf("x in [0, 1], y in [0, 2]; ; %s * x^%g * y^%g / (x^%g + y^%g)^%g", wobble, a, b, p, q, c)
		converges := a > -1 && b > -1 && (a+1)/p+(b+1)/q > c
		_, rest, err := Integrate(t.Context(), parse(t, text))
		if len(rest) > 0 {
			continue
		}
		if decided++; converges != (err == nil) {
			t.Errorf("%s: got %v", text, err)
		}
	}
	if decided < 120 {
		t.Errorf("only %d were decided", decided)
	}
}

func TestSearchFindsAPointWhereThereIsVolume(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	seen := map[bool]int{}
	for i := range 150 {
		n := 2 + i%2
		atom := func() string { return fill(rng, n, someAtoms[:10]...) }
		fields := strings.Split(someIntegral(rng, n), ";")
		text := fields[0] + ";" + atom() + " and " + atom() + " and " + atom() + "; 1"
		in := parse(t, text)
		s := newSolver(t.Context(), in.Builder)
		found := false
		finished := s.attemptWithin(witnessWork, func() {
			found = slices.ContainsFunc(s.partsOf(in), func(p part) bool {
				return s.search(p.cell, func(at *cell) bool { return s.holdsAt(p.cell, at) })
			})
		})
		volume, rest, err := Integrate(t.Context(), in)
		if !finished || err != nil || len(rest) > 0 {
			continue
		}
		if seen[found]++; found == volume.IsZero() {
			t.Errorf("%s: a point was found: %v, but the volume is %v", text, found, volume)
		}
	}
	if min(seen[true], seen[false]) < 20 {
		t.Errorf("the cells were too alike: %v", seen)
	}
}
