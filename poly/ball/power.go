package ball

import (
	"math"
	"math/big"
)

// maxRootBits is the length of the largest index of a root for which a float64
// guess is close enough to start Newton's method.
const maxRootBits = 16

// Pow returns x^r. Even powers are never negative, and x^0 is 1. If r is not an
// integer and x holds a negative number, the result is the whole line.
func (x Ball) Pow(r *big.Rat) Ball {
	prec := x.precision()
	num, den := r.Num(), r.Denom()
	switch {
	case r.Sign() == 0:
		return integer(1, prec)
	case !r.IsInt() && x.lower().Sign() < 0:
		return whole(prec)
	case r.Sign() < 0:
		return integer(1, prec).Quo(x.rounded(prec + guard).Pow(new(big.Rat).Neg(r))).rounded(prec)
	case x.lower().Sign() < 0 && num.Bit(0) == 0:
		return x.Abs().Pow(r)
	case x.upper().Sign() < 0:
		return x.Neg().Pow(r).Neg()
	case x.lower().Sign() < 0:
		return Ball{Ball{nil, negated(x.lo), prec}.Pow(r).Neg().lower(), Ball{nil, x.hi, prec}.Pow(r).upper(), prec}
	case x.upper().Sign() == 0:
		return x
	case !num.IsInt64() || den.BitLen() > maxRootBits:
		work := prec + 2*guard
		return x.rounded(work).Log().Mul(FromRat(r, work)).Exp().rounded(prec)
	}
	x = x.rounded(prec + guard + uint(num.BitLen()))
	if !r.IsInt() {
		x = between(rootAt(x.lower(), den.Int64(), x.prec).lower(), rootAt(x.upper(), den.Int64(), x.prec).upper(), x.prec)
	}
	return x.power(num.Int64()).rounded(prec)
}

// power returns x^n for n >= 1. It is tight if x is not negative.
func (x Ball) power(n int64) Ball {
	if n == 1 {
		return x
	}
	z := x.power(n / 2)
	if z = z.Mul(z); n%2 == 1 {
		z = z.Mul(x)
	}
	return z
}

// rootAt encloses the nth root of f >= 0, for n >= 2. For any g > 0 the root is
// a weighted geometric mean of g and f / g^(n-1), so it lies between them:
// nothing rests on how good the guess is.
func rootAt(f *big.Float, n int64, prec uint) Ball {
	if f.Sign() == 0 || f.IsInf() {
		return Ball{f, f, prec}
	}
	// Dropping the guess's last bits makes it exact where the root is.
	g := point(float(prec, big.ToNearestEven).Set(guessRoot(f, n, prec+guard)), prec)
	return hull(g, point(f, prec).Quo(g.power(n-1)))
}

// guessRoot approximates the nth root of f > 0 to nearly prec bits.
func guessRoot(f *big.Float, n int64, prec uint) *big.Float {
	if prec <= 48 {
		var mant big.Float
		e := int64(f.MantExp(&mant))
		m, _ := mant.Float64()
		g := big.NewFloat(math.Exp2((math.Log2(m) + float64(e%n)) / float64(n)))
		return g.SetMantExp(g, int(e/n))
	}
	g := point(guessRoot(f, n, prec/2+maxRootBits), prec)
	next := g.Mul(integer(n-1, prec)).Add(point(f, prec).Quo(g.power(n - 1))).Quo(integer(n, prec))
	if !next.finite() {
		return g.lower()
	}
	return next.upper()
}
