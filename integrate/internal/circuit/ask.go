package circuit

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// total returns the average of the circuit's integrand over the box.
func (c *circuit) total(ctx context.Context) (*ledger.Number, error) {
	defer c.timed("folding", &c.stats.Folding)()
	return c.count(ctx, c.root, piecewise.One())
}

// count returns the average of extra times the weighted count of n.
func (c *circuit) count(ctx context.Context, n compile.Node, extra piecewise.Function) (*ledger.Number, error) {
	if c.options.Plain {
		return c.enumerate(ctx, n, extra)
	}
	if p, ok := extra.Uniform(); ok && p.Degree() <= 0 && c.isPropositional() {
		count, err := c.manager.WeightedCount(ctx, n, func(v compile.Var, positive bool) *big.Rat {
			weight, _ := c.leaves[v].value(positive).Uniform()
			return weight.ConstantTerm().Big()
		})
		if err != nil {
			return nil, err
		}
		return ledger.Constant(closed.FromRat(poly.FromBig(count).Mul(p.ConstantTerm()))), nil
	}
	if c.prepareFolds(); c.monomials != nil {
		return c.monomials.average(ctx, n) // suits has seen that extra is 1
	}
	if c.lopsided != nil {
		if c.lopsided.maxTerms = c.disjointCells(n, map[compile.Node]int{}); c.lopsided.maxTerms >= minCells {
			if number, err := c.lopsided.times(extra).average(ctx, n); !errors.Is(err, errManyTerms) {
				return number, err
			}
		}
	}
	return c.folder.times(extra).average(ctx, n)
}

func (c *circuit) prepareFolds() {
	if c.folder == nil {
		c.folder = c.newFold()
		c.lopsided, c.monomials = c.newLopsided(), c.folder.newMonomialFold()
	}
}

// isPropositional reports whether every weight is a rational.
func (c *circuit) isPropositional() bool {
	return len(c.values) == 0 && !slices.ContainsFunc(c.vars, func(v compile.Var) bool { return len(c.leaves[v].reals) > 0 })
}

// times returns a fold of the same circuit times a function. The function's reals
// stay open until they all meet, so only the values on the paths from their homes
// to the root are new; the rest are shared.
func (f *fold) times(extra piecewise.Function) *fold {
	g := *f
	g.extra = extra
	if extra.IsOne() || f.vtree.Len() == 0 {
		return &g
	}
	g.home, g.thinness, g.stations = slices.Clone(f.home), slices.Clone(f.thinness), slices.Clone(f.stations)
	g.kept = new(atomic.Int64)
	reals := f.realsOf(extra)
	for _, x := range reals {
		g.extraAt = f.vtree.LCA(g.extraAt, f.home[x])
	}
	if g.extraAt == compile.NoPosition {
		g.extraAt = f.vtree.Root()
	}
	for _, x := range reals {
		for p := f.home[x]; p != g.extraAt && p != compile.NoPosition; p = f.vtree.Parent(p) {
			g.stations[p].open++
			g.stations[p].values = map[compile.Node]piecewise.Function{}
		}
		g.home[x] = g.extraAt
	}
	g.stations[g.extraAt].closes = true
	for p := g.extraAt; p != compile.NoPosition; p = f.vtree.Parent(p) {
		g.stations[p].values = map[compile.Node]piecewise.Function{}
	}
	for x, width := range g.thinness {
		if width > 0 && len(reals) > 1 {
			g.thinness[x] += len(reals) - 1
		}
	}
	return &g
}

// realsOf returns the reals of f, with those inside symbols.
func (c *circuit) realsOf(f piecewise.Function) []poly.Var {
	var reals []poly.Var
	for _, t := range f.Terms {
		reals = slices.Concat(reals, t.Cell.Reals(), c.space.Reals(t.Poly))
	}
	slices.Sort(reals)
	return slices.Compact(reals)
}

// A query is answered on the model's own SDD if it falls into at most maxBranches
// cases over its new predicates, and those tie at most maxTied thin reals together.
const maxBranches, maxTied = 64, 2

// ask returns the average of the integrand times t where a skeleton holds, without
// compiling again. It reports false if the query changes the structure too much.
func (c *circuit) ask(ctx context.Context, condition algebra.Formula, t algebra.Term) (n *ledger.Number, ok bool, err error) {
	if condition.Op() == algebra.OpTrue && t == c.source.Int(1) {
		n, err = c.total(ctx)
		return n, true, err
	}
	q := branches{circuit: c, extras: map[algebra.Formula][]piecewise.Function{}}
	if ok, err = q.split(ctx, condition, t); !ok || err != nil {
		return nil, false, err
	}
	defer c.timed("folding", &c.stats.Folding)()
	extras, nodes := make([]piecewise.Function, len(q.order)), make([]compile.Node, len(q.order))
	c.manager.SetLimit(2*c.manager.Work() + firstBudget)
	for i, residual := range q.order {
		if extras[i], err = c.space.Sum(ctx, q.extras[residual]...); err != nil || !c.suits(extras[i]) {
			return nil, false, err
		}
		if nodes[i], err = c.node(ctx, residual.Expr); err == nil {
			nodes[i], err = c.manager.And(ctx, c.root, nodes[i])
		}
		if errors.Is(err, compile.ErrLimit) {
			return nil, false, nil
		} else if err != nil {
			return nil, false, err
		}
	}
	counts := make([]*ledger.Number, len(nodes))
	for i := range nodes {
		if counts[i], err = c.count(ctx, nodes[i], extras[i]); err != nil {
			return nil, false, err
		}
	}
	return ledger.Sum(counts...), true, nil
}

// suits reports whether the vtree still fits once a function ties its reals together.
func (c *circuit) suits(extra piecewise.Function) bool {
	if extra.IsOne() || c.options.Plain {
		return true
	}
	c.prepareFolds()
	reals := c.realsOf(extra)
	isThin := func(x poly.Var) bool { return c.folder.thinness[x] > 0 }
	// A curved cell on a long chain may need the monomial fold.
	curved := slices.ContainsFunc(extra.Terms, func(t piecewise.Term) bool { return !t.Cell.IsLinear() })
	return c.monomials == nil && (len(reals) <= maxTied && !curved || !slices.ContainsFunc(reals, isThin))
}

// branches writes a query as a sum of formulas over the vtree's variables, each
// times a function.
type branches struct {
	*circuit
	order  []algebra.Formula
	extras map[algebra.Formula][]piecewise.Function
	steps  int
}

func (q *branches) split(ctx context.Context, condition algebra.Formula, t algebra.Term) (bool, error) {
	if treeSize(t, maxBranches) > maxBranches || q.isWide(t) || q.singular != nil && q.isSingular(t) {
		return false, nil
	}
	pieces, err := q.table.Pieces(ctx, t)
	if err != nil {
		return false, err
	}
	for _, piece := range pieces {
		p, err := q.polynomial(ctx, piece.Value)
		if errors.Is(err, errMode) {
			return false, nil
		} else if err != nil {
			return false, err
		}
		if !q.branch(q.b.And(q.translate(condition), q.translate(piece.Guard)), nil, p) {
			return false, nil
		}
	}
	return true, nil
}

// branch adds f times p on a cell, by cases on each variable that the vtree lacks.
func (q *branches) branch(f algebra.Formula, cell piecewise.Cell, p poly.Poly) bool {
	if f.Op() == algebra.OpFalse {
		return true
	} else if q.steps++; q.steps > maxBranches {
		return false
	}
	vars := variablesOf(f)
	i := slices.IndexFunc(vars, func(v compile.Var) bool { return q.manager.Vtree().Leaf(v) == compile.NoPosition })
	if i < 0 {
		if q.extras[f] == nil {
			q.order = append(q.order, f)
		}
		q.extras[f] = append(q.extras[f], piecewise.On(cell, p))
		return true
	}
	for side, value := range []algebra.Formula{q.b.True(), q.b.False()} {
		fixed := q.b.Rewriter(func(x algebra.Expr) (algebra.Expr, bool) { return value.Expr, x == q.variable(vars[i]).Expr })
		for _, literal := range q.leaves[vars[i]].value(side == 0).Terms {
			narrower, ok := q.space.Meet(cell, literal.Cell)
			if ok && !q.branch(algebra.Formula{Expr: fixed(f.Expr)}, narrower, p.Mul(literal.Poly)) {
				return false
			}
		}
	}
	return true
}
