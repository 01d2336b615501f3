package format_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
)

func TestConstantsAreExact(t *testing.T) {
	for text, want := range map[string]string{
		"0.1 + 0.2": "3/10", "1e-3": "1/1000", ".5": "1/2", "2.": "2", "1E+2": "100", "007": "7", "010.0": "10",
		"-2^2": "-4", "2^3^2": "512", "2^-2": "1/4", "2**-1*4": "2", "6/2/3": "1", "6/2*3": "9", "1 - 2 - 3": "-4",
		"1 - -2": "3", "2 × 3 − 1": "5", "1e−2": "1/100", "min(3, 1, 2) + abs(-4)": "5", "2^(4/2)": "4",
		"1 + if 1 < 2 then 1 else 2 + 3": "2", "if 1 < 3 < 2 then 1 else 0": "0", "if 1 != 2 ≠ 1 then 1 else 0": "1",
	} {
		if got, err := format.ParseTerm(algebra.NewProblem(), "test", text); err != nil || !exactly(got, want) {
			t.Errorf("%s = %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestPrecedence(t *testing.T) {
	p := mustRead(t, "bool a, b, c, d real x")
	for text, want := range map[string]func(a, b, c, d bool) bool{
		"a or b and c":                   func(a, b, c, _ bool) bool { return a || b && c },
		"a or b xor c and d":             func(a, b, c, d bool) bool { return a || b != (c && d) },
		"a -> b -> c":                    func(a, b, c, _ bool) bool { return !a || !b || c },
		"a -> b <-> c or d":              func(a, b, c, d bool) bool { return (!a || b) == (c || d) },
		"a <-> b <-> c":                  func(a, b, c, _ bool) bool { return (a == b) == c },
		"not a and not not b":            func(a, b, _, _ bool) bool { return !a && b },
		"not x < 1 or a":                 func(a, _, _, _ bool) bool { return a },
		"x<-1 or a":                      func(a, _, _, _ bool) bool { return a },
		"!a && ~b || ¬c ∧ d":             func(a, b, c, d bool) bool { return !a && !b || !c && d },
		"a –> b":                         func(a, b, _, _ bool) bool { return !a || b },
		"a = b and c != d":               func(a, b, c, d bool) bool { return a == b && c != d },
		"a and if b then c else c xor d": func(a, b, c, d bool) bool { return a && (b && c || !b && c != d) },
	} {
		f, err := format.ParseFormula(p, "test", text)
		if err != nil {
			t.Fatal(err)
		}
		at := point{}
		assign(p, []algebra.Var{0, 1, 2, 3}, at, func() {
			if got := evaluate(f.Expr, at) == 1; got != want(at["a"] == 1, at["b"] == 1, at["c"] == 1, at["d"] == 1) {
				t.Errorf("%s is %v at %v", text, got, at)
			}
		})
	}
}

func TestStatements(t *testing.T) {
	p := mustRead(t, "bool a, `it``s` real x in [-inf, 1/2], `weight` in [max(0, 1), +inf], z\n"+
		"let s = x + z  support s < 1  weight 2  weight x when a\n"+
		"query late: s > 0 # why\n  given a\nexpect x")
	x, weight := p.Variable(2), p.Variable(3)
	if p.Variable(1).Name != "it`s" || x.Lo.Valid() || !exactly(x.Hi, "1/2") || !exactly(weight.Lo, "1") || weight.Hi.Valid() {
		t.Errorf("got the variables %v", p.Variables())
	}
	if len(p.Weights) != 2 || p.Weights[1].Term.String() != "if a then x else 1" || p.Weights[1].Pos.String() != "test:2:48" {
		t.Errorf("got the weights %v", p.Weights)
	}
	if q := p.Queries[0]; q.Name != "late" || q.Text != "s > 0 given a" || q.Given.String() != "a" || !p.Queries[1].Term.Valid() {
		t.Errorf("got the queries %v", p.Queries)
	}
	if q, err := format.ParseQuery(p, "flag", "expect mean: s given not a"); err != nil || q.Name != "mean" || q.Term.String() != "x + z" {
		t.Errorf("got %v, %v", q, err)
	}
	for _, text := range []string{"", "a query a", "a given", "x", "a)", "a, a"} {
		if _, err := format.ParseQuery(p, "flag", text); !errors.Is(err, algebra.ErrInput) {
			t.Errorf("the query %q gives %v", text, err)
		}
	}
}

// refuses checks that each text fails with the kind, and a message that holds the words.
func refuses(t *testing.T, kind error, prefix string, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		_, err := format.Read("test", strings.NewReader(prefix+text))
		if !errors.Is(err, kind) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.70q: got %v, want %q", text, err, want)
		}
	}
}

func TestLanguageErrors(t *testing.T) {
	refuses(t, algebra.ErrInput, "bool rain real speed in [0, 1]\n", map[string]string{
		"support sped < 1":                `test:2:9: "sped" is not declared; did you mean "speed"?`,
		"support größe < 1 # é":           `test:2:9: "größe" is not declared`,
		"wieght 2":                        `did you mean "weight"?`,
		"weight 2\nsuport rain":           `test:3:1: expected a statement`,
		"bool b\nQuery b":                 `write "query" for "Query"`,
		"weight 2speed":                   `write "2*speed"`,
		"weight 2(speed + 1)":             `a product needs its "*"`,
		"weight 0,5*speed":                "test:2:9: this looks like a decimal comma",
		"weight (0,5)":                    "decimal comma",
		"weight sqrt(0,5)":                "decimal comma",
		"real y in [0,5, 1]":              "decimal comma",
		"real y in [0; 1,5]":              "a list has commas",
		"support speed in [0,1]":          "only a real's declaration has a range",
		"weight 2 speed":                  `a product needs its "*"`,
		"int n":                           "integer variables are not supported",
		"weight 1 000":                    "no separator between thousands",
		"weight 0·5":                      "may be a decimal point",
		"weight speed²":                   `write a power with "^"`,
		"support rain AND rain":           `write "and" for "AND"`,
		"support True":                    `write "true" for "True"`,
		"support rain => rain":            `write "->"`,
		"support rain;":                   "no semicolon",
		"support (rain or rain\nweight 2": "test:2:9: this parenthesis is never closed",
		"support speed":                   `"speed" is a number, but a condition is needed`,
		"weight 1 + (rain or rain)":       `test:2:12: "(rain or rain)" is true or false`,
		"weight if rain then 1":           `expected "else", but the text ends`,
		"weight 2^speed":                  "is not a rational constant",
		"weight tan(speed)":               `there is no function "tan"`,
		"weight abs(1, 2)":                "has 2 operands, but needs 1",
		"weight inf":                      "as an end of a range",
		"real weight":                     "backticks",
		"real y in [inf, 1]":              "not the other way round",
		"real y in [0, speed]":            "constant ends",
		"real y in [2, 1]":                "backwards",
		"real y in (0, 1)":                `expected "real NAME in [LOW, HIGH]`,
		"let rain = true":                 "test:2:5: rain is declared twice",
		"let a = a":                       "not declared",
		"bool `a":                         "not closed",
		"bool ``":                         "may not be empty",
		"query rain given":                "expected an expression",
		"support `\x1b[2J`":               `\u001b[2J`,
	})
}

func TestCommaInCallIsNoted(t *testing.T) {
	if notes := mustRead(t, "real x weight max(x, 0,5)").Notes; len(notes) != 1 {
		t.Errorf("got the notes %q", notes)
	}
}
