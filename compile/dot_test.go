package compile

import (
	"strings"
	"testing"
)

func TestDotDrawsEveryElement(t *testing.T) {
	m := layouts()[0].manager(16)
	n := queens(4).compile(m)
	var out strings.Builder
	if err := m.WriteDot(&out, n, nil); err != nil {
		t.Fatal(err)
	}
	circles, boxes := strings.Count(out.String(), "shape=circle"), strings.Count(out.String(), "<p>")
	if circles != m.Count(n) || boxes != m.Size(n) {
		t.Errorf("%d circles and %d boxes, want %d and %d", circles, boxes, m.Count(n), m.Size(n))
	}
}

func TestDotLabelsStayText(t *testing.T) {
	m := newManager(Leaf(0))
	var out strings.Builder
	if err := m.WriteDot(&out, m.Literal(0, true), func(Var, bool) string { return "{x|y} < \"\\N\"\n&lt;" }); err != nil {
		t.Fatal(err)
	}
	if want := `[label="\{x\|y\} \< \"\\N\" &amp;lt;"]`; !strings.Contains(out.String(), want) {
		t.Errorf("%s lacks %s", out.String(), want)
	}
}
