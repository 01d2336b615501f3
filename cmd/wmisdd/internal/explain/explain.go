package explain

import (
	"context"
	"errors"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

// An Explanation holds each stage, with expressions in the .wmi language.
type Explanation struct {
	Predicates []Predicate `json:"predicates"`
	Support    []string    `json:"support"` // conjuncts, over the Booleans and predicates
	Order      []string    `json:"order"`   // of the reals, the innermost first
	SDD        Summary     `json:"sdd"`
	Models     []Model     `json:"models"`
	// Complete says that every model that is not listed has no volume. Only then is
	// there a total, or the reason why there is none.
	Complete bool             `json:"complete"`
	Total    *integrate.Value `json:"wmi,omitempty"`
	Error    string           `json:"error,omitempty"`
}

// A Predicate is an atom and its rewriting: a bound, or sign cases and the
// formula over other predicates that stands for them, or neither.
type Predicate struct {
	Name        string `json:"name"`
	Atom        string `json:"atom"`
	Added       bool   `json:"added"` // by the rewriting of another
	Bound       string `json:"bound,omitempty"`
	Cases       string `json:"cases,omitempty"`
	Replacement string `json:"replacement,omitempty"`
}

// check fails if the problem has no meaning. The numeric method compiles nothing in advance.
func check(ctx context.Context, p *algebra.Problem) error {
	_, err := integrate.Compile(ctx, p, integrate.Options{Method: integrate.Numeric})
	return err
}

// prepare runs the stages up to the SDD. It also returns how many propositions
// there were before the rewriting.
func prepare(ctx context.Context, p *algebra.Problem) (s *skeleton, written int, l *lister, err error) {
	if err = check(ctx, p); err == nil {
		s, err = abstract(ctx, p)
	}
	if err != nil {
		return nil, 0, nil, err
	}
	written, l = len(s.propositions), &lister{source: p, order: s.order()}
	if err = s.rewrite(ctx, l.order); err == nil {
		l.diagram, err = s.compile(ctx)
	}
	return s, written, l, err
}

// New explains a problem, with at most a given number of its models. If ctx ends
// while it integrates those, it returns what it has with the error.
func New(ctx context.Context, p *algebra.Problem, options integrate.Options, models int) (*Explanation, error) {
	s, written, l, err := prepare(ctx, p)
	if err != nil {
		return nil, err
	}
	e := &Explanation{Predicates: []Predicate{}, Support: []string{}, Order: []string{}, Models: []Model{}}
	if e.SDD, err = l.summary(ctx); err != nil {
		return nil, err
	}
	for i, v := range s.propositions {
		if v.isBool() {
			continue
		}
		predicate := Predicate{Name: v.name, Atom: v.meaning.String(), Added: i >= written, Cases: v.cases}
		if v.bound != nil {
			predicate.Bound = v.bound.formula().String()
		} else if v.replacement.Valid() {
			predicate.Replacement = v.replacement.String()
		}
		e.Predicates = append(e.Predicates, predicate)
	}
	for _, f := range s.support {
		e.Support = append(e.Support, f.String())
	}
	for _, x := range l.order {
		e.Order = append(e.Order, p.Var(x).String())
	}

	l.options = options
	listed, complete, err := l.list(ctx, models)
	if e.Models, e.Complete = append(e.Models, listed...), complete; !complete {
		return e, err
	}
	sum, err := total(ctx, p, options)
	if known, ok := errors.AsType[*algebra.Error](err); ok && ctx.Err() == nil {
		e.Error, err = known.Cause, nil
	} else if err == nil {
		e.Total = &sum
	}
	return e, err
}
