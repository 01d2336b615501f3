package circuit

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/integrate/internal/work"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// Options are fixed for the life of an Engine.
type Options struct {
	Jobs int
	// Plain lists the SDD's models and integrates each by itself.
	Plain bool
	// Progress, if not nil, hears of each stage as it goes on.
	Progress func(stage string, done, total int)
}

// Stats is a record of the work so far.
type Stats struct {
	Abstraction, Compilation, Folding time.Duration
	Predicates, SDDSize, SDDNodes     int // of the problem without its queries
	Compilations, Models              int
	Folded, FoldHits                  int // values of SDD nodes computed, and found again
}

// An Engine turns the queries of one problem into numbers. It is safe for
// concurrent use; one query is folded at a time.
type Engine struct {
	Ledger *ledger.Ledger

	options     Options
	source      *algebra.Builder
	variables   []algebra.Variable
	reals       int // how many variables are
	hidden      []algebra.Var
	grouping    *algebra.Grouping
	constraints []algebra.Formula
	weights     []algebra.Factor // none is a product

	lock    work.Lock // guards all below
	table   *abstraction.Table
	support []algebra.Formula // skeletons, conjoined
	space   *piecewise.Space  // nil if the support is plainly null
	facts   facts
	base    *circuit
	numbers map[question]*ledger.Number

	curved  atomic.Bool
	statsMu sync.Mutex
	stats   Stats
}

// A question asks for the integral of the weight times a term where a formula holds.
type question struct {
	formula algebra.Formula
	term    algebra.Term
}

// New abstracts a problem and checks that it has a meaning. It keeps no part of
// the problem but its Builder and expressions.
func New(ctx context.Context, problem *algebra.Problem, options Options) (*Engine, error) {
	if err := problem.Err(); err != nil {
		return nil, err
	}
	e := &Engine{
		options:   options,
		source:    problem.Builder,
		variables: problem.Variables(),
		hidden:    slices.Clone(problem.Hidden),
		grouping:  problem.Grouping,
		lock:      work.NewLock(),
		table:     abstraction.NewTable(problem.Builder),
		numbers:   map[question]*ledger.Number{},
	}
	defer e.timed("abstracting", &e.stats.Abstraction)()
	for _, v := range e.variables {
		if v.Real {
			e.reals++
		}
	}
	var uses []use
	for _, c := range problem.Support {
		if err := e.checkOwner(c.Formula.Expr, c.Pos); err != nil {
			return nil, err
		}
		for _, f := range conjuncts(e.source, c.Formula) {
			uses = append(uses, use{expr: f.Expr, pos: c.Pos})
			if err := e.require(ctx, f); err != nil {
				return nil, placed(err, c.Pos)
			}
		}
	}
	for _, w := range problem.Weights {
		if err := e.checkNames(w.Term.Expr, w.Pos); err != nil {
			return nil, err
		}
		uses = append(uses, use{expr: w.Term.Expr, pos: w.Pos})
		e.weights = append(e.weights, factors(w)...)
	}
	if err := e.findBox(ctx); err != nil {
		return nil, err
	}
	e.Ledger = &ledger.Ledger{Space: e.space, Term: e.table.Term, Plain: options.Plain}
	if e.space == nil {
		e.Ledger.Space = piecewise.NewSpace(nil, nil, nil)
	}
	if options.Progress != nil {
		e.Ledger.Progress = func(done, total int) { options.Progress("integrating", done, total) }
	}
	return e, e.checkDefined(ctx, uses)
}

// require conjoins f to the support, where it is defined.
func (e *Engine) require(ctx context.Context, f algebra.Formula) error {
	holds, err := e.table.Skeleton(ctx, f)
	if err != nil {
		return err
	}
	undefined, err := e.table.Undefined(ctx, f.Expr)
	if err != nil {
		return err
	}
	logic := e.table.Logic()
	e.constraints = append(e.constraints, f)
	e.support = append(e.support, conjuncts(logic, logic.Or(holds, undefined))...)
	return nil
}

// Compile builds the SDD of the support and the weight, if that is not done yet.
func (e *Engine) Compile(ctx context.Context) error {
	if err := e.lock.Acquire(ctx); err != nil {
		return err
	}
	defer e.lock.Release()
	return e.compileBase(ctx)
}

func (e *Engine) compileBase(ctx context.Context) error {
	if e.base != nil || e.space == nil {
		return nil
	}
	c, err := e.build(ctx, e.table.Logic().True(), e.weights)
	if err != nil {
		return err
	}
	e.base, c.sum = c, c.longSum()
	e.curved.Store(c.mode != signed || slices.Contains(c.stuck(c.vars), true))
	e.record(func(s *Stats) {
		s.Predicates, s.SDDSize, s.SDDNodes = c.predicates, c.manager.Size(c.root), c.manager.Count(c.root)
	})
	return nil
}

// maxQuestions bounds the cache of folded queries.
const maxQuestions = 1 << 10

// WMI returns the integral of the weight times t over the support where f
// holds. Errors in f and t are given the place pos.
func (e *Engine) WMI(ctx context.Context, f algebra.Formula, t algebra.Term, pos algebra.Pos) (*ledger.Number, error) {
	if err := e.lock.Acquire(ctx); err != nil {
		return nil, err
	}
	defer e.lock.Release()
	if n, ok := e.numbers[question{f, t}]; ok {
		return n, nil
	}
	condition, err := e.admit(ctx, f, t, pos)
	if err == nil {
		err = e.compileBase(ctx)
	}
	if err != nil || e.space == nil {
		return ledger.Constant(closed.Number{}), err
	}
	n, err := e.answer(ctx, question{f, t}, condition, pos)
	if err != nil {
		return nil, placed(err, pos)
	}
	if len(e.numbers) >= maxQuestions {
		clear(e.numbers)
	}
	e.numbers[question{f, t}] = n
	return n, nil
}

// answer takes the first way that suits a question: the model's own circuit, a
// new one, or a change of variables.
func (e *Engine) answer(ctx context.Context, q question, condition algebra.Formula, pos algebra.Pos) (*ledger.Number, error) {
	if terms := e.summands(q.term); terms != nil {
		ns := make([]*ledger.Number, len(terms))
		for i, t := range terms {
			var err error
			if ns[i], err = e.answer(ctx, question{q.formula, t}, condition, pos); err != nil {
				return nil, err
			}
		}
		return ledger.Sum(ns...), nil
	}
	c := e.base
	n, ok, err := c.ask(ctx, condition, q.term)
	isTotal := q == question{e.source.True(), e.source.Int(1)}
	if err == nil && !ok || errors.Is(err, errLongSum) && !isTotal {
		if c, err = e.build(ctx, condition, e.weightsTimes(q.term, pos)); err == nil {
			c.sum = c.longSum()
			n, err = c.total(ctx)
		}
	}
	if errors.Is(err, errLongSum) {
		return e.bySums(ctx, c.sum, q)
	} else if err != nil {
		return nil, err
	}
	return n.Times(e.volume()), nil
}

// summands returns the terms of a sum that are better asked one by one, or nil.
// That is so where one is a minimum or maximum, which needs selectors of its own.
// Each must be bounded, or it might diverge where the sum does not.
func (e *Engine) summands(t algebra.Term) []algebra.Term {
	if t.Op() != algebra.OpAdd || !t.IsPiecewise() || !e.isTame(t) {
		return nil
	}
	var apart, rest []algebra.Term
	for i := range t.Len() {
		if slices.ContainsFunc(factors(algebra.Factor{Term: t.Term(i)}), func(f algebra.Factor) bool { return isExtreme(f.Term) }) {
			apart = append(apart, t.Term(i))
		} else {
			rest = append(rest, t.Term(i))
		}
	}
	if apart == nil || rest == nil {
		return apart
	}
	return append(apart, e.source.Add(rest...))
}

// admit checks a question, and returns the skeleton of its formula.
func (e *Engine) admit(ctx context.Context, f algebra.Formula, t algebra.Term, pos algebra.Pos) (condition algebra.Formula, err error) {
	for _, expr := range []algebra.Expr{f.Expr, t.Expr} {
		if err := e.checkNames(expr, pos); err != nil {
			return condition, err
		}
	}
	if condition, err = e.table.Skeleton(ctx, f); err != nil {
		return condition, placed(err, pos)
	}
	return condition, e.checkDefined(ctx, []use{{expr: f.Expr, pos: pos}, {t.Expr, pos, condition}})
}

func (e *Engine) weightsTimes(t algebra.Term, pos algebra.Pos) []algebra.Factor {
	return slices.Concat(e.weights, factors(algebra.Factor{Term: t, Pos: pos}))
}

// volume returns what turns an average over the box into an integral.
func (e *Engine) volume() poly.Rat {
	volume := poly.Int(1)
	for x, v := range e.variables {
		if v.Real {
			volume = volume.Mul(e.space.Measure(poly.Var(x)))
		}
	}
	return volume
}

// IsCurved reports whether the compiled support and weight may need a non-linear kernel.
func (e *Engine) IsCurved() bool { return e.curved.Load() }

// Stats returns the record of the work so far.
func (e *Engine) Stats() Stats {
	e.statsMu.Lock()
	defer e.statsMu.Unlock()
	return e.stats
}

func (e *Engine) record(change func(*Stats)) {
	e.statsMu.Lock()
	defer e.statsMu.Unlock()
	change(&e.stats)
}

// timed announces a stage, and returns a function that adds its time to a field of e.stats.
func (e *Engine) timed(stage string, field *time.Duration) func() {
	e.progress(stage, 0, 0)
	start := time.Now()
	return func() { e.record(func(*Stats) { *field += time.Since(start) }) }
}

func (e *Engine) progress(stage string, done, total int) {
	if e.options.Progress != nil {
		e.options.Progress(stage, done, total)
	}
}

// placed gives an error a place, if it is of a kind that has one and lacks it.
func placed(err error, pos algebra.Pos) error {
	var known *algebra.Error
	if errors.As(err, &known) && known.Pos == (algebra.Pos{}) {
		return &algebra.Error{Kind: known.Kind, Pos: pos, Cause: known.Cause}
	}
	return err
}

// Variables returns the declarations that the engine was made with. The caller must not change them.
func (e *Engine) Variables() []algebra.Variable { return e.variables }
