package integrate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wmisdd/wmisdd/algebra"
)

// A Report holds the answers to a problem's own queries.
type Report struct {
	Total    Value
	Answers  []Answer // in the order of the queries
	Warnings []string // about the total; each Value has its own besides
}

// An Answer is the outcome of one query.
type Answer struct {
	Query algebra.Query
	Value Value // the probability or expectation
	WMI   Value // its numerator
	Err   error // if not nil, the values mean nothing
}

// Solve returns the total and the answer to each of the problem's queries. It
// fails only if the total does: a query that fails has the error in its Answer.
//
// Under a deadline, every value that needs quadrature gets rough bounds before
// any is tightened, and keeps them if time runs out.
func (m *Model) Solve(ctx context.Context) (Report, error) {
	const roughDigits = 2
	var rough Report
	var roughErr error
	_, hurried := ctx.Deadline()
	if hurried = hurried && len(m.problem.Queries) > 0 && m.options.Digits > roughDigits && m.mayNeedQuadrature(); hurried {
		rough, roughErr = m.solve(ctx, roughDigits)
	}
	report, err := m.solve(ctx, m.options.Digits)
	if !hurried || roughErr != nil || ctx.Err() == nil {
		return report, err
	}
	if err != nil {
		report = Report{Total: rough.Total.cutShort(m.options.Digits), Warnings: rough.Warnings}
	}
	for i, a := range rough.Answers {
		a.Value, a.WMI = a.Value.cutShort(m.options.Digits), a.WMI.cutShort(m.options.Digits)
		if err != nil {
			report.Answers = append(report.Answers, a)
		} else if errors.Is(report.Answers[i].Err, context.Cause(ctx)) {
			report.Answers[i] = a
		}
	}
	return report, nil
}

func (m *Model) solve(ctx context.Context, digits int) (Report, error) {
	total, err := m.integral(ctx, m.problem.True(), m.problem.Int(1), digits, algebra.Pos{})
	if err != nil {
		return Report{}, err
	}
	report := Report{Total: total}
	if total.isZero() {
		report.Warnings = m.nullWarnings()
	}
	for _, q := range m.problem.Queries {
		report.Answers = append(report.Answers, m.answer(ctx, q, digits))
	}
	return report, nil
}

// mayNeedQuadrature reports whether the support or the weight is not linear and
// polynomial. Bounds on polytopes cost the same for few digits as for many.
func (m *Model) mayNeedQuadrature() bool {
	return m.options.Method != Numeric && m.options.Method != Exact && m.engine.IsCurved()
}

// nullWarnings returns what may explain a total of 0.
func (m *Model) nullWarnings() []string {
	for e := range algebra.Walk(m.roots()...) {
		if e.Op() == algebra.OpEqual && !e.IsConstant() {
			return []string{fmt.Sprintf("the total is 0, and an equality of reals such as %s holds only on a null set; "+
				"to name a term use let, or --define for a variable of an imported file", abridge(e.String()))}
		}
	}
	return nil
}

func abridge(text string) string {
	const most = 60
	if runes := []rune(text); len(runes) > most {
		text = string(runes[:most]) + "..."
	}
	return algebra.Printable(text)
}

// roots returns the expressions of the support and the weight.
func (m *Model) roots() []algebra.Expr {
	var roots []algebra.Expr
	for _, c := range m.problem.Support {
		roots = append(roots, c.Formula.Expr)
	}
	for _, w := range m.problem.Weights {
		roots = append(roots, w.Term.Expr)
	}
	return roots
}

// Notes returns what a user may not expect about the problem: that Booleans
// which neither support nor weight mentions each double the total.
func (m *Model) Notes() []string {
	const mostNamed = 10
	mentioned := map[algebra.Var]bool{}
	for _, x := range m.problem.Hidden {
		mentioned[x] = true
	}
	for e := range algebra.Walk(m.roots()...) {
		if e.Op() == algebra.OpBool {
			mentioned[e.Var()] = true
		}
	}
	var idle []string
	for x, v := range m.engine.Variables() {
		if !v.Real && !mentioned[algebra.Var(x)] {
			idle = append(idle, algebra.Printable(algebra.Quote(v.Name)))
		}
	}
	switch {
	case len(idle) == 0:
		return nil
	case len(idle) == 1:
		return []string{"the support and the weight do not depend on " + idle[0] + ", so it doubles the total"}
	case len(idle) > mostNamed:
		idle = append(slices.Clip(idle[:mostNamed]), fmt.Sprintf("and %d more", len(idle)-mostNamed))
	}
	return []string{"the support and the weight do not depend on " + strings.Join(idle, ", ") + ", so each doubles the total"}
}

// Stats is a record of a model's work so far. Its figures help to tune a
// problem; they may differ between releases and between runs.
type Stats struct {
	// The time in each stage, summed over calls. In JSON it is in nanoseconds.
	Abstraction time.Duration `json:"abstraction_ns"` // atoms to predicates
	Compilation time.Duration `json:"compilation_ns"` // vtrees and SDDs
	Folding     time.Duration `json:"folding_ns"`     // the walk over the SDD, with the reals that go on the way
	Integration time.Duration `json:"integration_ns"` // the cells that are left

	// The size of the problem without its queries.
	Predicates int `json:"predicates"`
	SDDSize    int `json:"sdd_size"` // in elements
	SDDNodes   int `json:"sdd_nodes"`

	Compilations int `json:"compilations"`  // SDDs built; a query that changes the structure takes its own
	Models       int `json:"models"`        // listed one by one
	Folded       int `json:"folded"`        // values of SDD nodes computed
	FoldHits     int `json:"fold_hits"`     // and found in the cache
	Integrals    int `json:"integrals"`     // distinct integrals over cells
	IntegralHits int `json:"integral_hits"` // and repeats of them
}

// Stats returns the record of the model's work so far.
func (m *Model) Stats() Stats {
	s, l := m.engine.Stats(), m.engine.Ledger
	return Stats{
		Abstraction: s.Abstraction, Compilation: s.Compilation, Folding: s.Folding, Integration: time.Duration(m.integrating.Load()),
		Predicates: s.Predicates, SDDSize: s.SDDSize, SDDNodes: s.SDDNodes,
		Compilations: s.Compilations, Models: s.Models, Folded: s.Folded, FoldHits: s.FoldHits,
		Integrals: int(l.Integrals.Load()), IntegralHits: int(l.Hits.Load()),
	}
}
