package arith

import "math"

// maxExpArgument is the largest argument that exp, sin and cos reduce.
const maxExpArgument = 1 << 46

func halfPi() Double {
	return Double{hi: 0x1.921fb54442d18p0, lo: 0x1.1a62633145c07p-54, rad: 0x1p-106}
}
func ln2() Double { return Double{hi: 0x1.62e42fefa39efp-1, lo: 0x1.abc9e3b39803fp-56, rad: 0x1p-107} }

// Pi returns a ball round pi.
func Pi() Double { return halfPi().shifted(1) }

// nearly returns a ball that holds d + c*d^2 for every |c| <= 2, or nothing
// known if |d| may pass 1/2. It is the last step of Inv, Sqrt, Log and Atan.
func nearly(d Double) Double {
	if d.e > 0 || d.e == 0 && !(d.size() < 0.49) {
		return unknown()
	}
	size := Double{rad: d.size() * slack, e: d.e}.normal()
	return d.Add(size.Mul(size.Add(size)))
}

// Inv returns 1/x.
func (x Double) Inv() Double {
	// With d = 1 - q*x, 1/x = q * (1 + d + d^2/(1-d)).
	one, q := Double{hi: 1}, Double{hi: 1 / x.hi, e: -x.e}.normal()
	return q.Mul(one.Add(nearly(one.Add(q.Mul(x).Neg()))))
}

// Sqrt returns the square root of x.
func (x Double) Sqrt() Double {
	// With d = x/r^2 - 1, the root is r * (1 + d/2 + c*d^2), where |c| < 1/2.
	one, r := Double{hi: 1}, doubleOfWide(newWide(x.hi, x.e, up).sqrt(up))
	d := x.Mul(r.Square().Inv()).Add(one.Neg())
	return r.Mul(one.Add(nearly(d).Mul(Double{hi: 0.5})))
}

// reduce returns k and r = (x - k*period) / 2^halvings, where |r| <= 1/16.
func (x Double) reduce(period Double, halvings int64) (k int64, r Double, ok bool) {
	guess := math.Round(wide{x.hi, x.e}.float() / period.hi)
	if !(math.Abs(guess) <= 2*maxExpArgument) {
		return 0, r, false
	}
	r = x.Add(period.Mul(DoubleOfFloat(-guess))).shifted(-halvings)
	return int64(guess), r, r.e < 0 || r.e == 0 && r.size() < 1.0/17
}

// Exp returns e^x.
func (x Double) Exp() Double {
	const halvings, degree = 3, 15
	k, r, ok := x.reduce(ln2(), halvings)
	if !ok {
		if x.Interval().Within(Between(math.Inf(-1), -maxExpArgument)) {
			return Double{}.Widen(PowerOfTwo(-maxExpArgument))
		}
		return unknown()
	}
	// Taylor's polynomial times degree!, whose coefficients are exact floats.
	// In Lagrange's form the last one is e^t for some |t| <= 1/16.
	sum, coefficient := Double{hi: 1, rad: 0.07}, 1.0
	for j := degree; j > 0; j-- {
		coefficient *= float64(j)
		sum = sum.Mul(r).Add(Double{hi: coefficient})
	}
	sum = sum.Mul(reciprocal(coefficient))
	for range halvings {
		sum = sum.Square()
	}
	return sum.shifted(k)
}

// reciprocal returns 1/n for an integer n below 2^53.
func reciprocal(n float64) Double {
	hi := 1 / n
	return Double{hi: hi, lo: math.FMA(-hi, n, 1) / n, rad: hi * 0x1p-105}
}

// Log returns the natural logarithm of x.
func (x Double) Log() Double {
	if x.hi <= 0 {
		return unknown()
	}
	// With d = m * e^-y - 1, log(m) = y + d + c*d^2, where |c| < 1.
	fraction, exponent := math.Frexp(x.hi * math.Sqrt2)
	k := int64(exponent-1) + x.e*blockBits
	y := DoubleOfFloat(math.Log(fraction * math.Sqrt2))
	d := x.shifted(-k).Mul(y.Neg().Exp()).Add(Double{hi: -1})
	return ln2().Mul(DoubleOfFloat(float64(k))).Add(y).Add(nearly(d))
}

// Sin returns the sine of x.
func (x Double) Sin() Double {
	sin, _ := x.sinCos()
	return sin
}

// Cos returns the cosine of x.
func (x Double) Cos() Double {
	_, cos := x.sinCos()
	return cos
}

func (x Double) sinCos() (sin, cos Double) {
	const halvings, degree = 4, 16
	k, r, ok := x.reduce(halfPi(), halvings)
	if !ok {
		return Double{rad: 1}, Double{rad: 1}
	}
	// As in Exp. The last coefficients, of r^15 and r^16, are cosines of
	// numbers below 1/16.
	minusSquare, coefficient := r.Square().Neg(), 1.0
	sin, cos = Double{hi: degree, rad: degree * 0.002}, Double{hi: 1, rad: 0.002}
	for j := degree; j > 0; j -= 2 {
		coefficient *= float64(j * (j - 1))
		cos = cos.Mul(minusSquare).Add(Double{hi: coefficient})
		if j > 2 {
			sin = sin.Mul(minusSquare).Add(Double{hi: coefficient * float64(j-2)})
		}
	}
	scale := reciprocal(coefficient)
	sin, cos = sin.Mul(r).Mul(scale), cos.Mul(scale)
	for range halvings {
		twice := sin.Add(sin)
		sin, cos = twice.Mul(cos), Double{hi: 1}.Add(twice.Mul(sin).Neg())
	}
	for range k & 3 {
		sin, cos = cos, sin.Neg()
	}
	return sin, cos
}

// Atan returns the arctangent of x.
func (x Double) Atan() Double {
	// The point (1, x), turned back by a guess y, has the slope d. If it lies
	// to the right, atan(x) = y + atan(d), and |atan(d) - d| <= |d|^3/3.
	y := DoubleOfFloat(math.Atan(wide{x.hi, x.e}.float()))
	sin, cos := y.sinCos()
	across := cos.Add(x.Mul(sin))
	if across.Signum().hi <= 0 {
		return Double{rad: 2}
	}
	return y.Add(nearly(x.Mul(cos).Add(sin.Neg()).Mul(across.Inv())))
}
