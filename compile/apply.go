package compile

import "context"

// And returns the conjunction of a and b. Like every operation that builds
// nodes, it fails only with ErrLimit or with the cause of ctx ending.
func (m *Manager) And(ctx context.Context, a, b Node) (Node, error) {
	return m.run(ctx, func() Node { return m.and(a, b) })
}

// Or returns the disjunction of a and b.
func (m *Manager) Or(ctx context.Context, a, b Node) (Node, error) {
	return m.run(ctx, func() Node { return m.or(a, b) })
}

// Xor returns the function that holds when exactly one of a and b does.
func (m *Manager) Xor(ctx context.Context, a, b Node) (Node, error) {
	return m.run(ctx, func() Node { return m.xor(a, b) })
}

func (m *Manager) or(a, b Node) Node { return m.and(a.Not(), b.Not()).Not() }

// and has four cases, by where the operands lie in the vtree: at one node,
// either one below the other, or apart. Positions are in order, so with x
// before y, y can only be under x's right child and x under y's left one.
func (m *Manager) and(a, b Node) Node {
	a, b = min(a, b), max(a, b)
	switch {
	case a == True || a == b:
		return b
	case a == False || a == b.Not():
		return False
	}
	if e := m.cache.entry(a, b); e.a == a && e.b == b {
		return e.result
	}
	x, y, px, py := a, b, m.Position(a), m.Position(b)
	if px > py {
		x, y, px, py = y, x, py, px
	}
	var n Node
	switch {
	case px == py:
		n = m.andSame(px, x, y)
	case m.vtree.nodes[px].last >= py:
		n = m.andSubs(px, x, y)
	case m.vtree.nodes[py].first <= px:
		n = m.andPrimes(py, y, x)
	default:
		n = m.branch(m.vtree.LCA(px, py), x, y, False)
	}
	m.cache.store(a, b, n)
	return n
}

// andSubs conjoins a, at p, with b, which lies under the right child of p.
func (m *Manager) andSubs(p Position, a, b Node) Node {
	elements, sign := m.elements(a), a.sign()
	if len(elements) == 2 {
		return m.andPair(p, a, b, b)
	}
	base := len(m.stack)
	for _, e := range elements {
		m.push(e.prime(), m.and(e.sub()^sign, b))
	}
	return m.decide(p, base)
}

// andPair conjoins the subs of a, which has two elements, with first and second.
func (m *Manager) andPair(p Position, a, first, second Node) Node {
	pair := m.elements(a)
	high, low := pair[0].sub()^a.sign(), pair[1].sub()^a.sign()
	first, second = m.and(high, first), m.and(low, second)
	if first == high && second == low {
		m.charge(2)
		return a // and the unique table is spared a search
	}
	return m.branch(p, pair[0].prime(), first, second)
}

// andPrimes conjoins a, at p, with b, which lies under the left child of p.
func (m *Manager) andPrimes(p Position, a, b Node) Node {
	base := len(m.stack)
	dead := b.Not() // where the result is false
	for _, e := range m.elements(a) {
		if sub := e.sub() ^ a.sign(); sub == False {
			dead = m.or(dead, e.prime())
		} else if prime := m.and(e.prime(), b); prime != False {
			m.push(prime, sub)
		}
	}
	m.push(dead, False)
	return m.decide(p, base)
}

// andSame conjoins two nodes at p, by multiplying their partitions.
func (m *Manager) andSame(p Position, a, b Node) Node {
	as, bs := m.elements(a), m.elements(b)
	if len(as) < len(bs) {
		a, b, as, bs = b, a, bs, as
	}
	if len(as) == 2 && as[0].prime().regular() == bs[0].prime().regular() {
		match := (as[0].prime() ^ bs[0].prime()).sign()
		return m.andPair(p, a, bs[match].sub()^b.sign(), bs[match^1].sub()^b.sign())
	}

	// A false sub makes the result false on its whole prime, which therefore
	// need not be cut by the other partition.
	base, dead := len(m.stack), False
	for _, f := range bs {
		if f.sub() == b.sign() {
			dead = f.prime()
		}
	}
	for _, e := range as {
		if e.sub() == a.sign() {
			dead = m.or(dead, e.prime())
			continue
		}
		for _, f := range mayMeet(e.prime(), bs) {
			m.charge(1)
			if f.sub() == b.sign() {
				continue
			}
			if prime := m.and(e.prime(), f.prime()); prime != False {
				m.push(prime, m.and(e.sub()^a.sign(), f.sub()^b.sign()))
				if prime == e.prime() {
					break // it lies inside this prime, and so misses the others
				}
			}
		}
	}
	if dead != False {
		m.push(dead, False)
	}
	return m.decide(p, base)
}

// mayMeet returns the elements of a partition that prime may overlap. If it is
// one of their primes, it overlaps no other.
func mayMeet(prime Node, partition []word) []word {
	for i, e := range partition {
		if e.prime() == prime {
			return partition[i : i+1]
		}
	}
	return partition
}

// xor takes the signs out, so that four problems share one cache entry.
func (m *Manager) xor(a, b Node) Node {
	sign := (a ^ b).sign()
	a, b = max(a, b).regular(), min(a, b).regular()
	switch b {
	case False:
		return a ^ sign
	case a:
		return sign
	}
	if e := m.cache.entry(a, b); e.a == a && e.b == b {
		return e.result ^ sign
	}
	p := m.vtree.LCA(m.Position(a), m.Position(b))
	var bufferA, bufferB [2]word
	as, bs := m.partition(a, p, &bufferA), m.partition(b, p, &bufferB)
	base := len(m.stack)
	for _, e := range as {
		for _, f := range mayMeet(e.prime(), bs) {
			m.charge(1)
			if prime := m.and(e.prime(), f.prime()); prime != False {
				m.push(prime, m.xor(e.sub(), f.sub()))
				if prime == e.prime() {
					break
				}
			}
		}
	}
	n := m.decide(p, base)
	m.cache.store(a, b, n)
	return n ^ sign
}

// partition returns the elements that the regular node n would have at p, an
// inner vtree node that contains it, were it not trimmed.
func (m *Manager) partition(n Node, p Position, buffer *[2]word) []word {
	switch at := m.Position(n); {
	case at == p:
		return m.elements(n)
	case at < p:
		return append(buffer[:0], element(n, True), element(n.Not(), False))
	default:
		return append(buffer[:0], element(True, n))
	}
}
