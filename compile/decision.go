package compile

import "slices"

func (m *Manager) push(prime, sub Node) { m.stack = append(m.stack, element(prime, sub)) }

// decide pops the elements above base and returns their canonical node. Their
// primes must be satisfiable and form a partition under the left child of p.
func (m *Manager) decide(p Position, base int) Node {
	elements := m.stack[base:]
	m.charge(len(elements))

	// Exactly one prime holds when all variables are false, so its sub has the
	// sign of the whole. The node is stored with that sign taken out.
	var sign Node
	for _, e := range elements {
		sign |= e.prime() & e.sub()
	}
	sign = sign.sign()
	flip := element(0, sign)
	for i := range elements {
		elements[i] ^= flip
	}
	sortWords(elements)

	var n Node
	if first, last := elements[0], elements[len(elements)-1]; first.sub() == last.sub() {
		n = first.sub() // trimming: {(true, s)} is s
	} else if elements = m.compress(base); len(elements) == 2 && elements[1].sub() == True {
		n = elements[1].prime() // trimming: {(not p, false), (p, true)} is p
	} else {
		n = m.intern(p, elements)
	}
	m.stack = m.stack[:base]
	return n ^ sign
}

// compress merges the sorted elements above base that have equal subs, by
// disjoining their primes, and returns the result.
func (m *Manager) compress(base int) []word {
	// The disjunctions may move the stack, so it is indexed afresh each time.
	kept := base
	for from, end := base, len(m.stack); from < end; kept++ {
		e, to := m.stack[from], from+1
		for to < end && m.stack[to].sub() == e.sub() {
			to++
		}
		if to > from+1 {
			e = element(m.union(m.stack[from:to]), e.sub())
		}
		m.stack[kept], from = e, to
	}
	return m.stack[base:kept]
}

// union disjoins the primes of elements by halves. Adding them one at a time
// would rebuild an ever larger node for each.
func (m *Manager) union(elements []word) Node {
	if len(elements) == 1 {
		return elements[0].prime()
	}
	half := len(elements) / 2
	return m.or(m.union(elements[:half]), m.union(elements[half:]))
}

// branch returns the node for "if prime then high else low" at p, where prime
// is no constant. It is decide for two elements, the commonest case by far.
func (m *Manager) branch(p Position, prime, high, low Node) Node {
	m.charge(2)
	if high == low {
		return high
	}
	if prime.sign() != 0 {
		prime, high, low = prime.Not(), low, high
	}
	sign := low.sign()
	high, low = high^sign, low^sign
	if high == True && low == False {
		return prime ^ sign
	}
	a, b := element(prime, high), element(prime.Not(), low)
	pair := [2]word{min(a, b), max(a, b)}
	return m.intern(p, pair[:]) ^ sign
}

func sortWords(words []word) {
	if len(words) > maxInsertionSort {
		slices.Sort(words)
		return
	}
	for i := 1; i < len(words); i++ {
		w, j := words[i], i
		for ; j > 0 && words[j-1] > w; j-- {
			words[j] = words[j-1]
		}
		words[j] = w
	}
}
