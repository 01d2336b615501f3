package integrate_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/integrate"
)

// repeat fills a pattern for each i below n and joins the results.
// In the pattern # is i, and @ is i + 1.
func repeat(n int, pattern, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(pattern)
	}
	return strings.Join(parts, separator) + "\n"
}

func power(base, exponent int64) *big.Int {
	return new(big.Int).Exp(big.NewInt(base), big.NewInt(exponent), nil)
}

func factorial(n int64) *big.Int { return new(big.Int).MulRange(1, n) }

// irwinHall returns the probability that n uniforms on [0, 1] add up to less than s.
func irwinHall(n, s int64) *big.Rat {
	sum := new(big.Int)
	for k := range s {
		term := new(big.Int).Binomial(n, k)
		sum.Add(sum, term.Mul(term, power(s-k, n)).Mul(term, power(-1, k)))
	}
	return new(big.Rat).SetFrac(sum, factorial(n))
}

// Each of these has far too many models to list, and a value known in closed form.
func TestStructure(t *testing.T) {
	t.Parallel()
	unit := func(n int) string { return repeat(n, "real x# in [0, 1]", "\n") }
	// Whatever the real before it, each lies in this support with probability 1/2.
	halves := unit(31) + repeat(30, "support 0 < x@ - x# < 1/2 or x@ - x# < -1/2", "\n")
	// With n tosses of a coin that shows heads a third of the time, fewer than k heads.
	binomial := func(n, k int64) *big.Rat {
		sum := new(big.Int)
		for heads := range k {
			ways := new(big.Int).Binomial(n, heads)
			sum.Add(sum, ways.Mul(ways, power(2, n-heads)))
		}
		return new(big.Rat).SetFrac(sum, power(3, n))
	}
	for name, c := range map[string]struct {
		text string
		want *big.Rat // of the last query, or else the total
	}{
		"chain":    {unit(60) + repeat(59, "support x# < x@", "\n"), new(big.Rat).SetFrac(big.NewInt(1), factorial(60))},
		"quantile": {unit(41) + repeat(40, "support x# < x@", "\n") + "expect x9", big.NewRat(10, 42)},
		"both ends of a chain": {
			unit(30) + repeat(29, "support x# < x@", "\n") + "query x29 - x0 < 1/2",
			new(big.Rat).SetFrac(big.NewInt(31), power(2, 30)), // n r^(n-1) - (n-1) r^n
		},
		// Given y, the parity is odd with probability (1 - (1 - 2y)^n)/2.
		"parity":   {"real y in [0, 1]\n" + unit(40) + "support " + repeat(40, "x# < y", " xor "), big.NewRat(20, 41)},
		"long sum": {unit(50) + "support " + repeat(50, "x#", " + ") + " < 20", irwinHall(50, 20)},
		// A tent is the sum of two uniforms.
		"sum of tents": {
			repeat(16, "real x# in [0, 2] weight 1 - abs(x# - 1)", "\n") + "query " + repeat(16, "x#", " + ") + " < 14",
			irwinHall(32, 14),
		},
		"sum of tents in the support, scaled": {
			repeat(15, "real x# in [-4, 0] weight (2 - abs(x# + 2))/4", "\n") + "support " + repeat(15, "x#/2", " + ") + " > -13",
			irwinHall(30, 13),
		},
		"sum of steps":   {unit(50) + "weight " + repeat(50, "(if x# < 1/3 then 3 else 6)", " + "), big.NewRat(250, 1)},
		"count":          {unit(40) + "query " + repeat(40, "(if x# < 1/3 then 1 else 0)", " + ") + " < 12", binomial(40, 12)},
		"maximum":        {unit(25) + "expect max(" + repeat(25, "x#", ", ") + ")", big.NewRat(25, 26)},
		"range":          {unit(12) + "expect 1 + max(" + repeat(12, "x#", ", ") + ") - min(" + repeat(12, "x#", ", ") + ")", big.NewRat(24, 13)},
		"cross-polytope": {repeat(9, "real x# in [-1, 1]", "\n") + "support " + repeat(9, "abs(x#)", " + ") + " < 1", new(big.Rat).SetFrac(power(2, 9), factorial(9))},
		// Each condition fails on most of the box, and implies the first.
		"decision list": {
			unit(3) + "weight " + repeat(30, "if (100 + #)*x0 + 100*x1 + 100*x2 < 50 then 0 else", " ") + " 1",
			big.NewRat(47, 48),
		},
		"histogram": {"real x in [0, 700] weight " + repeat(700, "if x < @ then @ else", " ") + " 0", big.NewRat(700*701, 2)},
		"walk with no ranges": {
			"real x0 in [0, 1]\n" + repeat(29, "real x@ weight if 0 < x@ - x# < 1 then 1 else 0", "\n") + "query x29 < 12",
			irwinHall(30, 12),
		},
		"chain with one bound at each end": {
			repeat(50, "real x#", "\n") + repeat(49, "support x# < x@", "\n") + "support 0 < x0 and x49 < 1",
			new(big.Rat).SetFrac(big.NewInt(1), factorial(50)),
		},
		// Given y, the parity is odd with probability (1 - (1 - 2y^2)^n)/2; let u = y^2.
		"curved parity":              {"real y in [0, 1] weight 2*y\n" + unit(40) + "support " + repeat(40, "x# < y^2", " xor "), big.NewRat(20, 41)},
		"mean of a sum over a chain": {unit(30) + repeat(29, "support x# < x@", "\n") + "expect (" + repeat(30, "x#", " + ") + ")/2", big.NewRat(15, 2)},
		"square of a sum of steps":   {unit(24) + "expect (" + repeat(24, "(if x# < 1/2 then 1 else 0)", " + ") + ")^2", big.NewRat(150, 1)},
		"square of a product":        {unit(30) + "weight (" + repeat(30, "(1 + x#)", "*") + ")^2", new(big.Rat).SetFrac(power(7, 30), power(3, 30))},
		"product in a branch": {
			"bool b\n" + unit(30) + "weight if b then " + repeat(30, "(1 + 2*x#)", "*") + " else 0", new(big.Rat).SetInt(power(2, 30)),
		},
		"chain and a tail":  {halves + "real t in [0, inf] weight exp(-t)", new(big.Rat).SetFrac(big.NewInt(1), power(2, 30))},
		"chain from a pole": {halves + "weight 1/sqrt(x0)", new(big.Rat).SetFrac(big.NewInt(2), power(2, 30))},
		"chain from a dense core": {
			halves + "real a in [0, 1], b in [0, 1], c in [0, 1] support x0 + a + b + c < 1",
			new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Mul(big.NewInt(24), power(2, 30))),
		},
		"independent tails": {
			repeat(40, "bool b# real x# in [1, inf] weight if b# then 1/x#^2 else 4/x#^3", "\n"),
			new(big.Rat).SetInt(power(3, 40)),
		},
	} {
		values := answers(t, c.text, integrate.Options{})
		if got, ok := values[len(values)-1].Rat(); !ok || got.Cmp(c.want) != 0 {
			t.Errorf("%s: got %v, want %v", name, values[len(values)-1], c.want)
		}
	}
}

func TestCurvedChainAgreesWithEnumerate(t *testing.T) {
	t.Parallel()
	text := "bool b\n" + repeat(8, "real x# in [0, 2]", "\n") + repeat(4, "support x#*x@ < 1 or x# > 2*x@", "\n") +
		"support x4 < x5^2 and x5*x6 < 1 and (b or x6 < x7)\nweight x0 when b\nquery b\nquery x7 < 1\nexpect x3"
	agree(t, "auto", text, answers(t, text, integrate.Options{}), answers(t, text, integrate.Options{Method: integrate.Enumerate}))
}

// Clauses over many thresholds of few reals have a small SDD only if the
// thresholds' order is known.
func TestManyThresholds(t *testing.T) {
	t.Parallel()
	const size = 100
	d := newDice(1, 0, 0)
	text := fmt.Sprintf("real x in [0, %d], y in [0, %d]\n", size, size)
	var covered [size][size]bool
	for range 150 {
		x, y := d.IntN(size-10), d.IntN(size-10)
		w, h := d.between(1, 10), d.between(1, 10)
		text += fmt.Sprintf("support not (%d < x < %d and %d < y < %d)\n", x, x+w, y, y+h)
		for i := range w * h {
			covered[x+i%w][y+i/w] = true
		}
	}
	free := strings.Count(fmt.Sprint(covered), "false")
	if got := answers(t, text, integrate.Options{})[0]; got.String() != fmt.Sprint(free) {
		t.Errorf("the free area is %v, want %d", got, free)
	}
}

func TestSecondQueryReusesTheFold(t *testing.T) {
	t.Parallel()
	p := read(t, "real hub in [0, 1]\n"+repeat(128, "real x# in [0, 1] support x# < hub", "\n")+"query x5 < 1/2")
	model := compile(t, p, integrate.Options{})
	if _, err := model.Total(t.Context()); err != nil {
		t.Fatal(err)
	}
	first := model.Stats()
	if _, err := model.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
	if second := model.Stats(); second.Compilations != 1 || 10*(second.Folded-first.Folded) > first.Folded {
		t.Errorf("the total took %+v, and with a query %+v", first, second)
	}
}
