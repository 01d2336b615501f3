package monomial

import (
	"math/big"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// An axis is a real and its range.
type axis struct {
	variable poly.Var
	region.Range

	// walls[sign+1] bounds the magnitude where the real has that sign, 0 standing
	// for either. It is nil until first needed.
	walls [3][]*constraint
}

func (a *axis) isEmpty() bool { return a.Lo != nil && a.Hi != nil && a.Lo.Cmp(a.Hi) >= 0 }

// allows reports whether part of the range has a sign, 1 or -1.
func (a *axis) allows(sign int) bool {
	end := a.Hi
	if sign < 0 {
		end = a.Lo
	}
	return !a.isEmpty() && (end == nil || end.Sign() == sign)
}

// reachesZero reports whether the closure of the range holds 0.
func (a *axis) reachesZero() bool {
	return (a.Lo == nil || a.Lo.Sign() <= 0) && (a.Hi == nil || a.Hi.Sign() >= 0)
}

// cut keeps the part of the range that is above a point if side is 1, and below
// it if side is -1.
func (a *axis) cut(at *big.Rat, side int) {
	end := &a.Lo
	if side < 0 {
		end = &a.Hi
	}
	if *end == nil || at.Cmp(*end) == side {
		*a = axis{variable: a.variable, Range: a.Range}
		*end = at
	}
}

// walls returns the constraints that the range of u puts on its magnitude, where
// it has a sign that the range allows, or any sign if that is 0.
func (s *Space) walls(u symbol, sign int) []*constraint {
	a := &s.axes[u]
	if walls := a.walls[sign+1]; walls != nil {
		return walls
	}
	near, far := a.Lo, a.Hi
	if sign < 0 || sign == 0 && leansLeft(a.Range) {
		near, far = far, near
	}
	walls := []*constraint{}
	if far != nil && far.Sign() != 0 {
		walls = append(walls, s.constraint(poly.Variable(u).Sub(s.logOfRat(poly.FromBig(far)))))
	}
	if near != nil && near.Sign() != 0 && !a.reachesZero() {
		walls = append(walls, s.constraint(s.logOfRat(poly.FromBig(near)).Sub(poly.Variable(u))))
	}
	a.walls[sign+1] = walls
	return walls
}

// leansLeft reports whether the lower end is the one farther from 0.
func leansLeft(r region.Range) bool {
	return r.Lo == nil || r.Hi != nil && poly.FromBig(r.Lo).Add(poly.FromBig(r.Hi)).Sign() < 0
}

// resolve replaces each sign in p that the box settles.
func (s *Space) resolve(p parity) parity {
	resolved := p
	for _, u := range p {
		switch {
		case u == minus:
		case !s.axes[u].allows(-1):
			resolved = resolved.mul(parity{u})
		case !s.axes[u].allows(1):
			resolved = resolved.mul(parity{u, minus})
		}
	}
	return resolved
}
