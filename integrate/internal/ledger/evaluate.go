package ledger

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/wmisdd/wmisdd/integrate/internal/polytope"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// A Policy says when an exact value is worth its cost.
type Policy int

// The policies.
const (
	IfShort Policy = iota // unless the fraction would pass maxExactDigits
	Always                // or else fail with region.ErrUnsupported
	IfFree                // only where bounds would cost as much
)

const maxExactDigits = 100_000

// A Result is an exact value, or else proven bounds.
type Result struct {
	Exact  closed.Number
	Lo, Hi *big.Rat // nil if the value is exact
	Short  error    // why the bounds are wider than was asked, if they are
}

// ErrUndecided marks an integral with no finite bounds and no proof of divergence.
var ErrUndecided = errors.New("found no finite bounds on the integral, and no proof that it diverges")

// An evaluation is one call of Evaluate, with its own copy of each state.
type evaluation struct {
	*Ledger
	numbers   []*Number // the last is the one asked for
	integrals []*integral
	index     map[*integral]int
	states    []state
	merged    map[*Number]ball.Ball // each number's polytopes that are only added
}

// Evaluate returns the value of n, with bounds that agree to the given number of
// bits if it is not exact. If ctx ends while finite bounds are being tightened,
// those are the result. A proven divergence is a [*region.DivergesError].
func (l *Ledger) Evaluate(ctx context.Context, n *Number, policy Policy, bits int) (Result, error) {
	e, err := l.prepare(ctx, n)
	if err == nil {
		err = e.each(ctx, func(s state) bool { return s.unsolved }, func(in *integral, s *state, _ int) error { return l.solve(ctx, in, s) })
	}
	if err == nil {
		err = e.checkConvergence(ctx)
	}
	if err != nil {
		return Result{}, err
	}
	open := slices.ContainsFunc(e.states, func(s state) bool { return len(s.rest) > 0 })
	switch {
	case open && policy == Always:
		return Result{}, region.ErrUnsupported
	case open || !e.wantsExact(policy):
		result, err := e.enclose(ctx, bits)
		// Only the exact value can show that polytopes cancel to nothing.
		if err != nil || open || ctx.Err() != nil || result.Short == nil {
			return result, err
		}
	}
	value, err := e.exactValue(ctx)
	return Result{Exact: value}, err
}

// prepare lists the integrals of n, and plans each.
func (l *Ledger) prepare(ctx context.Context, n *Number) (*evaluation, error) {
	e := &evaluation{Ledger: l, index: map[*integral]int{}}
	e.numbers, e.integrals = n.walk()
	e.states = make([]state, len(e.integrals))
	for i, in := range e.integrals {
		e.index[in] = i
	}
	return e, l.Space.Crew.Each(ctx, len(e.integrals), func(i int) (err error) {
		in := e.integrals[i]
		e.states[i], err = in.update(ctx, func(s *state) error { return l.plan(ctx, in, s) })
		return err
	})
}

func (e *evaluation) wantsExact(policy Policy) bool {
	var polytopes []*polytope.Polytope
	degree := 0
	for _, s := range e.states {
		if s.polytope != nil {
			polytopes, degree = append(polytopes, s.polytope), max(degree, s.integrand.Degree())
		}
	}
	return len(polytopes) == 0 || policy == Always || policy == IfShort && polytope.Digits(polytopes, degree) <= maxExactDigits
}

// each updates the chosen integrals, costliest first. One that would hold up
// the others gets all the jobs to itself, if it can use them.
func (e *evaluation) each(ctx context.Context, chosen func(state) bool, step func(in *integral, s *state, jobs int) error) error {
	var queue []int
	total := 0.0
	for i, s := range e.states {
		if chosen(s) {
			queue, total = append(queue, i), total+s.cost
		}
	}
	slices.SortStableFunc(queue, func(i, j int) int { return cmp.Compare(e.states[j].cost, e.states[i].cost) })
	var done atomic.Int64
	count := len(queue)
	run := func(i, jobs int) error {
		in := e.integrals[i]
		s, err := in.update(ctx, func(s *state) error { return step(in, s, jobs) })
		if err == nil {
			e.states[i] = s
		}
		if e.Progress != nil {
			e.Progress(int(done.Add(1)), count)
		}
		return err
	}
	jobs := e.Space.Crew.Size()
	for ; len(queue) > 0 && e.states[queue[0]].polytope != nil && e.states[queue[0]].cost*float64(2*jobs) > total; queue = queue[1:] {
		total -= e.states[queue[0]].cost
		if err := run(queue[0], jobs); err != nil {
			return err
		}
	}
	return e.Space.Crew.Each(ctx, len(queue), func(k int) error { return run(queue[k], 1) })
}

// multiplied returns the integrals that need values of their own. A polytope that
// is only ever added is done with the rest of its sum, as they share vertices.
func (e *evaluation) multiplied() map[*integral]bool {
	multiplied := map[*integral]bool{e.numbers[len(e.numbers)-1].integral: true}
	for _, n := range e.numbers {
		for _, p := range n.products {
			for _, factor := range p.factors {
				multiplied[factor.integral] = multiplied[factor.integral] || len(p.factors) > 1
			}
		}
	}
	return multiplied
}

// exactValue returns the value, where no integral has a rest.
func (e *evaluation) exactValue(ctx context.Context) (closed.Number, error) {
	multiplied := e.multiplied()
	err := e.each(ctx, func(s state) bool { return s.polytope != nil }, func(in *integral, s *state, jobs int) error {
		if s.value != nil {
			return nil
		}
		var err error
		if s.sum == nil {
			s.sum = new(polytope.Sum)
			*s.sum, err = s.polytope.Exact(ctx, s.integrand, jobs)
		}
		if err != nil || !multiplied[in] {
			return err
		}
		value, err := polytope.Total(ctx, []poly.Rat{poly.Int(1)}, []polytope.Sum{*s.sum}, jobs)
		s.value, s.sum = &value, nil
		return err
	})
	if err != nil {
		return closed.Number{}, err
	}
	values := map[*Number]closed.Number{}
	for _, n := range e.numbers {
		if n.integral != nil {
			values[n] = e.states[e.index[n.integral]].known()
		} else if values[n], err = e.add(ctx, n, values); err != nil {
			return closed.Number{}, err
		}
	}
	return values[e.numbers[len(e.numbers)-1]], nil
}

// known returns the share of an integral that is known exactly.
func (s state) known() closed.Number {
	if s.value != nil {
		return s.exact.Add(closed.FromRat(*s.value))
	}
	return s.exact
}

// add returns the exact value of a sum of products, given those of its factors.
func (e *evaluation) add(ctx context.Context, n *Number, values map[*Number]closed.Number) (closed.Number, error) {
	terms := []closed.Number{n.constant}
	var coefs []poly.Rat
	var sums []polytope.Sum
	for _, p := range n.products {
		if ctx.Err() != nil {
			return closed.Number{}, context.Cause(ctx)
		}
		if in := p.factors[0].integral; in != nil && e.states[e.index[in]].sum != nil {
			coefs, sums = append(coefs, p.coef), append(sums, *e.states[e.index[in]].sum)
			continue
		}
		term := closed.FromRat(p.coef)
		for _, factor := range p.factors {
			term = term.Mul(values[factor])
		}
		terms = append(terms, term)
	}
	if len(sums) > 0 {
		total, err := polytope.Total(ctx, coefs, sums, e.Space.Crew.Size())
		if err != nil {
			return closed.Number{}, err
		}
		terms = append(terms, closed.FromRat(total))
	}
	return closed.Sum(terms...), nil
}
