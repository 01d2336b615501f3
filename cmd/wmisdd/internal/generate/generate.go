// Package generate writes benchmark problems as .wmi text.
//
// The text depends on the [Options] alone. Random choices are integers drawn
// from a PCG generator, so a seed gives the same file on every machine.
package generate

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
)

// Options say which member of a family to write.
type Options struct {
	Size int // the n of a family's summary
	Seed uint64

	// The rest are for the family "paper".
	Clauses   float64 // for each variable
	Reals     float64 // their share of the variables
	Width     int     // the most variables in one bound
	Nonlinear bool    // bounds are products, not sums
}

// A Family is a kind of problem that comes in any size.
type Family struct {
	Name, Summary string
	largest       int
	write         func(*page, Options)
}

// The largest sizes keep a file under some tens of megabytes.
const (
	largestLinear    = 100_000
	largestQuadratic = 2_000 // where the text grows with the square of the size
	mostClauses      = 10
	widest           = 30
)

// Families lists all families.
func Families() []Family {
	return []Family{
		{"paper", "random clauses over n Booleans and reals (Fuxjaeger and Belle)", largestLinear, paper},
		{"chain", "n reals in increasing order", largestLinear, chain},
		{"click", "the similarity of two links, from the clicks of n users", largestLinear, click},
		{"dual", "exactly one of n pairs is in order", largestQuadratic, dual},
		{"journey", "arrival times after n legs, which are slower in the rush hour", largestLinear, journey},
		{"mutex", "a real lies below exactly one of n others", largestQuadratic, mutex},
		{"path", "n reals on a path, neighbours at least 1 apart", largestLinear, path},
		{"star", "n reals on a star, neighbours at least 1 apart", largestLinear, star},
		{"total", "the sum of n uniform reals is below 2n/5", largestLinear, total},
		{"tree", "n reals on a ternary tree, neighbours at least 1 apart", largestLinear, tree},
		{"uni", "n independent reals, each the tail of a tent", largestLinear, uni},
		{"xor", "a real lies below an odd number of n others", largestLinear, xor},
	}
}

// Write writes one problem, or nothing if the options are out of range.
func (f Family) Write(w io.Writer, o Options) error {
	switch {
	case o.Size < 1 || o.Size > f.largest:
		return fmt.Errorf("--vars must be from 1 to %d for %s", f.largest, f.Name)
	case !(0 <= o.Clauses && o.Clauses <= mostClauses):
		return fmt.Errorf("--clauses must be from 0 to %d", mostClauses)
	case !(0 <= o.Reals && o.Reals <= 1):
		return errors.New("--reals must be a share from 0 to 1")
	case o.Width < 1 || o.Width > widest:
		return fmt.Errorf("--width must be from 1 to %d", widest)
	}
	p := &page{out: bufio.NewWriter(w), random: rand.New(rand.NewPCG(o.Seed, uint64(o.Size)))}
	p.line("# %s, with n = %d: %s.", f.Name, o.Size, f.Summary)
	f.write(p, o)
	return p.out.Flush()
}

// A page is a problem being written.
type page struct {
	out    *bufio.Writer
	random *rand.Rand
}

func (p *page) line(format string, args ...any) {
	_, _ = fmt.Fprintf(p.out, format+"\n", args...) // Flush reports the first error
}

// between draws an integer from lo to hi, both included.
func (p *page) between(lo, hi int) int { return lo + p.random.IntN(hi-lo+1) }

// distinct draws k different integers below n.
func (p *page) distinct(k, n int) []int {
	drawn := make([]int, 0, k)
	seen := map[int]bool{}
	for len(drawn) < k {
		if i := p.random.IntN(n); !seen[i] {
			seen[i] = true
			drawn = append(drawn, i)
		}
	}
	return drawn
}

// series fills in pattern with each number from first to last, and joins the results.
func series(pattern string, first, last int, separator string) string {
	var items []string
	for i := first; i <= last; i++ {
		items = append(items, fmt.Sprintf(pattern, i))
	}
	return strings.Join(items, separator)
}
