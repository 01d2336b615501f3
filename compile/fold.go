package compile

import (
	"context"
	"slices"
)

// AndAll returns the conjunction of nodes, which it only reads. It works up
// the vtree, taking each node at its own position, and so is usually far
// cheaper than a loop over And.
func (m *Manager) AndAll(ctx context.Context, nodes []Node) (Node, error) {
	return m.run(ctx, func() Node { return m.andAll(nodes, 0) })
}

// OrAll returns the disjunction of nodes, in the manner of AndAll.
func (m *Manager) OrAll(ctx context.Context, nodes []Node) (Node, error) {
	return m.run(ctx, func() Node { return m.andAll(nodes, 1).Not() })
}

// andAll conjoins nodes, each negated first if sign is 1.
func (m *Manager) andAll(nodes []Node, sign Node) Node {
	groups := map[Position][]Node{}
	var positions []Position
	for _, n := range nodes {
		if n ^= sign; n == False {
			return False
		} else if n != True {
			p := m.Position(n)
			if groups[p] == nil {
				positions = append(positions, p)
			}
			groups[p] = append(groups[p], n)
		}
	}
	if len(positions) == 0 {
		return True
	}
	slices.Sort(positions)
	for i := range len(positions) - 1 {
		positions = append(positions, m.vtree.LCA(positions[i], positions[i+1]))
	}
	slices.SortFunc(positions, m.vtree.comparePostOrder)
	var open []Position
	var results []Node
	for _, p := range slices.Compact(positions) {
		n := True
		for len(open) > 0 && m.vtree.Contains(p, open[len(open)-1]) {
			n = m.and(n, results[len(open)-1])
			open, results = open[:len(open)-1], results[:len(open)-1]
		}
		group := groups[p]
		for len(group) > 1 {
			for i := 0; i+1 < len(group); i += 2 {
				group[i/2] = m.and(group[i], group[i+1])
			}
			if len(group)%2 == 1 {
				group[len(group)/2] = group[len(group)-1]
			}
			group = group[:(len(group)+1)/2]
		}
		if len(group) == 1 {
			n = m.and(n, group[0])
		}
		if n == False {
			return False
		}
		open, results = append(open, p), append(results, n)
	}
	return results[0]
}
