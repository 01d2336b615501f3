package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/generate"
)

// exactTotal solves a problem through the command.
func exactTotal(t *testing.T, problem string, flags ...string) string {
	t.Helper()
	r := wmisdd(t, problem, append([]string{"solve", "-", "--json"}, flags...)...)
	var answer struct{ WMI struct{ Exact string } }
	if err := json.Unmarshal([]byte(r.stdout), &answer); err != nil || answer.WMI.Exact == "" {
		t.Fatalf("%v: %+v\n%s", err, r, problem)
	}
	return answer.WMI.Exact
}

func TestGeneratedTotals(t *testing.T) {
	for _, c := range []struct {
		family string
		n      int
		want   string
	}{
		{"chain", 6, "1/720"},  // 1/n!
		{"dual", 5, "5/32"},    // n/2^n
		{"uni", 3, "1/512"},    // 8^-n
		{"total", 5, "9/40"},   // (2^5 - 5)/5!
		{"star", 5, "2/5"},     // twice the integral of x^4 over [0, 1]
		{"tree", 4, "1/2"},     // a star of three
		{"path", 3, "2/3"},     // a star of two
		{"xor", 1, "55/288"},   // the integral of c over [1/4, 2/3]
		{"mutex", 1, "55/288"}, // the same
		{"click", 1, "1/8"},    // a0 and not same0 and not b0: three factors of 1/2
		{"journey", 3, "5"},    // each leg is a density, and t0 spans 5
	} {
		if got := exactTotal(t, wmisdd(t, "", "generate", c.family, "--vars", fmt.Sprint(c.n)).stdout); got != c.want {
			t.Errorf("%s of size %d: got %s, want %s", c.family, c.n, got, c.want)
		}
	}
}

// Conversion keeps the total, for every family and down to the least sizes.
func TestGeneratedProblemsConvert(t *testing.T) {
	for _, family := range generate.Families() {
		for _, n := range []string{"1", "2", "4"} {
			problem := wmisdd(t, "", "generate", family.Name, "--vars", n).stdout
			want := exactTotal(t, problem)
			for _, target := range []string{"wmi", "density", "smtlib"} {
				converted := wmisdd(t, problem, "convert", "-", "--to", target, "--no-queries")
				if got := exactTotal(t, converted.stdout); got != want || converted.status != 0 {
					t.Errorf("%s of size %s as %s: got %s, want %s; %s", family.Name, n, target, got, want, converted.stderr)
				}
			}
		}
	}
}

func TestPaperFollowsItsFlags(t *testing.T) {
	text := wmisdd(t, "", "generate", "paper", "--vars", "20", "--clauses", "1.5", "--reals", "0.3").stdout
	if clauses, reals := strings.Count(text, "\nsupport "), strings.Count(text, "\nreal "); clauses != 30 || reals != 6 {
		t.Errorf("%d clauses and %d reals in\n%s", clauses, reals, text)
	}
	body := func(seed string) string {
		_, rest, _ := strings.Cut(wmisdd(t, "", "generate", "paper", "--seed", seed).stdout, "\nbool")
		return rest
	}
	if body("1") == body("2") {
		t.Error("two seeds give the same problem")
	}
}
