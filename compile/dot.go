package compile

import (
	"fmt"
	"io"
	"strings"
	"unicode"
)

// WriteDot draws n in the language of Graphviz. A decision is a circle that
// shows its position, and an element is a pair of boxes, the prime on the left.
//
// The function label names the literals; whatever it returns is shown as plain
// text. If it is nil, they are named as in a .sdd file: 1, -1, 2 and so on.
func (m *Manager) WriteDot(w io.Writer, n Node, label func(v Var, positive bool) string) error {
	if label == nil {
		label = func(v Var, positive bool) string {
			if positive {
				return fmt.Sprint(v + 1)
			}
			return fmt.Sprint(-v - 1)
		}
	}
	// A decision has an empty box, from which an edge leaves.
	text := func(n Node) string {
		if v, positive, ok := m.AsLiteral(n); ok {
			return escapeRecord(label(v, positive))
		}
		return [...]string{"⊥", "⊤", ""}[min(n, True+1)]
	}
	out := newPrinter(w)
	out.printf("digraph sdd {\n\tnode [shape=record, height=0.3];\n\tedge [arrowsize=0.6];\n")
	if len(m.elements(n)) == 0 {
		out.printf("\tn0 [label=\"%s\"];\n", text(n))
	}
	ids := map[Node]int{}
	for _, d := range m.reachable(n) {
		if len(m.elements(d)) == 0 {
			continue
		}
		id := len(ids)
		ids[d] = id
		out.printf("\tn%d [shape=circle, label=\"%d\"];\n", id, m.Position(d))
		for i, e := range m.elements(d) {
			prime, sub := e.prime(), e.sub()^d.sign()
			out.printf("\tn%de%d [label=\"<p>%s|<s>%s\"];\n", id, i, text(prime), text(sub))
			out.printf("\tn%d -> n%de%d;\n", id, id, i)
			for side, child := range [...]Node{prime, sub} {
				if to, ok := ids[child]; ok {
					out.printf("\tn%de%d:%c:c -> n%d [tailclip=false, dir=both, arrowtail=dot];\n", id, i, "ps"[side], to)
				}
			}
		}
	}
	out.printf("}\n")
	return out.flush()
}

// escapeRecord makes text literal inside the quoted label of a record.
func escapeRecord(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case strings.ContainsRune(`"\{}|<>`, r):
			b.WriteString(`\` + string(r))
		case r == '&':
			b.WriteString("&amp;")
		case unicode.IsControl(r):
			b.WriteByte(' ')
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
