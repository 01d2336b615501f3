package integrate_test

import (
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

// A shape is a problem with two queries of the same kind.
type shape struct{ name, text string }

func shapes() []shape {
	reals := repeat(101, "real x# in [-1, 1]", "\n")
	queries := "query x7 < 1/2\nquery x90 < 1/3"
	return []shape{
		{"star", reals + repeat(100, "support abs(x@ - x0) > 1", "\n") + queries},
		{"path", reals + repeat(100, "support abs(x@ - x#) > 1", "\n") + queries},
		{"parity", reals + "support " + repeat(100, "x0 < x@", " xor ") + queries},
		{"mixture", reals + repeat(100, "bool b# weight if b# then 1 + x0*x@ else 1 - x@", "\n") + "query b7\nquery b90"},
		{"dense", repeat(7, "real x# in [0, 1]", "\n") + "bool a, b\nweight if a then x0 else 1 - x1\n" +
			"support a or " + repeat(7, "@*x#", " + ") + " < 13\nsupport b or " + repeat(7, "x#/@", " - ") + " < 0\n" +
			"support " + repeat(7, "x#", " + ") + " < 4\nquery a\nquery b"},
	}
}

func ask(b *testing.B, model *integrate.Model, q algebra.Query) {
	if _, err := model.Probability(b.Context(), q.Formula, q.Given); err != nil {
		b.Fatal(err)
	}
}

// BenchmarkFirstQuery includes compilation and the total, which the query needs.
func BenchmarkFirstQuery(b *testing.B) {
	for _, s := range shapes() {
		b.Run(s.name, func(b *testing.B) {
			p := read(b, s.text)
			for b.Loop() {
				ask(b, compile(b, p, integrate.Options{}), p.Queries[0])
			}
		})
	}
}

func BenchmarkSecondQuery(b *testing.B) {
	for _, s := range shapes() {
		b.Run(s.name, func(b *testing.B) {
			p := read(b, s.text)
			for b.Loop() {
				b.StopTimer()
				model := compile(b, p, integrate.Options{})
				ask(b, model, p.Queries[0])
				b.StartTimer()
				ask(b, model, p.Queries[1])
			}
		})
	}
}
