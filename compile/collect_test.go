package compile

import (
	"math/rand/v2"
	"testing"
)

func TestCollectKeepsExactlyWhatRootsReach(t *testing.T) {
	eachSeed(t, 32, 8, func(t *testing.T, rng *rand.Rand, m *Manager) {
		samples := randomSamples(t, rng, m, 60)
		samples = samples[len(samples)-6:]
		var roots []Node
		reached := map[Node]bool{}
		for _, s := range samples {
			roots = append(roots, s.node)
			for _, n := range m.reachable(s.node) {
				if len(m.elements(n)) > 0 {
					reached[n.regular()] = true
				}
			}
		}
		m.collect(1+(m.vtree.Len()+1)/2, roots) // from the first decision node on
		if m.unique.count != len(reached) {
			t.Errorf("%d decisions are left, want %d", m.unique.count, len(reached))
		}
		for i := range samples {
			samples[i].node = roots[i]
		}
		checkSamples(t, m, append(samples, randomSamples(t, rng, m, 30)...))
	})
}

// Collection in mid-operation must leave both the result and all earlier nodes right.
func TestEagerCollectionChangesNoFunction(t *testing.T) {
	eachSeed(t, 40, 10, func(t *testing.T, rng *rand.Rand, m *Manager) {
		m.minGarbage = -1 << 30
		checkSamples(t, m, randomSamples(t, rng, m, 60))
	})
}

func TestLongFoldFreesItsGarbage(t *testing.T) {
	f := queens(8)
	hoarder, tidy := layouts()[0].manager(64), layouts()[0].manager(64)
	hoarder.minGarbage, tidy.minGarbage = 1<<30, 1<<8
	for _, m := range []*Manager{hoarder, tidy} {
		if got := modelCount(m, f.compile(m)); got != "92" {
			t.Errorf("eight queens have %s solutions, want 92", got)
		}
	}
	if 2*len(tidy.arena) > len(hoarder.arena) {
		t.Errorf("%d words are kept of %d", len(tidy.arena), len(hoarder.arena))
	}
	checkInvariants(t, tidy)
}
