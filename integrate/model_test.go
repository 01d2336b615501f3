package integrate_test

import (
	"context"
	"encoding/json"
	"errors"
	"math/big"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

// last returns the value of a problem's last query, or else its total.
func last(t *testing.T, text string, options integrate.Options) (integrate.Value, error) {
	t.Helper()
	model, err := integrate.Compile(t.Context(), read(t, text), options)
	if err != nil {
		return integrate.Value{}, err
	}
	report, err := model.Solve(t.Context())
	if n := len(report.Answers); n > 0 {
		return report.Answers[n-1].Value, report.Answers[n-1].Err
	}
	return report.Total, err
}

func TestEdgesOfMeaning(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"real x in [-1, 1] support sqrt(x^2) = x":                                          "1",
		"real x in [-1, 1] query sqrt(x^2) >= x":                                           "1",
		"real x in [-1, 1] weight max(sqrt(x^2), x)":                                       "1",
		"real x in [-1, 1] support sqrt(x^2) <= abs(x)":                                    "2",
		"real x in [-1, 1] support x < 0 or sqrt(x)^2 + x > 0":                             "2",
		"real x in [0, 1] support sin(x)^2 + cos(x)^2 <= 1":                                "1",
		"real x in [1, 2] support x*sqrt(2)^2 + sqrt(3)^2 <= 2*x + 3":                      "1",
		"real x in [1, 2], y in [1, 2] weight if log(x*y) < log(x) + log(y) then 2 else 3": "3",
		"real x in [0, 1], y in [0, 1] support sqrt(x) + sqrt(y) >= 1":                     "5/6",
		"real x in [0, 1], y in [0, 1] weight sqrt(y^2) - y weight 1/x":                    "0",
		"real x in [-3, 0], y in [0, 2], z in [-3, 1] support x > 2 and z < x*y + x":       "0",
		"support false":                                                                 "0",
		"weight 0":                                                                      "0",
		"weight 2 expect 3":                                                             "3",
		"bool a, b":                                                                     "4",
		"real x in [1, 1]":                                                              "0",
		"real x weight 0":                                                               "0",
		"real x, y support y < 0 and y > 0":                                             "0",
		"real x, y support x < y and y < x - 1":                                         "0",
		"real x, y in [0, 1] support y*y > y":                                           "0",
		"real x in [0, pi/2]":                                                           "1/2*pi",
		"real x in [0, sqrt(4)] weight pi*x":                                            "2*pi",
		"real x in [0, 1] weight x/pi query x < 1/2":                                    "1/4",
		"real x in [0, 1] support pi > 3 and sqrt(2)^2 = 2":                             "1",
		"real x in [-1, 1] support max(x, 0) = 0":                                       "1",
		"real x in [0, 1] support sin(x) = 1/2":                                         "0",
		"real x in [-1, 4] support x > 0 and sqrt(x) < 1":                               "1",
		"real x in [-1, 4] support x < 0 or sqrt(x) < 1":                                "2",
		"real x in [-1, 1] weight if x > 0 then sqrt(x) else 0":                         "2/3",
		"real x in [0, 1] weight if x < 2 then 1 else 1/0":                              "1",
		"real x in [-1, 1] expect sqrt(x) given x > 0":                                  "2/3",
		"real x weight max(0, 1 - abs(x))":                                              "1",
		"real x weight (if x > 0 then x else 0) - (if x > 1 then x else 0)":             "1/2",
		"real x in [0, 1], y in [0, 1] support y*y > y or x > 1/2 weight 1/x^2":         "1",
		"bool a real x in [0, 1], y in [0, 1] support a -> y^3 > y weight 1/x when a":   "1",
		"real x in [0, 1], y in [0, 1] support x^3 < y^3":                               "1/2",
		"real x in [-1, 1], y in [-1, 1] support (x - y)^2 * (x + 2) > 0 and x*y >= 0 ": "2",
	} {
		for _, method := range []integrate.Method{integrate.Auto, integrate.Enumerate} {
			if got, err := last(t, text, integrate.Options{Method: method}); err != nil || got.String() != want {
				t.Errorf("%v of %q is %v, %v; want %s", method, text, got, err, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		text string
		kind error
		says string
	}{
		{"real drift", integrate.ErrDiverges, "drift is unbounded"},
		{"real x weight x", integrate.ErrDiverges, "x"},
		{"bool a real x weight if a then 1 else -1", integrate.ErrDiverges, "x"},
		{"real x, y in [-1, 1] weight y", integrate.ErrDiverges, "x"},
		{"real x in [0, 1], y in [-1, 1] weight y weight 1/x", integrate.ErrDiverges, "x approaches 0"},
		{"bool a real x in [0, 1] weight if a then 1/x else -1/x", integrate.ErrDiverges, "x approaches 0"},
		{"real x, y support 0 < x - y < 1", integrate.ErrDiverges, "unbounded"},
		{"real x in [1, inf] weight 1/x^2\nexpect x", integrate.ErrDiverges, "test.wmi:2"},
		{"real x in [0, 1]\nquery x < 1/2 given x = 1/3", integrate.ErrNullEvidence, "test.wmi:2"},
		{"real x in [-1, 1] weight x query x > 0", integrate.ErrNullEvidence, "weight zero"},
		{"real x in [-1, 1]\nweight log(x)", algebra.ErrInput, "test.wmi:2:8: a logarithm"},
		{"real x in [-1, 1] support sqrt(x) < 1/2", algebra.ErrInput, "fractional power"},
		{"real x in [-1, 1] query 1/max(x, 0) > 2", algebra.ErrInput, "a divisor is zero"},
		{"real x in [0, 1] weight 1/(sqrt(2)^2 - 2)", algebra.ErrInput, "a divisor is zero"},
		{"real x in [0, log(-1)]", algebra.ErrInput, "undefined"},
		{"real x in [pi, 3]", algebra.ErrInput, "backwards"},
		{"real x in [0, 1] support 1/(sqrt(x^2) - x) > 0", algebra.ErrInput, "a divisor is zero"},
		{"real x in [-1, 1] weight atan(1/(sqrt(x^2) - x))", algebra.ErrInput, "a divisor is zero"},
		{"real x in [0, max(1, log(-1))]", algebra.ErrInput, "undefined"},
		{"real x weight if 0 < x < 1 then 1 else 0 weight log(x + 5)", algebra.ErrInput, "logarithm"},
		{"real x in [0, 2] weight exp(x*10^12)", algebra.ErrLimit, "too large"},
		{"real x in [0, exp(exp(exp(10)))]", algebra.ErrLimit, "too large"},
		{"real x in [0, 1], y in [0, 1] weight (x + y)^1000000000", algebra.ErrLimit, "degree"},
	} {
		for _, method := range []integrate.Method{integrate.Auto, integrate.Certified, integrate.Enumerate} {
			got, err := last(t, c.text, integrate.Options{Method: method})
			var placed *algebra.Error
			if !errors.Is(err, c.kind) || !errors.As(err, &placed) || !strings.Contains(err.Error(), c.says) {
				t.Errorf("%v of %q gives %v, %v; want %q with %q", method, c.text, got, err, c.kind, c.says)
			}
		}
	}
	for _, text := range []string{
		repeat(400, "weight 1e99999", "\n"),
		"real x in [0, 1] let a0 = if x < 1/2 then x else 3\n" + repeat(80, "let a@ = a#*a#", "\n") + "weight a80",
	} {
		if _, err := last(t, text, integrate.Options{}); !errors.Is(err, algebra.ErrLimit) {
			t.Errorf("%.60q gives %v", text, err)
		}
	}
	const bell = "real x in [0, 1] weight exp(-x^2)"
	if _, err := last(t, bell, integrate.Options{Method: integrate.Exact}); !errors.Is(err, integrate.ErrNoExactForm) {
		t.Errorf("an exact error function gives %v", err)
	}
}

func TestMisuse(t *testing.T) {
	t.Parallel()
	p, other := read(t, "real x in [0, 1]"), read(t, "bool a")
	model := compile(t, p, integrate.Options{})
	errs := map[string]error{}
	_, errs["nil problem"] = integrate.Compile(t.Context(), nil, integrate.Options{})
	_, errs["digits"] = integrate.Compile(t.Context(), p, integrate.Options{Digits: -1})
	_, errs["jobs"] = integrate.Compile(t.Context(), p, integrate.Options{Jobs: -1})
	_, errs["method"] = integrate.Compile(t.Context(), p, integrate.Options{Method: 9})
	_, errs["no formula"] = model.WMI(t.Context(), algebra.Formula{})
	_, errs["no term"] = model.Expectation(t.Context(), algebra.Term{}, algebra.Formula{})
	_, errs["foreign formula"] = model.Probability(t.Context(), other.True(), algebra.Formula{})
	_, errs["late variable"] = model.Probability(t.Context(), p.Bool("late"), algebra.Formula{})
	for what, err := range errs {
		if !errors.Is(err, algebra.ErrInput) {
			t.Errorf("%s: got %v", what, err)
		}
	}
}

func TestHiddenBooleansCountOnce(t *testing.T) {
	t.Parallel()
	p := read(t, "bool h, a real x in [0, 4] support if h then x < 2 else x < 3 and a")
	p.Hidden = []algebra.Var{0}
	if got, err := compile(t, p, integrate.Options{}).Total(t.Context()); err != nil || got.String() != "5" {
		t.Errorf("got %v, %v; want 2 + 3", got, err)
	}
}

// A call is cancelled at each report of progress in turn, and asked again.
func TestCancellationLeavesTheModelWhole(t *testing.T) {
	t.Parallel()
	text := repeat(5, "real x# in [0, 1]", "\n") + "support x0 + x1 + x2 + x3 + x4 < 2 or x0 - x1 + 2*x2 - x3 + x4 > 1\nweight x0 when x1 < x2 + x3"
	want := answers(t, text, integrate.Options{Method: integrate.Enumerate})[0].String()
	cause := errors.New("enough")
	for stopAt := int64(1); ; stopAt++ {
		ctx, cancel := context.WithCancelCause(t.Context())
		var reports atomic.Int64
		reports.Store(-1 << 30)
		model := compile(t, read(t, text), integrate.Options{Jobs: 1, Progress: func(integrate.Progress) {
			if reports.Add(1) == stopAt {
				cancel(cause)
			}
		}})
		reports.Store(0)
		got, err := model.Total(ctx)
		cancel(nil)
		if err == nil && stopAt > 1 && got.String() == want {
			return
		} else if !errors.Is(err, cause) {
			t.Fatalf("stopped at report %d: got %v, %v", stopAt, got, err)
		}
		if got, err = model.Total(t.Context()); err != nil || got.String() != want {
			t.Fatalf("after a stop at report %d: got %v, %v; want %s", stopAt, got, err, want)
		}
	}
}

// The deadline is far off. The context ends after each count of reports in turn.
func TestEveryQueryKeepsRoughBounds(t *testing.T) {
	t.Parallel()
	p := read(t, "real x in [-1, 1] weight exp(-x^2) query x > 0")
	half := big.NewRat(1, 2)
	for stopAt, cutShort := int64(1), 0; ; stopAt++ {
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		var reports atomic.Int64
		model := compile(t, p, integrate.Options{Jobs: 1, Progress: func(p integrate.Progress) {
			if p.Stage == "integrating" && reports.Add(1) == stopAt {
				cancel()
			}
		}})
		report, err := model.Solve(ctx)
		finished := ctx.Err() == nil
		cancel()
		if err != nil || report.Answers[0].Err != nil {
			if cutShort > 0 {
				t.Fatalf("stopped at report %d, the query lost the bounds that it had: %v, %+v", stopAt, err, report)
			}
			continue
		}
		v := report.Answers[0].Value
		if lo, hi := v.Bounds(); lo.Cmp(half) > 0 || hi.Cmp(half) < 0 {
			t.Fatalf("stopped at report %d: %v misses 1/2", stopAt, v)
		} else if v.Warning() != "" {
			cutShort++
		}
		if finished {
			if cutShort < 2 || v.Warning() != "" {
				t.Errorf("%d runs were cut short, and the whole one warns %q", cutShort, v.Warning())
			}
			return
		}
	}
}

// Integrating x out leaves log(1 + y/10)/y. The value is -Li2(-1/10), the sum of (-1)^(k+1)/(10^k k^2).
func TestRemovablePole(t *testing.T) {
	t.Parallel()
	v, err := last(t, "real x in [0, 1], y in [0, 1] support x < 0.1 weight 1/(1 + x*y)", integrate.Options{Digits: 9})
	if decimal, _, _ := v.Decimals(9); err != nil || decimal != "0.0976052352" {
		t.Errorf("got %v, %v", v, err)
	}
}

func TestGroupingChangesNoAnswer(t *testing.T) {
	t.Parallel()
	p := read(t, "bool a, b, c real x in [0, 2] support a or b support c -> x < 1")
	a, c := &algebra.Grouping{Var: 0}, &algebra.Grouping{Var: 2}
	p.Grouping = &algebra.Grouping{Left: &algebra.Grouping{Left: c, Right: a}, Right: &algebra.Grouping{Var: 99}}
	if got, err := compile(t, p, integrate.Options{}).Total(t.Context()); err != nil || got.String() != "9" {
		t.Errorf("got %v, %v; want 3 * (2 + 1)", got, err)
	}
}

func TestCmp(t *testing.T) {
	t.Parallel()
	const erf = "0.74682413281242702539946743613185300535449968681" // sqrt(pi)/2 * erf(1), cut short
	corner := repeat(4, "real x# in [0, 1]", "\n") + "query x0 + x1 + x2 + x3 < 1 and x0 + 2*x1 < x2 + 2*x3"
	for _, c := range []struct {
		text, threshold string
		want            int
	}{
		{"real x in [0, 1] query x < 1/3", "1/3", 0},
		{"real x in [1, 2] weight 1/x", "0.69314718055994530941723212145817656807", 1},
		{"real x in [0, 1] weight exp(-x^2)", erf[:30], 1},
		{"real x in [0, 1] weight exp(-x^2)", erf[:29] + "9", -1},
		{corner, "1/48", 0}, // half of the simplex, by symmetry
	} {
		v, err := last(t, c.text, integrate.Options{Method: integrate.Certified, Digits: 5})
		if err != nil {
			t.Fatal(err)
		}
		threshold, _ := new(big.Rat).SetString(c.threshold)
		if got, err := v.Cmp(t.Context(), threshold); got != c.want || err != nil {
			t.Errorf("%q against %s: got %d, %v; want %d", c.text, c.threshold, got, err, c.want)
		}
	}
}

func TestDecimals(t *testing.T) {
	t.Parallel()
	for weight, want := range map[string][3]string{
		"0":          {"0", "0", "0"},
		"2/3":        {"0.667", "0.666", "0.667"},
		"-2/3":       {"-0.667", "-0.667", "-0.666"},
		"0.9999":     {"1", "0.999", "1"},
		"999.9":      {"1e3", "999", "1e3"},
		"12000":      {"12000", "12000", "12000"},
		"12345":      {"1.23e4", "1.23e4", "1.24e4"},
		"1e30":       {"1e30", "1e30", "1e30"},
		"0.00001234": {"0.0000123", "0.0000123", "0.0000124"},
		"1.5e-17":    {"1.5e-17", "1.5e-17", "1.5e-17"},
		"exp(-10^6)": {"3.3e-434295", "3.29e-434295", "3.3e-434295"}, // 10^6 * log10(e) is 434294.48190
		"-pi":        {"-3.14", "-3.15", "-3.14"},
	} {
		v, err := last(t, "weight "+weight, integrate.Options{Digits: 3})
		var got struct{ Decimal, Lower, Upper string }
		text, _ := json.Marshal(v)
		if err := errors.Join(err, json.Unmarshal(text, &got)); err != nil || [3]string{got.Decimal, got.Lower, got.Upper} != want {
			t.Errorf("%s gives %s, %v; want %v", weight, text, err, want)
		}
	}
}
