package compile

import "math/bits"

// applyCache remembers recent results of apply; a new one overwrites whatever
// shares its entry. A conjunction is keyed with a < b and an exclusive or with
// a > b, so that one table serves both.
type applyCache struct {
	entries []cacheEntry
	shift   uint8
	stores  int // since the last resize or call of age
}

type cacheEntry struct{ a, b, result Node }

func (c *applyCache) entry(a, b Node) *cacheEntry {
	return &c.entries[(uint64(a)<<32|uint64(b))*goldenRatio>>(c.shift&63)]
}

// store doubles the cache once it has been written over, up to its bound.
func (c *applyCache) store(a, b, result Node) {
	*c.entry(a, b) = cacheEntry{a, b, result}
	if c.stores++; c.stores > len(c.entries) && len(c.entries) < maxCacheSize {
		c.resize(2 * len(c.entries))
	}
}

// age is called between applies. It keeps a large cache from growing unless a
// single apply writes it over: that is when lost entries cost repeated work,
// and otherwise a cache that fits the processor's own is faster.
func (c *applyCache) age() {
	if len(c.entries) >= easyCacheSize {
		c.stores = 0
	}
}

func (c *applyCache) resize(size int) {
	old := c.entries
	*c = applyCache{entries: make([]cacheEntry, size), shift: uint8(64 - bits.TrailingZeros(uint(size)))}
	for _, e := range old {
		if e.a != False {
			*c.entry(e.a, e.b) = e
		}
	}
}
