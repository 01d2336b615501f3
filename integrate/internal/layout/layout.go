// Package layout draws a vtree from the hybrid structure of a problem, so that
// the variables that mention a real sit together and it can be integrated out
// low in the tree.
//
// Propositional variables and reals are the vertices of one graph. They are
// eliminated by least fill, a real only after the variables that mention it.
// A variable then goes above everything eliminated into it, as in a decision
// vtree, whose SDDs are exponential only in the width of the order.
package layout

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/compile"
)

// A Structure is a hypergraph over variables and reals, both counted from 0.
type Structure struct {
	Reals  int
	Scopes [][]int         // by variable: the reals that it mentions
	Groups [][]compile.Var // variables that constrain one another
	Lowest []bool          // by variable: it belongs below the rest of its groups
	Skip   []bool          // by variable: it is placed by the caller
	Stuck  []bool          // by real: it stays in its cells, though it may have few neighbours
	Kept   []int           // reals that are never integrated out, so that all leads up to them
}

// Thinness returns for each real how many neighbours it may have when it is
// integrated out on its own. That is 0 for the reals of a dense core, which are
// cheaper to integrate all at once.
//
// Trees are peeled off always. Wider strips are peeled only while so many reals
// hang together that their cells could not be listed.
func (s Structure) Thinness() []int {
	const maxWidth, maxCore = 4, 16
	g := newGraph(s.Reals)
	wide := make([]bool, s.Reals)
	for _, scope := range s.Scopes {
		if len(scope) <= maxWidth+1 {
			g.clique(scope)
			continue
		}
		for i, x := range scope {
			wide[x] = true
			g.link(x, scope[max(i-1, 0)])
		}
	}
	for _, x := range s.Kept {
		wide[x] = true
	}
	thinness := make([]int, s.Reals)
	for width := 1; width <= maxWidth; width++ {
		for _, part := range g.components() {
			if width > 1 && len(part) <= maxCore || thinness[part[0]] > 0 {
				continue
			}
			for queue := part; len(queue) > 0; queue = queue[1:] {
				if x := queue[0]; thinness[x] == 0 && !wide[x] && len(g[x]) <= width {
					thinness[x], queue = width, append(queue, g.eliminate(x)...)
				}
			}
		}
	}
	return thinness
}

// Allowance is the thinness, with room for stuck reals: a chain between two of
// them must carry one along.
func (s Structure) Allowance() []int {
	thinness := s.Thinness()
	if first := slices.Index(s.Stuck, true); first >= 0 && slices.Contains(s.Stuck[first+1:], true) {
		for x, width := range thinness {
			if width > 0 {
				thinness[x]++
			}
		}
	}
	return thinness
}

// Shape returns the vtree for the variables that are not skipped.
func (s Structure) Shape(ctx context.Context) (*compile.Shape, error) {
	vars := len(s.Scopes)
	thinness := s.Thinness()
	core := s.cores(thinness)
	g := newGraph(vars + s.Reals)
	waiting := make([]int, len(g)) // for a real, the variables left that mention it
	mentions := make([][]int, vars)
	for v, scope := range s.Scopes {
		for _, x := range scope {
			mentions[v] = append(mentions[v], vars+core[x])
		}
		slices.Sort(mentions[v])
		mentions[v] = slices.Compact(mentions[v])
		g.clique(append([]int{v}, mentions[v]...))
		for _, x := range mentions[v] {
			waiting[x]++
		}
	}
	for _, x := range s.Kept {
		waiting[vars+core[x]]++
	}
	for _, group := range s.Groups {
		var members []int
		for _, v := range group {
			if !s.Skip[v] {
				members = append(members, int(v))
			}
		}
		g.clique(members)
	}

	// Reals that stay in their cells wait, so that chains are eaten toward them.
	order := newQueue(g, func(v int) int {
		switch x := v - vars; {
		case x < 0 && s.Lowest[v]:
			return -1
		case x >= 0 && (s.Stuck[x] || thinness[x] == 0):
			return g.fill(v) + 1
		}
		return g.fill(v)
	})
	for v := range g {
		if waiting[v] == 0 {
			order.offer(v)
		}
	}
	type step struct {
		vertex     int
		neighbours []int
	}
	var steps []step
	when := slices.Repeat([]int{len(g)}, len(g))
	for v, ok := order.take(); ok; v, ok = order.take() {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		neighbours := g.eliminate(v)
		when[v], steps = len(steps), append(steps, step{v, neighbours})
		if v < vars {
			for _, x := range mentions[v] {
				waiting[x]--
			}
		}
		for _, w := range neighbours {
			if waiting[w] == 0 {
				order.offer(w)
			}
		}
	}

	// Each subtree hangs under the first of its neighbours to go.
	below := make([][]*compile.Shape, len(steps)+1)
	for i, st := range steps {
		shape := joinAll(below[i])
		if st.vertex < vars && !s.Skip[st.vertex] {
			shape = compile.Join(compile.Leaf(compile.Var(st.vertex)), shape)
		}
		parent := len(steps)
		for _, w := range st.neighbours {
			parent = min(parent, when[w])
		}
		if shape != nil {
			below[parent] = append(below[parent], shape)
		}
	}
	return joinAll(below[len(steps)]), nil
}

// cores maps each real to the one that stands for it. The reals of a dense core
// go all at once, so they are one vertex.
func (s Structure) cores(thinness []int) []int {
	g := newGraph(s.Reals)
	for _, scope := range s.Scopes {
		dense := slices.DeleteFunc(slices.Clone(scope), func(x int) bool { return thinness[x] > 0 })
		for _, x := range dense {
			g.link(dense[0], x)
		}
	}
	core := make([]int, s.Reals)
	for _, part := range g.components() {
		for _, x := range part {
			core[x] = part[0]
		}
	}
	return core
}

// joinAll joins independent subtrees in a balanced tree, which keeps the
// operands of each product alike in size and the path to each leaf short.
func joinAll(shapes []*compile.Shape) *compile.Shape {
	switch len(shapes) {
	case 0:
		return nil
	case 1:
		return shapes[0]
	}
	return compile.Join(joinAll(shapes[:len(shapes)/2]), joinAll(shapes[len(shapes)/2:]))
}
