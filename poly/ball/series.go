package ball

import (
	"math/big"
	"math/bits"
)

// guard is the number of extra bits with which functions work inside.
const guard = 32

// A series is 1 + t1 + t2 + ..., where t(n) = t(n-1) * z * a/b and a, b = ratio(n).
// Each |z * a/b| must be at most 1/2.
type series struct {
	num, den *big.Int // z
	ratio    func(n int64) (a, b int64)
}

func expRatio(n int64) (a, b int64)  { return 1, n }
func sinRatio(n int64) (a, b int64)  { return 1, 2 * n * (2*n + 1) }
func atanRatio(n int64) (a, b int64) { return 2*n - 1, 2*n + 1 }

// sum encloses the series with an absolute error near 2^-prec.
func (s series) sum(prec uint) Ball {
	if s.num.Sign() == 0 {
		return integer(1, prec)
	}
	// The sizes here only choose the number of terms; the bound below is exact.
	const fine = 8
	perTerm := new(big.Int).Exp(s.den, big.NewInt(fine), nil).BitLen() - new(big.Int).Exp(s.num, big.NewInt(fine), nil).BitLen() - 1
	n := int64(0)
	for gained := 0; gained < fine*int(prec); {
		n++
		a, b := s.ratio(n)
		gained += max(fine, perTerm+fine*(bits.Len64(uint64(b/a))-1))
	}
	p, q, t := s.split(1, n+1)
	// The last term taken is p/q, and those left out at least halve each time,
	// so they add up to no more than it.
	rest := within(p.BitLen()-q.BitLen()+1, prec)
	return fromInt(t.Add(t, q), prec).Quo(fromInt(q, prec)).Add(rest)
}

// split returns integers with p/q = t(to-1)/t(from-1), and t/q the sum of
// t(n)/t(from-1) for from <= n < to.
func (s series) split(from, to int64) (p, q, t *big.Int) {
	if to-from == 1 {
		a, b := s.ratio(from)
		p, q = big.NewInt(a), big.NewInt(b)
		p.Mul(p, s.num)
		return p, q.Mul(q, s.den), new(big.Int).Set(p)
	}
	mid := (from + to) / 2
	p, q, t = s.split(from, mid)
	p2, q2, t2 := s.split(mid, to)
	t.Mul(t, q2).Add(t, t2.Mul(t2, p))
	return p.Mul(p, p2), q.Mul(q, q2), t
}

// oddSeries encloses x times the series in z = sign * x^2, for x = num/den.
func oddSeries(num, den *big.Int, sign int64, ratio func(int64) (a, b int64), prec uint) Ball {
	z := big.NewInt(sign)
	z.Mul(z, num).Mul(z, num)
	sum := series{z, new(big.Int).Mul(den, den), ratio}.sum(prec)
	return sum.Mul(fromInt(num, prec)).Quo(fromInt(den, prec))
}

func fromInt(n *big.Int, prec uint) Ball { return point(new(big.Float).SetInt(n), prec) }

// leadingPiece returns the leading bits of x, which is below 1 in size, as a
// ball and as a fraction. It takes as many as x has zeros after the point, so
// that what is left has twice as many zeros and each series costs about the same.
func leadingPiece(x Ball) (piece Ball, num, den *big.Int) {
	f := float(uint(max(8, -x.magnitude())), big.ToZero).Set(x.lower())
	r, _ := f.Rat(nil)
	return point(f, x.prec), r.Num(), r.Denom()
}

// negligible reports whether the square of x is lost beside 2^scale, or is no
// wider than x already is.
func negligible(x Ball, scale int) bool {
	_, known := x.Sign()
	return !known || 2*x.magnitude() < scale-int(x.prec)
}

// increasing encloses the image of x under an increasing function, given its
// enclosure at a point and one of its derivative over a ball. A narrow ball
// needs only one evaluation, by the mean value theorem.
func increasing(x Ball, at func(*big.Float, uint) Ball, slope func(x, atLower Ball) Ball) Ball {
	prec := x.precision()
	y := at(x.lower(), prec+guard)
	switch {
	case x.isPoint():
	case x.narrow():
		y = y.Add(slope(x, y).Mul(between(new(big.Float), x.width(), prec)))
	default:
		y = between(y.lower(), at(x.upper(), prec+guard).upper(), prec+guard)
	}
	return y.rounded(prec)
}

// narrow reports whether x is narrow, both beside its own size and beside 1.
func (x Ball) narrow() bool {
	half := int(x.precision() / 2)
	return x.Accuracy() > half && exponent(x.width()) < -half
}
