package enclose

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly/ball"
)

var (
	rounds = flag.Int("rounds", 1, "how many times the usual number of random problems to try")
	seed   = flag.Uint64("seed", 1, "the seed of the random problems")
)

const randomBits = 36

// A generator writes random terms over some variables.
type generator struct {
	*rand.Rand
	vars []string
}

func newGenerator(stream uint64, vars ...string) generator {
	return generator{rand.New(rand.NewPCG(*seed, stream)), vars}
}

func (g generator) number() string {
	return fmt.Sprintf("(%d/%d)", (1+g.IntN(5))*(1-2*g.IntN(2)), 1+g.IntN(4))
}

func (g generator) variable() string { return g.vars[g.IntN(len(g.vars))] }

func (g generator) polynomial(degree int) string {
	text := g.number()
	for range 1 + len(g.vars) {
		text += " + " + g.number()
		for range 1 + g.IntN(degree) {
			text += "*" + g.variable()
		}
	}
	return "(" + text + ")"
}

func (g generator) condition() string {
	forms := []string{"%[2]s", "%[2]s", "%[2]s", "%[1]s + sin(%[3]s)", "%[1]s + exp(%[3]s/4)", "%[1]s + sqrt(%[3]s)", "%[1]s/%[3]s + 1"}
	return fmt.Sprintf(forms[g.IntN(len(forms))], g.polynomial(1), g.polynomial(3), g.polynomial(1))
}

// weight returns a positive weight, which may be singular but is integrable.
func (g generator) weight() string {
	forms := []string{"1 + %s^2", "exp(%s/4)", "2 + cos(%s)", "1/(1 + %s^2)", "sqrt(%s)", "log(%s)^2", "2 + atan(%s)"}
	return fmt.Sprintf(forms[g.IntN(len(forms))], "("+g.variable()+"/7 + "+g.polynomial(1)+")")
}

func bounds(t *testing.T, in region.Integral) ball.Ball {
	t.Helper()
	lo, hi, err := Integrate(context.Background(), in, Tolerance{Bits: randomBits})
	if err != nil {
		t.Fatal(err)
	}
	return ball.FromBounds(lo, hi, 128)
}

// checkComplements checks that a condition and its negation add up to the whole,
// with the variables of one part in the reverse order.
func checkComplements(t *testing.T, ranges, given, condition, weight string) {
	t.Logf("%s | %s; %s | %s", ranges, given, condition, weight)
	reversed := parse(t, ranges, given+"; -("+condition+")", weight)
	slices.Reverse(reversed.Vars)
	slices.Reverse(reversed.Ranges)
	parts := bounds(t, parse(t, ranges, given+";"+condition, weight)).Add(bounds(t, reversed))
	whole := bounds(t, parse(t, ranges, given, weight))
	if sign, _ := parts.Sub(whole).Sign(); sign != 0 {
		t.Errorf("the parts add up to %v, and the whole is %v", parts, whole)
	}
}

func TestComplementsAddUp(t *testing.T) {
	for i := range 20 * *rounds {
		g := newGenerator(uint64(i), "x")
		t.Run(fmt.Sprint("line", i), func(t *testing.T) { checkComplements(t, "x -2 3", g.condition(), g.condition(), g.weight()) })
	}
	for i := range 5 * *rounds {
		g := newGenerator(uint64(i), "x", "y")
		t.Run(fmt.Sprint("plane", i), func(t *testing.T) {
			checkComplements(t, "x -1 2; y -1 1", g.condition(), g.condition(), g.weight())
		})
	}
	for i := range *rounds {
		g := newGenerator(uint64(i), "x", "y", "z")
		t.Run(fmt.Sprint("space", i), func(t *testing.T) {
			checkComplements(t, "x -1 1; y 0 1; z 0 1", g.polynomial(1), g.polynomial(2), "exp(x*y/2)")
		})
	}
}

// With u and v linear in x and y, the ellipse u^2 + v^2 < 1 is the image of the
// unit disc, where the integral of (1 + u^2) * (1 - u^2 - v^2)^p is
// pi * (1/(p+1) + 1/(2(p+1)(p+2))).
func TestEllipsesHoldTheirClosedForms(t *testing.T) {
	for i := range 2 * *rounds {
		g := newGenerator(uint64(i))
		a, b, c := g.number(), g.number(), g.number()
		u := fmt.Sprintf("(%s*x + %s*y + %s)", a, b, g.number())
		v := fmt.Sprintf("(%s*y + %s)", c, g.number())
		p := []string{"0", "(-1/2)", "(1/2)", "2"}[i%4]
		inside := fmt.Sprintf("(1 - %s^2 - %s^2)", u, v)
		in := parse(t, "x -256 256; y -32 32", "-"+inside, fmt.Sprintf("(1 + %s^2) * %s^%s", u, inside, p))
		lo, hi, err := Integrate(context.Background(), in, Tolerance{Bits: randomBits})
		if err != nil {
			t.Fatalf("%v: %v", in.Weight, err)
		}
		checkHolds(t, lo, hi, constant(t, fmt.Sprintf("pi*(1/(%[1]s+1) + 1/(2*(%[1]s+1)*(%[1]s+2)))/abs(%s*%s)", p, a, c)), randomBits)
	}
}
