package poly

import (
	"context"
	"slices"
)

// A Root is a real algebraic number: the only root of a polynomial in an
// interval. It is immutable, and the zero value is 0.
type Root struct {
	p      Poly // square-free, negative just above lo and positive just below hi
	lo, hi Rat  // the root lies strictly between them, or equals both
}

// RealRoots returns the distinct real roots of p in ascending order. It panics
// if p is zero or has more than one variable, and fails only when ctx ends
// first; the error is then the context's cause.
func RealRoots(ctx context.Context, p Poly) ([]Root, error) {
	if p.IsZero() || len(p.Vars()) > 1 {
		panic("poly: real roots need a polynomial that is not zero, in one variable")
	}
	if p.Degree() == 0 {
		return nil, nil
	}
	x := p.mainVar()
	repeated, err := GCD(ctx, p, p.Derivative(x))
	if err != nil {
		return nil, err
	}
	p = p.over(repeated).primitivePart()
	// Cauchy's bound: no root is as large as 1 + max |c[k] / c[n]|.
	reach := Int(2).Pow(p.BitLen() - p.terms[0].coef.bitLen() + 2)
	return appendRoots(ctx, nil, p, reach.Neg(), reach)
}

// appendRoots appends the roots strictly between lo and hi, by bisection with
// Descartes' rule of signs.
func appendRoots(ctx context.Context, roots []Root, p Poly, lo, hi Rat) ([]Root, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	switch changes, signAboveLo := signChanges(p, lo, hi); changes {
	case 0:
		return roots, nil
	case 1:
		return append(roots, Root{p.Scale(Int(int64(-signAboveLo))), lo, hi}), nil
	}
	mid := lo.Add(hi).Mul(Frac(1, 2))
	roots, err := appendRoots(ctx, roots, p, lo, mid)
	if err != nil {
		return nil, err
	}
	if p.evalUnivariate(mid).IsZero() {
		roots = append(roots, Root{lo: mid, hi: mid})
	}
	return appendRoots(ctx, roots, p, mid, hi)
}

// signChanges maps the interval onto the positive numbers, with lo going to
// infinity, and counts the changes of sign in the coefficients. That exceeds
// the number of roots by an even number, and equals it on short intervals.
func signChanges(p Poly, lo, hi Rat) (changes, signAboveLo int) {
	x, n := p.mainVar(), p.Degree()
	terms := slices.Clone(p.Substitute(x, Variable(x).Scale(hi.Sub(lo)).Add(Const(lo))).terms)
	slices.Reverse(terms)
	for i, t := range terms {
		terms[i].mono = Power(x, n-t.mono.Degree())
	}
	terms = Poly{terms, unit}.Substitute(x, Variable(x).Add(Const(Int(1)))).terms
	for i, t := range terms[1:] {
		if t.coef.sign() != terms[i].coef.sign() {
			changes++
		}
	}
	return changes, terms[0].coef.sign()
}

// Bounds returns numbers that r lies strictly between, or that both equal r.
func (r Root) Bounds() (lo, hi Rat) { return r.lo, r.hi }

// Cmp returns the sign of r - c.
func (r Root) Cmp(c Rat) int {
	switch {
	case r.lo.Equal(r.hi):
		return r.lo.Cmp(c)
	case c.Cmp(r.lo) <= 0:
		return 1
	case c.Cmp(r.hi) >= 0:
		return -1
	}
	return -r.p.evalUnivariate(c).Sign()
}

// Bisect returns the same number, with bounds at most half as far apart.
func (r Root) Bisect() Root {
	mid := r.lo.Add(r.hi).Mul(Frac(1, 2))
	side := r.Cmp(mid)
	if side >= 0 {
		r.lo = mid
	}
	if side <= 0 {
		r.hi = mid
	}
	return r
}
