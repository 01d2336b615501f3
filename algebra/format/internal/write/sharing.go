package write

import (
	"strconv"

	"github.com/wmisdd/wmisdd/algebra"
)

const (
	// maxRepeated is the size of the largest expression that is written out at
	// each use. Naming every shared x < 1 would only make a file hard to read.
	maxRepeated = 8
	// maxInline is the deepest nesting on one line. Python's parser allows 200
	// parentheses, and an operator takes up to two.
	maxInline = 50
)

// A sharing names the subexpressions that are too large to repeat or too deep
// to nest, so that a text is linear in the size of its expressions.
type sharing struct {
	names map[algebra.Expr]string
	order []algebra.Expr // those with names, each after its operands
}

// share names subexpressions of the roots. It keeps the given names, and makes
// others from the prefix that are not names of b.
func share(b *algebra.Builder, roots []algebra.Expr, given map[algebra.Expr]string, prefix string) sharing {
	uses := map[algebra.Expr]int{}
	var all []algebra.Expr
	for e := range algebra.Walk(roots...) {
		all = append(all, e)
		for arg := range e.Args() {
			uses[arg]++
		}
	}
	for _, root := range roots {
		uses[root]++
	}
	type extent struct{ size, depth int } // as written, with names in place
	s, extents, count := sharing{names: map[algebra.Expr]string{}}, make(map[algebra.Expr]extent, len(all)), 0
	for _, e := range all {
		x := extent{1 + e.Number().BitLen()/64, 0}
		for arg := range e.Args() {
			x = extent{x.size + extents[arg].size, max(x.depth, extents[arg].depth+1)}
		}
		name, isNamed := given[e]
		for needsName := uses[e] > 1 && x.size > maxRepeated || x.depth >= maxInline; needsName && !isNamed; {
			count++
			name = prefix + strconv.Itoa(count)
			_, taken := b.Lookup(name)
			isNamed = !taken
		}
		if isNamed {
			s.names[e], s.order, x = name, append(s.order, e), extent{1, 0}
		}
		extents[e] = x
	}
	return s
}

func (s sharing) name(e algebra.Expr) (string, bool) {
	name, ok := s.names[e]
	return name, ok
}
