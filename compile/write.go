package compile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// A printer buffers formatted output. The first error sticks, until flush returns it.
type printer struct{ out *bufio.Writer }

func newPrinter(w io.Writer) printer { return printer{bufio.NewWriter(w)} }

func (p printer) printf(format string, args ...any) { _, _ = fmt.Fprintf(p.out, format, args...) }
func (p printer) flush() error                      { return p.out.Flush() }

// WriteVtree writes t as a .vtree file of the UCLA SDD library, with Var v as
// variable v+1. That library expects the variables to be consecutive from the
// first; [ReadVtree] does not. The format cannot hold the empty vtree.
func WriteVtree(w io.Writer, t *Vtree) error {
	if t.Len() == 0 {
		return errors.New("a .vtree file needs at least one variable")
	}
	out := newPrinter(w)
	out.printf("vtree %d\n", t.Len())
	for _, p := range t.postOrder() {
		if left, right, inner := t.Children(p); inner {
			out.printf("I %d %d %d\n", p, left, right)
		} else {
			out.printf("L %d %d\n", p, t.Var(p)+1)
		}
	}
	return out.flush()
}

// WriteSDD writes n as a .sdd file of the UCLA SDD library, to go with the file
// that [WriteVtree] makes of the manager's vtree.
func (m *Manager) WriteSDD(w io.Writer, n Node) error {
	nodes := m.reachable(n)
	ids := make(map[Node]int, len(nodes))
	out := newPrinter(w)
	out.printf("sdd %d\n", len(nodes))
	for id, n := range nodes {
		ids[n] = id
		v, positive, isLiteral := m.AsLiteral(n)
		switch {
		case n == False:
			out.printf("F %d\n", id)
		case n == True:
			out.printf("T %d\n", id)
		case isLiteral && positive:
			out.printf("L %d %d %d\n", id, m.Position(n), v+1)
		case isLiteral:
			out.printf("L %d %d -%d\n", id, m.Position(n), v+1)
		default:
			out.printf("D %d %d %d", id, m.Position(n), len(m.elements(n)))
			for prime, sub := range m.Elements(n) {
				out.printf(" %d %d", ids[prime], ids[sub])
			}
			out.printf("\n")
		}
	}
	return out.flush()
}
