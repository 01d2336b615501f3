package numeric

import (
	"context"
	"errors"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// Past these sizes a projection costs more than sampling, or its roots are too
// sensitive to rounding.
const (
	maxSurfaces = 3000
	maxDegree   = 40
	maxTerms    = 300
)

// A projection lists for each coordinate the polynomials at whose roots the
// integrand of that level may fail to be smooth: those of the cell and the
// weight, and what eliminating the later coordinates leaves of them. This is
// the projection phase of a cylindrical decomposition.
type projection struct {
	ctx      context.Context
	index    map[algebra.Var]int
	expander algebra.Expander
	levels   [][]*surface
	known    map[string]*surface
	err      error
}

func project(ctx context.Context, in region.Integral) ([][]*surface, error) {
	p := projection{ctx: ctx, index: coordinates(in.Vars), levels: make([][]*surface, len(in.Vars)), known: map[string]*surface{}}
	for i, r := range in.Ranges {
		x := poly.Variable(poly.Var(i))
		if r.Lo != nil {
			p.add(x.Sub(poly.Const(poly.FromBig(r.Lo))), rangeEnd)
		}
		if r.Hi != nil {
			p.add(x.Sub(poly.Const(poly.FromBig(r.Hi))), rangeEnd)
		}
	}
	for _, t := range in.Negative {
		if !p.addTerm(t, crossing) {
			return nil, errUnsuited
		}
	}
	p.addFeatures(in.Weight)
	for level := len(p.levels) - 1; level > 0; level-- {
		x := poly.Var(level)
		for i, f := range p.levels[level] {
			p.add(leading(f.exact, x), singular)
			if f.exact.DegreeIn(x) > 1 {
				p.add(p.eliminate(f.exact, f.exact.Derivative(x), x), singular)
			}
			for _, g := range p.levels[level][:i] {
				p.add(p.eliminate(f.exact, g.exact, x), crossing)
			}
		}
	}
	return p.levels, p.err
}

// addFeatures adds the poles and cusps of the weight, and contours around each
// peak of an exponential, which could otherwise hide between two nodes.
func (p *projection) addFeatures(weight algebra.Term) {
	b := weight.Builder()
	for e := range algebra.Walk(weight.Expr) {
		switch op := e.Op(); {
		case op == algebra.OpDiv:
			p.addTerm(e.Term(1), singular)
		case op == algebra.OpLog, op == algebra.OpPow && (!e.Number().IsInt() || e.Number().Sign() < 0):
			p.addTerm(e.Term(0), singular)
		case op == algebra.OpExp:
			p.addTerm(b.Add(e.Term(0), b.Int(4)), singular)
			p.addTerm(b.Add(e.Term(0), b.Int(50)), singular)
		}
	}
}

// addTerm adds the zeros and poles of t, and reports whether t is rational.
func (p *projection) addTerm(t algebra.Term, role role) bool {
	p.expander.Opaque = approximateConstant
	num, den, err := p.expander.Expand(p.ctx, t)
	if err != nil {
		if !errors.Is(err, algebra.ErrNotRational) {
			p.err = errUnsuited
		}
		return false
	}
	coordinate := func(x poly.Var) poly.Var { return poly.Var(p.index[x]) }
	p.add(num.Rename(coordinate), role)
	p.add(den.Rename(coordinate), role)
	return true
}

// add files each factor of f under its last coordinate.
func (p *projection) add(f poly.Poly, role role) {
	if p.err != nil || f.Degree() < 1 {
		return
	}
	if tooLarge(f) || len(p.known) > maxSurfaces {
		p.err = errUnsuited
		return
	}
	factors := []poly.Divisor{{Poly: f}}
	if f.Degree() > 1 {
		_, factors, p.err = poly.Factor(p.ctx, f)
	}
	for _, factor := range factors {
		_, g := factor.Poly.Primitive()
		key := string(g.AppendKey(nil))
		if s := p.known[key]; s != nil {
			s.role = max(s.role, role)
			continue
		}
		s := newSurface(g, len(p.known)+1, role)
		p.known[key], p.levels[s.level] = s, append(p.levels[s.level], s)
	}
}

// eliminate returns a polynomial free of x that vanishes wherever f and g have
// a root in common. It may vanish elsewhere too, which costs only a wasted probe.
func (p *projection) eliminate(f, g poly.Poly, x poly.Var) poly.Poly {
	for p.err == nil {
		if f.DegreeIn(x) < g.DegreeIn(x) {
			f, g = g, f
		}
		if g.DegreeIn(x) < 1 {
			return g
		}
		shift := poly.Term(poly.Int(1), poly.Power(x, f.DegreeIn(x)-g.DegreeIn(x)))
		_, f = f.Mul(leading(g, x)).Sub(g.Mul(shift).Mul(leading(f, x))).Primitive()
		if tooLarge(f) {
			p.err = errUnsuited
		}
	}
	return poly.Poly{}
}

func tooLarge(f poly.Poly) bool {
	const maxBits = 1 << 13
	return f.Degree() > maxDegree || f.Len() > maxTerms || f.BitLen() > maxBits
}

func leading(f poly.Poly, x poly.Var) poly.Poly {
	coefs := f.Coefficients(x)
	return coefs[len(coefs)-1]
}
