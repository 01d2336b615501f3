package compile

import "slices"

// uniqueTable finds a decision node by its elements. It is open-addressed and
// at most half full.
type uniqueTable struct {
	slots []slot
	count int
}

// A slot keeps the hash beside the node, so that neither a miss nor growing
// the table reads the arena. It is empty if the node is False.
type slot struct {
	hash uint32
	node Node
}

// goldenRatio is 2^64 over the golden ratio: a multiplier that spreads nearby
// keys over the high bits.
const goldenRatio = 0x9e3779b97f4a7c15

func hashElements(elements []word) uint32 {
	var h word
	for _, e := range elements {
		h = (h ^ e) * goldenRatio
		h ^= h >> 32
	}
	return uint32(h * goldenRatio >> 32)
}

// insert adds a node that the table lacks and has room for.
func (u *uniqueTable) insert(s slot) {
	mask := uint32(len(u.slots) - 1)
	i := s.hash & mask
	for u.slots[i].node != False {
		i = (i + 1) & mask
	}
	u.slots[i] = s
	u.count++
}

func (u *uniqueTable) grow() {
	old := u.slots
	*u = uniqueTable{slots: make([]slot, 2*len(old))}
	for _, s := range old {
		if s.node != False {
			u.insert(s)
		}
	}
}

// dropFrom removes first and all younger nodes.
func (u *uniqueTable) dropFrom(first Node) {
	var kept []slot
	for _, s := range u.slots {
		if s.node-1 < first-1 { // an empty slot wraps round
			kept = append(kept, s)
		}
	}
	clear(u.slots)
	u.count = 0
	for _, s := range kept {
		u.insert(s)
	}
}

// intern returns the one node with these elements, which are in canonical form.
// They determine the position, so it takes no part in the search.
func (m *Manager) intern(p Position, elements []word) Node {
	hash := hashElements(elements)
	slots := m.unique.slots
	mask := uint32(len(slots) - 1)
	i := hash & mask
	for ; slots[i].node != False; i = (i + 1) & mask {
		if slots[i].hash == hash && slices.Equal(m.elements(slots[i].node), elements) {
			return slots[i].node
		}
	}
	at := len(m.arena)
	if len(elements) >= cap(m.arena)-at {
		m.growArena(1 + len(elements))
	}
	m.arena = m.arena[:at+1+len(elements)]
	m.arena[at] = header(p, len(elements))
	copy(m.arena[at+1:], elements)
	n := nodeAt(at)
	slots[i] = slot{hash, n}
	if m.unique.count++; 2*m.unique.count > len(slots) {
		m.unique.grow()
	}
	return n
}

// growArena makes room for more words. Slices of the old arena stay good,
// because nodes are immutable.
func (m *Manager) growArena(more int) {
	need := int64(len(m.arena)) + int64(more)
	if need > maxWords {
		panic(interruption{ErrLimit})
	}
	m.arena = append(make([]word, 0, min(2*need, maxWords)), m.arena...)
}
