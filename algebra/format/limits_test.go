package format_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
)

// repeat formats a pattern with i and i+1, for i from 0 to n-1.
func repeat(n int, pattern string) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, pattern, i, i+1)
	}
	return out.String()
}

func TestLimits(t *testing.T) {
	refuses(t, algebra.ErrLimit, "", map[string]string{
		"weight 1e999999999":                                     "at most 100000 digits",
		"weight 1" + strings.Repeat("0", 100_000):                "at most 100000 digits",
		"weight 9^9^9^9":                                         "too large",
		"weight " + strings.Repeat("(", 1_000_000):               "nested at most",
		"(assert " + strings.Repeat("(not ", 260_000):            "nested at most",
		`{"domain": ` + strings.Repeat("[", 1000):                "nested at most",
		"(assert (distinct" + repeat(3000, " %d.%d") + "))":      "test:1:19: a problem may have at most 12000000 operands",
		"100000000000 3\n1 2 3":                                  "the limit is",
		"1 1000000000000000000000000\n1 2 3":                     "the limit is",
		"p cnf 100000000000 1\n1 0":                              "the limit is",
		"let a = 1e99999 weight a" + strings.Repeat(" + a", 600): "digits in all",
	})
}

// Each file starts with a mistake that building it would find at once, so the
// limit can only have been found before that.
func TestCountsAreRefusedBeforeBuilding(t *testing.T) {
	refuses(t, algebra.ErrLimit, "", map[string]string{
		"real a in [0, max(1, 2)]" + strings.Repeat(",a", 1_000_000): "test:1:2000023: a problem may have at most 1000000 variables",
		"var int: n" + strings.Repeat(";", 2_000_001):                "test:1:1000011: a problem may have at most 2000000 statements",
	})
}

func TestDeepLets(t *testing.T) {
	const n = 100_000
	text := "(declare-fun d0 () Bool) (assert " + repeat(n, "(let ((d%[2]d (xor d%[1]d d0))) ") + fmt.Sprintf("d%d", n) + strings.Repeat(")", n+1)
	if depth := mustRead(t, text).Support[0].Formula.Depth(); depth != n {
		t.Errorf("the formula is %d deep", depth)
	}
}

func TestMacrosStayShared(t *testing.T) {
	text := "(declare-fun x () Real) (define-fun f0 ((y Real)) Real y)" +
		repeat(80, "(define-fun f%[2]d ((y Real)) Real (* (f%[1]d y) (f%[1]d y)))") + "(weight (f80 x))"
	if depth := mustRead(t, text).Weights[0].Term.Depth(); depth != 80 {
		t.Errorf("the weight is %d deep", depth)
	}
}

func TestCancel(t *testing.T) {
	cause := errors.New("enough")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	if _, err := (format.Options{}).Read(ctx, "test", strings.NewReader("bool a")); !errors.Is(err, cause) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkRead shows that reading takes time in proportion to a file's size.
func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name, start, pattern string
		end                  func(n int) string
	}{
		{"wmi", "real x, y\n", "support %d*x + y < %d.5 or x > 0\n", nil},
		{"wmi-one-sum", "real x, y weight 0", " + %d*x*(y - %d.5)", nil},
		{"wmi-declarations", "", "real x%d in [0, %d]\n", nil},
		{
			"density", `{"domain": [["x", "real", null]], "formula": "(&`, " (<= (* (const real %d) (var real x)) (const real %d.5))",
			func(int) string { return `)"}` },
		},
		{
			"smtlib", "(declare-fun d0 () Real) (weight ", "(let ((d%[2]d (+ d%[1]d (* %[1]d.5 d0)))) ",
			func(n int) string { return fmt.Sprintf("d%d", n) + strings.Repeat(")", n+1) },
		},
		{"minizinc", "var float: x; var float: y;\n", "constraint %d*x + y < %d.5 \\/ x > 0;\n", nil},
		{"latte", "ROWS 5\n", "%d -%d 17 -3 250\n", nil},
		{"dimacs", "p cnf VARS ROWS\n", "%[2]d -%[2]d 1 0\n", nil},
	} {
		for _, megabytes := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/%dMB", c.name, megabytes), func(b *testing.B) {
				n := megabytes << 20 / len(fmt.Sprintf(c.pattern, megabytes*20_000, megabytes*20_000))
				text := strings.NewReplacer("ROWS", fmt.Sprint(n), "VARS", fmt.Sprint(n)).Replace(c.start) + repeat(n, c.pattern)
				if c.end != nil {
					text += c.end(n)
				}
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					if _, err := format.Read("test", strings.NewReader(text)); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
