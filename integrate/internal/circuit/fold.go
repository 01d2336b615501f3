package circuit

import (
	"context"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
)

// A fold evaluates SDD nodes. The value of a node at a vtree position is its
// weighted model count over all variables below that position, averaged over
// some or all of the reals that are closed there.
type fold struct {
	*circuit
	vtree    *compile.Vtree
	home     []compile.Position // by real
	thinness []int              // by real
	stations []station          // by position
	kept     *atomic.Int64      // the size of the values in the stations

	// If not nil, these replace the negative and positive functions of some
	// variables, and no value may have more than maxTerms terms.
	sides    map[compile.Var][2]piecewise.Function
	maxTerms int

	// A query multiplies the values at one position by a function, before it closes its reals.
	extraAt compile.Position
	extra   piecewise.Function
}

// A station is a vtree position.
type station struct {
	leaves   int  // below it
	open     int  // reals mentioned both below it and elsewhere
	hasReals bool // below it
	closes   bool // it is some real's home
	values   map[compile.Node]piecewise.Function
}

func (c *circuit) newFold() *fold {
	t := c.manager.Vtree()
	f := &fold{
		circuit: c, vtree: t, kept: new(atomic.Int64), extraAt: compile.NoPosition,
		home:     slices.Repeat([]compile.Position{compile.NoPosition}, len(c.variables)),
		thinness: c.structure(c.vars, nil).Allowance(),
		stations: make([]station, t.Len()),
	}
	for _, x := range c.singular {
		f.thinness[x] = 0
	}
	// Each leaf opens its reals, and two neighbouring mentions become one where
	// they meet. So the sum over a subtree counts each real once.
	last := slices.Clone(f.home)
	for p := compile.Position(0); int(p) < t.Len(); p += 2 {
		for _, x := range c.leaves[t.Var(p)].reals {
			f.stations[p].open++
			f.stations[p].hasReals = true
			if last[x] != compile.NoPosition {
				f.stations[t.LCA(last[x], p)].open--
			}
			f.home[x], last[x] = t.LCA(f.home[x], p), p
		}
	}
	for _, p := range f.home {
		if p != compile.NoPosition {
			f.stations[p].open--
			f.stations[p].closes = true
		}
	}
	var gather func(p compile.Position) station
	gather = func(p compile.Position) station {
		s := &f.stations[p]
		s.leaves, s.values = 1, map[compile.Node]piecewise.Function{}
		if left, right, ok := t.Children(p); ok {
			l, r := gather(left), gather(right)
			s.leaves, s.open, s.hasReals = l.leaves+r.leaves, s.open+l.open+r.open, l.hasReals || r.hasReals
		}
		return *s
	}
	if t.Len() > 0 {
		gather(t.Root())
	}
	return f
}

// average returns the average over the box of the count of n.
func (f *fold) average(ctx context.Context, n compile.Node) (*ledger.Number, error) {
	value, err := f.atRoot(ctx, n)
	if err != nil {
		return nil, err
	}
	return f.enter(ctx, value)
}

// atRoot returns the value of n over the whole vtree.
func (f *fold) atRoot(ctx context.Context, n compile.Node) (value piecewise.Function, err error) {
	if root := f.vtree.Root(); n != compile.False && root == compile.NoPosition {
		value = f.extra
	} else if n != compile.False {
		job := f.plan(root, []compile.Node{n})
		if err := f.run(ctx, job); err != nil {
			return value, err
		}
		value = f.stations[root].values[n]
	}
	return value, nil
}

func (c *circuit) enter(ctx context.Context, value piecewise.Function) (*ledger.Number, error) {
	return c.Ledger.Enter(ctx, ledger.Integrand{Function: value, Number: c.number, Improper: c.mode >= improper})
}

// A job lists the values missing at one position.
type job struct {
	at       compile.Position
	nodes    []compile.Node
	slots    poly.Var // the first of one number for each node; 0 if values stay functions
	children []*job
}

// plan finds the work that some nodes need at p. It runs alone, so the numbers
// get the same variables whatever the schedule.
func (f *fold) plan(p compile.Position, nodes []compile.Node) *job {
	slices.Sort(nodes)
	asked := len(nodes)
	nodes = slices.DeleteFunc(slices.Compact(nodes), func(n compile.Node) bool {
		_, known := f.stations[p].values[n]
		return known
	})
	f.record(func(s *Stats) { s.Folded, s.FoldHits = s.Folded+len(nodes), s.FoldHits+asked-len(nodes) })
	j := &job{at: p, nodes: nodes}
	if f.settles(p) {
		j.slots = firstNumber + poly.Var(len(f.values))
		f.values = append(f.values, make([]*ledger.Number, len(nodes))...)
	}
	if left, right, ok := f.vtree.Children(p); ok && len(nodes) > 0 {
		var primes, subs []compile.Node
		for _, n := range nodes {
			for prime, sub := range f.elements(n, p) {
				primes, subs = append(primes, prime), append(subs, sub)
			}
		}
		j.children = []*job{f.plan(left, primes), f.plan(right, subs)}
	}
	return j
}

// settles reports whether values at p become numbers. They do when all their
// reals are closed and they are about to meet other reals, so that the cells of
// independent parts are never multiplied out. Until then equal cells still merge.
func (f *fold) settles(p compile.Position) bool {
	parent := f.vtree.Parent(p)
	if parent == compile.NoPosition || f.stations[p].open > 0 {
		return false
	}
	left, right, _ := f.vtree.Children(parent)
	return f.stations[left].hasReals && f.stations[right].hasReals
}

// elements yields the satisfiable elements of n, normalised for the inner position p.
func (f *fold) elements(n compile.Node, p compile.Position) iter.Seq2[compile.Node, compile.Node] {
	return func(yield func(prime, sub compile.Node) bool) {
		switch at := f.manager.Position(n); {
		case at == p:
			for prime, sub := range f.manager.Elements(n) {
				if sub != compile.False && !yield(prime, sub) {
					return
				}
			}
		case at > p:
			yield(compile.True, n)
		default:
			yield(n, compile.True)
		}
	}
}

// maxKept bounds the words, roughly, of the values that stay for later queries.
const maxKept = 1 << 23

// minBranch is the number of leaves at which a subtree is worth a goroutine.
const minBranch = 4

func (f *fold) run(ctx context.Context, j *job) error {
	crew := f.space.Crew
	if slices.ContainsFunc(j.children, func(child *job) bool { return f.stations[child.at].leaves < minBranch }) {
		crew = nil
	}
	if err := crew.Each(ctx, len(j.children), func(i int) error { return f.run(ctx, j.children[i]) }); err != nil {
		return err
	}
	values := make([]piecewise.Function, len(j.nodes))
	if crew = f.space.Crew; len(values) < 64 {
		crew = nil // few values spread their own terms
	}
	err := crew.Each(ctx, len(values), func(i int) (err error) {
		if values[i], err = f.value(ctx, j.nodes[i], j.at); err == nil && j.slots != 0 {
			values[i], err = f.settle(ctx, values[i], j.slots+poly.Var(i))
		}
		return err
	})
	if err != nil {
		return err
	}
	for i, n := range j.nodes {
		f.stations[j.at].values[n] = values[i]
	}
	for _, child := range j.children {
		f.release(child)
	}
	return nil
}

// release forgets the values of a finished job, once too many are kept.
func (f *fold) release(j *job) {
	values := f.stations[j.at].values
	size := 0
	for _, n := range j.nodes {
		size += 8
		for _, t := range values[n].Terms {
			size += 3*len(t.Cell) + t.Poly.Len()*(8+t.Poly.BitLen()/64)
		}
	}
	if f.kept.Add(int64(size)) > maxKept {
		f.kept.Add(-int64(size))
		for _, n := range j.nodes {
			delete(values, n)
		}
	}
}

// value returns that of n at p, from those of its elements.
func (f *fold) value(ctx context.Context, n compile.Node, p compile.Position) (value piecewise.Function, err error) {
	if left, right, ok := f.vtree.Children(p); ok {
		var primes, subs []piecewise.Function
		for prime, sub := range f.elements(n, p) {
			primes, subs = append(primes, f.stations[left].values[prime]), append(subs, f.stations[right].values[sub])
		}
		if err = f.checkDirect(primes, subs); err == nil {
			value, err = f.space.Dot(ctx, primes, subs)
		}
	} else {
		value = f.atLeaf(n, p)
	}
	if err == nil && p == f.extraAt {
		value, err = f.space.Mul(ctx, value, f.extra)
	}
	if err == nil && f.sides != nil && len(value.Terms) > f.maxTerms {
		err = errManyTerms
	}
	if err != nil || !f.stations[p].closes {
		return value, err
	}
	return f.close(ctx, value, p)
}

// atLeaf returns the function of a literal, or of True, at the leaf p.
func (f *fold) atLeaf(n compile.Node, p compile.Position) piecewise.Function {
	v := f.vtree.Var(p)
	_, positive, isLiteral := f.manager.AsLiteral(n)
	switch sides, replaced := f.sides[v]; {
	case !isLiteral:
		return f.leaves[v].both
	case !replaced:
		return f.leaves[v].value(positive)
	case positive:
		return sides[1]
	default:
		return sides[0]
	}
}

// close integrates out the reals that are closed at p, from each term in which
// that is cheap. One that stays may be cheap later, once its neighbours are gone.
func (f *fold) close(ctx context.Context, value piecewise.Function, p compile.Position) (piecewise.Function, error) {
	closed := slices.DeleteFunc(value.Reals(len(f.variables)), func(x poly.Var) bool { return !f.vtree.Contains(p, f.home[x]) })
	// Where several go together and none stays, the ledger does better: it takes
	// each cell apart, and many cells share their parts.
	const fewReals = 1
	alone := f.mode >= improper || f.stations[p].open == 0 && len(closed) > fewReals
	for again := true; again; {
		again = false
		for _, x := range closed {
			neighbours := f.thinness[x]
			if alone {
				neighbours = 0
			}
			var changed bool
			var err error
			if value, changed, err = f.space.Eliminate(ctx, value, x, neighbours); err != nil {
				return value, err
			}
			again = again || changed && len(closed) > 1 && !alone
		}
	}
	return value, nil
}

// settle turns a value whose reals are all closed into a constant, or into the variable slot.
func (f *fold) settle(ctx context.Context, value piecewise.Function, slot poly.Var) (piecewise.Function, error) {
	if p, ok := value.Uniform(); ok && p.Degree() <= 0 {
		return value, nil
	}
	n, err := f.enter(ctx, value)
	if err != nil {
		return value, err
	}
	if r, ok := n.Rat(); ok {
		return uniform(poly.Const(r)), nil
	}
	f.values[slot-firstNumber] = n
	return uniform(poly.Variable(slot)), nil
}
