package explain

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate"
)

func explained(t *testing.T, text string, models int) *Explanation {
	t.Helper()
	p, err := format.Read("test.wmi", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	e, err := New(t.Context(), p, integrate.Options{}, models)
	if err != nil {
		t.Fatalf("%v, in\n%s", err, text)
	}
	return e
}

// asWritten returns the problem that a reader of a model's limits and integrand would solve.
func asWritten(m Model) string {
	text := "real x, y, z\nweight " + m.Integrand + "\n"
	for _, l := range m.Limits {
		for _, lower := range l.Lower {
			text += fmt.Sprintf("support %s < %s\n", lower, l.Real)
		}
		for _, upper := range l.Upper {
			text += fmt.Sprintf("support %s < %s\n", l.Real, upper)
		}
	}
	return text
}

// TestModelsAddUp would fail if rewriting, pruning or learning lost a model with
// volume, or if the limits that are shown were not those of the value.
func TestModelsAddUp(t *testing.T) {
	for seed := range 30 {
		r := rand.New(rand.NewPCG(uint64(seed), 0))
		atom := func() string {
			names := r.Perm(3)
			shapes := []string{"%c + %c < %d", "%c - 2*%c >= %d", "0*%c + %c < %d", "%c*%c < %d", "%c/%c > %d"}
			return fmt.Sprintf(shapes[r.IntN(3+2*(seed%2))], 'x'+names[0], 'x'+names[1], r.IntN(5)-2)
		}
		text := fmt.Sprintf("bool a\nreal x in [-2, 3], y in [-1, 2], z in [-3, 1]\nsupport %s or %s and a\nsupport %s xor %s\nweight if a then x^2 else 2",
			atom(), atom(), atom(), atom())
		e := explained(t, text, 1000)
		if !e.Complete {
			t.Fatalf("the list is cut, in\n%s", text)
		}
		differ := func(lo, hi *big.Rat, v *integrate.Value) bool {
			least, most := v.Bounds()
			return lo.Cmp(most) > 0 || hi.Cmp(least) < 0
		}
		var sumLo, sumHi big.Rat
		for i, m := range e.Models {
			lo, hi := m.Value.Bounds()
			sumLo.Add(&sumLo, lo)
			if sumHi.Add(&sumHi, hi); i > 0 {
				continue
			}
			if again := explained(t, asWritten(m), 1000).Total; differ(lo, hi, again) {
				t.Errorf("%s is %v, not %v, in\n%s", m.integral(), again, m.Value, text)
			}
		}
		if differ(&sumLo, &sumHi, e.Total) {
			t.Errorf("the models add up to %s, not %v, in\n%s", sumLo.FloatString(9), e.Total, text)
		}
	}
}

// TestPrefersModelsWithValues has one bounded model among 16 with volume.
func TestPrefersModelsWithValues(t *testing.T) {
	e := explained(t, "real x in [0, inf], y in [0, inf], z in [0, inf], u in [0, inf]\nbool a\nsupport a <-> x < 1 xor y < 2 xor z < 3 xor u < 4", 2)
	if len(e.Models) != 2 || fmt.Sprint(e.Models[0].Value) != "24" || e.Models[1].Value != nil || e.Complete {
		t.Errorf("got\n%s", e.Text(integrate.Value.String))
	}
}

// TestFindsTheFewModelsWithVolume has 3^60 models, of which only two alternate
// all along the path, as the ranges demand.
func TestFindsTheFewModelsWithVolume(t *testing.T) {
	text := "real x0 in [-1, 1]\n"
	for i := 1; i <= 60; i++ {
		text += fmt.Sprintf("real x%d in [-1, 1]\nsupport x%[1]d + 1 < x%[2]d or x%[2]d + 1 < x%[1]d\n", i, i-1)
	}
	e := explained(t, text, 10)
	if want := new(big.Int).Exp(big.NewInt(3), big.NewInt(60), nil).String(); e.SDD.Models != want || len(e.Models) != 2 || !e.Complete {
		t.Errorf("got %d of %s models, complete %v; want 2 of %s", len(e.Models), e.SDD.Models, e.Complete, want)
	}
	page := e.Text(integrate.Value.String)
	for _, want := range []string{"... and 80 more predicates", "(53 more integrals)", "and 96 more", "about 4.23e28 models with no volume"} {
		if !strings.Contains(page, want) {
			t.Errorf("no %q in\n%s", want, page)
		}
	}
}
