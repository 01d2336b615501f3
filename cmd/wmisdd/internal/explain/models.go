package explain

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate"
	"github.com/wmisdd/wmisdd/poly"
)

// A Model is one assignment of the SDD, with its integral.
type Model struct {
	Literals  []string         `json:"literals"`
	Limits    []Limits         `json:"limits"` // the innermost first
	Integrand string           `json:"integrand"`
	Value     *integrate.Value `json:"value,omitempty"`
	Error     string           `json:"error,omitempty"` // why there is no value

	assignment []compile.Literal // in the order of its variables
}

// Limits confine a real from the greatest of Lower to the least of Upper.
type Limits struct {
	Real  string   `json:"real"`
	Lower []string `json:"lower"`
	Upper []string `json:"upper"`
}

// For each model to list, so many may be looked at, and so many literals tried.
const triesPerModel, stepsPerModel = 20, 20_000

// A lister looks for models that are worth showing.
type lister struct {
	diagram
	source  *algebra.Problem
	order   []algebra.Var
	options integrate.Options
}

// list returns at most limit models that have volume. Half of the places are
// kept for those with a value, as long as there is hope of finding any. It
// reports whether no such model is left out.
func (l *lister) list(ctx context.Context, limit int) (models []Model, complete bool, err error) {
	limit = min(limit, 1<<30/stepsPerModel)
	steps, tries, valued := stepsPerModel*limit+4*len(l.variables), triesPerModel*limit, 0
	pruner := l.newPruner()
	keep := func(prefix []compile.Literal) bool {
		steps--
		return steps > 0 && pruner.keep(prefix)
	}
	if limit == 0 {
		return nil, false, nil
	}
	root, err := l.learn(ctx)
	if err != nil {
		return nil, false, err
	}
	complete = true
	for assignment, err := range l.manager.Models(ctx, root, keep) {
		if err != nil {
			return trimmed(models, limit), false, err
		}
		if tries--; tries < 0 || len(models) >= limit && 2*valued >= limit {
			complete = false
			break
		}
		assignment = slices.SortedFunc(slices.Values(assignment), func(a, b compile.Literal) int { return int(a.Var - b.Var) })
		m, hasVolume, err := l.model(ctx, assignment)
		if err != nil {
			return trimmed(models, limit), false, err
		} else if !hasVolume {
			continue
		}
		if models = append(models, m); m.Value != nil {
			valued++
		}
	}
	return trimmed(models, limit), complete && steps > 0 && len(models) <= limit, nil
}

// trimmed puts the models that have a value first, and drops any past the limit.
// Among those alike, true comes before false.
func trimmed(models []Model, limit int) []Model {
	rank := func(first bool) int {
		if first {
			return 0
		}
		return 1
	}
	slices.SortFunc(models, func(m, n Model) int {
		return cmp.Or(rank(m.Value != nil)-rank(n.Value != nil),
			slices.CompareFunc(m.assignment, n.assignment, func(a, b compile.Literal) int { return rank(a.Positive) - rank(b.Positive) }))
	})
	return models[:min(len(models), limit)]
}

// model integrates an assignment, unless it has no volume.
func (l *lister) model(ctx context.Context, assignment []compile.Literal) (m Model, hasVolume bool, err error) {
	weighted := l.region(assignment)
	weighted.Weights = l.source.Weights
	value, err := total(ctx, weighted, l.options)
	if isZero(value, err) && (len(weighted.Weights) == 0 || l.isNull(ctx, assignment)) {
		return m, false, nil
	}
	m = l.describe(assignment)
	if known, ok := errors.AsType[*algebra.Error](err); ok && ctx.Err() == nil {
		m.Error, err = known.Cause, nil
	} else {
		m.Value = &value
	}
	return m, true, err
}

// region returns the problem whose support is some literals, with no weight.
func (l *lister) region(literals []compile.Literal) *algebra.Problem {
	p := &algebra.Problem{Builder: l.source.Builder}
	for _, literal := range literals {
		f := l.variables[literal.Var].meaning
		if !literal.Positive {
			f = p.Not(f)
		}
		p.Require(f)
	}
	return p
}

// isNull reports whether some literals are proven to leave no volume.
func (l *lister) isNull(ctx context.Context, literals []compile.Literal) bool {
	return isZero(total(ctx, l.region(literals), integrate.Options{Method: integrate.Certified, Digits: 1, Jobs: l.options.Jobs}))
}

func total(ctx context.Context, p *algebra.Problem, o integrate.Options) (integrate.Value, error) {
	model, err := integrate.Compile(ctx, p, o)
	if err != nil {
		return integrate.Value{}, err
	}
	return model.Total(ctx)
}

func isZero(v integrate.Value, err error) bool {
	if guess, doubt, ok := v.Estimate(); ok {
		return guess.Sign() == 0 && doubt.Sign() == 0
	}
	r, ok := v.Rat()
	return err == nil && ok && r.Sign() == 0
}

// describe writes an assignment as an iterated integral.
func (l *lister) describe(assignment []compile.Literal) Model {
	src := l.source
	m := Model{Literals: []string{}, Limits: []Limits{}, assignment: assignment}
	bounds := map[algebra.Var][]bound{}
	for _, b := range l.declaredBounds() {
		bounds[b.real.Var()] = append(bounds[b.real.Var()], b)
	}
	truth := map[algebra.Expr]algebra.Expr{}
	var indicators string
	for _, literal := range assignment {
		p := l.variables[literal.Var]
		symbol, meaning, value := p.symbol, p.meaning, src.True()
		if !literal.Positive {
			symbol, meaning, value = symbol.Builder().Not(symbol), src.Not(meaning), src.False()
		}
		if truth[p.meaning.Expr] = value.Expr; !p.hidden {
			m.Literals = append(m.Literals, symbol.String())
		}
		if b, ok := p.boundAt(literal.Positive); ok {
			bounds[b.real.Var()] = append(bounds[b.real.Var()], b)
		} else if !p.isBool() {
			indicators += "[" + meaning.String() + "] "
		}
	}
	for _, x := range l.order {
		m.Limits = append(m.Limits, Limits{src.Var(x).String(), tightest(bounds[x], false), tightest(bounds[x], true)})
	}
	settle := src.Rewriter(func(e algebra.Expr) (algebra.Expr, bool) {
		if value, ok := truth[e]; ok {
			return value, true
		}
		return e, e.Len() == 0
	})
	var factors []algebra.Term
	for _, w := range src.Weights {
		factors = append(factors, algebra.Term{Expr: settle(w.Term.Expr)})
	}
	weight := src.Mul(factors...)
	if m.Integrand = weight.String(); weight.Op() == algebra.OpAdd || weight.Op() == algebra.OpIf {
		m.Integrand = "(" + m.Integrand + ")"
	}
	m.Integrand = indicators + m.Integrand
	return m
}

// boundAt returns the bound that a value of p sets, if p is one.
func (p *proposition) boundAt(positive bool) (bound, bool) {
	switch {
	case p.bound == nil:
		return bound{}, false
	case positive:
		return *p.bound, true
	}
	return p.bound.negated(), true
}

func (l *lister) declaredBounds() (bounds []bound) {
	for _, x := range l.order {
		v := l.source.Variable(x)
		for side, end := range []algebra.Term{v.Lo, v.Hi} {
			if end.Valid() {
				bounds = append(bounds, bound{algebra.Term{Expr: l.source.Var(x)}, side == 1, end})
			}
		}
	}
	return bounds
}

// tightest returns the bounds on one side, with only the best of those that are rational.
func tightest(bounds []bound, upper bool) []string {
	texts := []string{}
	var numbers []poly.Rat
	for _, b := range bounds {
		switch {
		case b.upper != upper:
		case b.value.Op() == algebra.OpNumber:
			numbers = append(numbers, b.value.Number())
		case !slices.Contains(texts, b.value.String()):
			texts = append(texts, b.value.String())
		}
	}
	if len(numbers) == 0 {
		return texts
	}
	best := slices.MaxFunc(numbers, poly.Rat.Cmp)
	if upper {
		best = slices.MinFunc(numbers, poly.Rat.Cmp)
	}
	return slices.Insert(texts, 0, bounds[0].real.Builder().Number(best).String())
}
