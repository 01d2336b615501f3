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

// A conjunct is an operand of andAll, with the keys that order it: lower
// positions come first. At one position, equal primes come together, and the
// subs are taken from the right. Under a right-linear vtree each sub then goes
// on top of those before it, at no cost.
type conjunct struct {
	node  Node
	rank  int32    // of its position
	prime Node     // the first one, without its sign
	left  Position // of that prime
	right Position // of the last sub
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
	slices.SortFunc(conjuncts, compareConjuncts)

	f := fold{m: m, base: len(m.arena)}
	f.scheduleCollection()
	for len(conjuncts) > 0 {
		p, count := m.Position(conjuncts[0].node), 1
		for count < len(conjuncts) && conjuncts[count].rank == conjuncts[0].rank {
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
	c := conjunct{node: n, rank: m.vtree.rank(m.Position(n))}
	if elements := m.elements(n); len(elements) > 0 {
		c.prime = elements[0].prime().regular()
		c.left, c.right = m.Position(c.prime), m.Position(elements[len(elements)-1].sub())
	}
	return c
}

func compareConjuncts(a, b conjunct) int {
	switch {
	case a.rank != b.rank:
		return cmp.Compare(a.rank, b.rank)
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
		if t.rank(ancestor) > t.rank(p) {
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
//
// Taking the conjuncts one by one costs a pass over n for each, but conjoining
// them first forgoes the pruning by n and can build something far larger. So
// they are batched only while that is cheap beside a pass, and while it cannot
// widen the partition: under the same primes, or over a single right variable.
func (f *fold) conjoin(n Node, group []conjunct) Node {
	m, p := f.m, f.m.Position(group[0].node)
	narrow := m.vtree.nodes[p].last == p+1
	var pass int64
	for len(group) > 0 && n != False {
		batch, prime := group[0].node, group[0].prime
		for group = group[1:]; len(group) > 0 && (narrow || group[0].prime == prime); {
			before := m.work
			batch, group = m.and(batch, group[0].node), group[1:]
			if m.work-before > batchWork+pass/batchShare {
				break
			}
		}
		m.cache.age()
		before := m.work
		n = m.and(n, batch)
		pass = m.work - before
		if len(m.arena) >= f.collectAt {
			f.results = append(f.results, n)
			m.collect(f.base, f.results)
			n, f.results = f.results[len(f.open)], f.results[:len(f.open)]
			f.scheduleCollection()
		}
	}
	return n
}

// scheduleCollection waits for enough garbage to pay for a collection, whose
// cost grows with the arena and the cache.
func (f *fold) scheduleCollection() {
	f.collectAt = 2*len(f.m.arena) + len(f.m.cache.entries)/2 + f.m.minGarbage
}
