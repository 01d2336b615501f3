package poly

import (
	"context"
	"slices"
)

// GCD returns the greatest common divisor of p and q, with coprime integer
// coefficients and a positive leading one. It is 0 only if both are.
//
// GCD fails only when ctx ends first; the error is then the context's cause.
func GCD(ctx context.Context, p, q Poly) (Poly, error) {
	p, q = p.primitivePart(), q.primitivePart()
	if p.Len() < q.Len() {
		p, q = q, p
	}
	if q.IsZero() {
		return p, nil
	}
	if _, divides := p.Quo(q); divides {
		return q, nil
	}
	x := q.simplestVar()
	if coprimeIn(p, q, x) {
		return gcdOfAll(ctx, append(p.Coefficients(x), q.Coefficients(x)...))
	}
	pContent, p, err := contentIn(ctx, p, x)
	if err != nil {
		return Poly{}, err
	}
	qContent, q, err := contentIn(ctx, q, x)
	if err != nil {
		return Poly{}, err
	}
	// Euclid's algorithm, with each remainder freed of its content.
	for !q.IsZero() {
		if p, err = pseudoRemainder(ctx, p, q, x); err != nil {
			return Poly{}, err
		}
		if _, p, err = contentIn(ctx, p, x); err != nil {
			return Poly{}, err
		}
		p, q = q, p
	}
	content, err := GCD(ctx, pContent, qContent)
	return content.Mul(p), err
}

// simplestVar returns the variable of least degree in p, which must have one.
func (p Poly) simplestVar() Var {
	return slices.MinFunc(p.Vars(), func(x, y Var) int { return p.DegreeIn(x) - p.DegreeIn(y) })
}

// coprimeIn reports true only if no common factor of p and q holds x. Such a
// factor would keep its degree in any image in which p keeps its own.
func coprimeIn(p, q Poly, x Var) bool {
	const f field = 1<<31 - 1
	a := f.image(p, x)
	return a.degree() == p.DegreeIn(x) && f.gcd(a, f.image(q, x)).degree() == 0
}

// gcdOfAll returns the GCD of ps, which it reorders.
func gcdOfAll(ctx context.Context, ps []Poly) (g Poly, err error) {
	slices.SortStableFunc(ps, func(p, q Poly) int { return p.Len() - q.Len() })
	for _, p := range ps {
		if ctx.Err() != nil {
			return Poly{}, context.Cause(ctx)
		}
		if g, err = GCD(ctx, g, p); err != nil || g.Degree() == 0 {
			break
		}
	}
	return g, err
}

// contentIn splits p, up to a constant, into its greatest factor free of x and
// the rest. Both are primitive.
func contentIn(ctx context.Context, p Poly, x Var) (content, rest Poly, err error) {
	content, err = gcdOfAll(ctx, p.Coefficients(x))
	if err != nil || p.IsZero() {
		return Poly{}, Poly{}, err
	}
	return content, p.over(content).primitivePart(), nil
}

// pseudoRemainder returns the remainder of p by q in x, times a factor free of x.
func pseudoRemainder(ctx context.Context, p, q Poly, x Var) (Poly, error) {
	lead, n := q.leadingIn(x)
	for p.DegreeIn(x) >= n {
		if ctx.Err() != nil {
			return Poly{}, context.Cause(ctx)
		}
		top, k := p.leadingIn(x)
		p = p.Mul(lead).Sub(top.Mul(powerOf(x, k-n)).Mul(q))
	}
	return p, nil
}
