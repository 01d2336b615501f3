package compile

import (
	"context"
	"iter"
)

// A Literal gives one variable a value.
type Literal struct {
	Var      Var
	Positive bool
}

// Cubes yields partial assignments that exclude one another and whose
// completions are exactly the models of n. A cube lists its literals from left
// to right in the vtree, and is valid only until the next one is asked for.
//
// If keep is not nil, it is called each time that a partial assignment gains a
// literal, which is its last; all shorter prefixes were kept. When it returns
// false, every cube with that prefix is skipped.
//
// If ctx ends, the last pair yielded is nil and the cause.
func (m *Manager) Cubes(ctx context.Context, n Node, keep func(partial []Literal) bool) iter.Seq2[[]Literal, error] {
	return func(yield func([]Literal, error) bool) {
		(&search{m: m, keep: keep}).run(ctx, n, yield)
	}
}

// Models is like Cubes, but each assignment covers all the vtree's variables.
func (m *Manager) Models(ctx context.Context, n Node, keep func(partial []Literal) bool) iter.Seq2[[]Literal, error] {
	return func(yield func([]Literal, error) bool) {
		(&search{m: m, keep: keep, total: true}).run(ctx, n, yield)
	}
}

// A goal is the head of an immutable list of nodes still to be satisfied.
type goal struct {
	node Node
	over Position // the variables that a total model must assign for it
	rest *goal
}

// A choice is a place to resume: an alternative of the first goal, under a
// prefix of the assignment.
type choice struct {
	goals       *goal
	alternative int
	assigned    int
}

// search is a depth-first walk. It keeps its own stack, because that is as deep
// as a model is long.
type search struct {
	m        *Manager
	keep     func([]Literal) bool
	total    bool
	assigned []Literal
	choices  []choice
}

func (s *search) run(ctx context.Context, n Node, yield func([]Literal, error) bool) {
	if n != False {
		s.resumeAt(&goal{node: n, over: s.m.vtree.root}, 0)
	}
	for len(s.choices) > 0 {
		if ctx.Err() != nil {
			yield(nil, context.Cause(ctx))
			return
		}
		c := s.choices[len(s.choices)-1]
		s.choices, s.assigned = s.choices[:len(s.choices)-1], s.assigned[:c.assigned]
		if c.goals != nil {
			s.expand(c.goals, c.alternative)
		} else if !yield(s.assigned[:c.assigned:c.assigned], nil) {
			return
		}
	}
}

func (s *search) resumeAt(goals *goal, alternative int) {
	s.choices = append(s.choices, choice{goals, alternative, len(s.assigned)})
}

// expand takes one way of satisfying g, and leaves the next for later.
func (s *search) expand(g *goal, alternative int) {
	n, at, over := g.node, s.m.Position(g.node), g.over
	if !s.total {
		over = at
	}
	if over == NoPosition {
		s.resumeAt(g.rest, 0)
		return
	}
	left, right, inner := s.m.vtree.Children(over)
	if !inner {
		positive := n.sign() == 0 || alternative == 1
		if n == True && alternative == 0 {
			s.resumeAt(g, 1)
		}
		s.assigned = append(s.assigned, Literal{s.m.vtree.Var(over), positive})
		if s.keep == nil || s.keep(s.assigned[:len(s.assigned):len(s.assigned)]) {
			s.resumeAt(g.rest, 0)
		}
		return
	}
	prime, sub := True, n
	if at == over {
		elements := s.m.elements(n)
		if alternative+1 < len(elements) {
			s.resumeAt(g, alternative+1)
		}
		prime, sub = elements[alternative].prime(), elements[alternative].sub()^n.sign()
	} else if at < over {
		prime, sub = n, True
	}
	if sub != False {
		s.resumeAt(&goal{prime, left, &goal{sub, right, g.rest}}, 0)
	}
}
