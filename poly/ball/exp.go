package ball

import "math/big"

// Exp returns e^x.
func (x Ball) Exp() Ball {
	return increasing(x, expAt, func(x, atLower Ball) Ball {
		// e^w <= 1 + 2w for a width w below 1.
		return atLower.Mul(integer(1, x.prec).Add(between(new(big.Float), x.width(), x.prec).scaled(1)))
	})
}

func expAt(f *big.Float, prec uint) Ball {
	// e^f is further from 1 than 2^f, and so out of range, if |f| >= maxExp.
	if new(big.Float).Abs(f).Cmp(big.NewFloat(maxExp)) >= 0 {
		if f.Sign() < 0 {
			return Ball{nil, powerOfTwo(1, -maxExp), prec}
		}
		return Ball{powerOfTwo(1, maxExp-1), new(big.Float).SetInf(false), prec}
	}
	halvings := max(0, exponent(f)+1)
	prec += uint(halvings)
	one := integer(1, prec)
	y, rest := one, point(f, prec).scaled(-halvings)
	for !negligible(rest, 0) {
		piece, num, den := leadingPiece(rest)
		y, rest = y.Mul(series{num, den, expRatio}.sum(prec)), rest.Sub(piece)
	}
	// 1 + r <= e^r <= 1 + r + r^2 for |r| <= 1.
	y = y.Mul(one.Add(rest).Add(upToSquare(rest)))
	for range halvings {
		y = y.Mul(y)
	}
	return y
}

// Log returns the natural logarithm of x. It is the whole line if x is exactly
// 0 or holds a negative number.
func (x Ball) Log() Ball {
	if x.lower().Sign() < 0 || x.upper().Sign() == 0 {
		return whole(x.prec)
	}
	return increasing(x, logAt, func(x, _ Ball) Ball { return integer(1, x.prec).Quo(x) })
}

func logAt(f *big.Float, prec uint) Ball {
	if f.Sign() == 0 || f.IsInf() {
		return whole(prec)
	}
	mant := new(big.Float)
	e := f.MantExp(mant)
	if mant.Cmp(big.NewFloat(0.75)) < 0 {
		mant.SetMantExp(mant, 1)
		e--
	}
	var y Ball
	if e != 0 {
		y = logOnePlus(big.NewInt(1), big.NewInt(1), prec).Mul(integer(int64(e), prec))
	}
	// What is left to add is log(1 + rest). Carrying rest, not 1 + rest, keeps
	// the relative accuracy near 1.
	one := integer(1, prec)
	rest := point(mant, prec).Sub(one)
	for scale := rest.magnitude(); !negligible(rest, scale); {
		piece, num, den := leadingPiece(rest)
		y, rest = y.Add(logOnePlus(num, den, prec)), rest.Sub(piece).Quo(one.Add(piece))
	}
	// r - r^2 <= log(1 + r) <= r for |r| <= 1/2.
	return y.Add(rest.Sub(upToSquare(rest)))
}

// logOnePlus encloses log(1 + u) = 2 atanh(u / (2 + u)), for u = num/den from -1/2 to 1.
func logOnePlus(num, den *big.Int, prec uint) Ball {
	sum := new(big.Int).Lsh(den, 1)
	return oddSeries(num, sum.Add(sum, num), 1, atanRatio, prec).scaled(1)
}

// upToSquare returns the ball from 0 to the largest square of a number in x.
func upToSquare(x Ball) Ball {
	x = x.Abs().rounded(minPrec)
	return Ball{nil, x.Mul(x).hi, minPrec}
}
