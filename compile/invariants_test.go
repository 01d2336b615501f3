package compile

import (
	"context"
	"fmt"
	"slices"
	"testing"
)

// checkInvariants verifies what the package comment promises, for every node
// in the manager.
func checkInvariants(t testing.TB, m *Manager) {
	t.Helper()
	if len(m.stack) != 0 {
		t.Fatalf("%d elements are left on the stack", len(m.stack))
	}
	var decisions []Node
	for at := 0; at < len(m.arena); at += 1 + m.arena[at].size() {
		if m.arena[at].size() > 0 {
			decisions = append(decisions, nodeAt(at))
		}
	}
	if len(decisions) != m.unique.count {
		t.Fatalf("%d decisions, but %d in the unique table", len(decisions), m.unique.count)
	}
	for _, n := range decisions {
		if err := checkDecision(m, n); err != nil {
			t.Fatalf("node %d: %v", n, err)
		}
	}
}

func checkDecision(m *Manager, n Node) error {
	elements := m.elements(n)
	left, right, inner := m.vtree.Children(m.Position(n))
	switch {
	case !inner:
		return fmt.Errorf("a decision at a leaf")
	case len(elements) < 2 || len(elements) == 2 && elements[0].sub() <= True && elements[1].sub() <= True:
		return fmt.Errorf("not trimmed")
	case !slices.IsSorted(elements):
		return fmt.Errorf("not sorted")
	case m.intern(m.Position(n), elements) != n:
		return fmt.Errorf("not unique")
	case evaluate(m, n, 0):
		return fmt.Errorf("stored with the wrong sign")
	}
	covered := False
	for i, e := range elements {
		switch {
		case e.prime() >= n || e.sub() >= n:
			return fmt.Errorf("stored before a child")
		case !m.vtree.Contains(left, m.Position(e.prime())):
			return fmt.Errorf("prime %d is not under the left child", i)
		case e.sub() > True && !m.vtree.Contains(right, m.Position(e.sub())):
			return fmt.Errorf("sub %d is not under the right child", i)
		case i > 0 && e.sub() == elements[i-1].sub():
			return fmt.Errorf("not compressed")
		case must(m.And(context.Background(), covered, e.prime())) != False:
			return fmt.Errorf("prime %d overlaps another", i)
		}
		covered = must(m.Or(context.Background(), covered, e.prime()))
	}
	if covered != True {
		return fmt.Errorf("the primes are not exhaustive")
	}
	return nil
}
