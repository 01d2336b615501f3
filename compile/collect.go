package compile

import "math/bits"

// tidy ends an operation that began when the arena reached base, and returns
// its result. It collects if the operation added enough to pay for that.
func (m *Manager) tidy(base int, result Node) Node {
	if len(m.arena)-base < m.minGarbage+base/2 {
		return result
	}
	roots := []Node{result}
	m.collect(base, roots)
	return roots[0]
}

// A liveSet has a bit for each word of the arena from base on, set if the word
// is kept. A word's new offset is the number of kept words before it.
type liveSet struct {
	base   int
	blocks []liveBlock
}

type liveBlock struct {
	bits   uint64
	before int
}

func (l *liveSet) has(n Node) bool {
	i := n.offset() - l.base
	return i < 0 || l.blocks[i>>6].bits>>(i&63)&1 != 0
}

func (l *liveSet) add(offset int) {
	i := offset - l.base
	l.blocks[i>>6].bits |= 1 << (i & 63)
}

// moved returns what the kept node n is called after the collection.
func (l *liveSet) moved(n Node) Node {
	i := n.offset() - l.base
	if i < 0 {
		return n
	}
	b := l.blocks[i>>6]
	return nodeAt(b.before+bits.OnesCount64(b.bits&(1<<(i&63)-1))) | n.sign()
}

// mark finds the words from base on that roots reach.
func (m *Manager) mark(base int, roots []Node) *liveSet {
	live := &liveSet{base, make([]liveBlock, (len(m.arena)-base)>>6+1)}
	for _, n := range roots {
		if !live.has(n) {
			m.markFrom(live, n)
		}
	}
	before := base
	for i, b := range live.blocks {
		live.blocks[i].before = before
		before += bits.OnesCount64(b.bits)
	}
	return live
}

func (m *Manager) markFrom(live *liveSet, n Node) {
	live.add(n.offset())
	for i, e := range m.elements(n) {
		live.add(n.offset() + 1 + i)
		if !live.has(e.prime()) {
			m.markFrom(live, e.prime())
		}
		if !live.has(e.sub()) {
			m.markFrom(live, e.sub())
		}
	}
}

// collect frees the nodes from offset base on that roots do not reach, and
// rewrites roots. Older nodes stay put, and never point to younger ones. The
// survivors slide down in order, so their elements stay sorted.
func (m *Manager) collect(base int, roots []Node) {
	live := m.mark(base, roots)
	m.unique.dropFrom(nodeAt(base))
	to := base
	for block, b := range live.blocks {
		for rest := b.bits; rest != 0; rest &= rest - 1 {
			m.arena[to] = m.arena[base+block<<6+bits.TrailingZeros64(rest)]
			to++
		}
	}
	m.arena = m.arena[:to]
	for at := base; at < to; at += 1 + m.arena[at].size() {
		elements := m.elements(nodeAt(at))
		for i, e := range elements {
			elements[i] = element(live.moved(e.prime()), live.moved(e.sub()))
		}
		m.unique.insert(slot{hashElements(elements), nodeAt(at)})
	}
	clear(m.cache.entries)
	for i, n := range roots {
		roots[i] = live.moved(n)
	}
}
