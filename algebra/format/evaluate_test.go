package format_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
)

// A point gives reals their values, and Booleans 0 or 1, by name.
type point map[string]float64

// evaluate is the plain meaning of an expression, with 1 for true.
func evaluate(e algebra.Expr, at point) float64 {
	values := map[algebra.Expr]float64{}
	for sub := range algebra.Walk(e) {
		var x []float64
		for arg := range sub.Args() {
			x = append(x, values[arg])
		}
		values[sub] = operate(sub, x, at)
	}
	return values[e]
}

func operate(e algebra.Expr, x []float64, at point) float64 {
	truth := map[bool]float64{true: 1}
	switch op := e.Op(); op {
	case algebra.OpNumber:
		return e.Number().Float64()
	case algebra.OpReal, algebra.OpBool:
		return at[e.Builder().Variable(e.Var()).Name]
	case algebra.OpPi:
		return math.Pi
	case algebra.OpAdd, algebra.OpMul:
		sum, product := 0.0, 1.0
		for _, v := range x {
			sum, product = sum+v, product*v
		}
		return map[algebra.Op]float64{algebra.OpAdd: sum, algebra.OpMul: product}[op]
	case algebra.OpDiv:
		return x[0] / x[1]
	case algebra.OpPow:
		return math.Pow(x[0], e.Number().Float64())
	case algebra.OpMin, algebra.OpAnd:
		return slices.Min(x)
	case algebra.OpMax, algebra.OpOr:
		return slices.Max(x)
	case algebra.OpIf, algebra.OpIfFormula:
		return x[2-int(x[0])]
	case algebra.OpTrue, algebra.OpFalse:
		return truth[op == algebra.OpTrue]
	case algebra.OpNot:
		return 1 - x[0]
	case algebra.OpXor:
		return truth[x[0] != x[1]]
	case algebra.OpLess:
		return truth[x[0] < x[1]]
	case algebra.OpLessEq:
		return truth[x[0] <= x[1]]
	case algebra.OpEqual:
		return truth[x[0] == x[1]]
	}
	return map[algebra.Op]func(float64) float64{
		algebra.OpExp: math.Exp, algebra.OpLog: math.Log, algebra.OpSin: math.Sin,
		algebra.OpCos: math.Cos, algebra.OpAtan: math.Atan, algebra.OpAbs: math.Abs,
	}[e.Op()](x[0])
}

// assign calls visit with each assignment to the variables added to at.
func assign(p *algebra.Problem, variables []algebra.Var, at point, visit func()) {
	if len(variables) == 0 {
		visit()
		return
	}
	for value := range 2 {
		at[p.Variable(variables[0]).Name] = float64(value)
		assign(p, variables[1:], at, visit)
	}
}

// densityAt sums the weight over the Booleans where the support and fs hold.
func densityAt(p *algebra.Problem, at point, fs ...algebra.Formula) (sum float64) {
	var shown []algebra.Var
	for i, v := range p.Variables() {
		if x := at[v.Name]; v.Lo.Valid() && x < evaluate(v.Lo.Expr, nil) || v.Hi.Valid() && x > evaluate(v.Hi.Expr, nil) {
			return 0
		}
		if !v.Real && !slices.Contains(p.Hidden, algebra.Var(i)) {
			shown = append(shown, algebra.Var(i))
		}
	}
	for _, c := range p.Support {
		fs = append(fs, c.Formula)
	}
	support := p.And(fs...)
	assign(p, shown, at, func() {
		holds := false
		assign(p, p.Hidden, at, func() { holds = holds || evaluate(support.Expr, at) == 1 })
		if holds {
			weight := 1.0
			for _, f := range p.Weights {
				weight *= evaluate(f.Term.Expr, at)
			}
			sum += weight
		}
	})
	return sum
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*(1+math.Abs(b)) }

func randomPoint(random *rand.Rand, p *algebra.Problem) point {
	at := point{}
	for _, v := range p.Variables() {
		if v.Real {
			at[v.Name] = random.Float64()*4 - 1
		}
	}
	return at
}

// sameMeaning compares the densities of two problems, alone and under each
// query, at seeded random points of [-1, 3]^n.
func sameMeaning(t *testing.T, got, want *algebra.Problem) {
	t.Helper()
	if len(got.Queries) != len(want.Queries) {
		t.Fatalf("got %d queries, want %d", len(got.Queries), len(want.Queries))
	}
	random := rand.New(rand.NewPCG(1, 2))
	if g, w := randomPoint(random, got), randomPoint(random, want); len(g) != len(w) {
		t.Fatalf("got the reals %v, want %v", g, w)
	}
	for range 25 {
		at := randomPoint(random, want)
		if g, w := densityAt(got, at), densityAt(want, at); !near(g, w) {
			t.Fatalf("at %v the density is %v, want %v", at, g, w)
		}
		for i, q := range want.Queries {
			if g, w := densityAt(got, at, got.Queries[i].Formula), densityAt(want, at, q.Formula); !near(g, w) {
				t.Fatalf("at %v query %d has the density %v, want %v", at, i, g, w)
			}
		}
	}
}

func mustRead(t testing.TB, text string) *algebra.Problem {
	t.Helper()
	p, err := format.Read("test", strings.NewReader(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return p
}

// inFolder makes a new folder current, with files given as name, content, ...
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for pair := range slices.Chunk(files, 2) {
		if err := os.MkdirAll(filepath.Dir(pair[0]), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(pair[0], []byte(pair[1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func exactly(t algebra.Term, want string) bool {
	value, _ := new(big.Rat).SetString(want)
	return t.Op() == algebra.OpNumber && t.Number().Big().Cmp(value) == 0
}
