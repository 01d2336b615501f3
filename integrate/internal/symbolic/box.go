package symbolic

import (
	"math/big"
	"math/rand/v2"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

const (
	roughBits     = 64 // the precision of a first look at a sign
	maxCornerVars = 5  // of a polynomial whose sign is looked up corner by corner
)

func (p point) sign() int {
	if p.infinite != 0 {
		return p.infinite
	}
	return p.value.Sign()
}

// big returns a rational point, or nil for an infinity.
func (p point) big() *big.Rat {
	if p.infinite != 0 {
		return nil
	}
	return p.value.Big()
}

// plus adds two lower ends or two upper ends.
func (p point) plus(q point) point {
	if p.infinite != 0 || q.infinite != 0 {
		return point{infinite: p.infinite | q.infinite}
	}
	return point{value: p.value.Add(q.value)}
}

// times multiplies ends of intervals, for which zero times infinity is zero.
func (p point) times(q point) point {
	if p.infinite != 0 || q.infinite != 0 {
		return point{infinite: p.sign() * q.sign()}
	}
	return point{value: p.value.Mul(q.value)}
}

func (s *solver) hull(points ...point) interval {
	r := interval{points[0], points[0]}
	for _, p := range points[1:] {
		if s.compare(p, r.lo) < 0 {
			r.lo = p
		} else if s.compare(p, r.hi) > 0 {
			r.hi = p
		}
	}
	return r
}

// rangeOnBox returns ends between which p stays on the box of c.
func (s *solver) rangeOnBox(c *cell, p poly.Poly) (sum interval) {
	one := point{value: unit}
	for m, coef := range p.Terms() {
		r := interval{point{value: coef}, point{value: coef}}
		for x, k := range m.Powers() {
			side := c.rangeOf(x)
			words := float64(k*max(side.lo.value.BitLen(), side.hi.value.BitLen())) / 64
			s.spend(words * (1 + words/16))
			q := s.hull(raised(side.lo, k, one, point.times), raised(side.hi, k, one, point.times))
			if k%2 == 0 && side.lo.sign() < 0 && side.hi.sign() > 0 {
				q.lo = point{}
			}
			r = s.hull(r.lo.times(q.lo), r.lo.times(q.hi), r.hi.times(q.lo), r.hi.times(q.hi))
		}
		sum = interval{sum.lo.plus(r.lo), sum.hi.plus(r.hi)}
	}
	return sum
}

// signOnBox returns a sign that p, which is not zero, never opposes on the box
// of c; or 0 if it finds none.
func (s *solver) signOnBox(c *cell, p poly.Poly) int {
	if r := s.rangeOnBox(c, p); r.lo.sign() >= 0 {
		return 1
	} else if r.hi.sign() <= 0 {
		return -1
	}
	vars := p.Vars()
	if p.Degree() == 1 || len(vars) > maxCornerVars {
		return 0
	}
	for _, x := range vars {
		r := c.rangeOf(x)
		if p.DegreeIn(x) > 1 || !r.isFinite() {
			continue
		}
		// What is linear in x lies between its values at the ends.
		sign := 0
		for _, at := range []point{r.lo, r.hi} {
			if face := p.Substitute(x, poly.Const(at.value)); !face.IsZero() {
				here := s.signOnBox(c, face)
				if here == 0 || here == -sign {
					return 0
				}
				sign = here
			}
		}
		return sign
	}
	return 0
}

// enclose returns a ball that holds the values of f on the box of c.
func (s *solver) enclose(c *cell, f function, bits uint) ball.Ball {
	ofPoly := func(p poly.Poly) ball.Ball {
		r := s.rangeOnBox(c, p)
		return ball.FromBounds(r.lo.big(), r.hi.big(), bits)
	}
	var sum ball.Ball
	for _, t := range f {
		s.spend(float64(bits) * float64(1+4*len(t.powers)))
		product := ofPoly(t.coef.num)
		for _, m := range t.coef.den {
			product = product.Quo(ofPoly(m.p).Pow(big.NewRat(int64(m.k), 1)))
		}
		for _, p := range t.powers {
			product = product.Mul(applyToBall(p.kind, s.enclose(c, p.arg, bits), bits).Pow(p.e.Big()))
		}
		sum = sum.Add(product)
	}
	return sum
}

func applyToBall(k kind, arg ball.Ball, bits uint) ball.Ball {
	switch k {
	case kindRoot:
		return arg.Abs()
	case kindExp:
		return arg.Exp()
	case kindLog:
		return arg.Abs().Log()
	case kindAtan:
		return arg.Atan()
	case kindSin:
		return arg.Sin()
	case kindCos:
		return arg.Cos()
	case kindPi:
		return ball.Pi(bits)
	}
	return arg
}

// sample returns a box that is a single point inside that of c. Each seed gives
// its own point, and always the same one.
func (s *solver) sample(c *cell, seed int) *cell {
	rng := rand.New(rand.NewPCG(uint64(seed), 0))
	at := &cell{vars: c.vars}
	for _, r := range c.box {
		const steps = 1009
		share := poly.Frac(1+rng.Int64N(steps-1), steps)
		var value poly.Rat
		switch odds := share.Quo(unit.Sub(share)); {
		case r.isFinite():
			value = r.lo.value.Add(r.hi.value.Sub(r.lo.value).Mul(share))
		case r.lo.infinite == 0:
			value = r.lo.value.Add(odds)
		case r.hi.infinite == 0:
			value = r.hi.value.Sub(odds)
		default:
			value = odds.Sub(odds.Inv())
		}
		at.box = append(at.box, interval{point{value: value}, point{value: value}})
	}
	return at
}
