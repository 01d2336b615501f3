package poly

import (
	"math/big"
	"math/rand/v2"
	"slices"
)

// A field is the integers modulo an odd prime below 2^31.
type field uint64

// residues are the coefficients of a polynomial over a field, the constant
// first, with no zero at the end.
type residues []uint64

func (a residues) degree() int { return len(a) - 1 }

func (a residues) trimmed() residues {
	for len(a) > 0 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	return a
}

// lifted returns a as a polynomial in x over the integers.
func (a residues) lifted(x Var) Poly {
	var terms []term
	for k, c := range slices.Backward(a) {
		if c != 0 {
			terms = append(terms, term{Power(x, k), integerOf(int64(c))})
		}
	}
	return normalized(terms, unit)
}

func (f field) isPrime() bool {
	for d := field(3); d*d <= f; d += 2 {
		if f%d == 0 {
			return false
		}
	}
	return true
}

func (f field) of(n integer) uint64 {
	if n.big == nil {
		return uint64(n.small%int64(f)+int64(f)) % uint64(f)
	}
	return new(big.Int).Mod(n.big, big.NewInt(int64(f))).Uint64()
}

func (f field) power(a uint64, n int) uint64 {
	result := uint64(1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result * a % uint64(f)
		}
		a = a * a % uint64(f)
	}
	return result
}

func (f field) inverse(a uint64) uint64 { return f.power(a, int(f)-2) }

// image maps the numerator of p to a polynomial in x, by fixing every other
// variable at a point that depends on its index alone.
func (f field) image(p Poly, x Var) residues {
	a := make(residues, p.DegreeIn(x)+1)
	for _, t := range p.terms {
		c, at := f.of(t.coef), 0
		for y, k := range t.mono.Powers() {
			if y == x {
				at = k
			} else {
				c = c * f.power((uint64(y)+1)*0x9e3779b97f4a7c15>>20%uint64(f), k) % uint64(f)
			}
		}
		a[at] = (a[at] + c) % uint64(f)
	}
	return a.trimmed()
}

func (f field) sub(a, b residues) residues {
	c := make(residues, max(len(a), len(b)))
	copy(c, a)
	for i, bi := range b {
		c[i] = (c[i] + uint64(f) - bi) % uint64(f)
	}
	return c.trimmed()
}

func (f field) mul(a, b residues) residues {
	c := make(residues, len(a)+len(b))
	for i, ai := range a {
		for j, bj := range b {
			c[i+j] = (c[i+j] + ai*bj) % uint64(f)
		}
	}
	return c.trimmed()
}

func (f field) monic(a residues) residues {
	return f.mul(a, residues{f.inverse(a[a.degree()])})
}

func (f field) divide(a, b residues) (quotient, remainder residues) {
	if len(a) < len(b) {
		return nil, a
	}
	remainder, quotient = slices.Clone(a), make(residues, len(a)-b.degree())
	inverse := f.inverse(b[b.degree()])
	for k := quotient.degree(); k >= 0; k-- {
		quotient[k] = remainder[k+b.degree()] * inverse % uint64(f)
		for i, bi := range b {
			remainder[k+i] = (remainder[k+i] + (uint64(f)-quotient[k])*bi) % uint64(f)
		}
	}
	return quotient, remainder.trimmed()
}

func (f field) rem(a, b residues) residues {
	_, r := f.divide(a, b)
	return r
}

// gcd returns the monic GCD of a and b, which are not both zero.
func (f field) gcd(a, b residues) residues {
	for len(b) > 0 {
		a, b = b, f.rem(a, b)
	}
	return f.monic(a)
}

// inverseMod returns the inverse of a modulo m, to which it is coprime.
func (f field) inverseMod(a, m residues) residues {
	s, t := residues{1}, residues{}
	for len(m) > 0 {
		q, r := f.divide(a, m)
		a, m, s, t = m, r, t, f.sub(s, f.mul(q, t))
	}
	return f.mul(s, residues{f.inverse(a[0])})
}

func (f field) powerMod(a residues, n *big.Int, m residues) residues {
	result := residues{1}
	for i := n.BitLen() - 1; i >= 0; i-- {
		result = f.rem(f.mul(result, result), m)
		if n.Bit(i) == 1 {
			result = f.rem(f.mul(result, a), m)
		}
	}
	return result
}

// factor returns the irreducible factors of the monic, square-free a, by the
// method of Cantor and Zassenhaus.
func (f field) factor(a residues) []residues {
	var factors []residues
	rng := rand.New(rand.NewPCG(1, uint64(f)))
	x := residues{0, 1}
	// x^(f^d) - x is the product of the irreducibles whose degree divides d.
	for d, frobenius := 1, x; 2*d <= a.degree(); d++ {
		frobenius = f.powerMod(frobenius, big.NewInt(int64(f)), a)
		if g := f.gcd(f.sub(frobenius, x), a); g.degree() > 0 {
			factors = append(factors, f.factorEqualDegree(g, d, rng)...)
			a, _ = f.divide(a, g)
		}
	}
	if a.degree() > 0 {
		factors = append(factors, a)
	}
	return factors
}

// factorEqualDegree splits a product of distinct irreducibles of degree d.
func (f field) factorEqualDegree(a residues, d int, rng *rand.Rand) []residues {
	half := new(big.Int).Exp(big.NewInt(int64(f)), big.NewInt(int64(d)), nil)
	half.Rsh(half, 1)
	for a.degree() > d {
		// A random residue is a square modulo about half of the factors.
		r := make(residues, a.degree())
		for i := range r {
			r[i] = rng.Uint64N(uint64(f))
		}
		g := f.gcd(f.sub(f.powerMod(r.trimmed(), half, a), residues{1}), a)
		if 0 < g.degree() && g.degree() < a.degree() {
			h, _ := f.divide(a, g)
			return append(f.factorEqualDegree(g, d, rng), f.factorEqualDegree(h, d, rng)...)
		}
	}
	return []residues{a}
}
