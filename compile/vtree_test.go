package compile

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestVtreeQueriesMatchParentLinks(t *testing.T) {
	eachSeed(t, 25, 25, func(t *testing.T, _ *rand.Rand, m *Manager) {
		tree := m.Vtree()
		ancestors := make([][]Position, tree.Len())
		for p := range Position(tree.Len()) {
			for a := p; a != NoPosition; a = tree.Parent(a) {
				ancestors[p] = append(ancestors[p], a)
			}
			if top := ancestors[p][len(ancestors[p])-1]; top != tree.Root() {
				t.Fatalf("node %d hangs from %d, not from the root", p, top)
			}
			left, right, inner := tree.Children(p)
			if inner && (tree.rank(left) >= tree.rank(right) || tree.rank(right)+1 != tree.rank(p)) {
				t.Fatalf("node %d is out of rank", p)
			}
			if inner && (left >= p || right <= p || tree.Parent(left) != p || tree.Parent(right) != p) {
				t.Fatalf("node %d has children %d and %d", p, left, right)
			}
			if !inner && tree.Leaf(tree.Var(p)) != p {
				t.Fatalf("leaf %d does not hold its variable", p)
			}
		}
		for p := range Position(tree.Len()) {
			for q := range Position(tree.Len()) {
				aboveQ := func(a Position) bool { return slices.Contains(ancestors[q], a) }
				if got, want := tree.LCA(p, q), ancestors[p][slices.IndexFunc(ancestors[p], aboveQ)]; got != want {
					t.Fatalf("LCA(%d, %d) = %d, want %d", p, q, got, want)
				}
				if got := tree.Contains(p, q); got != aboveQ(p) {
					t.Fatalf("Contains(%d, %d) = %t", p, q, got)
				}
			}
		}
	})
}

func TestBadShapesAreRefused(t *testing.T) {
	for want, shape := range map[string]*Shape{
		"variable 3 occurs twice":     Join(Leaf(3), Join(Leaf(1), Leaf(3))),
		"variable -1 is out of range": Leaf(-1),
		"more than 500000 deep":       leftLinear(firstVars(maxDepth + 2)),
	} {
		if _, err := NewVtree(shape); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestDeepVtrees(t *testing.T) {
	const vars = 100_000
	var chain cnf
	for v := range Var(vars - 1) {
		chain = append(chain, []Literal{{v, false}, {v + 1, true}})
	}
	for _, l := range layouts()[1:] {
		ctx, m := t.Context(), l.manager(vars)
		n := chain.compile(m)
		onlyTrue := func(_ Var, positive bool) *big.Rat {
			if positive {
				return big.NewRat(1, 1)
			}
			return new(big.Rat)
		}
		if got := must(m.WeightedCount(ctx, n, onlyTrue)).RatString(); got != "1" {
			t.Errorf("%s: the model that is all true weighs %s", l.name, got)
		}
		first, last := m.Literal(0, true), m.Literal(vars-1, true)
		if got := must(m.Exists(ctx, n, firstVars(vars - 1)[1:])); got != must(m.Or(ctx, first.Not(), last)) {
			t.Errorf("%s: the chain does not come to first -> last", l.name)
		}
		allTrue := must(m.And(ctx, n, first))
		var models [][]Literal
		for model, err := range m.Models(ctx, allTrue, nil) {
			models = append(models, slices.Clone(must(model, err)))
		}
		if len(models) != 1 || len(models[0]) != vars || slices.ContainsFunc(models[0], func(l Literal) bool { return !l.Positive }) {
			t.Errorf("%s: the first variable does not imply the rest", l.name)
		}
		var file bytes.Buffer
		if err := WriteVtree(&file, m.Vtree()); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(must(ReadVtree(&file)).nodes, m.vtree.nodes) {
			t.Errorf("%s: the vtree changed in its file", l.name)
		}
	}
}
