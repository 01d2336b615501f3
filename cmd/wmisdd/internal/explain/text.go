package explain

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

// How much a person is shown: lines of a list, items on a line, and characters of one item.
const maxLines, maxItems, maxLimits, maxCharacters = 40, 24, 8, 200

// A page collects lines that are safe for a terminal.
type page struct{ strings.Builder }

func (p *page) line(format string, args ...any) {
	p.WriteString(algebra.Printable(fmt.Sprintf(format, args...)) + "\n")
}

// list writes the first of some entries, each of one or more lines.
func (p *page) list(noun string, entries [][]string) {
	for _, text := range slices.Concat(entries[:min(len(entries), maxLines)]...) {
		p.line("  %s", cut(text, maxCharacters))
	}
	if len(entries) > maxLines {
		p.line("  ... and %s", counted(len(entries)-maxLines, "more "+noun))
	}
}

// Text lays the explanation out for a person, with a given layout for values.
func (e *Explanation) Text(value func(integrate.Value) string) string {
	var p page
	e.writePredicates(&p)
	p.line("")
	e.writeBounds(&p)
	p.line("")
	p.line("3. SDD")
	p.line("  %v (--dot draws it)", e.SDD)
	p.line("")
	e.writeModels(&p, value)
	return p.String()
}

func (e *Explanation) writePredicates(p *page) {
	var atoms, conjuncts [][]string
	for _, v := range e.Predicates {
		if !v.Added {
			atoms = append(atoms, []string{v.Name + ": " + v.Atom})
		}
	}
	for _, f := range e.Support {
		conjuncts = append(conjuncts, []string{"support " + f})
	}
	p.line("1. Predicates")
	if p.list("predicate", atoms); len(atoms) == 0 {
		p.line("  none")
	}
	p.list("conjunct", conjuncts)
}

func (e *Explanation) writeBounds(p *page) {
	var entries [][]string
	for _, v := range e.Predicates {
		switch indent := strings.Repeat(" ", len(v.Name)+2); {
		case v.Bound != "":
			entries = append(entries, []string{v.Name + ": " + v.Bound})
		case v.Cases != "":
			entries = append(entries, []string{v.Name + ": " + v.Cases, indent + "which is: " + v.Replacement})
		default:
			entries = append(entries, []string{v.Name + ": " + v.Atom + "  (not separable; it stays as a factor of 0 or 1)"})
		}
	}
	if len(e.Order) == 0 {
		p.line("2. Bounds")
	} else {
		p.line("2. Bounds, in the order %s (innermost first)", joined(e.Order))
	}
	if p.list("predicate", entries); len(entries) == 0 {
		p.line("  none")
	}
}

func (e *Explanation) writeModels(p *page, value func(integrate.Value) string) {
	p.line("4. Models and their integrals")
	for i, m := range e.Models {
		p.line("  model %d: %s", i+1, joined(m.Literals))
		if p.line("    %s", m.integral()); m.Value != nil {
			p.line("    = %s", value(*m.Value))
		} else {
			p.line("    no value: %s", m.Error)
		}
	}
	left, _ := new(big.Int).SetString(e.SDD.Models, 10)
	left.Sub(left, big.NewInt(int64(len(e.Models))))
	switch {
	case !e.Complete && len(e.Models) == 0:
		p.line("  none of %s is listed (--models N looks further; solve gives the total)", counted(left, "model"))
	case !e.Complete:
		p.line("  ... and %s (--models N lists more; solve gives the total)", counted(left, "more model"))
	case left.Sign() > 0:
		p.line("  ... and %s with no volume", counted(left, "model"))
	case len(e.Models) == 0:
		p.line("  none")
	}
	if e.Total != nil {
		p.WriteString("\nWMI\n  " + value(*e.Total) + "\n")
	} else if e.Error != "" {
		p.WriteString("\nWMI\n")
		p.line("  no value: %s", e.Error)
	}
}

// integral writes the limits from the outside in, and the differentials from the inside out.
func (m Model) integral() string {
	var signs, differentials []string
	for _, l := range m.Limits[:min(len(m.Limits), maxLimits)] {
		signs = append(signs, "∫["+extreme("max", l.Lower, "-inf")+", "+extreme("min", l.Upper, "inf")+"]")
		differentials = append(differentials, "d"+l.Real)
	}
	if left := len(m.Limits) - maxLimits; left > 0 {
		signs, differentials = append(signs, "("+counted(left, "more integral")+") ..."), append(differentials, "...")
	}
	slices.Reverse(signs)
	return strings.Join(slices.Concat(signs, []string{cut(m.Integrand, maxCharacters)}, differentials), " ")
}

func extreme(function string, bounds []string, infinity string) string {
	switch len(bounds) {
	case 0:
		return infinity
	case 1:
		return cut(bounds[0], maxCharacters)
	}
	return function + "(" + cut(strings.Join(bounds, ", "), maxCharacters) + ")"
}

func joined(items []string) string {
	switch {
	case len(items) == 0:
		return "true"
	case len(items) > maxItems:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:maxItems], ", "), len(items)-maxItems)
	}
	return strings.Join(items, ", ")
}

// cut shortens a text to about most characters, and says how many it leaves out.
func cut(text string, most int) string {
	const worthCutting = 24 // the length of the remark
	if runes := []rune(text); len(runes) > most+worthCutting {
		return fmt.Sprintf("%s... (%d more characters)", string(runes[:most]), len(runes)-most)
	}
	return text
}

// counted returns a whole number with its noun. It rounds a long one down.
func counted(number any, noun string) string {
	const mostDigits = 24
	digits := fmt.Sprint(number)
	if digits != "1" {
		noun += "s"
	}
	if len(digits) > mostDigits {
		digits = fmt.Sprintf("about %s.%se%d", digits[:1], digits[1:3], len(digits)-1)
	}
	return digits + " " + noun
}
