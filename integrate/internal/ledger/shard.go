package ledger

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/wmisdd/wmisdd/integrate/internal/part"
	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/poly"
)

// An Order asks for one part of the work on some numbers.
type Order struct {
	Index, Count int // from 1
	Policy       Policy
	Bits         int // that the merged values should agree to
	// Fault puts the error of one integral in the form that a part stores.
	Fault func(error) *part.Fault
}

// A merge cannot ask again where terms cancel, so each leaf is asked for spare
// bits. A polytope gets more, as they cost it less than they do quadrature.
const spareBits, sparePolytopeBits = 8, 16

func (o Order) polytopeBits() int { return o.Bits + sparePolytopeBits }

// Shard does one part of the work on some numbers. It sets the Plan and Pieces of
// the body. For part 1 it also sets the leaves and sums of the Recipe, and the
// node of each root. It fails only if ctx ends.
func (l *Ledger) Shard(ctx context.Context, numbers []*Number, o Order, body *part.Body) ([]part.Root, error) {
	d := &division{
		Ledger: l, Order: o, states: map[*integral]state{}, exact: map[*Number]bool{}, multiplied: map[*integral]bool{},
		works: map[demand]polytope.Work{}, leafOf: map[*integral]int{}, sums: map[*Number][]int{},
	}
	roots := make([]part.Root, len(numbers))
	var planned []*Number
	for i, n := range numbers {
		var err error
		if roots[i].Bounded, err = d.enter(ctx, n); ctx.Err() != nil {
			return nil, context.Cause(ctx)
		} else if err != nil {
			roots[i].Error = o.Fault(err)
		} else {
			planned = append(planned, n)
		}
	}
	d.makeLeaves(planned)
	d.assign()
	if body.Plan = d.digest(); o.Index == 1 {
		var nodes map[*Number]int
		body.Recipe, nodes = d.recipe()
		for i, n := range numbers {
			roots[i].Node = nodes[n]
		}
	}
	var err error
	body.Pieces, err = d.run(ctx)
	return roots, err
}

// A task is a piece that this part has to do.
type task struct {
	leaf, piece int
	cost        float64
}

// run does this part's pieces. As in [evaluation.each], a polytope that would
// hold up the others gets all the jobs.
func (d *division) run(ctx context.Context) ([]part.Piece, error) {
	var tasks []task
	total := 0.0
	for i, l := range d.leaves {
		for piece, owner := range l.owners {
			if owner == d.Index-1 {
				tasks, total = append(tasks, task{i, piece, l.pieceCost()}), total+l.pieceCost()
			}
		}
	}
	slices.SortStableFunc(tasks, func(a, b task) int { return cmp.Compare(b.cost, a.cost) })
	pieces := make([]part.Piece, len(tasks))
	var done atomic.Int64
	do := func(i, jobs int) error {
		var err error
		if pieces[i], err = d.piece(ctx, tasks[i], jobs); err != nil {
			pieces[i] = part.Piece{Error: d.Fault(err)}
		}
		if pieces[i].Leaf = tasks[i].leaf; d.Progress != nil {
			d.Progress(int(done.Add(1)), len(tasks))
		}
		// Bounds that time cut short would make the part depend on the clock.
		return context.Cause(ctx)
	}
	next, jobs := 0, d.Space.Crew.Size()
	for ; next < len(tasks) && d.isPolytope(d.leaves[tasks[next].leaf]) && tasks[next].cost*float64(2*jobs) > total; next++ {
		total -= tasks[next].cost
		if err := do(next, jobs); err != nil {
			return nil, err
		}
	}
	return pieces, d.Space.Crew.Each(ctx, len(tasks)-next, func(i int) error { return do(next+i, 1) })
}

func (d *division) isPolytope(l *leaf) bool { return d.states[l.members[0]].polytope != nil }

func (d *division) piece(ctx context.Context, t task, jobs int) (part.Piece, error) {
	l := d.leaves[t.leaf]
	if !d.isPolytope(l) {
		return d.otherPiece(ctx, &Number{integral: l.members[0]})
	}
	s, err := d.slice(ctx, l, polytope.Cut{Index: t.piece, Count: len(l.owners)}, jobs)
	var p part.Piece
	if s.Seal != 0 {
		p.Seal = strconv.FormatUint(s.Seal, 16)
	}
	if !s.Grid.IsZero() {
		p.Grid = s.Grid.String()
	} else if s.Lo.Equal(s.Hi) {
		p.Exact = s.Lo.String()
		return p, err
	}
	p.Lower, p.Upper = s.Lo.String(), s.Hi.String()
	return p, err
}

func (d *division) slice(ctx context.Context, l *leaf, cut polytope.Cut, jobs int) (s polytope.Slice, err error) {
	polytopes, integrands := make([]*polytope.Polytope, len(l.members)), make([]poly.Poly, len(l.members))
	for i, in := range l.members {
		polytopes[i], integrands[i] = d.states[in].polytope, d.states[in].integrand
	}
	switch {
	case cut.Count > 1 && l.exact: // only an integral by itself is cut so
		return polytopes[0].ExactSlice(ctx, integrands[0].Scale(l.coefs[0]), cut, jobs)
	case !l.exact && (cut.Count > 1 || l.partial):
		return polytope.EncloseSlice(ctx, l.coefs, polytopes, integrands, l.size(), d.polytopeBits(), cut, jobs)
	case !l.exact:
		s.Lo, s.Hi, err = polytope.EncloseTotal(ctx, l.coefs, polytopes, integrands, d.polytopeBits(), jobs)
		return s, err
	}
	sums := make([]polytope.Sum, len(polytopes))
	err = d.Space.Crew.Each(ctx, len(sums), func(i int) (err error) {
		sums[i], err = polytopes[i].Exact(ctx, integrands[i], max(jobs/len(sums), 1))
		return err
	})
	if err != nil {
		return s, err
	}
	value, err := polytope.Total(ctx, l.coefs, sums, jobs)
	return polytope.Slice{Lo: value, Hi: value}, err
}

// otherPiece does an integral that is not for the polytope kernel.
func (d *division) otherPiece(ctx context.Context, n *Number) (p part.Piece, err error) {
	r, err := d.Evaluate(ctx, n, d.Policy, d.Bits+spareBits)
	if err != nil {
		return p, err
	}
	mayBeZero := r.Exact.IsZero()
	if r.Lo == nil {
		p.Exact = r.Exact.String()
	} else {
		p.Lower, p.Upper, mayBeZero = r.Lo.RatString(), r.Hi.RatString(), r.Lo.Sign()*r.Hi.Sign() <= 0
	}
	if r.Short != nil {
		p.Short = r.Short.Error()
	}
	if !d.general || !mayBeZero {
		return p, nil
	}
	e, err := d.prepare(ctx, n)
	if err != nil {
		return p, err
	}
	if null, err := e.isNull(ctx, n, map[*Number]bool{}); err != nil {
		p.Volume = part.UnknownVolume
	} else if null {
		p.Volume = part.NullVolume
	}
	return p, nil
}
