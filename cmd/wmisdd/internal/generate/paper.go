package generate

import (
	"fmt"
	"math"
	"strings"
)

// paper follows the problem set generator of Fuxjaeger and Belle (2020): each
// variable has one atom, and the support is a random CNF over the atoms. A
// real's atom is a constant interval, and half of the time also an interval
// between two sums, or two products, of other reals. The paper leaves open the
// length of clauses, the constants and the weights.
func paper(p *page, o Options) {
	const (
		clauseLength = 3
		weighEvery   = 4
	)
	reals := int(float64(o.Size) * o.Reals)
	bools := o.Size - reals
	p.line("# --seed %d --clauses %v --reals %v --width %d --nonlinear=%t", o.Seed, o.Clauses, o.Reals, o.Width, o.Nonlinear)

	var atoms []string
	for i := 1; i <= bools; i++ {
		atoms = append(atoms, fmt.Sprint("b", i))
	}
	if bools > 0 {
		p.line("bool %s", strings.Join(atoms, ", "))
	}
	lo, hi := make([]int, reals), make([]int, reals)
	for i := range reals {
		lo[i], hi[i] = p.between(-10, -3), p.between(3, 10)
		p.line("real x%d in [%d, %d]", i+1, lo[i], hi[i])
	}
	for i := range reals {
		ends := p.distinct(2, hi[i]-lo[i]+1)
		atom := fmt.Sprintf("%d < x%d < %d", lo[i]+min(ends[0], ends[1]), i+1, lo[i]+max(ends[0], ends[1]))
		if reals > 1 && p.between(0, 1) == 1 {
			atom = fmt.Sprintf("%s < x%d < %s and %s", p.bound(i, reals, o), i+1, p.bound(i, reals, o), atom)
		}
		p.line("let in_x%d = %s", i+1, atom)
		atoms = append(atoms, fmt.Sprint("in_x", i+1))
	}

	for range int(math.Round(float64(o.Size) * o.Clauses)) {
		var literals []string
		for _, i := range p.distinct(min(clauseLength, o.Size), o.Size) {
			literals = append(literals, strings.Repeat("not ", p.between(0, 1))+atoms[i])
		}
		p.line("support %s", strings.Join(literals, " or "))
	}
	for _, b := range atoms[:bools] {
		tenths := p.between(1, 9)
		p.line("weight if %s then 0.%d else 0.%d", b, tenths, 10-tenths)
	}
	for i := 1; i <= reals; i += weighEvery {
		p.line("weight 1 + x%[1]d^2 when in_x%[1]d", i)
	}
}

// bound draws a sum or a product of reals other than the one with index own.
func (p *page) bound(own, reals int, o Options) string {
	var text strings.Builder
	for k, i := range p.distinct(p.between(1, min(o.Width, reals-1)), reals-1) {
		if i >= own {
			i++
		}
		if o.Nonlinear && k > 0 {
			text.WriteString("*")
		} else {
			signs := [2]string{"", "-"}
			if k > 0 {
				signs = [2]string{" + ", " - "}
			}
			text.WriteString(signs[p.between(0, 1)])
			if c := p.between(1, 3); c > 1 {
				fmt.Fprint(&text, c, "*")
			}
		}
		fmt.Fprint(&text, "x", i+1)
	}
	return text.String()
}
