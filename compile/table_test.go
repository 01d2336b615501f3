package compile

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// A table is a truth table: bit i is the value where variable v is bit v of i.
type table struct {
	vars int
	bits *big.Int
}

func tabulate(vars int, f func(row int) bool) table {
	bits := new(big.Int)
	for row := 1<<vars - 1; row >= 0; row-- {
		if f(row) {
			bits.SetBit(bits, row, 1)
		}
	}
	return table{vars, bits}
}

func (t table) at(row int) bool { return t.bits.Bit(row) == 1 }

// evaluate reads the SDD by its definition.
func evaluate(m *Manager, n Node, row int) bool {
	if v, positive, ok := m.AsLiteral(n); ok {
		return (row>>v&1 == 1) == positive
	}
	for prime, sub := range m.Elements(n) {
		if evaluate(m, prime, row) {
			return evaluate(m, sub, row)
		}
	}
	return n == True
}

func firstVars(n int) []Var {
	vars := make([]Var, n)
	for i := range vars {
		vars[i] = Var(i)
	}
	return vars
}

func randomShape(rng *rand.Rand, vars []Var) *Shape {
	if len(vars) == 1 {
		return Leaf(vars[0])
	}
	cut := 1 + rng.IntN(len(vars)-1)
	return Join(randomShape(rng, vars[:cut]), randomShape(rng, vars[cut:]))
}

func randomManager(rng *rand.Rand, n int) *Manager {
	vars := firstVars(n)
	rng.Shuffle(n, func(i, j int) { vars[i], vars[j] = vars[j], vars[i] })
	return newManager(randomShape(rng, vars))
}

func newManager(s *Shape) *Manager { return New(must(NewVtree(s))) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A sample is a node beside the truth table that it should have.
type sample struct {
	node Node
	want table
}

// randomSamples applies random operations to earlier results, and to their
// truth tables alongside.
func randomSamples(t *testing.T, rng *rand.Rand, m *Manager, steps int) []sample {
	ctx, vars := t.Context(), (m.vtree.Len()+1)/2
	pool := []sample{{True, tabulate(vars, func(int) bool { return true })}}
	for v := range vars {
		pool = append(pool, sample{m.Literal(Var(v), true), tabulate(vars, func(row int) bool { return row>>v&1 == 1 })})
	}
	pick := func() sample {
		s := pool[max(rng.IntN(len(pool)), rng.IntN(len(pool)))]
		if rng.IntN(2) == 0 {
			return s
		}
		return sample{s.node.Not(), table{vars, new(big.Int).Xor(s.want.bits, pool[0].want.bits)}}
	}
	for range steps {
		a, b, c := pick(), pick(), pick()
		u, v := rng.IntN(vars), rng.IntN(vars)
		var n Node
		var f func(int) bool
		switch rng.IntN(10) {
		case 0, 1:
			n, f = must(m.And(ctx, a.node, b.node)), func(r int) bool { return a.want.at(r) && b.want.at(r) }
		case 2, 3:
			n, f = must(m.Or(ctx, a.node, b.node)), func(r int) bool { return a.want.at(r) || b.want.at(r) }
		case 4, 5:
			n, f = must(m.Xor(ctx, a.node, b.node)), func(r int) bool { return a.want.at(r) != b.want.at(r) }
		case 6:
			n = must(m.AndAll(ctx, []Node{a.node, b.node, c.node}))
			f = func(r int) bool { return a.want.at(r) && b.want.at(r) && c.want.at(r) }
		case 7:
			n = must(m.OrAll(ctx, []Node{a.node, b.node, c.node}))
			f = func(r int) bool { return a.want.at(r) || b.want.at(r) || c.want.at(r) }
		case 8:
			n = must(m.Condition(ctx, a.node, Var(v), u%2 == 1))
			f = func(r int) bool { return a.want.at(r&^(1<<v) | u%2<<v) }
		case 9:
			n = must(m.Exists(ctx, a.node, []Var{Var(u), Var(v)}))
			f = func(r int) bool {
				return slices.ContainsFunc([]int{0, 1 << u, 1 << v, 1<<u | 1<<v}, func(flip int) bool { return a.want.at(r ^ flip) })
			}
		}
		pool = append(pool, sample{n, tabulate(vars, f)})
	}
	return pool
}

// eachSeed runs a test on random vtrees of 1 to maxVars variables.
func eachSeed(t *testing.T, seeds, maxVars int, test func(*testing.T, *rand.Rand, *Manager)) {
	for seed := range seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(uint64(seed), 1))
			test(t, rng, randomManager(rng, 1+seed%maxVars))
		})
	}
}
