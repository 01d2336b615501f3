package compile

import (
	"context"
	"slices"
)

// Condition returns n with v fixed to value. It panics if v is not in the vtree.
func (m *Manager) Condition(ctx context.Context, n Node, v Var, value bool) (Node, error) {
	leaf, holds := m.leaf(v), m.Literal(v, value)
	done := map[Node]Node{}
	var condition func(Node) Node
	condition = func(n Node) Node {
		p := m.Position(n)
		switch {
		case n <= True || !m.vtree.Contains(p, leaf):
			return n
		case n == holds:
			return True
		case n == holds.Not():
			return False
		}
		result, ok := done[n.regular()]
		if !ok {
			base := len(m.stack)
			for _, e := range m.elements(n) {
				if prime := condition(e.prime()); prime != False {
					m.push(prime, condition(e.sub()))
				}
			}
			result = m.decide(p, base)
			done[n.regular()] = result
		}
		return result ^ n.sign()
	}
	return m.run(ctx, func() Node { return condition(n) })
}

// Exists returns the function of the other variables that holds when some
// values of vars satisfy n. It panics if one of vars is not in the vtree.
func (m *Manager) Exists(ctx context.Context, n Node, vars []Var) (Node, error) {
	q := quantifier{m: m, done: map[Node]Node{}}
	for _, v := range vars {
		q.leaves = append(q.leaves, m.leaf(v))
	}
	slices.Sort(q.leaves)
	q.leaves = slices.Compact(q.leaves)
	return m.run(ctx, func() Node { return q.exists(n) })
}

type quantifier struct {
	m      *Manager
	leaves []Position // of the quantified variables, sorted
	done   map[Node]Node
}

// coverage reports whether none, and whether all, of the variables under p are quantified.
func (q *quantifier) coverage(p Position) (none, all bool) {
	span := &q.m.vtree.nodes[p]
	from, _ := slices.BinarySearch(q.leaves, span.first)
	to, _ := slices.BinarySearch(q.leaves, span.last+1)
	return from == to, to-from == int(span.last-span.first)/2+1
}

func (q *quantifier) exists(n Node) Node {
	if n <= True {
		return n
	}
	m, p := q.m, q.m.Position(n)
	if none, all := q.coverage(p); none {
		return n
	} else if all {
		return True // only False has no model
	}
	if result, ok := q.done[n]; ok {
		return result
	}
	result := False
	if primesStay, _ := q.coverage(m.vtree.nodes[p].left); primesStay {
		base := len(m.stack)
		for _, e := range m.elements(n) {
			m.push(e.prime(), q.exists(e.sub()^n.sign()))
		}
		result = m.decide(p, base)
	} else {
		// Primes and subs share no variable, so the quantifier passes into
		// both. The new primes may overlap, so apply has to add them up.
		m.charge(len(m.elements(n)))
		for _, e := range m.elements(n) {
			if sub := e.sub() ^ n.sign(); sub != False && result != True {
				result = m.or(result, m.and(q.exists(e.prime()), q.exists(sub)))
			}
		}
	}
	q.done[n] = result
	return result
}
