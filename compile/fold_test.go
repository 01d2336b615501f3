package compile

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAnyOrderOfConstructionGivesOneNode(t *testing.T) {
	eachSeed(t, 56, 14, func(t *testing.T, rng *rand.Rand, m *Manager) {
		ctx, vars := t.Context(), (m.vtree.Len()+1)/2
		clauses := randomCNF(rng, vars, 1+rng.IntN(3*vars)).clauses(m)
		want := must(m.AndAll(ctx, clauses))

		pool := slices.Clone(clauses)
		for len(pool) > 1 {
			rng.Shuffle(len(pool), func(i, j int) { pool[i], pool[j] = pool[j], pool[i] })
			pool = append(pool[2:], must(m.And(ctx, pool[0], pool[1])))
		}
		if pool[0] != want {
			t.Errorf("a random bracketing gives node %d, want %d", pool[0], want)
		}
		for i := range clauses {
			clauses[i] = clauses[i].Not()
		}
		if got := must(m.OrAll(ctx, clauses)).Not(); got != want {
			t.Errorf("De Morgan's law gives node %d, want %d", got, want)
		}
		checkInvariants(t, m)
	})
}

func TestEmptyFolds(t *testing.T) {
	m := newManager(nil)
	if all, some := must(m.AndAll(t.Context(), nil)), must(m.OrAll(t.Context(), nil)); all != True || some != False {
		t.Errorf("the empty conjunction is %d and the empty disjunction %d", all, some)
	}
	if yes, no := modelCount(m, True), modelCount(m, False); yes != "1" || no != "0" {
		t.Errorf("with no variables, True has %s models and False %s", yes, no)
	}
}

func TestQueens(t *testing.T) {
	for _, l := range layouts()[:2] {
		m := l.manager(36)
		if got := modelCount(m, queens(6).compile(m)); got != "4" {
			t.Errorf("%s: six queens have %s solutions, want 4", l.name, got)
		}
	}
}

// The work must stay in proportion to the number of clauses, in whatever order they come.
func TestAtMostOneTakesLinearWork(t *testing.T) {
	f := atMostOne(200)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(f), func(i, j int) { f[i], f[j] = f[j], f[i] })
	for _, l := range layouts() {
		m := l.manager(200)
		if got := modelCount(m, f.compile(m)); got != "201" {
			t.Errorf("%s: %s models, want 201", l.name, got)
		}
		if each := m.Work() / int64(len(f)); each > 20 {
			t.Errorf("%s: %d units of work for each clause", l.name, each)
		}
	}
}

func BenchmarkCNF(b *testing.B) {
	for _, c := range []struct {
		name string
		vars int
		cnf  cnf
	}{
		{"random", 36, randomCNF(rand.New(rand.NewPCG(1, 1)), 36, 100)},
		{"queens", 100, queens(10)},
	} {
		for _, l := range layouts()[:2] {
			b.Run(c.name+"/"+l.name, func(b *testing.B) { benchmarkCompile(b, l, c.vars, c.cnf) })
		}
	}
}

func BenchmarkAtMostOne(b *testing.B) {
	f := atMostOne(1000)
	for _, l := range layouts() {
		b.Run(l.name, func(b *testing.B) { benchmarkCompile(b, l, 1000, f) })
	}
}

func benchmarkCompile(b *testing.B, l layout, vars int, f cnf) {
	var m *Manager
	var n Node
	for b.Loop() {
		m = l.manager(vars)
		n = f.compile(m)
	}
	b.ReportMetric(float64(m.Size(n)), "elements")
	b.ReportMetric(float64(m.Work()), "work")
}
