package circuit

import (
	"context"
	"errors"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
)

// A circuit is an encoding with its SDD.
type circuit struct {
	*encoding
	*compiler
	root       compile.Node
	vars       []compile.Var // those of the vtree
	predicates int
	sum        *piecewise.Form // if not nil, the fold may give up in favour of its partial sums

	folder    *fold         // made on first use
	lopsided  *fold         // nil where it does not apply
	monomials *monomialFold // likewise
}

// build compiles the support, a further skeleton and some weights.
func (e *Engine) build(ctx context.Context, condition algebra.Formula, weights []algebra.Factor) (*circuit, error) {
	if e.options.Plain {
		return e.buildIn(ctx, bounded, condition, weights)
	}
	return e.buildIn(ctx, signed, condition, weights)
}

func (e *Engine) buildIn(ctx context.Context, m mode, condition algebra.Formula, weights []algebra.Factor) (*circuit, error) {
	defer e.timed("compiling", &e.stats.Compilation)()
	e.record(func(s *Stats) { s.Compilations++ })
	enc, err := e.encode(ctx, m, condition, weights)
	if err != nil {
		return nil, err
	}
	c := &circuit{encoding: enc, vars: enc.used()}
	for _, l := range enc.leaves {
		if l.form != nil {
			c.predicates++
		}
	}
	return c, c.race(ctx)
}

// firstBudget is the SDD work, some tens of milliseconds, that the first vtree
// gets before any other is drawn.
const firstBudget = 1 << 19

// race compiles under each proposed vtree in turn, with budgets that double, until
// one succeeds. So it costs a small multiple of the best, and no clock decides.
func (c *circuit) race(ctx context.Context) error {
	proposals := c.proposals(c.vars)
	runners := make([]*compiler, len(proposals))
	budget := int64(firstBudget)
	for _, f := range slices.Concat(c.required, c.weighing) {
		budget += 16 * int64(f.Len())
	}
	for ; slices.ContainsFunc(proposals, func(p proposal) bool { return p != nil }); budget *= 2 {
		for i, propose := range proposals {
			if propose == nil {
				continue
			}
			if runners[i] == nil {
				shape, lemmas, err := propose(ctx)
				if err != nil {
					return err
				}
				if runners[i] = c.newCompiler(shape, lemmas); runners[i] == nil || shape == nil && i > 0 {
					proposals[i] = nil
					continue
				}
			}
			share := budget
			if i > 0 {
				share /= 8
			}
			manager := runners[i].manager
			limit := manager.Work() + share
			manager.SetLimit(limit)
			root, err := c.conjoin(ctx, runners[i])
			if !errors.Is(err, compile.ErrLimit) {
				c.compiler, c.root = runners[i], root
				return err
			} else if manager.Work() <= limit {
				proposals[i], runners[i] = nil, nil // it is out of room, not of budget
			}
		}
	}
	return algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the SDD is too large under every vtree tried")
}

func (c *circuit) conjoin(ctx context.Context, r *compiler) (compile.Node, error) {
	support := slices.Concat(r.lemmas, c.required)
	rest := slices.Concat(c.weighing, c.trees)
	if len(c.hidden) == 0 {
		return r.all(ctx, slices.Concat(support, rest))
	}
	var hidden []compile.Var
	for _, x := range c.hidden {
		hidden = append(hidden, compile.Var(c.booleans[x].Var()))
	}
	root, err := r.all(ctx, support)
	if err == nil {
		root, err = r.manager.Exists(ctx, root, hidden)
	}
	// Each hidden Boolean is then fixed, so that it counts once.
	for _, v := range hidden {
		rest = append(rest, c.variable(v))
	}
	if err != nil {
		return root, err
	}
	others, err := r.all(ctx, rest)
	if err != nil {
		return root, err
	}
	return r.manager.And(ctx, root, others)
}

// A compiler turns formulas into the SDDs of one manager, and remembers them.
type compiler struct {
	manager *compile.Manager
	lemmas  []algebra.Formula
	nodes   map[algebra.Expr]compile.Node
}

// newCompiler puts the selectors on top of a shape. It returns nil if that is too deep.
func (c *circuit) newCompiler(shape *compile.Shape, lemmas []algebra.Formula) *compiler {
	for _, v := range slices.Backward(c.vars) {
		if c.leaves[v].kind == kindSelector {
			shape = compile.Join(compile.Leaf(v), shape)
		}
	}
	vtree, err := compile.NewVtree(shape)
	if err != nil {
		return nil
	}
	return &compiler{compile.New(vtree), lemmas, map[algebra.Expr]compile.Node{}}
}

func (r *compiler) all(ctx context.Context, fs []algebra.Formula) (compile.Node, error) {
	nodes := make([]compile.Node, len(fs))
	for i, f := range fs {
		var err error
		if nodes[i], err = r.node(ctx, f.Expr); err != nil {
			return compile.False, err
		}
	}
	return r.manager.AndAll(ctx, nodes)
}

func (r *compiler) node(ctx context.Context, x algebra.Expr) (compile.Node, error) {
	m := r.manager
	switch x.Op() {
	case algebra.OpTrue:
		return compile.True, nil
	case algebra.OpFalse:
		return compile.False, nil
	case algebra.OpBool:
		return m.Literal(compile.Var(x.Var()), true), nil
	case algebra.OpNot:
		n, err := r.node(ctx, x.Arg(0))
		return n.Not(), err
	}
	n, ok := r.nodes[x]
	if ok {
		return n, nil
	}
	var err error
	args := make([]compile.Node, x.Len())
	for i := range args {
		if args[i], err = r.node(ctx, x.Arg(i)); err != nil {
			return n, err
		}
	}
	switch x.Op() {
	case algebra.OpAnd:
		n, err = m.AndAll(ctx, args)
	case algebra.OpOr:
		n, err = m.OrAll(ctx, args)
	case algebra.OpXor:
		n, err = m.Xor(ctx, args[0], args[1])
	default:
		if args[1], err = m.And(ctx, args[0], args[1]); err == nil {
			args[2], err = m.And(ctx, args[0].Not(), args[2])
		}
		if err == nil {
			n, err = m.Or(ctx, args[1], args[2])
		}
	}
	if err == nil {
		r.nodes[x] = n
	}
	return n, err
}
