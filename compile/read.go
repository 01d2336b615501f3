package compile

import (
	"context"
	"io"
	"math"
)

// ReadVtree reads a .vtree file of the UCLA SDD library. The file's variable k
// becomes Var k-1. The error is a [*SyntaxError], or one from r.
func ReadVtree(r io.Reader) (*Vtree, error) {
	type part struct {
		shape *Shape // nil once the part has a parent
		depth int
	}
	s := newScanner(r)
	parts, seen, roots := map[int32]*part{}, map[int32]bool{}, 0
	child := func(wanted string) part {
		p := reference(s, parts, wanted)
		if s.err != nil {
			return part{}
		}
		if p.shape == nil {
			s.fail("node %s already has a parent", s.field)
		}
		taken := *p
		p.shape = nil
		roots--
		return taken
	}
	root := readNodes(s, "vtree", parts, func(kind string) *part {
		roots++
		switch kind {
		case "L":
			v := s.number("a variable, from 1 up", 1)
			if seen[v] {
				s.fail("variable %d occurs twice", v)
			}
			seen[v] = true
			return &part{shape: Leaf(Var(v - 1))}
		case "I":
			left, right := child("the id of the left child"), child("the id of the right child")
			depth := 1 + max(left.depth, right.depth)
			if depth > maxDepth {
				s.failAt(1, "the vtree is more than %d deep", maxDepth)
			}
			return &part{Join(left.shape, right.shape), depth}
		}
		s.failAt(1, "expected L or I, found %q", kind)
		return nil
	})
	if roots > 1 {
		s.fail("the nodes form %d trees, not one", roots)
	}
	if s.err != nil {
		return nil, s.err
	}
	return NewVtree(root.shape)
}

// ReadSDD reads a .sdd file of the UCLA SDD library, and returns its root. The
// file's variable k is Var k-1.
//
// Every decision must fit the manager's vtree, and its primes must form a
// partition; it need not be compressed or trimmed. Writers number vtree nodes
// in different ways, so the place of a node is found from its variables and
// not from the file.
//
// The error is a [*SyntaxError], one from r, ErrLimit or the cause of ctx ending.
func (m *Manager) ReadSDD(ctx context.Context, r io.Reader) (Node, error) {
	return m.run(ctx, func() Node {
		f := sddReader{scanner: newScanner(r), m: m, nodes: map[int32]Node{}}
		root := readNodes(f.scanner, "sdd", f.nodes, f.node)
		if f.err != nil {
			panic(interruption{f.err})
		}
		return root
	})
}

type sddReader struct {
	*scanner
	m     *Manager
	nodes map[int32]Node
}

func (f *sddReader) node(kind string) Node {
	f.m.charge(1)
	switch kind {
	case "F":
		return False
	case "T":
		return True
	case "L":
		f.number("a vtree node", 0)
		return f.literal()
	case "D":
		f.number("a vtree node", 0)
		return f.decision()
	}
	f.failAt(1, "expected F, T, L or D, found %q", kind)
	return False
}

func (f *sddReader) literal() Node {
	literal := f.number("a literal", -math.MaxInt32)
	v := Var(max(literal, -literal) - 1)
	if f.m.vtree.Leaf(v) == NoPosition {
		f.fail("variable %d is not in the vtree", v+1)
		return False
	}
	return f.m.Literal(v, literal > 0)
}

func (f *sddReader) decision() Node {
	m, t, base := f.m, f.m.vtree, len(f.m.stack)
	primesAt, subsAt := NoPosition, NoPosition
	for left := f.number("the number of elements", 1); left > 0 && f.err == nil; left-- {
		m.charge(1)
		prime, sub := reference(f.scanner, f.nodes, "the id of a prime"), reference(f.scanner, f.nodes, "the id of a sub")
		if prime != False {
			m.push(prime, sub)
			primesAt, subsAt = t.LCA(primesAt, m.Position(prime)), t.LCA(subsAt, m.Position(sub))
		}
	}
	p := t.LCA(primesAt, subsAt)
	if primesAt != NoPosition && subsAt != NoPosition && (primesAt >= p || subsAt <= p) {
		f.failAt(1, "the decision does not fit the vtree: no vtree node has its primes on the left and its subs on the right")
	}
	if f.err == nil && f.disjointUnion(m.stack[base:]) != True {
		f.failAt(1, "the primes of the decision are not exhaustive")
	}
	if f.err != nil {
		return False
	}
	return m.decide(p, base)
}

// disjointUnion returns the disjunction of the primes, and fails if two overlap.
func (f *sddReader) disjointUnion(elements []word) Node {
	switch len(elements) {
	case 0:
		return False
	case 1:
		return elements[0].prime()
	}
	half := len(elements) / 2
	a, b := f.disjointUnion(elements[:half]), f.disjointUnion(elements[half:])
	if f.m.and(a, b) != False {
		f.failAt(1, "the primes of the decision overlap")
	}
	return f.m.or(a, b)
}
