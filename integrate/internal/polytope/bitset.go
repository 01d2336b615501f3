package polytope

import (
	"math/bits"
	"slices"
)

// A bitset is a set of forms.
type bitset []uint64

func bitsetWords(forms int) int { return (forms + 63) / 64 }

func (b bitset) has(f form) bool { return b[f>>6]>>(uint(f)&63)&1 == 1 }
func (b bitset) add(f form)      { b[f>>6] |= 1 << (uint(f) & 63) }
func (b bitset) remove(f form)   { b[f>>6] &^= 1 << (uint(f) & 63) }

func (b bitset) count() (n int) {
	for _, w := range b {
		n += bits.OnesCount64(w)
	}
	return n
}

// appendTo appends the members in ascending order.
func (b bitset) appendTo(forms []form) []form {
	for i, w := range b {
		for ; w != 0; w &= w - 1 {
			forms = append(forms, form(64*i+bits.TrailingZeros64(w)))
		}
	}
	return forms
}

// A keyTable numbers distinct keys of one length in the order of their arrival.
type keyTable struct {
	stride int
	keys   []uint64
	slots  []int32 // open addressing: a key's number plus one, or 0
	count  int
}

func newKeyTable(stride int) *keyTable {
	return &keyTable{stride: stride, slots: make([]int32, 64)}
}

func (t *keyTable) key(i int) []uint64 { return t.keys[i*t.stride:][:t.stride] }

// intern returns the number of a key, and whether the key is new.
func (t *keyTable) intern(key []uint64) (int, bool) {
	slot := t.find(key)
	if *slot != 0 {
		return int(*slot - 1), false
	}
	t.count++
	t.keys, *slot = append(t.keys, key...), int32(t.count)
	if 2*t.count > len(t.slots) {
		t.slots = make([]int32, 4*len(t.slots))
		t.keys = slices.Grow(t.keys, len(t.keys))
		for i := range t.count {
			*t.find(t.key(i)) = int32(i + 1)
		}
	}
	return t.count - 1, true
}

func (t *keyTable) find(key []uint64) *int32 {
	var hash uint64
	for _, w := range key {
		hash = mix(hash ^ w)
	}
	for mask := uint64(len(t.slots) - 1); ; hash++ {
		slot := &t.slots[hash&mask]
		if *slot == 0 || slices.Equal(t.key(int(*slot-1)), key) {
			return slot
		}
	}
}

// mix spreads each bit of x over the whole word.
func mix(x uint64) uint64 {
	hi, lo := bits.Mul64(x^0x2545f4914f6cdd1d, 0x9e3779b97f4a7c15)
	return hi ^ lo
}
