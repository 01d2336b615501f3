package integrate_test

import (
	"errors"
	"flag"
	"fmt"
	"math/big"
	"strings"
	"sync"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

var rounds = flag.Int("rounds", 1, "multiply the number of random problems")

func compile(t testing.TB, p *algebra.Problem, options integrate.Options) *integrate.Model {
	t.Helper()
	model, err := integrate.Compile(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// answers returns the total and each query's value, with nil for null evidence.
func answers(t testing.TB, text string, options integrate.Options) []*integrate.Value {
	t.Helper()
	report, err := compile(t, read(t, text), options).Solve(t.Context())
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	values := []*integrate.Value{&report.Total}
	for _, a := range report.Answers {
		if errors.Is(a.Err, integrate.ErrNullEvidence) {
			values = append(values, nil)
		} else if values = append(values, &a.Value); a.Err != nil {
			t.Fatalf("%v in\n%s", a.Err, text)
		}
	}
	return values
}

// agree fails unless got and want can be the same numbers: equal if both are
// rational, and otherwise within tight bounds that overlap.
func agree(t *testing.T, what, text string, got, want []*integrate.Value) {
	t.Helper()
	for i, w := range want {
		if (got[i] == nil) != (w == nil) {
			t.Fatalf("%s: answer %d is %v, want %v, in\n%s", what, i, got[i], w, text)
		} else if w == nil {
			continue
		}
		a, b := got[i].Bounds()
		c, d := w.Bounds()
		width := new(big.Rat).Sub(b, a)
		if a.Cmp(d) > 0 || c.Cmp(b) > 0 || width.Mul(width, big.NewRat(1e15, 1)).Cmp(new(big.Rat).Abs(a)) > 0 {
			t.Fatalf("%s: answer %d is %v, want %v, in\n%s", what, i, got[i], w, text)
		}
	}
}

func TestAgainstBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range 100 * *rounds {
		d := newDice(seed, seed%3, 1+seed/3%3)
		d.aligned = true
		text := d.text()
		p := read(t, text)
		want := []*big.Rat{bruteForce(p, p.True(), p.Int(1))}
		for _, q := range p.Queries {
			given, f, factor := p.True(), q.Formula, p.Int(1)
			if q.Given.Valid() {
				given = q.Given
			}
			if q.Term.Valid() {
				f, factor = p.True(), q.Term
			}
			if evidence := bruteForce(p, given, p.Int(1)); evidence.Sign() == 0 {
				want = append(want, nil)
			} else {
				want = append(want, evidence.Quo(bruteForce(p, p.And(f, given), factor), evidence))
			}
		}
		for _, method := range []integrate.Method{integrate.Auto, integrate.Enumerate} {
			for i, got := range answers(t, text, integrate.Options{Method: method}) {
				if got == nil && want[i] == nil {
					continue
				}
				if exact, _ := got.Exact(); want[i] == nil || exact != want[i].RatString() {
					t.Fatalf("%v: answer %d is %v, want %v, in\n%s", method, i, got, want[i], text)
				}
			}
		}
	}
}

func TestMethodsAgreeWithEnumerate(t *testing.T) {
	t.Parallel()
	for seed := range 60 * *rounds {
		d := newDice(seed, seed%3, 2+seed%4)
		d.curved = seed%5 == 0
		text := d.text()
		want := answers(t, text, integrate.Options{Method: integrate.Enumerate})
		for jobs, method := range []integrate.Method{integrate.Auto, integrate.Exact, integrate.Certified} {
			got := answers(t, text, integrate.Options{Method: method, Jobs: jobs + 1})
			agree(t, method.String(), text, got, want)
			if !d.curved && method != integrate.Certified && got[0].Kind() != integrate.Rational {
				t.Fatalf("%v: the total is of kind %v in\n%s", method, got[0].Kind(), text)
			}
		}
	}
}

// Wide weights are opened up, and singular ones set apart, only among many reals.
func TestManyRealsAgreeWithEnumerate(t *testing.T) {
	t.Parallel()
	for seed := range 20 * *rounds {
		d := newDice(seed, 2, 11)
		d.aligned = true
		text := "bool b0, b1\n" + repeat(d.reals, "real x# in [-1, 2]", "\n") + "support " + d.formula(1) + "\n"
		wide := func(operator string) string {
			terms := make([]string, 6)
			for i := range terms {
				terms[i] = d.pick("("+d.real()+" + 2)", "("+d.real()+" - "+d.real()+")", d.real(), d.term(0))
			}
			return "(" + strings.Join(terms, operator) + ")" + d.pick("", "/2", "^2")
		}
		text += "weight " + d.pick(wide(" + "), wide(" * "), "if b0 then "+wide(" * ")+" else "+wide(" - ")) + "\n"
		text += d.pick("", "weight exp(x0)", "weight 1/sqrt(x0 + 1) when b1", "real t in [1, inf] weight if t > x0 then 1/t^2 else 3", "weight pi")
		text += "\nquery " + d.formula(1) + "\nexpect " + wide(" + ")
		agree(t, "auto", text, answers(t, text, integrate.Options{}), answers(t, text, integrate.Options{Method: integrate.Enumerate}))
	}
}

func TestVariableOrderAndJobsChangeNothing(t *testing.T) {
	t.Parallel()
	for seed := range 40 * *rounds {
		d := newDice(seed, 3, 3+seed%6)
		d.curved = seed%4 == 0
		declarations, body := d.problem()
		text := join(declarations, body)
		d.Shuffle(len(declarations), func(i, j int) { declarations[i], declarations[j] = declarations[j], declarations[i] })
		agree(t, "shuffled", text, answers(t, join(declarations, body), integrate.Options{}), answers(t, text, integrate.Options{}))

		var printed [2]string
		for i, jobs := range []int{1, 5} {
			for _, v := range answers(t, text, integrate.Options{Method: integrate.Certified, Jobs: jobs}) {
				if v != nil {
					printed[i] += fmt.Sprintln(v.Bounds())
				}
			}
		}
		if printed[0] != printed[1] {
			t.Fatalf("one job gives\n%sand five give\n%sin\n%s", printed[0], printed[1], text)
		}
	}
}

// Many goroutines ask one model for a query and for its negation.
func TestComplementsAddUp(t *testing.T) {
	t.Parallel()
	for seed := range 20 * *rounds {
		d := newDice(seed, 3, 2+seed%7)
		text := d.text()
		for range 4 {
			text += "query " + d.formula(2) + "\n"
		}
		p := read(t, text)
		model := compile(t, p, integrate.Options{Method: integrate.Exact})
		var wg sync.WaitGroup
		for _, q := range p.Queries {
			if !q.Formula.Valid() {
				continue
			}
			wg.Go(func() {
				sum := new(big.Rat)
				for _, f := range []algebra.Formula{q.Formula, p.Not(q.Formula)} {
					v, err := model.Probability(t.Context(), f, q.Given)
					r, ok := v.Rat()
					if errors.Is(err, integrate.ErrNullEvidence) {
						return
					} else if err != nil || !ok {
						t.Errorf("%v gives %v, %v in\n%s", f, v, err, text)
						return
					}
					sum.Add(sum, r)
				}
				if sum.Cmp(big.NewRat(1, 1)) != 0 {
					t.Errorf("%v and its negation add up to %v in\n%s", q, sum, text)
				}
			})
		}
		wg.Wait()
	}
}
