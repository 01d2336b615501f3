package symbolic

import (
	"slices"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/poly"
)

// searchVars is the most variables for which several orders are tried.
const searchVars = 3

// A part is the integral of a function over a cell.
type part struct {
	*cell
	f function
}

// An outcome is a constant plus integrals that have no known closed form.
type outcome struct {
	exact []function
	rest  []part
}

func (o *outcome) include(p outcome) {
	o.exact, o.rest = append(o.exact, p.exact...), append(o.rest, p.rest...)
}

// merged adds up the functions of parts that have the same cell.
func (s *solver) merged(parts []part) (sums []part) {
	places := map[string]int{}
	for _, p := range parts {
		key := p.key()
		s.spend(float64(len(key)) / 4)
		if i, ok := places[key]; ok {
			sums[i].f = s.add(sums[i].f, p.f)
		} else {
			places[key], sums = len(sums), append(sums, p)
		}
	}
	return slices.DeleteFunc(sums, func(p part) bool { return len(p.f) == 0 })
}

// reduce integrates parts over the same variables as far as it can.
func (s *solver) reduce(parts []part) (o outcome) {
	if !attempt(func() { parts = s.merged(parts) }) || len(parts) == 0 {
		return outcome{rest: parts}
	}
	switch n := len(parts[0].vars); {
	case n == 0:
		return outcome{exact: []function{parts[0].f}}
	case n == 1:
		return s.sweep(parts)
	case n > searchVars && len(parts) > 1:
		// All lose the same variable, so that what they have in common merges
		// and is integrated once.
		x := s.order(parts...)[0]
		var lower []part
		for _, p := range parts {
			if !attempt(func() { lower = append(lower, s.eliminate(p, x)...) }) {
				o.include(s.solve(p))
			}
		}
		o.include(s.reduce(lower))
		return o
	}
	for _, p := range parts {
		o.include(s.solve(p))
	}
	return o
}

// solve integrates one part, in the order that leaves the least behind.
func (s *solver) solve(p part) outcome {
	key := p.key() + p.f.key()
	best, known := s.solved[key]
	if known {
		return best
	}
	best = s.searchOrders(p)
	if len(best.rest) > 0 && len(p.vars) <= searchVars && s.work < maxRetryWork {
		// The obstacle may be an atom that says nothing.
		if c := s.irredundant(p.cell); c == nil {
			best = outcome{}
		} else if len(c.atoms) < len(p.atoms) {
			best = s.searchOrders(part{c, p.f})
		}
	}
	s.solved[key] = best
	return best
}

func (s *solver) searchOrders(p part) outcome {
	best := outcome{rest: []part{p}}
	if s.work > s.limit {
		return best
	}
	for _, x := range s.order(p) {
		var lower []part
		if !attempt(func() { lower = s.eliminate(p, x) }) {
			continue
		}
		if o := s.reduce(lower); s.difficulty(o.rest) < s.difficulty(best.rest) {
			best = o
		}
		if len(best.rest) == 0 || len(p.vars) > searchVars || s.work > maxRetryWork {
			break
		}
	}
	return best
}

// order returns the variables of the parts, the most promising to integrate out
// first. Those of poles, roots and logarithms count as if they were in atoms.
func (s *solver) order(parts ...part) []poly.Var {
	var atoms []poly.Poly
	seen := map[*factor]bool{}
	for _, p := range parts {
		var factors []*factor
		attempt(func() { factors, _ = s.singularities(p.f, p.vars...) })
		for _, a := range p.atoms {
			factors = append(factors, a.factor)
		}
		for _, f := range factors {
			if !seen[f] {
				seen[f], atoms = true, append(atoms, f.p)
			}
		}
	}
	var bound []poly.Var
	attempt(func() {
		terms := 0.0
		for _, p := range atoms {
			terms += size(p)
		}
		s.spend(terms * float64(len(parts[0].vars)+len(atoms)))
		bound = abstraction.Order(atoms)
	})
	free := slices.DeleteFunc(slices.Clone(parts[0].vars), func(x poly.Var) bool { return slices.Contains(bound, x) })
	return append(free, bound...)
}

// eliminate integrates x out of p, or gets stuck.
//
// Each result is the whole integral over a slab, never the value at one end, so
// it converges if p does, and p diverges if it does.
func (s *solver) eliminate(p part, x poly.Var) (lower []part) {
	if attempt(func() { lower = s.integrateSlabs(p, x) }) {
		return lower
	}
	if !s.converges(p) {
		s.refuteAlong(p, x)
	}
	panic(stuck{})
}

func (s *solver) integrateSlabs(p part, x poly.Var) (lower []part) {
	poles, _ := s.singularities(p.f, x)
	var primitives []part
	s.branch(p.cell, func(c *cell) { primitives = append(primitives, part{c, s.antiderivative(c, p.f, x)}) })
	for _, primitive := range primitives {
		// Cut wherever the antiderivative could jump.
		jumps, complete := s.singularities(primitive.f, x)
		require(complete)
		for _, c := range s.cut(primitive.cell, slices.Concat(poles, jumps)) {
			for _, b := range s.slabs(c, x) {
				s.branch(b.outer, func(outer *cell) {
					ok := attempt(func() { lower = append(lower, part{outer, s.across(slab{outer, b.lo, b.hi}, primitive.f, x)}) })
					require(ok || s.isEmpty(outer))
				})
			}
		}
	}
	return lower
}
