package format_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
)

func written(t testing.TB, p *algebra.Problem, to string) string {
	t.Helper()
	var out strings.Builder
	if err := format.Write(&out, p, to); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// randomProblem builds expressions from earlier ones, so that many are shared.
func randomProblem(random *rand.Rand) *algebra.Problem {
	p := algebra.NewProblem()
	terms := []algebra.Term{p.Real("x", p.Frac(-1, 3), p.Frac(5, 2)), p.Real(`if"'`+"`", algebra.Term{}, p.Int(2)), p.Real("_1", p.Int(0), algebra.Term{})}
	formulas := []algebra.Formula{p.Bool("true"), p.Bool("def_1"), p.Bool("雨")}
	term := func() algebra.Term {
		if random.IntN(4) == 0 {
			return p.Frac(random.Int64N(9)-4, 1+random.Int64N(4))
		}
		return terms[random.IntN(len(terms))]
	}
	formula := func() algebra.Formula { return formulas[random.IntN(len(formulas))] }
	for range 12 {
		s, t, f, g := term(), term(), formula(), formula()
		square := p.Int(2).Number()
		newTerms := []algebra.Term{
			p.Add(s, t, term()), p.Sub(s, t), p.Mul(s, t), p.Neg(s), p.Div(s, p.Add(p.Pow(t, square), p.Int(1))),
			p.Abs(s), p.Min(s, t), p.Max(s, t), p.If(f, s, t), p.Sqrt(p.Abs(s)),
		}
		// The offset keeps the two sides of an atom from being one function.
		u := p.Add(t, p.Frac(1, 977))
		newFormulas := []algebra.Formula{
			p.Less(s, u), p.GreaterEq(s, u), p.And(f, g), p.Or(f, g), p.Not(f), p.Xor(f, g), p.Iff(f, g), p.IfFormula(f, g, formula()),
		}
		terms, formulas = append(terms, newTerms[random.IntN(len(newTerms))]), append(formulas, newFormulas[random.IntN(len(newFormulas))])
	}
	p.Let("mine", term().Expr)
	p.Require(p.Or(formula(), formula(), formula()))
	p.Weigh(terms[len(terms)-1], p.Add(term(), term()))
	p.Queries = []algebra.Query{{Formula: formulas[len(formulas)-1]}}
	return p
}

func TestRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 25 {
		p := randomProblem(random)
		for _, to := range []string{"wmi", "density", "smtlib"} {
			text := written(t, p, to)
			if to == "density" && !json.Valid([]byte(text)) {
				t.Fatalf("not JSON: %s", text)
			}
			sameMeaning(t, mustRead(t, text), p)
		}
	}
}

func TestNumbersSurviveWriting(t *testing.T) {
	for _, number := range []string{"-1/3", "1e-400", "123456789012345678901234567890.1", "-7"} {
		for _, to := range []string{"wmi", "density", "smtlib"} {
			if got := mustRead(t, written(t, mustRead(t, "weight "+number), to)).Weights[0].Term; !exactly(got, number) {
				t.Errorf("%s in %s comes back as %v", number, to, got)
			}
		}
	}
}

func TestWMIKeepsLetsAndQueries(t *testing.T) {
	const text = "let half = pi/2\nreal x in [-half, inf]\nbool a\nlet s = x + 1\nlet two = 2\nlet y = x\n" +
		"support s < 2\nweight sin(s)\nquery `a b`: a given s > 0\nexpect s\n"
	want := strings.Replace(text, "s > 0", "0 < s", 1)
	if got := written(t, mustRead(t, text), "wmi"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestSharedTermsStayShared(t *testing.T) {
	p := mustRead(t, "(declare-fun d0 () Real) (weight "+repeat(80, "(let ((d%[2]d (+ d%[1]d (abs d%[1]d)))) ")+"d80"+strings.Repeat(")", 81))
	for _, to := range []string{"wmi", "smtlib", "python", "go"} {
		if size := len(written(t, p, to)); size > 10_000 {
			t.Errorf("%s takes %d bytes", to, size)
		}
	}
	if err := format.Write(nil, p, "density"); !errors.Is(err, algebra.ErrLimit) {
		t.Errorf("density gives %v", err)
	}
	parity := mustRead(t, "bool b0"+repeat(200, ", b%[2]d")+" support b0"+repeat(200, " xor b%[2]d"))
	if size := len(written(t, parity, "density")); size > 20_000 {
		t.Errorf("a parity takes %d bytes", size)
	}
}

func TestWriteRefusals(t *testing.T) {
	for _, c := range [][3]string{
		{"bool a query a given a", "smtlib", "evidence"},
		{"real x expect x", "density", "expectation"},
		{"bool `a b`", "density", "a space"},
		{"bool `a|b`", "smtlib", "a bar"},
		{"real x weight log(x)", "density", "log(x)"},
		{"p cnf 2 0\nc p show 1 0", "wmi", "projection"},
		{"weight 1e400", "python", "float64"},
		{"bool a", "latex", "the targets are"},
	} {
		// A nil writer shows that nothing is written.
		if err := format.Write(nil, mustRead(t, c[0]), c[1]); !errors.Is(err, algebra.ErrInput) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s to %s: got %v, want %s", c[0], c[1], err, c[2])
		}
	}
}

func TestBounds(t *testing.T) {
	for text, want := range map[string]string{
		"real x in [0, 4], y support 0 < y < 6 - 2*x":                                "(0.0, 3.0), (0.0, 6.0),",
		"real x support 0 < x < 1 or not (x < 2 or x > 3)":                           "(0.0, 3.0),",
		"real x, y support -1 < x + y < 1 and -1 < x - y < 3":                        "(-1.0, 2.0), (-2.0, 1.0),",
		"real x in [0, pi], y support x < y":                                         "(0.0, max(math.pi, 0.0)), (0.0, inf),",
		"real x bool a support a -> 0 < x < 1 support not a -> 2 < x < 3":            "(0.0, 3.0),",
		"real x, y in [0, 2] support y < 1 -> 0 < x < y support y >= 1 -> 1 < x < 3": "(0.0, 3.0), (0.0, 2.0),",
		"real x in [0, 1] support x > 2":                                             "(2.0, 2.0),",
		"real x, y support x + y < 1 and (x < 0 or x*y*y*y < 1)":                     "(-inf, inf), (-inf, inf),",
	} {
		if got := strings.Join(strings.Fields(written(t, mustRead(t, text), "python")), " "); !strings.Contains(got, "= [ "+want+" ]") {
			t.Errorf("%s: want the bounds %s in\n%s", text, want, got)
		}
	}
}

func TestBoxHoldsTheSupport(t *testing.T) {
	random, narrowed := rand.New(rand.NewPCG(7, 8)), 0
	atom := func() string {
		if random.IntN(4) == 0 {
			return "a"
		}
		return fmt.Sprintf("%d*x + %d*y < %d", random.IntN(5)-2, random.IntN(3)-1, random.IntN(5)-1)
	}
	for range 150 {
		p := mustRead(t, fmt.Sprintf("bool a real x, y in [0, 2] support (%s -> %s) and (not %[1]s -> %[3]s) and if %s then %s else not (%s and %s)",
			atom(), atom(), atom(), atom(), atom(), atom(), atom()))
		_, reals, err := format.Function(p)
		if err != nil {
			t.Fatal(err)
		}
		if reals[0].Lo.Valid() || reals[0].Hi.Valid() {
			narrowed++
		}
		for range 20 {
			at := randomPoint(random, p)
			for _, v := range reals {
				isOutside := v.Lo.Valid() && at[v.Name] < evaluate(v.Lo.Expr, nil) || v.Hi.Valid() && at[v.Name] > evaluate(v.Hi.Expr, nil)
				if isOutside && densityAt(p, at) != 0 {
					t.Fatalf("%v holds at %v, outside %v", p.Support[0].Formula, at, reals)
				}
			}
		}
	}
	if narrowed < 30 {
		t.Errorf("only %d boxes were narrowed", narrowed)
	}
}

// TestGeneratedCode runs the code, and compares it with a sum over all Booleans.
func TestGeneratedCode(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	problems := []*algebra.Problem{mustRead(t, "bool a, b, idle real `\"); exit(1) #\\`, y in [0, pi] let x = `\"); exit(1) #\\`\n"+
		"support a -> x > 0 support b -> y > 1 weight log(x) + sqrt(x) when a weight if b then log(y - 1)*exp(y) else sin(y)/(2 + cos(x)) + atan(x)\n"+
		"weight 1"+repeat(30, " + x^%d/%d"))}
	for range 12 {
		problems = append(problems, randomProblem(random))
	}
	var want []float64
	var python, calls strings.Builder
	files := []string{"go.mod", "module generated\ngo 1.21\n"}
	imports := ""
	for i, p := range problems {
		python.WriteString(written(t, p, "python"))
		files = append(files, fmt.Sprintf("p%d/p.go", i), strings.Replace(written(t, p, "go"), "package main", fmt.Sprint("package p", i), 1)+
			"var Density, _, _ = density, bounds, names\n")
		imports += fmt.Sprintf("import \"generated/p%d\"\n", i)
		for range 12 {
			at, arguments := randomPoint(random, p), ""
			for _, v := range p.Variables() {
				if v.Real {
					arguments += fmt.Sprint(at[v.Name], ", ")
				}
			}
			want = append(want, densityAt(p, at))
			fmt.Fprintf(&python, "print(density(%s))\n", arguments)
			fmt.Fprintf(&calls, "fmt.Println(p%d.Density([]float64{%s}))\n", i, arguments)
		}
	}
	inFolder(t, append(files, "all.py", python.String(), "main.go", "package main\nimport \"fmt\"\n"+imports+"func main() {\n"+calls.String()+"}\n")...)
	for _, command := range [][]string{{"python3", "all.py"}, {"go", "run", "."}} {
		t.Run(command[0], func(t *testing.T) {
			if _, err := exec.LookPath(command[0]); err != nil {
				t.Skip(err)
			}
			out, err := exec.CommandContext(t.Context(), command[0], command[1:]...).CombinedOutput()
			words := strings.Fields(string(out))
			if err != nil || len(words) != len(want) {
				t.Fatalf("%v\n%s", err, out)
			}
			for i, word := range words {
				if got, err := strconv.ParseFloat(word, 64); err != nil || !near(got, want[i]) {
					t.Errorf("value %d is %s, want %v", i, word, want[i])
				}
			}
		})
	}
}
