package compile

import (
	"math/rand/v2"
	"testing"
)

func TestOperationsMatchTruthTables(t *testing.T) {
	eachSeed(t, 100, 10, func(t *testing.T, rng *rand.Rand, m *Manager) {
		byFunction := map[string]Node{}
		for i, s := range randomSamples(t, rng, m, 120) {
			got := tabulate(s.want.vars, func(row int) bool { return evaluate(m, s.node, row) })
			if got.bits.Cmp(s.want.bits) != 0 {
				t.Fatalf("sample %d has table %x, want %x", i, got.bits, s.want.bits)
			}
			key := got.bits.Text(16)
			if earlier, ok := byFunction[key]; ok && earlier != s.node {
				t.Fatalf("nodes %d and %d are one function", earlier, s.node)
			}
			byFunction[key] = s.node
		}
		checkInvariants(t, m)
	})
}
