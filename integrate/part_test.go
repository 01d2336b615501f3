package integrate_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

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

// everyField is a body whose total is pi - log(2)^2/3, and whose first query has the
// evidence 1 + [-1/1000, 1/1000]. The second is a divergent integral times a null one.
const everyField = `{"part":1,"of":1,"digits":5,"pieces":[
	{"leaf":0,"lower":"1/6","upper":"1/4","grid":"1/2","seal":"a"},{"leaf":0,"lower":"1/6","upper":"1/4","grid":"1/2","seal":"a"},
	{"leaf":1,"exact":"log(2)"},{"leaf":2,"lower":"999/1000","upper":"1001/1000"},
	{"leaf":3,"error":{"kind":"diverges","cause":"pole"}},{"leaf":4,"exact":"0","volume":"zero"}],
	"recipe":{"leaves":[2,1,1,1,1],"total":{"node":5},"if_zero":["null"],
	"sums":[{"constant":"pi","products":[{"times":"-2/3","nodes":[0,1,1]}]},{"constant":"1","products":[{"times":"1","nodes":[3,4]}]}],
	"queries":[{"text":"p","place":{"line":1,"column":2,"text":"abc"},"evidence":{"node":2},"numerator":{"node":5,"bounded":true}},
	{"text":"q","evidence":{"node":0},"numerator":{"node":6}}]}}`

func TestMergeArithmetic(t *testing.T) {
	r, err := mergeTexts(t.Context(), signed([]byte(everyField)))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := r.Total.Float64(), math.Pi-math.Ln2*math.Ln2/3; r.Total.Kind() != integrate.ClosedForm || math.Abs(got-want) > 1e-6 {
		t.Errorf("the total is %v, want %v", r.Total, want)
	}
	if a := r.Answers[0]; a.Value.Kind() != integrate.Enclosure || !strings.Contains(a.Value.Warning(), "fewer than 5 digits") {
		t.Errorf("wide bounds gave %v, %v, with the warning %q", a.Value, a.Err, a.Value.Warning())
	}
	if got, _ := r.Answers[1].Value.Exact(); got != "2" {
		t.Errorf("got %q, %v, want 2", got, r.Answers[1].Err)
	}
	for volume, want := range map[string]error{`""`: integrate.ErrDiverges, `"unknown"`: integrate.ErrUndecided} {
		r, err := mergeTexts(t.Context(), signed([]byte(strings.Replace(everyField, `"zero"`, volume, 1))))
		if err != nil || !errors.Is(r.Answers[1].Err, want) {
			t.Errorf("the volume %s gave %v, %v", volume, r.Answers, err)
		}
	}
}

// checkForgery fails if a text gives a panic, or an error of no kind.
func checkForgery(t *testing.T, text []byte) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	report, err := mergeTexts(ctx, text)
	if _, known := errors.AsType[*algebra.Error](err); err != nil && !known && !errors.Is(err, algebra.ErrInput) {
		t.Fatalf("%v from\n%s", err, text)
	}
	transcript(report, err)
}

// Each name and value of a body is replaced in turn, under a checksum that matches.
func TestForgedParts(t *testing.T) {
	forgeries := strings.Fields(`null 0 1 3 -1 9223372036854775807 [] {} "" "0" "-1" "1/0" "1e999999999" "log(0)" "9^9^9^9" "guess" "exact" "grid"`)
	for _, body := range []string{everyField, string(bodyOf(t, storedParts(t, "v1-estimate")[0]))} {
		for _, at := range regexp.MustCompile(`"[^"]*"|\d+`).FindAllStringIndex(body, -1) {
			for _, forgery := range forgeries {
				checkForgery(t, signed([]byte(body[:at[0]]+forgery+body[at[1]:])))
			}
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
	f.Add([]byte(everyField))
	squares := `{"constant":"0","products":[{"times":"3","nodes":[0,0]}]}`
	for i := 1; i < 60; i++ {
		squares += fmt.Sprintf(`,{"constant":"0","products":[{"times":"3","nodes":[%d,%d]}]}`, i, i)
	}
	f.Add([]byte(head + `"pieces":[{"leaf":0,"exact":"3"}],"recipe":{"leaves":[1],"sums":[` + squares + `],"total":{"node":60}}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		checkForgery(t, data)
		checkForgery(t, signed(data))
	})
}
