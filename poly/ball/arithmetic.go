package ball

import "math/big"

// Neg returns -x.
func (x Ball) Neg() Ball { return Ball{negated(x.upper()), negated(x.lower()), x.prec} }

// Abs returns |x|.
func (x Ball) Abs() Ball {
	switch {
	case x.lower().Sign() >= 0:
		return x
	case x.upper().Sign() <= 0:
		return x.Neg()
	}
	return Ball{nil, greatest(negated(x.lo), x.hi), x.prec}
}

// Add returns x + y. Like every operation on two balls, it works at the larger
// of their precisions.
func (x Ball) Add(y Ball) Ball {
	prec := max(x.precision(), y.precision())
	return between(add(x.lower(), y.lower(), prec, down), add(x.upper(), y.upper(), prec, up), prec)
}

// Sub returns x - y.
func (x Ball) Sub(y Ball) Ball { return x.Add(y.Neg()) }

// add returns a + b, rounded. Neither operand may have more than prec bits.
func add(a, b *big.Float, prec uint, mode big.RoundingMode) *big.Float {
	if exponent(a) < exponent(b) {
		a, b = b, a
	}
	// big.Float would shift a across the whole gap between the exponents. Far
	// below the last bit of a, only the sign of b affects the rounded sum.
	if e := exponent(a) - int(prec) - 4; !a.IsInf() && !b.IsInf() && b.Sign() != 0 && exponent(b) < e {
		b = powerOfTwo(b.Sign(), e)
	}
	return float(prec, mode).Add(a, b)
}

// Mul returns x * y. Exactly 0 times any ball is exactly 0.
func (x Ball) Mul(y Ball) Ball {
	prec := max(x.precision(), y.precision())
	a, b, c, d := x.lower(), x.upper(), y.lower(), y.upper()
	switch {
	case a.Sign() >= 0 && c.Sign() >= 0:
		return between(mul(a, c, prec, down), mul(b, d, prec, up), prec)
	case a.Sign() < 0 && b.Sign() <= 0:
		return x.Neg().Mul(y).Neg()
	case c.Sign() < 0 && d.Sign() <= 0:
		return x.Mul(y.Neg()).Neg()
	}
	// One ball straddles 0, and both upper bounds are at least 0.
	return between(
		least(mul(a, d, prec, down), mul(b, c, prec, down)),
		greatest(mul(a, c, prec, up), mul(b, d, prec, up)), prec)
}

// mul returns a * b, rounded. An infinite bound stands for large finite
// numbers, so its product with 0 is 0.
func mul(a, b *big.Float, prec uint, mode big.RoundingMode) *big.Float {
	if a.Sign() == 0 || b.Sign() == 0 {
		return new(big.Float)
	}
	return float(prec, mode).Mul(a, b)
}

// Quo returns x / y. It is unbounded if y reaches 0, and the whole line if y is
// exactly 0 or has numbers of both signs.
func (x Ball) Quo(y Ball) Ball {
	prec := max(x.precision(), y.precision())
	a, b, c, d := x.lower(), x.upper(), y.lower(), y.upper()
	switch {
	case c.Sign() < 0 && d.Sign() <= 0:
		return x.Neg().Quo(y.Neg())
	case c.Sign() < 0 || d.Sign() == 0:
		return whole(prec)
	case a.Sign() >= 0:
		return between(quo(a, d, prec, down), quo(b, c, prec, up), prec)
	case b.Sign() <= 0:
		return between(quo(a, c, prec, down), quo(b, d, prec, up), prec)
	}
	return between(quo(a, c, prec, down), quo(b, c, prec, up), prec)
}

// quo returns a / b, rounded, where b is a bound of a set of positive numbers.
func quo(a, b *big.Float, prec uint, mode big.RoundingMode) *big.Float {
	switch {
	case a.Sign() == 0:
		return new(big.Float)
	case b.Sign() == 0:
		return new(big.Float).SetInf(a.Sign() < 0)
	}
	return float(prec, mode).Quo(a, b)
}
