package polytope

import (
	"context"
	"errors"
	"math"
	"slices"
)

// A vertex is two bitsets of equal length: the tight forms, and those of them
// that are at their upper bounds.
type vertex []uint64

func (v vertex) tight() bitset { return bitset(v[:len(v)/2]) }
func (v vertex) upper() bitset { return bitset(v[len(v)/2:]) }

func (v vertex) bound(f form) side { return f.side(v.upper().has(f)) }

// exchange makes b hold in place of the bound of f.
func (v vertex) exchange(f form, b side) {
	v.tight().remove(f)
	v.upper().remove(f)
	v.hold(b)
}

func (v vertex) hold(b side) {
	v.tight().add(b.form())
	if b.upper() {
		v.upper().add(b.form())
	}
}

func (s *simplex) vertex() vertex {
	v := make(vertex, 2*bitsetWords(s.forms()))
	for j := range s.tight {
		v.hold(s.bound(j))
	}
	return v
}

func (s *simplex) moveToVertex(v vertex) {
	s.moveTo(v.tight())
	for _, f := range s.tight {
		s.upper[f] = v.upper().has(f)
	}
	s.measure()
}

// An edge leads from a vertex to its neighbour: one form leaves its bound, and
// the other bound is met.
type edge struct {
	leaves form
	meets  side
}

// A walker follows the edges of a polytope: in machine words while the minors
// fit, and else in floats, with exact arithmetic for what those leave in doubt.
type walker struct {
	*system
	exact    *simplex // nil until it is needed
	filter   *filter
	here     vertex
	filtered bool // whether the filter is here, and the simplex is not
	edges    []edge
}

// visit goes to v, which must not change while the walker is there.
func (w *walker) visit(v vertex) {
	w.here, w.filtered = v, false
	if !w.matrix.short() || !w.bounds.short() || w.exact != nil && !w.exact.inWords() {
		if w.filter == nil {
			w.filter = newFilter(w.system)
		}
		w.filtered = w.filter.moveTo(v)
	}
	if !w.filtered {
		w.beExact()
	}
}

func (w *walker) beExact() {
	if w.exact == nil {
		w.exact = newSimplex(w.system)
	}
	w.exact.moveToVertex(w.here)
	w.filtered = false
}

// follow returns the edge along which a tight form leaves its bound.
func (w *walker) follow(f form) edge {
	if w.filtered {
		if b, ok := w.filter.block(int(w.filter.place[f])); ok {
			return edge{f, b}
		}
		w.beExact()
	}
	b, _ := w.exact.block(int(w.exact.place[f])) // every edge of a polytope ends
	return edge{f, b}
}

// ascending returns the edges that lead to lexicographically greater points, and
// perhaps some others. The result is valid until the next call.
func (w *walker) ascending() []edge {
	w.edges = w.edges[:0]
	if w.filtered {
		for j, f := range w.filter.tight {
			if w.filter.trend(j) >= 0 {
				w.edges = append(w.edges, w.follow(f))
			}
		}
		return w.edges
	}
	for j, f := range w.exact.tight {
		if w.exact.ascends(j) {
			b, _ := w.exact.block(j)
			w.edges = append(w.edges, edge{f, b})
		}
	}
	return w.edges
}

// descending returns an edge to a lexicographically smaller point, if there is one.
func (w *walker) descending() (edge, bool) {
	for j := 0; w.filtered && j < w.dim; j++ {
		if trend := w.filter.trend(j); trend < 0 {
			return w.follow(w.filter.tight[j]), true
		} else if trend == 0 {
			w.beExact()
		}
	}
	for j := 0; !w.filtered && j < w.dim; j++ {
		if !w.exact.ascends(j) {
			return w.follow(w.exact.tight[j]), true
		}
	}
	return edge{}, false
}

// A skeleton lists the vertices of a polytope by class.
type skeleton struct {
	words  int      // the length of a bitset
	bases  []uint64 // the tight forms of each class
	uppers []uint64 // the forms at their upper bounds, for each vertex
	firsts []int32  // each class's first vertex, and then the number of vertices
}

func (k *skeleton) classes() int  { return len(k.firsts) - 1 }
func (k *skeleton) vertices() int { return int(k.firsts[k.classes()]) }

func (k *skeleton) basis(class int) bitset { return k.bases[class*k.words:][:k.words] }
func (k *skeleton) upper(v int32) bitset   { return k.uppers[int(v)*k.words:][:k.words] }

// allVertices is the most vertices that a skeleton can number.
const allVertices = math.MaxInt32 / 2

var errVertices = errors.New("polytope: too many vertices")

// walk lists the vertices, given any one. All can be reached from the least by
// ascending edges.
func walk(ctx context.Context, s *system, start vertex) (*skeleton, error) {
	w, here, next := walker{system: s}, slices.Clone(start), make(vertex, len(start))
	for ctx.Err() == nil {
		w.visit(here)
		e, ok := w.descending()
		if !ok {
			break
		}
		here.exchange(e.leaves, e.meets)
	}
	seen := newKeyTable(len(here))
	seen.intern(here)
	// Depth first, so that the tableau seldom has far to move.
	for stack := []int32{0}; len(stack) > 0; {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if seen.count > allVertices {
			return nil, errVertices
		}
		top := len(stack) - 1
		copy(here, seen.key(int(stack[top])))
		stack = stack[:top]
		w.visit(here)
		for _, e := range w.ascending() {
			copy(next, here)
			next.exchange(e.leaves, e.meets)
			if i, fresh := seen.intern(next); fresh {
				stack = append(stack, int32(i))
				// A vertex of the same class needs no pivot, so it stays on top.
				if n := len(stack); e.meets.form() != e.leaves {
					stack[top], stack[n-1] = stack[n-1], stack[top]
					top++
				}
			}
		}
	}
	return byClass(seen), nil
}

func byClass(vertices *keyTable) *skeleton {
	words := vertices.stride / 2
	classes := newKeyTable(words)
	classOf := make([]int32, vertices.count)
	for v := range classOf {
		class, _ := classes.intern(vertex(vertices.key(v)).tight())
		classOf[v] = int32(class)
	}
	k := &skeleton{
		words: words, bases: classes.keys,
		uppers: make([]uint64, words*vertices.count), firsts: make([]int32, classes.count+1),
	}
	for _, class := range classOf {
		k.firsts[class]++
	}
	for class := range classes.count {
		k.firsts[class+1] += k.firsts[class]
	}
	for v, class := range classOf {
		k.firsts[class]--
		copy(k.upper(k.firsts[class]), vertex(vertices.key(v)).upper())
	}
	return k
}
