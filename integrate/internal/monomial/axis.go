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
	// for either. It is computed when first needed.
	walls *[3][]*constraint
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
		*end, a.walls = at, nil
	}
}

// walls returns the constraints that the range of u puts on its magnitude, where
// it has a sign that the range allows, or any sign if that is 0.
func (s *Space) walls(u symbol, sign int) []*constraint {
	a := &s.axes[u]
	if a.walls != nil {
		return a.walls[sign+1]
	}
	var walls [3][]*constraint
	for i, far := range []*big.Rat{a.Lo, farther(a.Lo, a.Hi), a.Hi} {
		if far != nil && far.Sign() != 0 {
			walls[i] = append(walls[i], s.constraint(poly.Variable(u).Sub(s.logOfRat(poly.FromBig(far)))))
		}
		if !a.reachesZero() {
			near := a.Lo
			if a.allows(-1) {
				near = a.Hi
			}
			walls[i] = append(walls[i], s.constraint(s.logOfRat(poly.FromBig(near)).Sub(poly.Variable(u))))
		}
	}
	a.walls = &walls
	return walls[sign+1]
}

// farther returns the end that is farther from 0.
func farther(lo, hi *big.Rat) *big.Rat {
	switch {
	case lo == nil || hi == nil:
		return nil
	case new(big.Rat).Add(lo, hi).Sign() < 0:
		return lo
	}
	return hi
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
