package integrate_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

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

// signed returns a part with the given body, and a checksum that matches it.
func signed(body []byte) []byte {
	var compact bytes.Buffer
	_ = json.Compact(&compact, body) // the reader has to refuse what this does
	return fmt.Appendf(nil, `{"format":"wmisdd part","version":1,"sha256":"%x","body":%s}`, sha256.Sum256(compact.Bytes()), body)
}

func bodyOf(t testing.TB, text []byte) []byte {
	t.Helper()
	var envelope struct{ Body json.RawMessage }
	if err := json.Unmarshal(text, &envelope); err != nil {
		t.Fatal(err)
	}
	return envelope.Body
}

func TestMergeRefuses(t *testing.T) {
	const text = "real x in [0, 1], y in [0, 1]\nsupport x*y < 1/2\nquery x < y"
	var options integrate.Options
	p := shards(t, text, options, 5)
	other := func(old, new string) []byte { return shards(t, strings.Replace(text, old, new, 1), options, 5)[0] }
	forged := func(old, new string) []byte {
		return signed(bytes.Replace(bodyOf(t, p[0]), []byte(old), []byte(new), 1))
	}
	for _, c := range []struct {
		parts         [][]byte
		want, missing string
	}{
		{nil, "there are no parts", ""},
		{[][]byte{p[1]}, "run parts 1,3-5 of 5 again", "1,3-5"},
		{append(p[:5:5], p[2]), "parts[5] is refused: it repeats part 3", ""},
		{append(p[1:5:5], other("1/2", "1/3")), "another problem", "1"},
		{append([][]byte{other("x < y", "x > y")}, p[1:]...), "parts[0] is refused: it is of another problem", "1"},
		{append(p[1:5:5], other("[0, 1]", "[0, 2]")), "another problem", "1"},
		{append(p[1:5:5], shards(t, text, integrate.Options{Method: integrate.Exact}, 5)[0]), "other options", "1"},
		{append(p[1:5:5], shards(t, text, options, 2)[0]), "one of 2 parts, not of 5", "1"},
		{append(p[1:5:5], forged(`"plan": "`, `"plan": "0`)), "in another way", "1"},
		{append(p[1:5:5], forged(`"exact": "`, `"exact": ")`)), "does not fit", "1"},
	} {
		_, err := mergeTexts(t.Context(), c.parts...)
		refusal, ok := errors.AsType[*integrate.MergeError](err)
		if !ok || !errors.Is(err, algebra.ErrInput) || !strings.Contains(err.Error(), c.want) || refusal.Ranges() != c.missing {
			t.Errorf("got %v, want %q with parts %q missing", err, c.want, c.missing)
		}
	}
	if _, err := mergeTexts(t.Context(), append(p[1:5:5], other("support", "# a comment\nsupport"))...); err != nil {
		t.Errorf("a comment made another problem: %v", err)
	}
	if _, err := integrate.Merge(t.Context(), []integrate.Part{{}}); !errors.Is(err, algebra.ErrInput) {
		t.Errorf("the zero Part gave %v", err)
	}
}

// Every prefix of a part is refused, and no changed byte changes the answer.
func TestDamagedParts(t *testing.T) {
	whole := shards(t, "real x in [0, 1], y in [0, 1]\nsupport x*y < 1/2", integrate.Options{}, 1)[0]
	want := transcript(mergeTexts(t.Context(), whole))
	for i := range whole {
		if _, err := mergeTexts(t.Context(), whole[:i]); !errors.Is(err, algebra.ErrInput) || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%d bytes gave %v", i, err)
		}
		changed := bytes.Clone(whole)
		changed[i] ^= 1
		if report, err := mergeTexts(t.Context(), changed); !errors.Is(err, algebra.ErrInput) && !slices.Equal(transcript(report, err), want) {
			t.Errorf("a change in byte %d went unseen", i)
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

func storedParts(t testing.TB, name string) [][]byte {
	t.Helper()
	data, err := os.ReadFile("testdata/parts/" + name + ".jsonl")
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(bytes.Lines(data))
}

// These files must never be written again: users have parts like them.
func TestVersion1Parts(t *testing.T) {
	for name, want := range map[string][]string{
		// The unit square where x*y < 1/2. The enclosure is of erf(1)*sqrt(pi)/2.
		"v1-mixed": {
			"closed-form 1/2 + 1/2*log(2)",
			`"half" "x < y" false: rational 1/2 from closed-form 1/4 + 1/4*log(2)`,
			`"" "exp(-x^2) given y < 1/2" true: enclosure 0.746824132812 from enclosure 0.373412066406`,
			`"" "1/x" true: the integral diverges: mixed.wmi:5:8: the integral diverges as x approaches 0`,
			`"" "x < y given x > 2" false: the evidence has weight zero: mixed.wmi:6:7: the evidence has weight zero, so the query has no value`,
		},
		// The weight x + y on the unit square.
		"v1-estimate": {"estimate 1", `"" "x < y" false: estimate 0.5 from estimate 0.5`},
		// By symmetry, a quarter of the variance of a sum of six uniform reals.
		"v1-grid": {"rational 1/8"},
	} {
		if diff := cmp.Diff(want, transcript(mergeTexts(t.Context(), storedParts(t, name)...))); diff != "" {
			t.Errorf("%s (-want +got)\n%s", name, diff)
		}
	}
}

// FuzzMerge signs each input too, to get past the checksum.
func FuzzMerge(f *testing.F) {
	const head = `{"part":1,"of":1,"digits":5,`
	for _, name := range []string{"v1-mixed", "v1-estimate", "v1-grid"} {
		for _, text := range storedParts(f, name) {
			f.Add(text)
			f.Add(bodyOf(f, text))
		}
	}
	f.Add([]byte(head + `"pieces":[{"leaf":0,"lower":"1/3","upper":"1/2","grid":"1/2"},{"leaf":1,"exact":"log(2)","volume":"zero"},{"leaf":2,"lower":"1","upper":"2"}],` +
		`"recipe":{"leaves":[1,1,1],"sums":[{"constant":"pi","products":[{"times":"-2/3","nodes":[0,1,1]}]}],"total":{"node":3,"bounded":true},` +
		`"queries":[{"text":"q","place":{"line":1,"column":2,"text":"abc"},"evidence":{"node":2},"numerator":{"node":3}}]}}`))
	squares := `{"constant":"0","products":[{"times":"3","nodes":[0,0]}]}`
	for i := 1; i < 60; i++ {
		squares += fmt.Sprintf(`,{"constant":"0","products":[{"times":"3","nodes":[%d,%d]}]}`, i, i)
	}
	f.Add([]byte(head + `"pieces":[{"leaf":0,"exact":"3"}],"recipe":{"leaves":[1],"sums":[` + squares + `],"total":{"node":60}}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		for _, text := range [][]byte{data, signed(data)} {
			report, err := mergeTexts(ctx, text)
			if _, known := errors.AsType[*algebra.Error](err); err != nil && !known && !errors.Is(err, algebra.ErrInput) {
				t.Fatalf("an error of no kind: %v", err)
			}
			transcript(report, err)
		}
	})
}
