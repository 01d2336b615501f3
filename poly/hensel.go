package poly

import (
	"context"
	"math/big"
	"math/rand/v2"
)

// factorUnivariate splits a primitive, square-free polynomial in x alone by
// Zassenhaus's method: factor modulo a prime, lift, and recombine.
func factorUnivariate(ctx context.Context, p Poly, x Var) ([]Poly, error) {
	n := p.DegreeIn(x)
	f, modular := factorModular(p, x)
	image := f.image(p, x)
	if len(modular) == 1 {
		return []Poly{p}, nil
	}
	pieces, cofactors := make([]Poly, len(modular)), make([]residues, len(modular))
	for i, g := range modular {
		rest, _ := f.divide(image, g)
		pieces[i], cofactors[i] = g.lifted(x), f.inverseMod(rest, g)
	}
	// By Mignotte's bound, a factor scaled to the leading coefficient of p has no
	// coefficient above 2^n times the Euclidean norm of p, so it can be read off
	// from its residues once the modulus is above twice that.
	_, lead := p.Leading()
	modulus := Int(int64(f))
	for modulus.BitLen() <= p.BitLen()+2*n+2 {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		// Invariant: p = lead * product of the pieces, modulo modulus.
		defect := f.image(p.Sub(productOf(pieces).Scale(lead)).Scale(modulus.Inv()), x)
		for i, g := range modular {
			pieces[i] = pieces[i].Add(f.rem(f.mul(defect, cofactors[i]), g).lifted(x).Scale(modulus))
		}
		modulus = modulus.Mul(Int(int64(f)))
	}
	return recombine(ctx, p, pieces, func(rest Poly, chosen, _ []Poly) (Poly, bool) {
		factor := productOf(chosen).Scale(lead).balanced(modulus.Num()).primitivePart()
		// Dividing the constant terms first spares most long divisions.
		if c := factor.ConstantTerm(); !c.IsZero() && !rest.ConstantTerm().Quo(c).IsInt() {
			return Poly{}, false
		}
		_, divides := rest.Quo(factor)
		return factor, divides
	})
}

// factorModular returns a field over which p keeps its degree and stays
// square-free, and the monic factors of p there. Recombining is exponential in
// their number, so the more there are, the more fields it tries.
func factorModular(p Poly, x Var) (best field, factors []residues) {
	// Only divisors of the discriminant and of the leading coefficient are passed over.
	for f, tried := field(103), 0; tried == 0 || tried < min(5, len(factors)-4); f += 2 {
		if !f.isPrime() || f.of(p.terms[0].coef) == 0 {
			continue
		}
		if image := f.image(p, x); f.gcd(image, f.image(p.Derivative(x), x)).degree() == 0 {
			if found := f.factor(f.monic(image)); tried == 0 || len(found) < len(factors) {
				best, factors = f, found
			}
			tried++
		}
	}
	return best, factors
}

// balanced replaces each integer coefficient by its residue of least magnitude.
func (p Poly) balanced(modulus *big.Int) Poly {
	half := new(big.Int).Rsh(modulus, 1)
	return Collect(func(yield func(Monomial, Rat) bool) {
		for m, c := range p.Terms() {
			n := c.Num()
			if !yield(m, FromBigInt(n.Sub(n.Mod(n.Add(n, half), modulus), half))) {
				return
			}
		}
	})
}

// factorMultivariate splits a primitive, square-free polynomial whose factors
// all hold x: fix the other variables, factor in x, and lift.
func factorMultivariate(ctx context.Context, p Poly, x Var) ([]Poly, error) {
	point, pieces, err := factorImage(ctx, p, x)
	if err != nil || len(pieces) == 1 {
		return []Poly{p}, err
	}
	shift := func(q Poly, direction int64) Poly {
		for _, y := range q.Vars() {
			q = q.Substitute(y, Variable(y).Add(Const(Int(direction*point[y]))))
		}
		return q
	}
	return recombine(ctx, p, pieces, func(rest Poly, chosen, others []Poly) (Poly, bool) {
		multiple, found := liftFactor(ctx, shift(rest, 1), productOf(chosen), productOf(others), x)
		if !found {
			return Poly{}, false
		}
		_, factor, err := contentIn(ctx, shift(multiple, -1), x)
		return factor, err == nil // recombine reports the end of ctx
	})
}

// factorImage returns a point for the variables other than x, at which p keeps
// its degree and stays square-free, and the factors of p there.
func factorImage(ctx context.Context, p Poly, x Var) (point map[Var]int64, pieces []Poly, err error) {
	rng := rand.New(rand.NewPCG(1, 2))
	// An image may split by accident, which a second one mostly shows.
	for spread, wanted := int64(3), 2; wanted > 0 && len(pieces) != 1; spread += 2 {
		image, at := p, map[Var]int64{}
		for _, y := range p.Vars() {
			if y != x {
				at[y] = 2 + rng.Int64N(spread)
				image = image.Substitute(y, Const(Int(at[y])))
			}
		}
		if ctx.Err() != nil {
			return nil, nil, context.Cause(ctx)
		}
		common, err := GCD(ctx, image, image.Derivative(x))
		if err != nil {
			return nil, nil, err
		}
		if image.DegreeIn(x) < p.DegreeIn(x) || common.Degree() > 0 {
			continue
		}
		found, err := factorUnivariate(ctx, image.primitivePart(), x)
		if err != nil {
			return nil, nil, err
		}
		if wanted--; pieces == nil || len(found) < len(pieces) {
			point, pieces = at, found
		}
	}
	return point, pieces, nil
}

// liftFactor is given coprime g and h in x alone, whose product is p at the
// origin up to a constant. It returns the factor of p that g is the image of,
// times something free of x, if there is one.
func liftFactor(ctx context.Context, p, g, h Poly, x Var) (Poly, bool) {
	// Both factors of lead*p can be given the leading coefficient lead, so that
	// only their lower coefficients are unknown.
	lead, _ := p.leadingIn(x)
	atOrigin := func(q Poly) Poly { return q.Scale(lead.ConstantTerm().Quo(ratio(q.terms[0].coef, q.den))) }
	withLead := func(q Poly) Poly {
		return q.Add(lead.Sub(Const(lead.ConstantTerm())).Mul(powerOf(x, q.Degree())))
	}
	g0, h0 := atOrigin(g), atOrigin(h)
	g, h, p = withLead(g0), withLead(h0), p.Mul(lead)
	inverse := inverseIn(h0, g0, x)
	for degree := 1; ctx.Err() == nil; degree++ {
		// Invariant: the defect has no term of lower degree in the other variables.
		defect := p.Sub(g.Mul(h))
		if defect.IsZero() {
			return g, true
		}
		if g.Degree()+h.Degree() > p.Degree() || degree > p.Degree() {
			break
		}
		var lowest []term
		for _, t := range defect.terms {
			if t.mono.Degree()-t.mono.Exponent(x) == degree {
				lowest = append(lowest, t)
			}
		}
		defect = normalized(lowest, defect.den)
		_, step := defect.Mul(inverse).divideIn(x, g0)
		g, h = g.Add(step), h.Add(defect.Sub(step.Mul(h0)).over(g0))
	}
	return Poly{}, false
}

// inverseIn returns the inverse of a modulo m. They are coprime, and hold only x.
func inverseIn(a, m Poly, x Var) Poly {
	s, t := Const(Int(1)), Poly{}
	for !m.IsZero() {
		q, r := a.divideIn(x, m)
		a, m, s, t = m, r, t, s.Sub(q.Mul(t))
	}
	return s.over(a)
}
