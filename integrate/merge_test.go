package integrate_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

// shards returns the text of each part, made as by separate machines with
// different numbers of cores.
func shards(t testing.TB, text string, options integrate.Options, count int) (texts [][]byte) {
	t.Helper()
	for i := range count {
		options.Jobs = 1 + i%3
		part, err := compile(t, read(t, text), options).Shard(t.Context(), i+1, count)
		if err != nil {
			t.Fatalf("part %d: %v in\n%s", i+1, err, text)
		}
		data, err := json.MarshalIndent(part, "", " ")
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, data)
	}
	return texts
}

func mergeTexts(ctx context.Context, texts ...[]byte) (integrate.Report, error) {
	parts := make([]integrate.Part, len(texts))
	for i, data := range texts {
		if err := parts[i].UnmarshalJSON(data); err != nil {
			return integrate.Report{}, err
		}
	}
	return integrate.Merge(ctx, parts)
}

// transcript lists all that a user sees of a report, with bounds to 12 digits.
func transcript(r integrate.Report, err error) []string {
	failure := func(err error) string {
		kinds := []error{algebra.ErrInput, algebra.ErrLimit, integrate.ErrDiverges, integrate.ErrNullEvidence, integrate.ErrNoExactForm, integrate.ErrUndecided}
		return fmt.Sprint(kinds[slices.IndexFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })], ": ", err)
	}
	value := func(v integrate.Value) string {
		text, exact := v.Exact()
		if !exact {
			text, _, _ = v.Decimals(12)
		}
		return strings.TrimSpace(fmt.Sprint(v.Kind(), " ", text, " ", v.Warning()))
	}
	if err != nil {
		return []string{failure(err)}
	}
	lines := append([]string{value(r.Total)}, r.Warnings...)
	for _, a := range r.Answers {
		label := fmt.Sprintf("%q %q %v: ", a.Query.Name, a.Query, a.Query.Term.Valid())
		if a.Err != nil {
			lines = append(lines, label+failure(a.Err))
		} else {
			lines = append(lines, label+value(a.Value)+" from "+value(a.WMI))
		}
	}
	return lines
}

// checkMerge fails unless the parts merge to what Solve gives, and returns the transcript.
func checkMerge(t *testing.T, text string, options integrate.Options, count int) (lines []string, texts [][]byte) {
	t.Helper()
	want, wantErr := compile(t, read(t, text), options).Solve(t.Context())
	texts = shards(t, text, options, count)
	slices.Reverse(texts)
	got, err := mergeTexts(t.Context(), texts...)
	lines = transcript(got, err)
	if diff := cmp.Diff(transcript(want, wantErr), lines); diff != "" {
		t.Fatalf("%v in %d parts (-Solve +Merge)\n%s\nin\n%s", options.Method, count, diff, text)
	}
	if err == nil && options.Method != integrate.Numeric {
		agree(t, "merged", text, []*integrate.Value{&got.Total}, []*integrate.Value{&want.Total})
	}
	return lines, texts
}

func TestMergeAgainstSolve(t *testing.T) {
	for seed := range 30 * *rounds {
		d := newDice(seed, seed%3, 2+seed%4)
		method := []integrate.Method{integrate.Auto, integrate.Exact}[seed%2]
		checkMerge(t, d.text(), integrate.Options{Method: method}, 1+seed%5)
	}
}

func TestMergeEveryOutcome(t *testing.T) {
	const square = "real x in [0, 1], y in [0, 1]\n"
	for _, c := range []struct {
		name, text string
		method     integrate.Method
		want       string // in the transcript
	}{
		{"count", "bool a, b\nsupport a or b\nquery a", integrate.Auto, "rational 2/3"},
		{"closed form", square + "support x*y < 1/2\nquery x < y\nexpect mean: x", integrate.Auto, "closed-form 1/2 + 1/2*log(2)"},
		{"models", square + "support x < y or x + y < 1\nquery x < 1/2", integrate.Enumerate, "rational 3/4"},
		// The error function gives 0.7468241328124...
		{"enclosure", square + "weight exp(-x^2)\nquery x < 1/2\nquery y < 1/2", integrate.Auto, "enclosure 0.746824132812"},
		{"bounded polytope", square + "real z in [0, 1]\nsupport x + y + z < 1\nquery x < y", integrate.Certified, "0.166666666667"},
		{"estimate", square + "weight 1 + x*y\nquery x < y\nexpect x\nquery x < y given x > 2", integrate.Numeric, "estimate 1.25"},
		{"no exact form", square + "expect exp(-x^2)\nquery x < y", integrate.Exact, "no exact form"},
		{"null evidence", square + "query x < y given x + y < 1 and x*y > 1/2\nquery x < y", integrate.Auto, "weight zero"},
		{"null total", square + "support x = y", integrate.Auto, "null set"},
		{"divergent total", square + "weight 1/x", integrate.Auto, "diverges"},
		{"divergent query", square + "expect 1/x\nexpect y", integrate.Auto, "diverges"},
		{"undefined query", square + "expect log(x - 1/2)\nexpect y", integrate.Auto, "bad input"},
		{"divergence on a null set", square + "real z in [0, 1]\nbool b\nweight 1/z when b\nsupport b -> x + y < 1 and x*y > 1/4", integrate.Auto, "rational 1"},
		{"any script", "real `雨<é>` in [0, 1]\nquery `😀`: `雨<é>` < 1/3", integrate.Auto, "rational 1/3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, count := range []int{1, 4} {
				if lines, _ := checkMerge(t, c.text, integrate.Options{Method: c.method}, count); !strings.Contains(strings.Join(lines, "\n"), c.want) {
					t.Errorf("got %q, want %q", lines, c.want)
				}
			}
		})
	}
}

// densePolytope has some thousands of vertices. Its integral is a long fraction
// if the coefficients get a tail of digits.
func densePolytope(tail string) string {
	return strings.ReplaceAll(`real a in [0, 1], b in [0, 1], c in [0, 1], d in [0, 1], e in [0, 1], f in [0, 1], g in [0, 1], h in [0, 1]
		support a + 2#1*b + c + 1#2*d + 2*e + f + 1#3*g + h < 6
		support 2#4*a - b + 1#5*c - d + e + 2#6*f - g + h < 3
		support a + 1#7*b - 2*c + d - 1#8*e + f + 2*g - 1#9*h < 2
		weight (1 + a + b*c + e)^3`, "#", tail)
}

func TestMergeSlicesOfOnePolytope(t *testing.T) {
	for _, c := range []struct {
		tail    string
		options integrate.Options
		mark    string // of a slice
	}{
		{".", integrate.Options{Method: integrate.Certified}, `"seal"`},
		{".31415926535", integrate.Options{Method: integrate.Certified, Digits: 30}, `"seal"`},
		{".", integrate.Options{Method: integrate.Exact}, `"grid"`},
	} {
		_, texts := checkMerge(t, densePolytope(c.tail), c.options, 3)
		for i, text := range texts {
			if !bytes.Contains(text, []byte(c.mark)) {
				t.Errorf("tail %q: part %d has no %s", c.tail, len(texts)-i, c.mark)
			}
		}
	}
}

func TestPartsIgnoreJobs(t *testing.T) {
	for seed := range 10 {
		text := newDice(seed, 2, 5).text()
		var texts [2][]byte
		for i := range texts {
			part, err := compile(t, read(t, text), integrate.Options{Jobs: 1 + 7*i}).Shard(t.Context(), 1, 2)
			if err == nil {
				texts[i], err = json.Marshal(part)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(texts[0], texts[1]) {
			t.Errorf("the parts differ:\n%s\n%s", texts[0], texts[1])
		}
	}
}

func TestShardStops(t *testing.T) {
	model := compile(t, read(t, densePolytope(".")), integrate.Options{})
	for _, c := range [][2]int{{0, 1}, {2, 1}, {1, 0}, {1, 1 << 30}} {
		if _, err := model.Shard(t.Context(), c[0], c[1]); !errors.Is(err, algebra.ErrInput) {
			t.Errorf("part %d of %d gave %v", c[0], c[1], err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := model.Shard(ctx, 1, 2); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
