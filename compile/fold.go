package compile

import (
	"cmp"
	"context"
	"slices"
)

// AndAll returns the conjunction of nodes, which it only reads. It works up
// the vtree, taking each node at its own position, and frees intermediate
// results as it goes. So it is usually far cheaper than a loop over And.
func (m *Manager) AndAll(ctx context.Context, nodes []Node) (Node, error) {
	return m.run(ctx, func() Node { return m.andAll(nodes, 0) })
}

// OrAll returns the disjunction of nodes, in the manner of AndAll.
func (m *Manager) OrAll(ctx context.Context, nodes []Node) (Node, error) {
	return m.run(ctx, func() Node { return m.andAll(nodes, 1).Not() })
}

// A conjunct is an operand of andAll, with the keys that order it.
type conjunct struct {
	node        Node
	at          Position
	prime       Node // the first one, without its sign
	left, right Position
}

// A fold is a run of andAll.
type fold struct {
	m *Manager

	// The stacks hold the finished subtrees whose ancestors are not yet reached.
	open    []Position
	results []Node

	base      int // where the arena ended at the start: all the fold's own nodes lie beyond
	collectAt int // the length of arena at which to collect next
}

// andAll conjoins nodes, each negated first if sign is 1.
func (m *Manager) andAll(nodes []Node, sign Node) Node {
	conjuncts := make([]conjunct, 0, len(nodes))
	for _, n := range nodes {
		if n ^= sign; n == False {
			return False
		} else if n != True {
			conjuncts = append(conjuncts, m.conjunct(n))
		}
	}
	if len(conjuncts) == 0 {
		return True
	}
	slices.SortFunc(conjuncts, m.compareConjuncts)

	f := fold{m: m, base: len(m.arena)}
	f.scheduleCollection()
	for len(conjuncts) > 0 {
		p, count := conjuncts[0].at, 1
		for count < len(conjuncts) && conjuncts[count].at == p {
			count++
		}
		n := f.conjoin(f.gather(p), conjuncts[:count])
		if n == False {
			return False
		}
		f.open, f.results = append(f.open, p), append(f.results, n)
		conjuncts = conjuncts[count:]
	}
	return f.gather(m.vtree.root)
}

func (m *Manager) conjunct(n Node) conjunct {
	c := conjunct{node: n, at: m.Position(n)}
	if elements := m.elements(n); len(elements) > 0 {
		c.prime = elements[0].prime().regular()
		c.left, c.right = m.Position(c.prime), m.Position(elements[len(elements)-1].sub())
	}
	return c
}

// compareConjuncts puts lower positions first. At one position it brings equal
// primes together, and takes the subs from the right: under a right-linear
// vtree each then goes on top of those before it, at no cost.
func (m *Manager) compareConjuncts(a, b conjunct) int {
	switch {
	case a.at != b.at:
		return m.vtree.comparePostOrder(a.at, b.at)
	case a.left != b.left:
		return cmp.Compare(a.left, b.left)
	case a.prime != b.prime:
		return cmp.Compare(a.prime, b.prime)
	case a.right != b.right:
		return cmp.Compare(b.right, a.right)
	}
	return cmp.Compare(a.node, b.node)
}

// gather joins each two results whose common ancestor the walk has passed on
// its way to p. It then pops and returns what lies under p.
func (f *fold) gather(p Position) Node {
	t, top := f.m.vtree, len(f.open)-1
	for ; top > 0; top-- {
		ancestor := t.LCA(f.open[top-1], f.open[top])
		if t.comparePostOrder(ancestor, p) > 0 {
			break
		}
		f.open[top-1], f.results[top-1] = ancestor, f.m.and(f.results[top-1], f.results[top])
	}
	n := True
	if top >= 0 && t.Contains(p, f.open[top]) {
		n = f.results[top]
		top--
	}
	f.open, f.results = f.open[:top+1], f.results[:top+1]
	return n
}

// conjoin returns the conjunction of n with a group at one position.
func (f *fold) conjoin(n Node, group []conjunct) Node {
	m := f.m
	var pass int64
	for len(group) > 0 && n != False {
		first := group[0]
		batch := first.node
		for group = group[1:]; len(group) > 0 && (group[0].prime == first.prime || len(m.elements(batch)) < 3); {
			before := m.work
			batch, group = m.and(batch, group[0].node), group[1:]
			if m.work-before > 32+pass/4 {
				break
			}
		}
		before := m.work
		n = m.and(n, batch)
		pass = m.work - before
		if len(m.arena) >= f.collectAt {
			live := []Node{n}
			m.collect(f.base, f.results, live)
			n = live[0]
			f.scheduleCollection()
		}
	}
	return n
}

// scheduleCollection waits for enough garbage to pay for a collection, whose
// cost grows with the whole arena.
func (f *fold) scheduleCollection() {
	f.collectAt = 3*len(f.m.arena) + minGarbage
}
