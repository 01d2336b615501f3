package compile

import (
	"math/rand/v2"
	"testing"
)

func TestOperationsMatchTruthTables(t *testing.T) {
	eachSeed(t, 100, 10, func(t *testing.T, rng *rand.Rand, m *Manager) {
		checkSamples(t, m, randomSamples(t, rng, m, 120))
	})
}

// checkSamples verifies that each node has its truth table, and each table one node.
func checkSamples(t *testing.T, m *Manager, samples []sample) {
	t.Helper()
	byFunction := map[string]Node{}
	for i, s := range samples {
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
}

// Parity has two decisions at each inner vtree node but the root, which has one.
func TestParityHasLinearSize(t *testing.T) {
	const vars = 50
	m := randomManager(rand.New(rand.NewPCG(1, 1)), vars)
	n := False
	for v := range Var(vars) {
		n = must(m.Xor(t.Context(), n, m.Literal(v, true)))
	}
	if count, size, want := m.Count(n), m.Size(n), 2*(vars-1)-1; count != want || size != 2*want {
		t.Errorf("%d decisions of %d elements, want %d of %d", count, size, want, 2*want)
	}
}
