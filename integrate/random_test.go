package integrate_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
)

// A dice writes random problems in the .wmi language.
type dice struct {
	*rand.Rand
	bools, reals int
	// aligned keeps to atoms x < k and x - y < k with whole k, which bruteForce needs.
	aligned bool
	// curved adds atoms that compare two monomials.
	curved bool
	atoms  []string // to be used again
}

func newDice(seed, bools, reals int) *dice {
	return &dice{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), bools: bools, reals: reals}
}

func (d *dice) real() string { return fmt.Sprint("x", d.IntN(d.reals)) }

func (d *dice) between(lo, hi int) int { return lo + d.IntN(hi-lo+1) }

func (d *dice) pick(options ...string) string { return options[d.IntN(len(options))] }

func (d *dice) linear() string {
	switch {
	case d.IntN(3) == 0:
		return d.real()
	case d.curved && d.IntN(2) == 0:
		return d.real() + d.pick("*", "/") + d.real()
	case d.aligned || d.curved || d.IntN(2) == 0:
		return d.real() + " - " + d.real()
	}
	return fmt.Sprintf("%d*%s + %d*%s - %s/2", d.between(-3, 3), d.real(), d.between(1, 2), d.real(), d.real())
}

func (d *dice) atom() string {
	switch {
	case d.bools > 0 && d.IntN(4) == 0:
		return fmt.Sprint("b", d.IntN(d.bools))
	case len(d.atoms) > 0 && d.IntN(4) == 0:
		return d.pick(d.atoms...)
	}
	left, limit := d.linear(), d.between(-1, 1)
	if d.curved && strings.Contains(left, "-") {
		limit = 0
	} else if d.IntN(6) == 0 {
		left = d.pick("abs("+left+")", "max("+left+", 0)", "min("+d.real()+", "+d.real()+")")
	}
	atom := fmt.Sprint(left, d.pick(" < ", " <= ", " > ", " >= ", " < ", " > ", " != "), limit)
	d.atoms = append(d.atoms, atom)
	return atom
}

func (d *dice) formula(depth int) string {
	if depth == 0 {
		return "(" + d.atom() + ")"
	}
	f, g := d.formula(d.IntN(depth)), d.formula(depth-1)
	if d.IntN(8) == 0 {
		return "(if " + d.formula(0) + " then " + f + " else " + g + ")"
	}
	return d.pick("", "", "not ") + "(" + f + d.pick(" or ", " or ", " and ", " -> ", " xor ", " <-> ") + g + ")"
}

func (d *dice) term(depth int) string {
	if depth == 0 {
		return d.pick("1", "0", "3", "0.5", "-2", d.real(), "("+d.real()+" + 2)", d.real()+"^2", d.real()+"*"+d.real(), "abs("+d.real()+")")
	}
	s, t := d.term(d.IntN(depth)), d.term(depth-1)
	if d.IntN(3) > 0 {
		return "(if " + d.formula(d.IntN(2)) + " then " + s + " else " + t + ")"
	}
	return "(" + s + d.pick(" + ", " * ", " - ") + t + ")" + d.pick("", "", "", "/3", "^2")
}

// tree returns a full decision tree.
func (d *dice) tree(depth int) string {
	if depth == 0 {
		return d.pick(fmt.Sprint(d.IntN(1000)), fmt.Sprint(d.IntN(1000), "*", d.real()))
	}
	return "(if " + d.atom() + " then " + d.tree(depth-1) + " else " + d.tree(depth-1) + ")"
}

// problem returns the declarations and the other statements of a problem.
func (d *dice) problem() (declarations []string, body string) {
	for i := range d.bools {
		declarations = append(declarations, fmt.Sprint("bool b", i))
	}
	var b strings.Builder
	for i := range d.reals {
		lo := d.between(-2, 0)
		hi := lo + d.between(2, 3)
		if d.aligned || d.IntN(8) > 0 {
			declarations = append(declarations, fmt.Sprintf("real x%d in [%d, %d]", i, lo, hi))
			continue
		}
		// This real is bounded, but no unit says so.
		declarations = append(declarations, fmt.Sprint("real x", i))
		fmt.Fprintf(&b, "support %d < x%d < 0 or 0 < x%d < %d\n", lo-1, i, i, hi+1)
	}
	for range d.between(0, d.reals) {
		fmt.Fprintln(&b, "support", d.formula(d.IntN(3)))
	}
	for range d.between(0, 2) {
		fmt.Fprintln(&b, "weight", d.term(d.IntN(3)))
	}
	if d.IntN(6) == 0 {
		fmt.Fprintln(&b, "weight", d.tree(5))
	}
	fmt.Fprintln(&b, "query", d.formula(d.IntN(3)))
	fmt.Fprintln(&b, "query", d.formula(1), "given", d.formula(1))
	fmt.Fprintln(&b, "expect", d.term(d.IntN(2)), "given", d.formula(0))
	return declarations, b.String()
}

func (d *dice) text() string {
	declarations, body := d.problem()
	return join(declarations, body)
}

func join(declarations []string, body string) string {
	return strings.Join(append(slices.Clip(declarations), body), "\n")
}

func read(t testing.TB, text string) *algebra.Problem {
	t.Helper()
	p, err := format.Read("test.wmi", strings.NewReader(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return p
}
