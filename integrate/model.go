package integrate

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/circuit"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
)

// A Model is a compiled problem. It is safe for concurrent use.
//
// Formulas and terms given to its methods must come from the problem's Builder,
// and mention only variables that were declared before [Compile].
type Model struct {
	problem algebra.Problem
	options Options
	engine  *circuit.Engine

	integrating atomic.Int64 // nanoseconds
	mu          sync.Mutex
	exact       map[*ledger.Number]Value
	estimates   map[estimated]Value
}

// Compile checks a problem and builds its SDD. Integration waits for the first
// query. Later changes to the problem do not reach the model.
func Compile(ctx context.Context, problem *algebra.Problem, options Options) (*Model, error) {
	if problem == nil || problem.Builder == nil {
		return nil, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "the problem has no Builder; make it with algebra.NewProblem")
	}
	options, err := options.resolved()
	if err != nil {
		return nil, err
	}
	m := &Model{problem: *problem, options: options, exact: map[*ledger.Number]Value{}}
	p := &m.problem
	p.Support, p.Weights, p.Queries, p.Hidden = slices.Clone(p.Support), slices.Clone(p.Weights), slices.Clone(p.Queries), slices.Clone(p.Hidden)
	settings := circuit.Options{Jobs: options.Jobs, Plain: options.Method == Enumerate}
	if options.Progress != nil {
		settings.Progress = func(stage string, done, total int) { options.Progress(Progress{stage, done, total}) }
	}
	if m.engine, err = circuit.New(ctx, p, settings); err == nil && options.Method != Numeric {
		err = m.engine.Compile(ctx)
	}
	if err != nil {
		return nil, public(err, algebra.Pos{})
	}
	return m, nil
}

// Total returns the integral of the weight over the support, summed over the Booleans.
func (m *Model) Total(ctx context.Context) (Value, error) { return m.WMI(ctx, m.problem.True()) }

// WMI is like [Model.Total], over the part of the support where f holds.
func (m *Model) WMI(ctx context.Context, f algebra.Formula) (Value, error) {
	return m.integral(ctx, f, m.problem.Int(1), m.options.Digits, algebra.Pos{})
}

// Probability returns WMI(query and evidence) / WMI(evidence). The zero Formula
// is no evidence. With signed weights the ratio may lie outside [0, 1].
func (m *Model) Probability(ctx context.Context, query, evidence algebra.Formula) (Value, error) {
	a := m.answer(ctx, algebra.Query{Formula: query, Given: evidence}, m.options.Digits)
	return a.Value, a.Err
}

// Expectation returns the mean of t given the evidence. The zero Formula is no evidence.
func (m *Model) Expectation(ctx context.Context, t algebra.Term, evidence algebra.Formula) (Value, error) {
	a := m.answer(ctx, algebra.Query{Term: t, Given: evidence}, m.options.Digits)
	return a.Value, a.Err
}

// operands returns the evidence of a query, and the formula and term of its numerator.
func (m *Model) operands(q algebra.Query) (given, f algebra.Formula, t algebra.Term, err error) {
	b := m.problem.Builder
	foreign := func(e algebra.Expr) bool { return e.Valid() && e.Builder() != b }
	if q.Formula.Valid() == q.Term.Valid() || slices.ContainsFunc([]algebra.Expr{q.Formula.Expr, q.Term.Expr, q.Given.Expr}, foreign) {
		return given, f, t, algebra.Errorf(algebra.ErrInput, q.Pos, "a query needs either a formula or a term, made by the problem's Builder")
	}
	if given = q.Given; !given.Valid() {
		given = b.True()
	}
	if q.Term.Valid() {
		return given, given, q.Term, nil
	}
	return given, b.And(q.Formula, given), b.Int(1), nil
}

func (m *Model) answer(ctx context.Context, q algebra.Query, digits int) Answer {
	given, f, t, err := m.operands(q)
	if err != nil {
		return Answer{Query: q, Err: err}
	}
	return divide(ctx, q,
		func() (Value, error) { return m.integral(ctx, f, t, digits, q.Pos) },
		func() (Value, error) { return m.integral(ctx, given, m.problem.Int(1), digits, q.Pos) })
}

// divide answers q. It asks for the numerator only if the evidence has weight.
func divide(ctx context.Context, q algebra.Query, numerator, denominator func() (Value, error)) Answer {
	evidence, err := denominator()
	if err == nil {
		err = evidence.checkDivisor(ctx, q.Pos)
	}
	if err != nil {
		return Answer{Query: q, Err: err}
	}
	a := Answer{Query: q}
	if a.WMI, a.Err = numerator(); a.Err == nil {
		a.Value, a.Err = ratio(ctx, a.WMI, evidence, q.Pos)
	}
	return a
}

// integral returns that of the weight times t where f holds.
func (m *Model) integral(ctx context.Context, f algebra.Formula, t algebra.Term, digits int, pos algebra.Pos) (Value, error) {
	if m.options.Method == Numeric {
		return m.estimate(ctx, f, t, pos)
	}
	n, err := m.engine.WMI(ctx, f, t, pos)
	if err != nil {
		return Value{}, public(err, pos)
	}
	return m.evaluate(ctx, n, request{m.options.Method.policy(), digits}, pos)
}

func (m Method) policy() ledger.Policy {
	switch m {
	case Exact:
		return ledger.Always
	case Certified:
		return ledger.IfFree
	}
	return ledger.IfShort
}

// maxRemembered bounds the exact values that a model keeps.
const maxRemembered = 1 << 10

func (m *Model) evaluate(ctx context.Context, n *ledger.Number, r request, pos algebra.Pos) (Value, error) {
	m.mu.Lock()
	v, ok := m.exact[n]
	m.mu.Unlock()
	if ok {
		return v.Refine(ctx, r.digits)
	}
	start := time.Now()
	result, err := m.engine.Ledger.Evaluate(ctx, n, r.policy, bitsFor(r.digits))
	m.integrating.Add(int64(time.Since(start)))
	if err != nil {
		return Value{}, public(err, pos)
	}
	if result.Lo != nil {
		v = enclosure(result.Lo, result.Hi, r.digits, shortfall(result.Short))
		v.policy, v.again = r.policy, func(ctx context.Context, r request) (Value, error) { return m.evaluate(ctx, n, r, pos) }
		return v, nil
	}
	v = exactly(result.Exact, r.digits)
	if err := v.checkSize(pos); err != nil {
		return Value{}, err
	}
	if r.policy == m.options.Method.policy() {
		m.mu.Lock()
		defer m.mu.Unlock()
		if len(m.exact) >= maxRemembered {
			clear(m.exact)
		}
		m.exact[n] = v
	}
	return v, nil
}

// shortfall words the reason why bounds are wider than was asked.
func shortfall(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, context.DeadlineExceeded):
		return "time ran out"
	}
	return err.Error()
}
