package enclose

import (
	"math/big"
	"os"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly/ball"
)

// parse reads an integral from ranges such as "x 0 1; y 0 -", where a dash is
// infinite, conditions between semicolons, and a weight.
func parse(t testing.TB, ranges, conditions, weight string) region.Integral {
	t.Helper()
	problem := algebra.NewProblem()
	in := region.Integral{Builder: problem.Builder}
	for declaration := range strings.SplitSeq(ranges, ";") {
		words := strings.Fields(declaration)
		lo, _ := new(big.Rat).SetString(words[1])
		hi, _ := new(big.Rat).SetString(words[2])
		in.Vars = append(in.Vars, problem.Real(words[0], algebra.Term{}, algebra.Term{}).Var())
		in.Ranges = append(in.Ranges, region.Range{Lo: lo, Hi: hi})
	}
	for condition := range strings.SplitSeq(conditions, ";") {
		if strings.TrimSpace(condition) != "" {
			in.Negative = append(in.Negative, term(t, problem, condition))
		}
	}
	in.Weight = term(t, problem, weight)
	return in
}

func term(t testing.TB, problem *algebra.Problem, text string) algebra.Term {
	t.Helper()
	parsed, err := format.ParseTerm(problem, "test", text)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

func constant(t testing.TB, text string) ball.Ball {
	t.Helper()
	return Range(term(t, algebra.NewProblem(), text), nil, nil, 600)
}

type known struct {
	name  string
	in    region.Integral
	value ball.Ball
}

func knownIntegrals(t testing.TB, file string) (cases []known) {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if fields := strings.Split(line, "|"); line[0] != '#' {
			cases = append(cases, known{strings.TrimSpace(fields[0]), parse(t, fields[1], fields[2], fields[3]), constant(t, fields[4])})
		}
	}
	return cases
}

// checkHolds fails unless the bounds hold want, and are good to the given bits.
func checkHolds(t testing.TB, lo, hi *big.Rat, want ball.Ball, bits int) {
	t.Helper()
	if lo == nil || hi == nil {
		t.Fatalf("no bounds, want %v", want)
	}
	got := ball.FromBounds(lo, hi, 600)
	if sign, _ := got.Sub(want).Sign(); sign != 0 {
		t.Fatalf("bounds %v miss %v", got, want)
	}
	if bits == 0 {
		return
	}
	size, _, _ := got.Abs().Bounds()
	width := new(big.Rat).Sub(hi, lo)
	if width.Mul(width, new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(bits)))).Cmp(size) > 0 {
		t.Fatalf("bounds %v are good to %d bits, want %d", got, got.Accuracy(), bits)
	}
}
