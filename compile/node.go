package compile

import "iter"

// A Node is a Boolean function: a handle to an SDD in the Manager that made
// it. Two nodes of one manager are equal exactly when their functions are.
// A node stays valid for as long as its manager lives.
type Node uint32

// The constants are the same in every manager.
const (
	False Node = 0
	True  Node = 1
)

// Not returns the negation of n, in constant time.
func (n Node) Not() Node { return n ^ 1 }

// sign is the complement bit. It is also the function's value when every
// variable is false.
func (n Node) sign() Node { return n & 1 }

// regular returns n without its complement bit.
func (n Node) regular() Node { return n &^ 1 }

// offset returns the index in the arena of the node's header.
func (n Node) offset() int { return int(n >> 1) }

func nodeAt(offset int) Node { return Node(offset) << 1 }

// A word is a unit of the arena: a node's header, or one of the elements that
// follow it. An element has its sub in the high half, so that sorting words
// brings equal subs together.
type word uint64

func element(prime, sub Node) word { return word(sub)<<32 | word(prime) }
func (w word) prime() Node         { return Node(w) }
func (w word) sub() Node           { return Node(w >> 32) }

func header(p Position, size int) word { return word(size)<<32 | word(uint32(p)) }
func (w word) position() Position      { return Position(w) }
func (w word) size() int               { return int(w >> 32) }

// elements returns the stored elements of n, whose subs lack its sign.
func (m *Manager) elements(n Node) []word {
	at := n.offset()
	return m.arena[at+1 : at+1+m.arena[at].size()]
}

// Position returns the vtree node that n is normalised for, which is the
// lowest one that holds all the variables n depends on. It is NoPosition for a
// constant and a leaf for a literal.
func (m *Manager) Position(n Node) Position { return m.arena[n.offset()].position() }

// AsLiteral returns the variable and polarity of n; ok is false if n is not a literal.
func (m *Manager) AsLiteral(n Node) (v Var, positive, ok bool) {
	h := m.arena[n.offset()]
	if n <= True || h.size() > 0 {
		return 0, false, false
	}
	return m.vtree.Var(h.position()), n.sign() == 0, true
}

// Elements yields the pairs whose disjunction of "prime and sub" is n. The
// primes are satisfiable, exclusive and exhaustive, and lie under the left
// child of n's position. The subs are distinct, and are constants or lie under
// the right child. Constants and literals have no elements.
//
// The loop's body may call any of the manager's methods.
func (m *Manager) Elements(n Node) iter.Seq2[Node, Node] {
	return func(yield func(prime, sub Node) bool) {
		for _, e := range m.elements(n) {
			if !yield(e.prime(), e.sub()^n.sign()) {
				return
			}
		}
	}
}

// Size returns the number of elements in the SDD of n. As is usual, a node and
// its negation count separately when both occur, though they share storage.
func (m *Manager) Size(n Node) int {
	size := 0
	for _, d := range m.reachable(n) {
		size += len(m.elements(d))
	}
	return size
}

// Count returns the number of decision nodes in the SDD of n, counted as Size
// counts their elements.
func (m *Manager) Count(n Node) int {
	count := 0
	for _, d := range m.reachable(n) {
		if len(m.elements(d)) > 0 {
			count++
		}
	}
	return count
}

// reachable lists root and every node below it once, children first.
func (m *Manager) reachable(root Node) []Node {
	var order []Node
	seen := map[Node]struct{}{}
	var visit func(Node)
	visit = func(n Node) {
		if _, ok := seen[n]; ok {
			return
		}
		seen[n] = struct{}{}
		for _, e := range m.elements(n) {
			visit(e.prime())
			visit(e.sub() ^ n.sign())
		}
		order = append(order, n)
	}
	visit(root)
	return order
}
