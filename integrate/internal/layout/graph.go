package layout

import (
	"container/heap"
	"maps"
	"slices"
)

// A graph is undirected: the set of neighbours of each vertex.
type graph []map[int]struct{}

func newGraph(n int) graph { return make(graph, n) }

func (g graph) link(v, w int) {
	if v == w {
		return
	}
	for _, end := range [2]int{v, w} {
		if g[end] == nil {
			g[end] = map[int]struct{}{}
		}
	}
	g[v][w], g[w][v] = struct{}{}, struct{}{}
}

// maxClique bounds the work on one vertex. No SDD of that width could be built,
// unless it has a structure that the graph does not show.
const maxClique = 256

// clique links the vertices to one another, or in a row if there are very many.
func (g graph) clique(vs []int) {
	for i, v := range vs {
		first := 0
		if len(vs) > maxClique {
			first = max(i-1, 0)
		}
		for _, w := range vs[first:i] {
			g.link(v, w)
		}
	}
}

// eliminate isolates v, links its neighbours, and returns them in ascending order.
func (g graph) eliminate(v int) []int {
	neighbours := slices.Sorted(maps.Keys(g[v]))
	for _, w := range neighbours {
		delete(g[w], v)
	}
	g[v] = nil
	g.clique(neighbours)
	return neighbours
}

// components returns the connected sets, each in ascending order.
func (g graph) components() [][]int {
	var parts [][]int
	seen := make([]bool, len(g))
	for v := range g {
		if seen[v] {
			continue
		}
		seen[v] = true
		part := []int{v}
		for i := 0; i < len(part); i++ {
			for w := range g[part[i]] {
				if !seen[w] {
					seen[w], part = true, append(part, w)
				}
			}
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	return parts
}

// fill returns how many links eliminating v would add. For a vertex of high
// degree it assumes that all are missing, since counting is quadratic.
func (g graph) fill(v int) int {
	const maxCounted = 40
	degree := len(g[v])
	missing := degree * (degree - 1)
	if degree <= maxCounted {
		var room [maxCounted]int
		neighbours := slices.AppendSeq(room[:0], maps.Keys(g[v]))
		for i, a := range neighbours {
			for _, b := range neighbours[:i] {
				if _, linked := g[a][b]; linked {
					missing -= 2
				}
			}
		}
	}
	return missing / 2
}

// A queue hands out vertices by least fill, then least degree, then earliest
// offer. A chain is thus eaten from both ends: its halves have half the degree,
// and can be folded in parallel.
type queue struct {
	graph   graph
	fill    func(int) int
	entries []entry
	latest  []int // by vertex: the offer that counts
	offers  int
}

type entry struct{ fill, degree, offer, vertex int }

func newQueue(g graph, fill func(int) int) *queue {
	return &queue{graph: g, fill: fill, latest: make([]int, len(g))}
}

// offer adds v, or scores it again.
func (q *queue) offer(v int) {
	q.offers++
	q.latest[v] = q.offers
	heap.Push(q, entry{q.fill(v), len(q.graph[v]), q.offers, v})
}

func (q *queue) take() (int, bool) {
	for q.Len() > 0 {
		if e := heap.Pop(q).(entry); q.latest[e.vertex] == e.offer {
			return e.vertex, true
		}
	}
	return 0, false
}

func (q *queue) Len() int      { return len(q.entries) }
func (q *queue) Swap(i, j int) { q.entries[i], q.entries[j] = q.entries[j], q.entries[i] }
func (q *queue) Push(e any)    { q.entries = append(q.entries, e.(entry)) }

func (q *queue) Pop() any {
	last := q.entries[len(q.entries)-1]
	q.entries = q.entries[:len(q.entries)-1]
	return last
}

func (q *queue) Less(i, j int) bool {
	a, b := q.entries[i], q.entries[j]
	if a.fill != b.fill {
		return a.fill < b.fill
	} else if a.degree != b.degree {
		return a.degree < b.degree
	}
	return a.offer < b.offer
}
