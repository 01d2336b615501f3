package symbolic

import (
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// undecided is the panic with which a question about a sign asks
// [solver.branch] to split the cell, on a factor or else on a function.
type undecided struct {
	factor *factor
	f      function
}

// sign returns the sign that f has almost everywhere on c, or asks for a split.
// The cell may be nil if f is a constant.
func (s *solver) sign(c *cell, f function) int {
	switch {
	case len(f) == 0:
		return 0
	case len(f) == 1:
		return s.termSign(c, f[0])
	case f.isConstant():
		return s.constantSign(f)
	}
	if sign, ok := s.algebraicSign(c, f); ok {
		return sign
	}
	if g, ok := s.inverted(c, f); ok {
		return s.sign(c, g)
	}
	return s.conditionSign(c, f)
}

func (s *solver) termSign(c *cell, t term) int {
	f := s.factorize(t.coef.num)
	sign := f.c.Sign()
	for _, m := range slices.Concat(t.coef.den, f.factors) {
		if m.k%2 == 1 {
			sign *= s.factorSign(c, m.factor)
		}
	}
	for _, p := range t.powers {
		if p.kind == kindRoot || p.kind == kindExp || p.kind == kindPi {
			continue
		}
		g := s.generatorSign(c, p.generator)
		if sign *= g; p.count()%2 == 0 {
			sign *= g
		}
	}
	return sign
}

func (s *solver) generatorSign(c *cell, g *generator) int {
	f := productOf(power{g, unit})
	switch {
	case g.kind == kindDivisor || g.kind == kindAtan:
		return s.sign(c, g.arg)
	case g.kind == kindLog:
		return s.sign(c, s.sub(g.arg, integer(1))) * s.sign(c, s.add(g.arg, integer(1)))
	case len(g.vars) == 0:
		return s.constantSign(f)
	}
	if sign, ok := s.waveSign(c, g); ok {
		return sign
	}
	return s.conditionSign(c, f)
}

// maxHalfWaves is how many zeros of a sine or cosine a cell may be split at.
const maxHalfWaves = 32

// waveSign finds the sign of a sine or cosine of a linear form in one variable
// from the multiples of pi that the angle lies between.
func (s *solver) waveSign(c *cell, g *generator) (sign int, ok bool) {
	if len(g.vars) > 1 || !s.isWave(power{g, unit}, g.vars[0]) {
		return 0, false
	}
	angle := g.arg
	if g.kind == kindCos {
		angle = s.add(angle, s.pi().scale(half))
	}
	lo, hi, finite := s.enclose(c, s.quo(angle, s.pi()), roughBits).Bounds()
	if !finite || new(big.Rat).Sub(hi, lo).Cmp(big.NewRat(maxHalfWaves, 1)) > 0 {
		return 0, false
	}
	k := smallInt(floor(poly.FromBig(lo)))
	for s.sign(c, s.sub(angle, s.pi().signed(k+1))) > 0 {
		k++
	}
	return 1 - 2*(k&1), true
}

// algebraicSign finds the sign of a + b from theirs and, where those differ,
// from that of a difference of powers in which a root has gone.
func (s *solver) algebraicSign(c *cell, f function) (sign int, ok bool) {
	a, b, ok := f.aroundSquareRoot()
	n := 2
	switch {
	case ok && len(a) == 0:
		root := b[0].powers[len(b[0].powers)-1]
		return s.sign(c, s.without(b, root.generator)), true
	case !ok && len(f) == 2 && f.isAlgebraic():
		a, b, n = f[:1], f[1:], 1
		for _, p := range slices.Concat(f[0].powers, f[1].powers) {
			index := smallInt(poly.FromBigInt(p.e.Denom()))
			n = smallInt(poly.Int(int64(n / gcd(n, index) * index)))
		}
	case !ok:
		return 0, false
	}
	signA, signB := s.sign(c, a), s.sign(c, b)
	if signA == 0 || signA == signB {
		return signB, true
	}
	return signA * s.sign(c, s.sub(s.pow(a.signed(signA), n), s.pow(b.signed(signB), n))), true
}

// without returns f with g struck from each term.
func (s *solver) without(f function, g *generator) function {
	var terms []function
	for _, t := range f {
		t, _ = t.partition(func(p power) bool { return p.generator != g })
		terms = append(terms, function{t})
	}
	return s.add(terms...)
}

// inverted returns a simpler function with the sign of f, if f compares one
// exponential or logarithm with a constant.
func (s *solver) inverted(c *cell, f function) (function, bool) {
	var level, varying function
	for _, t := range f {
		if (function{t}).isConstant() {
			level = append(level, t)
		} else {
			varying = append(varying, t)
		}
	}
	if len(varying) != 1 {
		return nil, false
	}
	t, rest := varying[0].partition(func(p power) bool { return len(p.vars) == 0 })
	scale, powers := function{t}, rest[0].powers
	if !scale.isConstant() || len(powers) != 1 || !powers[0].e.IsOne() || s.isZero(nil, scale) {
		return nil, false
	}
	sign, level := s.sign(nil, scale), s.quo(level, scale).neg()
	switch arg := powers[0].arg; {
	case powers[0].kind == kindLog:
		return s.sub(arg.signed(s.sign(c, arg)), s.exp(level)).signed(sign), true
	case powers[0].kind != kindExp:
		return nil, false
	case s.sign(nil, level) <= 0:
		return integer(sign), true
	default:
		return s.sub(arg, s.log(level)).signed(sign), true
	}
}

func (s *solver) factorSign(c *cell, f *factor) int {
	s.spend(float64(len(c.atoms)) / 8)
	if i := slices.IndexFunc(c.atoms, func(a atom) bool { return a.factor == f }); i >= 0 {
		return c.atoms[i].sign
	}
	sign := s.evidentSign(c, f)
	if sign == 0 {
		panic(undecided{factor: f})
	}
	return sign
}

// evidentSign returns the sign of f on c, or 0 if no cheap test shows one.
func (s *solver) evidentSign(c *cell, f *factor) int {
	if len(f.vars) > 1 {
		return s.signOnBox(c, f.p)
	}
	sign := 0
	for _, r := range s.line(c, f.vars[0], f) {
		here := s.signAbove(f, r.lo)
		if sign == -here {
			return 0
		}
		sign = here
	}
	if sign == 0 {
		return 1 // either will do on an empty cell
	}
	return sign
}

func (s *solver) conditionSign(c *cell, f function) int {
	f, flip := f.oriented()
	key := f.key()
	if i := slices.IndexFunc(c.conditions, func(d condition) bool { return d.key == key }); i >= 0 {
		return flip * c.conditions[i].sign
	}
	// Splitting would lose a region on which f is zero.
	require(!s.isZero(c, f))
	lo, hi, _ := s.enclose(c, f, roughBits).Bounds()
	if lo != nil && lo.Sign() >= 0 {
		return flip
	} else if hi != nil && hi.Sign() <= 0 {
		return -flip
	}
	// Only a condition without a denominator can be solved for a variable.
	var common fraction
	for _, t := range f {
		common.den = joined(common, t.coef, func(j, k int) int { return max(j, k) })
	}
	if common.num = poly.Const(unit); len(common.den) > 0 {
		return flip * s.termSign(c, term{coef: common}) * s.sign(c, s.mul(f, polynomial(s.denominator(common))))
	}
	panic(undecided{f: f})
}

// constantSign returns the sign of a constant, or gets stuck.
func (s *solver) constantSign(f function) int {
	for _, bits := range []uint{roughBits, 16 * roughBits} {
		if sign, known := s.enclose(nil, f, bits).Sign(); known {
			return sign
		}
		if s.number(f).IsZero() {
			return 0
		}
	}
	sign, ok := s.algebraicSign(nil, f)
	require(ok)
	return sign
}

// isZero tells a function that is zero from one that is zero almost nowhere on
// c. It gets stuck if it can prove neither.
func (s *solver) isZero(c *cell, f function) bool {
	if len(f) == 0 || f.isConstant() {
		return s.sign(nil, f) == 0
	}
	if _, norm, ok := s.rationalize(f); ok {
		for _, p := range norm.powers {
			switch p.kind {
			case kindLog:
				require(!s.isZero(c, s.sub(s.pow(p.arg, 2), integer(1))))
			case kindAtan:
				require(!s.isZero(c, p.arg))
			case kindSin, kindCos:
				require(s.isNonZero(c, productOf(power{p.generator, unit})))
			}
		}
		return false
	}
	require(s.isNonZero(c, f))
	return false
}

// isNonZero reports true only if f is zero almost nowhere on c: because the box
// keeps it from zero, or because it is analytic on the box and not zero at a
// point of it.
func (s *solver) isNonZero(c *cell, f function) bool {
	if s.hasSign(c, f) {
		return true
	}
	if !s.isMeromorphic(c, f) {
		return false
	}
	for try := range 3 {
		if s.hasSign(s.sample(c, try), f) {
			return true
		}
	}
	return false
}

func (s *solver) hasSign(c *cell, f function) bool {
	sign, known := s.enclose(c, f, roughBits).Sign()
	return known && sign != 0
}

// isMeromorphic reports true only if f is a quotient of functions that are
// analytic all over the open box of c.
func (s *solver) isMeromorphic(c *cell, f function) bool {
	s.spend(float64(len(f)))
	box := &cell{vars: c.vars, box: c.box}
	return !f.holds(func(p power) bool {
		if len(p.vars) == 0 {
			return false
		}
		if p.kind == kindDivisor {
			return !s.isMeromorphic(c, p.arg)
		}
		// The argument must stay finite, and away from 0 under a root or a logarithm.
		factors, complete := s.singularities(productOf(p), p.vars...)
		return !complete || slices.ContainsFunc(factors, func(f *factor) bool {
			return len(f.vars) > 1 && f.p.Degree() > 1 && !s.hasSign(box, polynomial(f.p)) || s.evidentSign(box, f) == 0
		})
	})
}
