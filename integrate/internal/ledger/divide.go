package ledger

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/wmisdd/wmisdd/integrate/internal/part"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/poly"
)

// A division shares the integrals of some numbers among processes. Each process
// makes the same one, so nothing in it may depend on the jobs or the machine.
type division struct {
	*Ledger
	Order
	numbers    []*Number // each after those that it is made of
	states     map[*integral]state
	exact      map[*Number]bool // whether some root wants its exact value
	multiplied map[*integral]bool
	works      map[demand]polytope.Work
	general    bool    // whether any integral may diverge
	fairShare  float64 // of the cost, for one part

	leaves []*leaf
	leafOf map[*integral]int
	sums   map[*Number][]int // the leaves that stand for a sum's pooled polytopes
}

type demand struct {
	*integral
	exact bool
}

// A leaf is one integral, or a linear combination of polytopes that share vertices.
type leaf struct {
	members []*integral
	coefs   []poly.Rat
	exact   bool
	size    func() float64 // a guess at the whole sum that the members belong to
	partial bool           // whether other leaves have more of that sum
	work    polytope.Work
	owners  []int // the part of each piece, from 0
}

// with returns the work of l with one more member.
func (l *leaf) with(w polytope.Work) polytope.Work {
	w.Listing, w.Terms = w.Listing+l.work.Listing, w.Terms+l.work.Terms
	// Exact slices need a short denominator, and that of one polytope.
	if l.exact && (w.Long || len(l.members) > 0) {
		return polytope.Work{Listing: w.Listing + w.Terms}
	}
	return w
}

func (l *leaf) add(in *integral, coef poly.Rat, w polytope.Work) {
	l.members, l.coefs, l.work = append(l.members, in), append(l.coefs, coef), l.with(w)
}

func (l *leaf) pieceCost() float64 { return l.work.Listing + l.work.Terms/float64(len(l.owners)) }

// cheapExact is the cost below which a root's leaves are exact although bounds
// would do. Then a merge can show that terms cancel, as Evaluate does.
const cheapExact = 2e7

// enter plans the integrals of a root, and reports whether bounds will do for it.
func (d *division) enter(ctx context.Context, root *Number) (bounded bool, err error) {
	e, err := d.prepare(ctx, root)
	if err != nil {
		return false, err
	}
	bounded = !e.wantsExact(d.Policy)
	cost := 0.0
	for i, s := range e.states {
		d.states[e.integrals[i]], d.general = s, d.general || e.integrals[i].general != nil
		if s.polytope != nil {
			cost += coarse(s.cost)
		}
	}
	for in, multiplied := range e.multiplied() {
		d.multiplied[in] = d.multiplied[in] || multiplied
	}
	for _, n := range e.numbers {
		exact, seen := d.exact[n]
		if d.exact[n] = exact || !bounded || cost < cheapExact; !seen {
			d.numbers = append(d.numbers, n)
		}
	}
	return bounded, nil
}

// coarse rounds a cost to one of eight steps an octave. Machines differ in the
// last bits of a float, as some fuse multiply and add. The steps change at
// irrational points, so that hardly any cost is so near one that this matters.
// What remains is a whole number, on which +, / and comparison agree everywhere.
func coarse(cost float64) float64 {
	const least, most = 1 << 10, 1 << 70
	if !(cost < most) {
		return most
	}
	step := int(math.Round(8 * math.Log2(max(cost, least))))
	return math.Ldexp(float64(8+step%8), step/8-3)
}

// work returns the coarse costs of an integral. One that does not go by vertices
// has no Terms.
func (d *division) work(in *integral, exact bool) polytope.Work {
	w, known := d.works[demand{in, exact}]
	if known {
		return w
	}
	s, bits := d.states[in], d.polytopeBits()
	if exact {
		bits = 0
	}
	w.Listing = coarse(s.cost)
	if s.polytope != nil {
		if fine, ok := s.polytope.Work(s.integrand, bits); ok {
			w = polytope.Work{Listing: coarse(fine.Listing), Terms: coarse(fine.Terms), Long: fine.Long && exact}
		}
	}
	d.works[demand{in, exact}] = w
	return w
}

// pooled reports whether a product of n is a polytope that should be done with
// others of that sum, as it would be in an undivided run.
func (d *division) pooled(n *Number, p product) bool {
	in := p.factors[0].integral
	return in != nil && !d.multiplied[in] && d.work(in, d.exact[n]).Terms > 0
}

// makeLeaves lists the leaves of the numbers and the roots.
func (d *division) makeLeaves(roots []*Number) {
	total := 0.0
	single := func(n *Number) {
		if _, seen := d.leafOf[n.integral]; n.integral == nil || seen {
			return
		}
		l := &leaf{exact: d.exact[n], size: d.sizeOf([]product{{poly.Int(1), []*Number{n}}})}
		l.add(n.integral, poly.Int(1), d.work(n.integral, l.exact))
		d.leafOf[n.integral], d.leaves, total = len(d.leaves), append(d.leaves, l), total+l.work.Listing+l.work.Terms
	}
	pools := make([][]product, len(d.numbers))
	for i, n := range d.numbers {
		for _, p := range n.products {
			if d.pooled(n, p) {
				w := d.work(p.factors[0].integral, d.exact[n])
				pools[i], total = append(pools[i], p), total+w.Listing+w.Terms
				continue
			}
			for _, factor := range p.factors {
				single(factor)
			}
		}
	}
	for _, n := range roots {
		single(n)
	}
	d.fairShare = total / float64(d.Count)
	for i, pool := range pools {
		d.split(d.numbers[i], pool)
	}
}

// split makes leaves of the pooled polytopes of n. The more go together, the more
// vertices cancel, but the more each piece has to list. Neighbours in a sum are
// most alike, so a leaf is a run of them.
func (d *division) split(n *Number, pool []product) {
	exact := d.exact[n]
	whole := d.Count == 1 || exact && !d.worthAdding(pool)
	size := d.sizeOf(pool)
	var l *leaf
	for _, p := range pool {
		in := p.factors[0].integral
		w := d.work(in, exact)
		if l == nil || !whole && l.with(w).Listing > d.fairShare/6 {
			l = &leaf{exact: exact, size: size}
			d.sums[n], d.leaves = append(d.sums[n], len(d.leaves)), append(d.leaves, l)
		}
		l.add(in, p.coef, w)
	}
	for _, i := range d.sums[n] {
		d.leaves[i].partial = len(d.sums[n]) > 1
	}
}

// sizeOf returns a function that guesses a sum of polytopes. That sets the
// precision of its leaves, so that a tiny one is not asked for digits that do not count.
func (d *division) sizeOf(pool []product) func() float64 {
	// Each part may do this, so they share a few hundredths of the listing.
	const leastPoints, listingPerPoint = 256, 1000
	return sync.OnceValue(func() (sum float64) {
		for _, p := range pool {
			s := d.states[p.factors[0].integral]
			w, _ := s.polytope.Work(s.integrand, d.polytopeBits())
			points := leastPoints + min(w.Listing/listingPerPoint/float64(d.Count), 1<<24)
			sum += p.coef.Float64() * s.polytope.Guess(s.integrand, int(points))
		}
		return sum
	})
}

// worthAdding reports whether the exact integrals over some polytopes cost much
// more than it does to add their fractions, each GCD taking quadratic time.
func (d *division) worthAdding(pool []product) bool {
	var polytopes []*polytope.Polytope
	cost, degree, long := 0.0, 0, false
	for _, p := range pool {
		s := d.states[p.factors[0].integral]
		w := d.work(p.factors[0].integral, true)
		polytopes, degree, cost = append(polytopes, s.polytope), max(degree, s.integrand.Degree()), cost+w.Listing+w.Terms
		long = long || w.Long
	}
	if !long || cost <= d.fairShare {
		return !long
	}
	digits := polytope.Digits(polytopes, degree)
	return cost > coarse(digits*digits)
}

// assign cuts the leaves that are too large, and gives out the pieces, costliest
// first, each to the part that has least.
func (d *division) assign() {
	type load struct {
		cost  float64
		owner *int
	}
	var pieces []load
	for _, l := range d.leaves {
		// Cutting at most doubles a leaf's work. Where it adds only a quarter it is
		// done in any case, as equal pieces balance better than estimates do.
		worth := l.work.Terms / l.work.Listing
		count := max(min(math.Ceil(l.work.Terms/(d.fairShare/1.5)), worth+1), min(worth/4, l.work.Terms/(d.fairShare/8)))
		l.owners = make([]int, max(int(min(count, float64(d.Count))), 1))
		for i := range l.owners {
			pieces = append(pieces, load{l.pieceCost(), &l.owners[i]})
		}
	}
	slices.SortStableFunc(pieces, func(a, b load) int { return cmp.Compare(b.cost, a.cost) })
	loads, idlest := make([]float64, d.Count), make([]int, min(d.Count, len(pieces)))
	for i := range idlest {
		idlest[i] = i
	}
	for _, piece := range pieces {
		owner := idlest[0]
		*piece.owner, loads[owner] = owner, loads[owner]+piece.cost
		at, _ := slices.BinarySearchFunc(idlest[1:], owner, func(a, b int) int { return cmp.Or(cmp.Compare(loads[a], loads[b]), a-b) })
		copy(idlest, idlest[1:at+1])
		idlest[at] = owner
	}
}

// digest returns a hash of what each leaf is, and of who has its pieces.
func (d *division) digest() string {
	hash := sha256.New()
	for _, l := range d.leaves {
		key := fmt.Append(nil, l.exact, l.owners, len(l.members))
		for i, in := range l.members {
			key = binary.AppendUvarint(in.weight.AppendKey(l.coefs[i].AppendKey(key)), uint64(len(in.Cell)))
			// The cell's own key numbers its forms in the order that the jobs met them.
			for _, con := range in.Cell {
				key = appendEnd(appendEnd(con.Form.Poly.AppendKey(key), con.Lo), con.Hi)
			}
		}
		hash.Write(key)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

func appendEnd(key []byte, end *piecewise.End) []byte {
	if end == nil {
		return append(key, 0)
	}
	return end.Value.AppendKey(append(key, 1))
}

// recipe writes out the numbers, and returns the node of each.
func (d *division) recipe() (*part.Recipe, map[*Number]int) {
	r, nodes := &part.Recipe{Leaves: []int{}}, map[*Number]int{}
	for _, l := range d.leaves {
		r.Leaves = append(r.Leaves, len(l.owners))
	}
	for _, n := range d.numbers {
		if n.integral != nil {
			nodes[n] = d.leafOf[n.integral]
			continue
		}
		sum := part.Sum{Constant: n.constant.String()}
		for _, p := range n.products {
			if d.pooled(n, p) {
				continue
			}
			stored := part.Product{Times: p.coef.String()}
			for _, factor := range p.factors {
				stored.Nodes = append(stored.Nodes, nodes[factor])
			}
			sum.Products = append(sum.Products, stored)
		}
		for _, leaf := range d.sums[n] {
			sum.Products = append(sum.Products, part.Product{Times: "1", Nodes: []int{leaf}})
		}
		nodes[n], r.Sums = len(r.Leaves)+len(r.Sums), append(r.Sums, sum)
	}
	return r, nodes
}
