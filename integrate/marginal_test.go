package integrate_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate"
)

// A densityCase is a compiled problem whose reals are looked up by name.
type densityCase struct {
	*testing.T
	text    string
	problem *algebra.Problem
	model   *integrate.Model
}

func newDensityCase(t *testing.T, text string) densityCase {
	t.Helper()
	c := densityCase{T: t, text: text}
	var err error
	c.problem, err = format.Read("test.wmi", strings.NewReader(text))
	c.check(err)
	c.model, err = integrate.Compile(t.Context(), c.problem, integrate.Options{Digits: 30})
	c.check(err)
	return c
}

func (c densityCase) check(err error) {
	c.Helper()
	if err != nil {
		c.Fatalf("%v, in\n%s", err, c.text)
	}
}

func (c densityCase) term(text string) algebra.Term {
	c.Helper()
	t, err := format.ParseTerm(c.problem, "term", text)
	c.check(err)
	return t
}

func (c densityCase) formula(text string) algebra.Formula {
	c.Helper()
	f, err := format.ParseFormula(c.problem, "formula", text)
	c.check(err)
	return f
}

// agree fails unless two values are the same fraction, or their 30-digit bounds overlap.
func (c densityCase) agree(what string, got, want integrate.Value) {
	c.Helper()
	gotLo, gotHi := got.Bounds()
	wantLo, wantHi := want.Bounds()
	if gotLo.Cmp(wantHi) > 0 || wantLo.Cmp(gotHi) > 0 || got.Warning() != "" {
		c.Fatalf("%s is %v, want %v, in\n%s", what, got, want, c.text)
	}
}

// printed returns a problem in x alone whose weight is the text of a density.
func printed(d *integrate.Marginal) string {
	support, weight := "false", "0"
	for _, p := range d.Pieces() {
		inside := "true"
		if p.Lo != nil {
			lo, _ := p.Lo.Exact()
			inside += " and " + lo + " < x"
		}
		if p.Hi != nil {
			hi, _ := p.Hi.Exact()
			inside += " and x < " + hi
		}
		support, weight = support+" or "+inside, fmt.Sprintf("if %s then %s else %s", inside, p.Density.Text(nil), weight)
	}
	return fmt.Sprintf("real x\nsupport %s\nweight %s", support, weight)
}

// checkMarginal integrates the density of x, as printed, over everything and over
// some intervals, and compares that with what the model says. It reports whether
// there was a density.
func (c densityCase) checkMarginal(r *rand.Rand, given string) bool {
	c.Helper()
	ctx, evidence := c.Context(), c.formula(given)
	d, err := c.model.Marginal(ctx, c.term("x"), evidence)
	if errors.Is(err, integrate.ErrNullEvidence) || errors.Is(err, integrate.ErrNoExactForm) {
		return false
	}
	c.check(err)
	c.text += "\n# given " + given + "\n" + printed(d)
	alone := newDensityCase(c.T, printed(d))
	for i := range 3 {
		lo, hi := big.NewRat(r.Int64N(40)-28, 7), big.NewRat(r.Int64N(30)-5, 5)
		interval := fmt.Sprintf("%v < x < %v", lo, hi)
		if i == 0 {
			lo, hi, interval = nil, nil, "true"
		}
		want, err := c.model.Probability(ctx, c.formula(interval), evidence)
		c.check(err)
		got, err := alone.model.WMI(ctx, alone.formula(interval))
		c.check(err)
		c.agree("the integral where "+interval, got, want)
		got, err = d.Probability(ctx, lo, hi)
		c.check(err)
		c.agree("the probability of "+interval, got, want)
	}
	return true
}

// densityAtoms draws the atoms of a random problem.
type densityAtoms func(r *rand.Rand, real func() string) string

func linearAtom(r *rand.Rand, real func() string) string {
	sum := real()
	for range r.IntN(4) {
		sum += fmt.Sprintf(" + %d*%s", r.IntN(5)-2, real())
	}
	return fmt.Sprintf("%s < %d/2", sum, r.IntN(9)-3)
}

func monomialAtom(r *rand.Rand, real func() string) string {
	return fmt.Sprintf([]string{"%s*%s < %d", "%s < %s^2*%d", "%s/%s > %d"}[r.IntN(3)], real(), real(), r.IntN(5)-2)
}

// randomDensityProblem returns a problem in some of x, y, z, u and v, and evidence.
// If it is open, the reals have no range, and only a disjunction bounds them.
func randomDensityProblem(r *rand.Rand, draw densityAtoms, reals int, open bool) (text, given string) {
	names := []string{"x", "y", "z", "u", "v"}[:reals]
	real := func() string { return names[r.IntN(reals)] }
	atom := func() string { return draw(r, real) }
	text = "bool a, b\n"
	for _, i := range r.Perm(reals) {
		if lo, hi := -r.IntN(3), 1+r.IntN(3); open {
			text += fmt.Sprintf("real %s\nsupport a and %d < %[1]s < %[3]d or b and 0 < %[1]s < 4\n", names[i], lo, hi)
		} else {
			text += fmt.Sprintf("real %s in [%d, %d]\n", names[i], lo, hi)
		}
	}
	text += fmt.Sprintf("support %s or %s and not a\nsupport b -> %s\n", atom(), atom(), atom())
	text += fmt.Sprintf("weight if %s then %s^2 else %s + 3\nweight %s*%s + 20 when a\n", atom(), real(), real(), real(), real())
	return text, []string{"true", "a", atom()}[r.IntN(3)]
}

func TestMarginalIntegratesToProbabilities(t *testing.T) {
	for _, kind := range []struct {
		name         string
		atoms        densityAtoms
		reals, count int
		open         bool
	}{
		{"linear", linearAtom, 4, 60, false},
		{"without ranges", linearAtom, 3, 15, true},
		{"monomial", monomialAtom, 3, 25, false},
	} {
		t.Run(kind.name, func(t *testing.T) {
			found := 0
			for seed := range kind.count {
				r := rand.New(rand.NewPCG(uint64(seed), 1))
				text, given := randomDensityProblem(r, kind.atoms, 1+seed%kind.reals, kind.open)
				if newDensityCase(t, text).checkMarginal(r, given) {
					found++
				}
			}
			if 2*found < kind.count {
				t.Errorf("only %d of %d problems had a density", found, kind.count)
			}
		})
	}
}

func TestMarginalOfEachKind(t *testing.T) {
	const box = "real x in [-2, 3], y in [-1, 2]\n"
	for _, text := range []string{
		box + "support x^2 + y^2 < 1",
		box + "support (y - x)*y < 1",
		box + "support x^2 < 2 and y < x^2\nweight y + 2",
		box + "support x < y\nweight pi*x^2 + 1",
		box + "support x < pi/2 or x > exp(1)\nweight 1 + y",
		box + "real z in [0, 2]\nsupport y*z < 1 or x < 0",
		box + "real z in [0, 2]\nsupport y*z < 1\nweight x^2",
		box + "real z in [0, 1], u in [-1, 2], v in [0, 3]\nsupport -1 < x + y - 2*z + 3*u - v < 2\nweight z*v + u^2",
		"real x in [-3, -1], y in [0, 1]\nweight 1/(y - x)",
		"real x in [1, inf], y in [0, inf]\nsupport y < x\nweight 1/x^3",
		"real x in [0, inf], y\nsupport 0 < y < x\nweight exp(-x)",
		"real x, y\nsupport abs(x) + abs(y) < 1",
		"real x, y\nweight if 0 < x < y < 1 then x else 0",
	} {
		if !newDensityCase(t, text).checkMarginal(rand.New(rand.NewPCG(1, 2)), "true") {
			t.Errorf("no density for\n%s", text)
		}
	}
}

// TestMarginalOfLongChain checks an order statistic: the k-th of n uniform points
// has the density k * C(n, k) * x^(k-1) * (1-x)^(n-k).
func TestMarginalOfLongChain(t *testing.T) {
	const n, k = 100, 37
	text := "real x1 in [0, 1]\n"
	for i := 2; i <= n; i++ {
		text += fmt.Sprintf("real x%d in [0, 1]\nsupport x%d < x%[1]d\n", i, i-1)
	}
	c := newDensityCase(t, text)
	d, err := c.model.Marginal(t.Context(), c.term(fmt.Sprint("x", k)), algebra.Formula{})
	c.check(err)
	want, _, err := new(algebra.Expander).Expand(t.Context(), c.term(fmt.Sprintf("%d*%v*x%[1]d^(%[1]d-1)*(1 - x%[1]d)^%[3]d", k, new(big.Int).Binomial(n, k), n-k)))
	c.check(err)
	if got, _ := d.Pieces()[0].Polynomial(); len(d.Pieces()) != 1 || !got.Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMarginalAt(t *testing.T) {
	for _, test := range []struct{ text, point, want string }{
		{"real x in [0, 2]\nweight if x < 1 then 1 else 3", "-1", "0"},
		{"real x in [0, 2]\nweight if x < 1 then 1 else 3", "0", "1/4"},
		{"real x in [0, 2]\nweight if x < 1 then 1 else 3", "1", "3/4"},
		{"real x in [0, 2]\nweight if x < 1 then 1 else 3", "2", "0"},
		{"real x in [0, 3]\nsupport x < 1 or x > 2", "3/2", "0"},
		{"real x in [1, inf]\nweight 1/x^2", "10", "1/100"},
		{"real x in [0, 1], y in [0, 1]\nsupport x < y\nweight 1/y", "1/2", "log(2)"},
		{"real x in [0, 1], y in [0, 1]\nsupport x < y\nweight 1/y", "0", "the density of x has no value at 0"},
	} {
		c := newDensityCase(t, test.text)
		d, err := c.model.Marginal(t.Context(), c.term("x"), algebra.Formula{})
		c.check(err)
		point, _ := new(big.Rat).SetString(test.point)
		v, err := d.At(t.Context(), point)
		got := v.String()
		if err != nil {
			got = err.Error()
		}
		if got != test.want {
			t.Errorf("at %s got %s, want %s, in\n%s", test.point, got, test.want, test.text)
		}
	}
}

func TestMarginalFails(t *testing.T) {
	for _, test := range []struct {
		text, real string
		want       error
	}{
		{"real x in [0, 1], y", "x", integrate.ErrDiverges},
		{"real x in [-1, 1], y in [0, 1]\nweight 1/x", "y", integrate.ErrDiverges},
		{"real x in [0, 1]\nsupport x > 2", "x", integrate.ErrNullEvidence},
		{"real x in [-1, 1]\nweight x", "x", integrate.ErrNullEvidence},
		{"real x in [0, 1]\nweight exp(-x^2)", "x", integrate.ErrNoExactForm},
		{"real x in [0, 1]", "2*x", algebra.ErrInput},
	} {
		c := newDensityCase(t, test.text)
		if _, err := c.model.Marginal(t.Context(), c.term(test.real), algebra.Formula{}); !errors.Is(err, test.want) {
			t.Errorf("got %v, want %v, in\n%s", err, test.want, test.text)
		}
	}
	c := newDensityCase(t, "real x in [0, 1], y in [0, 1]\nsupport x < y")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := c.model.Marginal(ctx, c.term("x"), algebra.Formula{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v from a cancelled context", err)
	}
}

// checkJoint compares a grid with the totals of the problems in which x and y are fixed.
func (c densityCase) checkJoint(tolerance float64, sampled bool) {
	c.Helper()
	points := func(den int64) []*big.Rat {
		return []*big.Rat{big.NewRat(-3, den), big.NewRat(4, den), big.NewRat(11, den)}
	}
	x, y := integrate.Axis{Real: c.term("x"), Points: points(17)}, integrate.Axis{Real: c.term("y"), Points: points(13)}
	grid, err := c.model.Joint(c.Context(), x, y, algebra.Formula{})
	if errors.Is(err, integrate.ErrNullEvidence) {
		return
	}
	c.check(err)
	total, err := c.model.Total(c.Context())
	if c.check(err); grid.Sampled != sampled {
		c.Errorf("sampled is %v in\n%s", grid.Sampled, c.text)
	}
	for j, row := range grid.Values {
		for i, got := range row {
			want := c.fixedTotal(map[algebra.Term]*big.Rat{x.Real: x.Points[i], y.Real: y.Points[j]}) / total.Float64()
			if math.Abs(got-want) > tolerance*(1+math.Abs(want)) {
				c.Fatalf("at (%v, %v) got %v, want %v, in\n%s", x.Points[i], y.Points[j], got, want, c.text)
			}
		}
	}
}

// fixedTotal returns the total of the problem with numbers in place of some reals.
func (c densityCase) fixedTotal(values map[algebra.Term]*big.Rat) float64 {
	p := algebra.NewProblem()
	images := map[algebra.Expr]algebra.Expr{}
	rewrite := p.Rewriter(func(e algebra.Expr) (algebra.Expr, bool) { return images[e], images[e].Valid() })
	for i, v := range c.problem.Variables() {
		old := c.problem.Var(algebra.Var(i))
		if v.Real {
			v.Lo.Expr, v.Hi.Expr = rewrite(v.Lo.Expr), rewrite(v.Hi.Expr)
		}
		if value := values[algebra.Term{Expr: old}]; value != nil {
			images[old] = p.Rat(value).Expr
			p.Require(p.Less(v.Lo, p.Rat(value)), p.Less(p.Rat(value), v.Hi))
		} else {
			images[old] = p.Declare(v)
		}
	}
	for _, s := range c.problem.Support {
		p.Require(algebra.Formula{Expr: rewrite(s.Formula.Expr)})
	}
	for _, w := range c.problem.Weights {
		p.Weigh(algebra.Term{Expr: rewrite(w.Term.Expr)})
	}
	m, err := integrate.Compile(c.Context(), p, integrate.Options{Digits: 9})
	c.check(err)
	total, err := m.Total(c.Context())
	c.check(err)
	return total.Float64()
}

func TestJointAgreesWithSections(t *testing.T) {
	for seed := range 30 {
		atoms, reals := densityAtoms(linearAtom), 2+seed%3
		if seed >= 20 {
			atoms, reals = monomialAtom, 3
		}
		text, _ := randomDensityProblem(rand.New(rand.NewPCG(uint64(seed), 3)), atoms, reals, false)
		newDensityCase(t, text).checkJoint(1e-7, false)
	}
	const box = "real x in [-1, 1], y in [-1, 1], z in [-1, 1]\n"
	newDensityCase(t, box+"support x^2 + y^2 + z^2 < 1").checkJoint(1e-7, false)
	newDensityCase(t, box+"weight exp(-(x + 2)*z^2)*(y + 2)").checkJoint(1e-3, true)
}

// TestJointOnBoundaries puts every point on an edge between terms that cancel.
func TestJointOnBoundaries(t *testing.T) {
	c := newDensityCase(t, "real x in [0, 4], y in [0, 4]\nweight (if x < y then 1 else 0) + (if y < x then 1 else 0)\nweight (if y < 2 then 1 else 0) + (if y > 2 then 1 else 0)")
	points := []*big.Rat{big.NewRat(1, 1), big.NewRat(2, 1), big.NewRat(3, 1)}
	grid, err := c.model.Joint(t.Context(), integrate.Axis{Real: c.term("y"), Points: points}, integrate.Axis{Real: c.term("x"), Points: points}, algebra.Formula{})
	c.check(err)
	if got := fmt.Sprint(grid.Values); strings.Count(got, "0.0625") != 9 {
		t.Errorf("got %s, want 1/16 everywhere", got)
	}
}
