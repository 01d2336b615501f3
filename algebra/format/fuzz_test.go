package format_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
)

// survives checks that a text is refused in due form, or else gives a problem
// that each exact target either refuses or holds in a form that can be read.
func survives(t *testing.T, o format.Options, text string) {
	p, err := o.Read(t.Context(), "fuzz", strings.NewReader(text))
	if err != nil {
		e, ok := errors.AsType[*algebra.Error](err)
		if !ok || !errors.Is(err, algebra.ErrInput) && !errors.Is(err, algebra.ErrLimit) ||
			strings.ContainsFunc(err.Error()+strings.Replace(e.Pos.Excerpt(), "\n", "", 1), unicode.IsControl) {
			t.Fatalf("the error is %#v", err)
		}
		return
	}
	if strings.ContainsFunc(strings.Join(append(p.Names(), p.Notes...), ""), unicode.IsControl) {
		t.Fatalf("a control character is in %q or %q", p.Names(), p.Notes)
	}
	if len(p.Names()) > 1000 {
		return
	}
	for _, to := range []string{"wmi", "smtlib", "density"} {
		var out strings.Builder
		if format.Write(&out, p, to) != nil {
			continue
		}
		back, err := format.Read("written", strings.NewReader(out.String()))
		if errors.Is(err, algebra.ErrLimit) {
			continue
		}
		if err != nil || len(back.Variables()) != len(p.Variables()) || len(back.Queries) != len(p.Queries) {
			t.Fatalf("%v\n%s", err, out.String())
		}
	}
}

func fuzzFormat(f *testing.F, name string) {
	for _, s := range samples {
		if s.format == name || name == "" {
			f.Add(s.text)
		} else if name == "wmi" {
			f.Add(s.meaning)
		}
	}
	f.Fuzz(func(t *testing.T, text string) { survives(t, format.Options{Format: name}, text) })
}

func FuzzDetect(f *testing.F)   { fuzzFormat(f, "") }
func FuzzWMI(f *testing.F)      { fuzzFormat(f, "wmi") }
func FuzzDensity(f *testing.F)  { fuzzFormat(f, "density") }
func FuzzSMTLIB(f *testing.F)   { fuzzFormat(f, "smtlib") }
func FuzzMiniZinc(f *testing.F) { fuzzFormat(f, "minizinc") }
func FuzzLattE(f *testing.F)    { fuzzFormat(f, "latte") }
func FuzzVertices(f *testing.F) { fuzzFormat(f, "latte-vertices") }
func FuzzCDD(f *testing.F)      { fuzzFormat(f, "cdd") }
func FuzzDIMACS(f *testing.F)   { fuzzFormat(f, "dimacs") }

// fuzzPair fuzzes a text together with a file that options name.
func fuzzPair(f *testing.F, text, other string, options func(path string) format.Options) {
	path := filepath.Join(f.TempDir(), "other")
	f.Add(text, other)
	f.Fuzz(func(t *testing.T, text, other string) {
		if err := os.WriteFile(path, []byte(other), 0o644); err != nil {
			t.Fatal(err)
		}
		survives(t, options(path), text)
	})
}

func FuzzSDD(f *testing.F) {
	fuzzPair(f, sddFile, vtreeFile, func(path string) format.Options { return format.Options{Format: "sdd", Vtree: path} })
}

func FuzzPolynomial(f *testing.F) {
	fuzzPair(f, "0 3", "[[1/2, [2, 0]], [2, [3, [1, -1]]]]", func(path string) format.Options { return format.Options{Polynomial: path} })
}

func FuzzDefine(f *testing.F) {
	f.Add("support z = y + 1 and (a -> y = x) and (not a -> 2*x = y) weight z query y < 1")
	f.Fuzz(func(t *testing.T, text string) {
		survives(t, format.Options{Define: []string{"y", "z"}}, "bool a real x, y in [0, 1], z "+text)
	})
}
