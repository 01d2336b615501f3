package compile

import (
	"context"
	"math/rand/v2"
)

// A cnf is a conjunction of clauses.
type cnf [][]Literal

func randomCNF(rng *rand.Rand, vars, clauses int) cnf {
	f := make(cnf, clauses)
	for i := range f {
		for range 3 {
			f[i] = append(f[i], Literal{Var(rng.IntN(vars)), rng.IntN(2) == 0})
		}
	}
	return f
}

// atMostOne has n+1 models.
func atMostOne(n int) cnf {
	var f cnf
	for u := range Var(n) {
		for v := range u {
			f = append(f, []Literal{{u, false}, {v, false}})
		}
	}
	return f
}

// queens places n queens on a board of side n, so that none attacks another.
func queens(n Var) cnf {
	f := make(cnf, n)
	for u := range n * n {
		f[u/n] = append(f[u/n], Literal{u, true})
		for v := range u {
			if down, across := u/n-v/n, u%n-v%n; down == 0 || across == 0 || down == across || down == -across {
				f = append(f, []Literal{{u, false}, {v, false}})
			}
		}
	}
	return f
}

func (f cnf) clauses(m *Manager) []Node {
	nodes := make([]Node, len(f))
	for i, clause := range f {
		for _, l := range clause {
			nodes[i] = must(m.Or(context.Background(), nodes[i], m.Literal(l.Var, l.Positive)))
		}
	}
	return nodes
}

func (f cnf) compile(m *Manager) Node { return must(m.AndAll(context.Background(), f.clauses(m))) }

func leftLinear(vars []Var) *Shape {
	var s *Shape
	for _, v := range vars {
		s = Join(s, Leaf(v))
	}
	return s
}

// A layout is a way to arrange variables.
type layout struct {
	name  string
	shape func([]Var) *Shape
}

func layouts() []layout {
	return []layout{{"balanced", Balanced}, {"right", RightLinear}, {"left", leftLinear}}
}

func (l layout) manager(vars int) *Manager { return newManager(l.shape(firstVars(vars))) }

func modelCount(m *Manager, n Node) string {
	return must(m.WeightedCount(context.Background(), n, nil)).RatString()
}
