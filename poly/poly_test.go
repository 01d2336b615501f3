package poly

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// someRat favours the edges of the machine-word path.
func someRat(rng *rand.Rand) *big.Rat {
	part := func() *big.Int {
		n := big.NewInt(rng.Int64N(13) - 6)
		switch rng.IntN(6) {
		case 0:
			return n.Add(n, big.NewInt(math.MaxInt64))
		case 1:
			return n.Add(n, big.NewInt(math.MinInt64))
		case 2:
			return n.Lsh(n, uint(rng.IntN(130)))
		}
		return n
	}
	den := part()
	if den.Sign() == 0 {
		den.SetInt64(1)
	}
	return new(big.Rat).SetFrac(part(), den)
}

func somePoly(rng *rand.Rand, vars, degree int) Poly {
	return Collect(func(yield func(Monomial, Rat) bool) {
		for range rng.IntN(7) {
			var m Monomial
			for x := range Var(vars) {
				m = m.Mul(Power(x, rng.IntN(degree+1)))
			}
			yield(m, FromBig(someRat(rng)))
		}
	})
}

func checkCanonical(t *testing.T, p Poly) Poly {
	t.Helper()
	g := p.den.toBig()
	for i, s := range p.terms {
		if s.coef.isZero() || i > 0 && p.terms[i-1].mono.Cmp(s.mono) <= 0 || s.coef.big != nil && s.coef.big.BitLen() < 64 {
			t.Fatalf("term %d of %v is not canonical", i, p)
		}
		g.GCD(nil, nil, g, s.coef.toBig())
	}
	if p.IsZero() != p.den.isZero() || p.den.sign() < 0 || g.BitLen() > 1 {
		t.Fatalf("denominator of %v is not canonical", p)
	}
	return p
}

func TestRatAgreesWithBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		a, b := someRat(rng), someRat(rng)
		x, y := FromBig(a), FromBig(b)
		check := func(op string, got Rat, want *big.Rat) {
			if got.String() != want.RatString() || !got.Equal(FromBig(want)) || got.Big().Cmp(want) != 0 {
				t.Fatalf("%v %s %v = %v, want %v", a, op, b, got, want)
			}
		}
		check("+", x.Add(y), new(big.Rat).Add(a, b))
		check("-", x.Sub(y), new(big.Rat).Sub(a, b))
		check("*", x.Mul(y), new(big.Rat).Mul(a, b))
		check("cubed", x.Pow(3), new(big.Rat).Mul(a, new(big.Rat).Mul(a, a)))
		if b.Sign() != 0 {
			check("/", x.Quo(y), new(big.Rat).Quo(a, b))
		}
		if x.Cmp(y) != a.Cmp(b) {
			t.Fatalf("Cmp(%v, %v) = %d", a, b, x.Cmp(y))
		}
	}
}

func TestRingLaws(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for i := range 600 {
		// Few variables pack densely, more sparsely, and many not at all.
		vars, degree := []int{1, 2, 5, 40}[i%4], 3
		p, q, r := somePoly(rng, vars, degree), somePoly(rng, vars, degree), somePoly(rng, vars, degree)
		content, primitive := p.Primitive()
		for name, sides := range map[string][2]Poly{
			"commutative":  {p.Mul(q), q.Mul(p)},
			"associative":  {p.Mul(q).Mul(r), p.Mul(q.Mul(r))},
			"distributive": {p.Mul(q.Add(r)), Dot([]Poly{p, r}, []Poly{q, p})},
			"inverse":      {p.Add(q).Sub(q), p},
			"sum":          {Sum(p, q, r, q.Neg()), r.Add(p)},
			"power":        {p.Pow(3), p.Mul(p).Mul(p)},
			"Leibniz":      {p.Mul(q).Derivative(0), p.Derivative(0).Mul(q).Add(p.Mul(q.Derivative(0)))},
			"fundamental":  {checkCanonical(t, p.Antiderivative(1)).Derivative(1), p},
			"primitive":    {checkCanonical(t, primitive).Scale(content), p},
		} {
			a, b := checkCanonical(t, sides[0]), checkCanonical(t, sides[1])
			if !a.Equal(b) || string(a.AppendKey(nil)) != string(b.AppendKey(nil)) {
				t.Fatalf("%s law fails for %v; %v; %v", name, p, q, r)
			}
		}
	}
}

func TestOperationsCommuteWithEvaluation(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for i := range 900 {
		p, q := somePoly(rng, 1+i%3, 4), somePoly(rng, rng.IntN(3), 1+rng.IntN(2))
		point := []Rat{FromBig(someRat(rng)), FromBig(someRat(rng)), FromBig(someRat(rng))}
		at := func(x Var) Rat { return point[x] }
		check := func(name string, got Poly, want Rat) {
			if !checkCanonical(t, got).Eval(at).Equal(want) {
				t.Fatalf("%s is wrong for %v and %v", name, p, q)
			}
		}
		check("Mul", p.Mul(q), p.Eval(at).Mul(q.Eval(at)))
		check("Substitute", p.Substitute(0, q), p.Eval(func(x Var) Rat {
			if x == 0 {
				return q.Eval(at)
			}
			return point[x]
		}))
		check("Rename", p.Rename(func(x Var) Var { return 2 - x/2 }), p.Eval(func(x Var) Rat { return point[2-x/2] }))
		var sum Poly
		for k, c := range p.Coefficients(1) {
			sum = sum.Add(checkCanonical(t, c).Mul(Variable(1).Pow(k)))
		}
		check("Coefficients", sum, p.Eval(at))
		sum = Poly{}
		monomials, coefs := p.Split(func(x Var) bool { return x != 1 })
		for k, m := range monomials {
			sum = sum.Add(checkCanonical(t, coefs[k]).Mul(Term(Int(1), m)))
		}
		check("Split", sum, p.Eval(at))
	}
}

func TestSubstituteShiftsDensePolynomials(t *testing.T) {
	x, y := Variable(1), Variable(2)
	p := x.Add(Const(Frac(2, 7))).Pow(20).Mul(Sum(Variable(0), x.Scale(Int(3)), y.Mul(y))).Add(y)
	for v := range Var(4) {
		q := Variable(v).Scale(Frac(-2, 3)).Add(Const(Frac(5, 4)))
		var horner Poly
		coefs := p.Coefficients(1)
		for k := len(coefs) - 1; k >= 0; k-- {
			horner = horner.Mul(q).Add(coefs[k])
		}
		if got := checkCanonical(t, p.Substitute(1, q)); !got.Equal(horner) {
			t.Errorf("at %v: got %v, want %v", q, got, horner)
		}
	}
}

func BenchmarkMul(b *testing.B) {
	p := Sum(Variable(0), Variable(1), Variable(2), Const(Frac(1, 3))).Pow(10)
	for b.Loop() {
		p.Mul(p)
	}
}

func BenchmarkShift(b *testing.B) {
	p := Variable(0).Add(Const(Frac(2, 7))).Pow(100)
	q := Variable(1).Add(Const(Int(1)))
	for b.Loop() {
		p.Substitute(0, q)
	}
}
