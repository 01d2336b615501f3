package closed

import (
	"math"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

func piTimes(r poly.Rat) Number { return Pi().scale(r) }

// surd returns num/den times the square root of n.
func surd(num, den, n int64) Number {
	return radical(divisors(big.NewInt(n)), poly.Frac(1, 2)).scale(poly.Frac(num, den))
}

// Atan returns the arctangent of x.
func (x Number) Atan() Number {
	if r, ok := x.Rat(); ok {
		return angle(r.Denom(), r.Num())
	}
	sign, err := x.boundedSign()
	switch {
	case err != nil:
		return opaqueAtom(kindAtan, x, false).number()
	case sign < 0:
		return x.Neg().Atan().Neg()
	}
	if above, err := x.Sub(integer(1)).boundedSign(); err == nil && above > 0 {
		return piTimes(poly.Frac(1, 2)).Sub(x.reciprocal(1).acuteAtan())
	}
	return x.acuteAtan()
}

// acuteAtan returns the arctangent of a positive x, knowing those below 1 that
// are quadratic surds and give a rational multiple of pi.
func (x Number) acuteAtan() Number {
	for _, known := range []struct {
		tangent Number
		parts   int64
	}{{surd(1, 3, 3), 6}, {surd(1, 1, 2).Sub(integer(1)), 8}, {integer(2).Sub(surd(1, 1, 3)), 12}} {
		if slices.EqualFunc(x.terms, known.tangent.terms, equalTerms) {
			return piTimes(poly.Frac(1, known.parts))
		}
	}
	return opaqueAtom(kindAtan, x, true).number()
}

// angle returns the argument of a + b*i, for coprime a > 0 and b, as a sum of
// those of its Gaussian prime factors. It takes a and b over.
func angle(a, b *big.Int) Number {
	var parts []Number
	norm := new(big.Int).Mul(a, a)
	for _, d := range divisors(norm.Add(norm, new(big.Int).Mul(b, b))) {
		if isRough(d.base) {
			continue
		}
		u, v := twoSquares(d.base.Int64())
		if re, im := mulConjugate(a, b, u, v); re.Mod(re, d.base).Sign() != 0 || im.Mod(im, d.base).Sign() != 0 {
			v = -v
		}
		quarterTurns := int64(0)
		for range d.times {
			a, b = mulConjugate(a, b, u, v)
			a.Quo(a, d.base)
			b.Quo(b, d.base)
			// The step turned by at most pi/4. Turning back into the right
			// half-plane keeps the arguments adding up with no multiple of 2*pi.
			if a.Sign() <= 0 {
				side := big.NewInt(int64(b.Sign()))
				quarterTurns += side.Int64()
				a, b = b.Abs(b), a.Neg(a).Mul(a, side)
			}
		}
		parts = append(parts, plainAtan(poly.Frac(v, u)).scale(poly.Int(d.times)), piTimes(poly.Frac(quarterTurns, 2)))
	}
	return Sum(append(parts, plainAtan(poly.FromBigInt(b).Quo(poly.FromBigInt(a))))...)
}

// mulConjugate returns (a + b*i) * (u - v*i).
func mulConjugate(a, b *big.Int, u, v int64) (re, im *big.Int) {
	re, im = new(big.Int).Mul(a, big.NewInt(u)), new(big.Int).Mul(b, big.NewInt(u))
	return re.Add(re, new(big.Int).Mul(b, big.NewInt(v))), im.Sub(im, new(big.Int).Mul(a, big.NewInt(v)))
}

// twoSquares returns u >= v > 0 with u^2 + v^2 = p, a prime that is not 3 modulo 4.
func twoSquares(p int64) (u, v int64) {
	for v = 1; ; v++ {
		if u = int64(math.Sqrt(float64(p - v*v))); u*u+v*v == p {
			return u, v
		}
	}
}

// plainAtan returns the arctangent of r by an atom whose argument is between 0 and 1.
func plainAtan(r poly.Rat) Number {
	switch {
	case r.IsZero():
		return Number{}
	case r.Sign() < 0:
		return plainAtan(r.Neg()).Neg()
	case r.IsOne():
		return piTimes(poly.Frac(1, 4))
	case r.Cmp(poly.Int(1)) > 0:
		return piTimes(poly.Frac(1, 2)).Sub(plainAtan(r.Inv()))
	}
	return opaqueAtom(kindAtan, FromRat(r), true).number()
}

// Cos returns the cosine of x.
func (x Number) Cos() Number { return x.Add(piTimes(poly.Frac(1, 2))).Sin() }

// Sin returns the sine of x.
func (x Number) Sin() Number {
	// x = rest + halfTurns*pi.
	rest, halfTurns := x, poly.Rat{}
	pi := Pi().terms[0]
	if i := slices.IndexFunc(x.terms, func(t term) bool { return compareTerms(t, pi) == 0 }); i >= 0 {
		rest, halfTurns = Number{slices.Concat(x.terms[:i], x.terms[i+1:])}, x.terms[i].coef
	}
	if !rest.IsZero() && rest.terms[0].coef.Sign() < 0 {
		return x.Neg().Sin().Neg()
	}
	whole := halfTurns.Floor()
	sign := poly.Int(1 - 2*int64(whole.Num().Bit(0)))
	halfTurns = halfTurns.Sub(whole)
	half := poly.Frac(1, 2)
	switch {
	case rest.IsZero() && halfTurns.Cmp(half) > 0:
		return sinOfPiTimes(poly.Int(1).Sub(halfTurns)).scale(sign)
	case rest.IsZero():
		return sinOfPiTimes(halfTurns).scale(sign)
	case halfTurns.Cmp(half) >= 0:
		return opaqueAtom(kindCos, rest.Add(piTimes(halfTurns.Sub(half))), false).number().scale(sign)
	}
	return opaqueAtom(kindSin, rest.Add(piTimes(halfTurns)), false).number().scale(sign)
}

// sinOfPiTimes returns sin(r*pi) for r from 0 to 1/2.
func sinOfPiTimes(r poly.Rat) Number {
	twelfths, ok := r.Mul(poly.Int(12)).Int64()
	if !ok {
		return opaqueAtom(kindSin, piTimes(r), true).number()
	}
	return []Number{
		{}, surd(1, 4, 6).Sub(surd(1, 4, 2)), surd(1, 2, 1), surd(1, 2, 2),
		surd(1, 2, 3), surd(1, 4, 6).Add(surd(1, 4, 2)), integer(1),
	}[twelfths]
}
