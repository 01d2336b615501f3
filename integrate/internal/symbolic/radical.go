package symbolic

import (
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// trialBound is how far integers are factored. What is left may hide a relation
// between two radicals, which costs some cancellation but no correctness.
const trialBound = 256

// integerBases splits n^sign into small primes and a cofactor that is no square.
func (s *solver) integerBases(n *big.Int, sign int64) []base {
	var bases []base
	var quotient, remainder big.Int
	for d := int64(2); d < trialBound && n.BitLen() > 1; d += 1 + d%2 {
		k := int64(0)
		for divisor := big.NewInt(d); ; k++ {
			if quotient.QuoRem(n, divisor, &remainder); remainder.Sign() != 0 {
				break
			}
			s.spend(float64(n.BitLen()) / 1024)
			n.Set(&quotient)
		}
		if k > 0 {
			bases = append(bases, base{value: integer(int(d)), e: poly.Int(sign * k)})
		}
	}
	if n.BitLen() <= 1 {
		return bases
	}
	for {
		root := new(big.Int).Sqrt(n)
		if quotient.Mul(root, root).Cmp(n) != 0 {
			return append(bases, base{value: constant(poly.FromBigInt(n)), e: poly.Int(sign)})
		}
		n, sign = root, 2*sign
	}
}

// radical returns f^e for a positive f, which it takes as it is.
func (s *solver) radical(f function, e poly.Rat) function {
	result := s.pow(f, smallInt(floor(e)))
	if e.IsInt() {
		return result
	}
	return s.mul(result, productOf(power{s.generator(kindRoot, f), e.Sub(floor(e))}))
}

// root returns f^e, for an f that is positive on c. It takes the root of each
// factor apart, so it asks for their signs.
func (s *solver) root(c *cell, f function, e poly.Rat) function {
	if len(f) == 0 {
		require(e.Sign() > 0)
		return nil
	}
	if len(f) > 1 {
		if root, ok := s.denested(c, f, e); ok {
			return root
		}
		return s.radical(f, e)
	}
	result := integer(1)
	for _, b := range s.bases(f[0]) {
		e := e.Mul(b.e)
		switch {
		case b.isExp:
			result = s.mul(result, s.exp(b.value[0].powers[0].arg.scale(e)))
		case e.Mul(half).IsInt():
			result = s.mul(result, s.radical(b.value, e))
		default:
			result = s.mul(result, s.radical(b.value.signed(s.sign(c, b.value)), e))
		}
	}
	return result
}

func (s *solver) sqrt(c *cell, f function) function { return s.root(c, f, half) }

// denested returns f^e without a nested root, if 2e is whole and the positive f
// is a + b, where a is a fraction and a^2 - b^2 the square of one, d. Then
// sqrt(f) = sqrt((a+d)/2) ± sqrt((a-d)/2), with the sign of b. This is what
// arises where a quadric meets a plane.
func (s *solver) denested(c *cell, f function, e poly.Rat) (function, bool) {
	if len(f) != 2 || len(f[0].powers) > 0 || !e.Add(e).IsInt() {
		return nil, false
	}
	a, b := f[:1], f[1:]
	norm, ok := s.sub(s.pow(a, 2), s.pow(b, 2)).fraction()
	if !ok || s.factorize(norm.num).c.Sign() <= 0 {
		return nil, false
	}
	d := integer(1)
	for _, factor := range s.bases(term{coef: norm}) {
		k := factor.e.Mul(half)
		if !k.IsInt() {
			return nil, false
		}
		d = s.mul(d, s.pow(factor.value, smallInt(k)))
	}
	// The sign of d only swaps the two roots, and so changes at most that of the sum.
	root := s.add(s.sqrt(c, s.add(a, d).scale(half)), s.sqrt(c, s.sub(a, d).scale(half)).signed(s.sign(c, b)))
	return s.pow(root.signed(s.sign(c, root)), smallInt(e.Add(e))), true
}

// isAlgebraic reports whether f is built from fractions by roots alone.
func (f function) isAlgebraic() bool {
	return !f.holds(func(p power) bool { return p.kind != kindRoot || !p.arg.isAlgebraic() })
}

// aroundSquareRoot writes an algebraic f as a + b, where b holds the terms with
// its outermost root, if that is a square root. Neither a nor b^2 holds that root.
func (f function) aroundSquareRoot() (a, b function, ok bool) {
	var outermost *generator
	for _, t := range f {
		if n := len(t.powers); n > 0 && (outermost == nil || t.powers[n-1].id > outermost.id) {
			outermost = t.powers[n-1].generator
		}
	}
	for _, t := range f {
		switch n := len(t.powers); {
		case n == 0 || t.powers[n-1].generator != outermost:
			a = append(a, t)
		case t.powers[n-1].e.Equal(half):
			b = append(b, t)
		default:
			return nil, nil, false
		}
	}
	return a, b, len(b) > 0 && f.isAlgebraic()
}

// rationalize multiplies f by conjugates until one term is left, the norm. If
// it succeeds, f is zero only where the norm is.
func (s *solver) rationalize(f function) (cofactor function, norm term, ok bool) {
	cofactor = integer(1)
	for len(f) != 1 {
		a, b, ok := f.aroundSquareRoot()
		if !ok {
			return nil, term{}, false
		}
		if len(a) == 0 {
			// The root divides every term, so it is its own conjugate.
			b = productOf(b[0].powers[len(b[0].powers)-1]).neg()
		}
		conjugate := s.sub(a, b)
		cofactor, f = s.mul(cofactor, conjugate), s.mul(f, conjugate)
	}
	return cofactor, f[0], true
}

// radicalRoots returns the real roots, in ascending order, of a square-free
// polynomial in x alone. It gets stuck unless a shift of x leaves a quadratic, a
// cubic with one real root, a quartic that square roots solve, or one of these in
// a power of x.
func (s *solver) radicalRoots(p poly.Poly, x poly.Var) []function {
	n, coefs := p.Degree(), p.Coefficients(x)
	lead := coefs[n].ConstantTerm()
	centre := coefs[n-1].ConstantTerm().Quo(lead).Quo(poly.Int(int64(-n)))
	if n == 1 {
		return []function{constant(centre)}
	}
	s.spend(float64(n) * size(p))
	p = p.Substitute(x, poly.Variable(x).Add(poly.Const(centre))).Scale(lead.Inv())
	step := 0
	for m := range p.Terms() {
		step = gcd(step, m.Degree())
	}
	var roots []function
	if step == 1 && n == 4 {
		roots = s.quarticRoots(p, x)
	} else if step == 1 {
		require(n == 3)
		roots = []function{s.cardano(p.Coefficients(x)[1].ConstantTerm(), p.ConstantTerm())}
	} else {
		var deflated poly.Poly
		for m, c := range p.Terms() {
			deflated = deflated.Add(poly.Term(c, poly.Power(x, m.Degree()/step)))
		}
		for _, z := range s.radicalRoots(deflated, x) {
			if step%2 == 1 {
				roots = append(roots, s.signedRoot(nil, z, step))
			} else if s.sign(nil, z) > 0 {
				y := s.root(nil, z, poly.Frac(1, int64(step)))
				roots = append(append([]function{y.neg()}, roots...), y)
			}
		}
	}
	for i, y := range roots {
		roots[i] = s.add(y, constant(centre))
	}
	return roots
}

// signedRoot returns the n-th root of |f|, with the sign of f.
func (s *solver) signedRoot(c *cell, f function, n int) function {
	sign := s.sign(c, f)
	return s.root(c, f.signed(sign), poly.Frac(1, int64(n))).signed(sign)
}

// cardano returns the only real root of x^3 + p*x + q, where p is not zero.
func (s *solver) cardano(p, q poly.Rat) function {
	p, q = p.Mul(poly.Frac(1, 3)), q.Mul(half)
	discriminant := q.Pow(2).Add(p.Pow(3))
	require(discriminant.Sign() > 0)
	u := s.signedRoot(nil, s.sub(s.sqrt(nil, constant(discriminant)), constant(q)), 3)
	return s.sub(u, s.inverse(u).scale(p))
}

// quarticRoots returns the real roots, in ascending order, of a square-free
// x^4 + p*x^2 + q*x + r, where q is not zero. It gets stuck unless the resolvent
// cubic has a positive rational root m. By Descartes' method the quartic is then
// the product of x^2 - k*x + (p + m + q/k)/2 over both square roots k of m.
func (s *solver) quarticRoots(quartic poly.Poly, x poly.Var) (roots []function) {
	coefs := quartic.Coefficients(x)
	p, q, r := coefs[2].ConstantTerm(), coefs[1].ConstantTerm(), coefs[0].ConstantTerm()
	var resolvent poly.Poly
	for k, c := range []poly.Rat{q.Mul(q).Neg(), p.Mul(p).Sub(r.Mul(poly.Int(4))), p.Add(p), unit} {
		resolvent = resolvent.Add(poly.Term(c, poly.Power(x, k)))
	}
	var m poly.Rat
	for _, f := range s.factorize(resolvent).factors {
		if f.p.Degree() == 1 && s.rootsOf(f.factor)[0].sign() > 0 {
			m = s.rootsOf(f.factor)[0].value
		}
	}
	require(!m.IsZero())
	for _, side := range []int{-1, 1} {
		k := s.sqrt(nil, constant(m)).signed(side)
		discriminant := s.add(constant(m.Add(p).Add(p)), s.inverse(k).scale(q.Add(q))).neg()
		if s.sign(nil, discriminant) > 0 {
			root := s.sqrt(nil, discriminant)
			roots = append(roots, s.sub(k, root).scale(half), s.add(k, root).scale(half))
		}
	}
	slices.SortFunc(roots, func(a, b function) int { return s.sign(nil, s.sub(a, b)) })
	return roots
}

func floor(r poly.Rat) poly.Rat { return poly.FromBigInt(new(big.Int).Div(r.Num(), r.Denom())) }

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
