package ball

import "math/big"

// maxTurnBits caps the cost of reducing an angle: past 2^maxTurnBits, and past
// 2^prec, the sine and cosine are only said to lie between -1 and 1.
const maxTurnBits = 1 << 16

// Pi returns a ball of prec bits round pi.
func Pi(prec uint) Ball {
	prec = max(prec, minPrec)
	arccot := func(n int64) Ball { return oddSeries(big.NewInt(1), big.NewInt(n), -1, atanRatio, prec+guard) }
	// Machin's formula.
	return arccot(5).scaled(4).Sub(arccot(239).scaled(2)).rounded(prec)
}

// Atan returns the arctangent of x.
func (x Ball) Atan() Ball {
	return increasing(x, atanAt, func(x, _ Ball) Ball {
		one := integer(1, x.prec)
		return one.Quo(one.Add(x.Mul(x)))
	})
}

func atanAt(f *big.Float, prec uint) Ball {
	switch {
	case f.Sign() < 0:
		return atanAt(negated(f), prec).Neg()
	case f.IsInf():
		return Pi(prec).scaled(-1)
	}
	var y Ball
	one, rest := integer(1, prec), point(f, prec)
	switch e := exponent(f); {
	case e > 1:
		y, rest = Pi(prec).scaled(-1), one.Quo(rest).Neg()
	case e >= 0:
		y, rest = Pi(prec).scaled(-2), rest.Sub(one).Quo(rest.Add(one))
	}
	// What is left to add is atan(rest), with |rest| <= 1/2.
	for scale := rest.magnitude(); !negligible(rest, scale); {
		piece, num, den := leadingPiece(rest)
		y = y.Add(oddSeries(num, den, -1, atanRatio, prec))
		rest = rest.Sub(piece).Quo(one.Add(rest.Mul(piece)))
	}
	return y.Add(nearIdentity(rest))
}

// nearIdentity encloses both atan(x) and sin(x), which lie between x and x - x^3.
func nearIdentity(x Ball) Ball { return x.Sub(x.Mul(upToSquare(x))) }

// Sin returns the sine of x.
func (x Ball) Sin() Ball { return x.wave(0) }

// Cos returns the cosine of x.
func (x Ball) Cos() Ball { return x.wave(1) }

// wave returns sin(x + phase * pi/2).
func (x Ball) wave(phase int64) Ball {
	prec := x.precision()
	unit := within(0, prec)
	if !x.finite() || exponent(x.width()) > 3 || x.magnitude() > max(maxTurnBits, int(prec)) {
		return unit
	}
	quarter := Pi(prec + 2*guard + uint(max(0, x.magnitude()))).scaled(-1)
	y := waveAt(x.lower(), phase, quarter, prec+guard)
	if !x.isPoint() {
		// Between its ends, the function turns only at odd numbers of quarter turns.
		y = hull(y, waveAt(x.upper(), phase, quarter, prec+guard))
		turns := x.Quo(quarter)
		k, _ := turns.lower().Int(nil)
		for ; new(big.Float).SetInt(k).Cmp(turns.upper()) <= 0; k.Add(k, big.NewInt(1)) {
			if q := quadrant(k, phase); q%2 == 1 && new(big.Float).SetInt(k).Cmp(turns.lower()) >= 0 {
				y = hull(y, integer(2-q, prec))
			}
		}
	}
	y = y.rounded(prec)
	return Ball{greatest(y.lo, unit.lo), least(y.hi, unit.hi), prec}
}

// quadrant returns k + phase modulo 4.
func quadrant(k *big.Int, phase int64) int64 {
	return (new(big.Int).And(k, big.NewInt(3)).Int64() + phase) % 4
}

// waveAt encloses sin(f + phase * quarter), where quarter holds pi/2.
func waveAt(f *big.Float, phase int64, quarter Ball, prec uint) Ball {
	x := point(f, quarter.prec)
	turns := x.Quo(quarter).Add(point(powerOfTwo(f.Sign(), -1), prec))
	k, _ := turns.lower().Int(nil)
	sin, cos := sinCos(x.Sub(quarter.Mul(fromInt(k, quarter.prec))).rounded(prec))
	return [4]Ball{sin, cos, sin.Neg(), cos.Neg()}[quadrant(k, phase)]
}

// sinCos encloses the sine and cosine of a narrow ball below 1 in size.
func sinCos(rest Ball) (sin, cos Ball) {
	one := integer(1, rest.prec)
	cos = one
	turnBy := func(s Ball) {
		c := one.Sub(s.Mul(s)).Pow(big.NewRat(1, 2))
		sin, cos = sin.Mul(c).Add(cos.Mul(s)), cos.Mul(c).Sub(sin.Mul(s))
	}
	for !negligible(rest, 0) {
		piece, num, den := leadingPiece(rest)
		turnBy(oddSeries(num, den, -1, sinRatio, rest.prec))
		rest = rest.Sub(piece)
	}
	turnBy(nearIdentity(rest))
	return sin, cos
}
