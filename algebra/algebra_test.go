package algebra_test

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// randomTerm returns a rational function of x and its value at a point, worked out in math/big.
func randomTerm(r *rand.Rand, x algebra.Term, at *big.Rat, depth int) (algebra.Term, *big.Rat) {
	b := x.Builder()
	if n := r.Int64N(9) - 4; depth == 0 && r.IntN(2) == 0 {
		return b.Frac(n, 2), big.NewRat(n, 2)
	} else if depth == 0 {
		return x, at
	}
	s, u := randomTerm(r, x, at, depth-1)
	t, v := randomTerm(r, x, at, r.IntN(depth))
	switch choice := r.IntN(5); {
	case choice == 0:
		return b.Sub(s, t), new(big.Rat).Sub(u, v)
	case choice == 1:
		return b.Mul(s, t), new(big.Rat).Mul(u, v)
	case choice == 2 && v.Sign() != 0:
		return b.Div(s, t), new(big.Rat).Quo(u, v)
	case choice == 3 && u.Sign() != 0:
		return b.Pow(s, poly.Int(-2)), new(big.Rat).Inv(new(big.Rat).Mul(u, u))
	}
	return b.Add(s, t), new(big.Rat).Add(u, v)
}

func TestExpandKeepsValues(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	x := algebra.NewBuilder().Real("x", algebra.Term{}, algebra.Term{})
	at := big.NewRat(1009, 997)
	point := func(poly.Var) poly.Rat { return poly.FromBig(at) }
	var expander algebra.Expander
	for range 500 {
		term, want := randomTerm(r, x, at, 4)
		num, den, err := expander.Expand(t.Context(), term)
		if err != nil || num.Eval(point).Quo(den.Eval(point)).Big().Cmp(want) != 0 {
			t.Fatalf("%v expands to %v over %v, %v; its value is %v", term, num, den, err, want)
		}
	}
}

func TestExpandRefuses(t *testing.T) {
	b := algebra.NewBuilder()
	x := b.Real("x", algebra.Term{}, algebra.Term{})
	squares := b.Int(3)
	for range 80 {
		squares = b.Mul(squares, squares)
	}
	var fractions []algebra.Term
	for i := range int64(3000) {
		fractions = append(fractions, b.Div(x, b.Number(poly.Int(10).Pow(300).Add(poly.Int(i)))))
	}
	for i, c := range []struct {
		term algebra.Term
		want error
	}{
		{b.Sin(x), algebra.ErrNotRational},
		{b.Div(x, b.Sub(x, x)), algebra.ErrZeroDivisor},
		{b.Pow(x, poly.Int(1e9)), algebra.ErrLimit},
		{b.Pow(b.Int(9), poly.Int(387420489)), algebra.ErrLimit},
		{squares, algebra.ErrLimit},
		{b.Add(fractions...), algebra.ErrLimit},
	} {
		if _, _, err := new(algebra.Expander).Expand(t.Context(), c.term); !errors.Is(err, c.want) {
			t.Errorf("case %d gives %v, want %v", i, err, c.want)
		}
	}
}

func TestBadDeclarations(t *testing.T) {
	for name, declare := range map[string]func(*algebra.Builder){
		"twice":     func(b *algebra.Builder) { b.Let("a", b.Bool("a").Expr) },
		"backwards": func(b *algebra.Builder) { b.Real("x", b.Int(2), b.Int(1)) },
		"variable":  func(b *algebra.Builder) { b.Real("y", b.Real("x", b.Int(0), b.Int(1)), algebra.Term{}) },
	} {
		b := algebra.NewBuilder()
		if declare(b); !errors.Is(b.Err(), algebra.ErrInput) {
			t.Errorf("%s: got %v", name, b.Err())
		}
	}
}

func TestGoroutinesGetTheSameTerm(t *testing.T) {
	x := algebra.NewBuilder().Real("x", algebra.Term{}, algebra.Term{})
	var terms [4]algebra.Term
	var wg sync.WaitGroup
	for i := range terms {
		wg.Go(func() { terms[i], _ = randomTerm(rand.New(rand.NewPCG(3, 4)), x, big.NewRat(1, 7), 6) })
	}
	wg.Wait()
	if terms != [4]algebra.Term{terms[0], terms[0], terms[0], terms[0]} {
		t.Errorf("one construction gave %v", terms)
	}
}

func TestErrorsAreSafeToPrint(t *testing.T) {
	pos := algebra.Pos{File: "a\x1b.wmi", Line: 2, Column: 4, Text: "日\t\x07x"}
	if got, want := algebra.Errorf(algebra.ErrInput, pos, "bad\n").Error(), `a\u001b.wmi:2:4: bad\u000a`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := pos.Excerpt(), "日 \\u0007x\n         ^"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
