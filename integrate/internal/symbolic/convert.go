package symbolic

import (
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// partsOf returns an integral as parts with disjoint cells.
func (s *solver) partsOf(in region.Integral) (parts []part) {
	box := &cell{vars: slices.Sorted(slices.Values(in.Vars)), box: make([]interval, len(in.Vars))}
	for i, r := range in.Ranges {
		side := interval{point{infinite: -1}, point{infinite: 1}}
		if r.Lo != nil {
			side.lo = point{value: poly.FromBig(r.Lo)}
		}
		if r.Hi != nil {
			side.hi = point{value: poly.FromBig(r.Hi)}
		}
		if s.compare(side.lo, side.hi) >= 0 {
			return nil
		}
		box.box[box.place(in.Vars[i])] = side
	}
	// Atoms in few variables go first, as they settle signs for the others.
	atoms := slices.Clone(in.Negative)
	slices.SortStableFunc(atoms, func(a, b algebra.Term) int { return len(a.Vars()) - len(b.Vars()) })
	cells := []*cell{box}
	for _, t := range atoms {
		var inside []*cell
		for _, p := range s.read(cells, t) {
			inside = append(inside, s.where([]*cell{p.cell}, p.f.neg(), 1)...)
		}
		cells = inside
	}
	return s.read(cells, in.Weight)
}

// read returns t as a function on each part of the cells. They are split where
// the base of a root changes sign.
func (s *solver) read(cells []*cell, t algebra.Term) (parts []part) {
	for _, c := range cells {
		s.branch(c, func(c *cell) {
			parts = append(parts, part{c, reader{s, c, map[algebra.Term]function{}}.function(t)})
		})
	}
	return parts
}

// A reader turns terms into functions on one cell.
type reader struct {
	*solver
	cell *cell
	done map[algebra.Term]function
}

func (r reader) function(t algebra.Term) function {
	f, known := r.done[t]
	if known {
		return f
	}
	switch t.Op() {
	case algebra.OpNumber:
		f = constant(t.Number())
	case algebra.OpReal:
		f = polynomial(poly.Variable(t.Var()))
	case algebra.OpPi:
		f = r.pi()
	case algebra.OpAdd:
		summands := make([]function, t.Len())
		for i := range summands {
			summands[i] = r.function(t.Term(i))
		}
		f = r.add(summands...)
	case algebra.OpMul:
		f = integer(1)
		for i := range t.Len() {
			f = r.mul(f, r.function(t.Term(i)))
		}
	case algebra.OpDiv:
		f = r.mul(r.function(t.Term(0)), r.power(t.Term(1), unit.Neg()))
	case algebra.OpPow:
		f = r.power(t.Term(0), t.Number())
	case algebra.OpExp:
		f = r.exponential(r.function(t.Term(0)))
	case algebra.OpLog:
		f = r.log(r.function(t.Term(0)))
	case algebra.OpSin:
		f = r.sin(r.function(t.Term(0)))
	case algebra.OpCos:
		f = r.cos(r.function(t.Term(0)))
	case algebra.OpAtan:
		f = r.atan(r.function(t.Term(0)))
	default:
		panic(stuck{})
	}
	r.done[t] = f
	return f
}

// power returns t^e, or |t|^e if e is not whole.
func (r reader) power(t algebra.Term, e poly.Rat) function {
	if e.IsInt() && t.Op() == algebra.OpPow {
		if inner := t.Number(); inner.IsInt() {
			return r.power(t.Term(0), inner.Mul(e)) // spares factoring the power
		}
	}
	f := r.function(t)
	switch {
	case !e.IsInt() && len(f) > 1:
		return r.root(r.cell, f.signed(r.sign(r.cell, f)), e)
	case !e.IsInt():
		return r.root(r.cell, f, e)
	case e.Sign() < 0 && len(f) > 1 && !f.isConstant():
		// Clearing the roots from this divisor would add poles that are not there.
		return r.pow(r.divisor(f), -smallInt(e))
	}
	return r.pow(f, smallInt(e))
}

// exponential returns e^f, in which a rational multiple of a logarithm becomes a power.
func (r reader) exponential(f function) function {
	var rest function
	product := integer(1)
	for _, t := range f {
		c, ok := t.coef.constant()
		if !ok || len(t.powers) != 1 || t.powers[0].kind != kindLog || !t.powers[0].e.IsOne() {
			rest = append(rest, t)
			continue
		}
		arg := t.powers[0].arg
		product = r.mul(product, r.root(r.cell, arg.signed(r.sign(r.cell, arg)), c))
	}
	return r.mul(product, r.exp(rest))
}

// integralOf returns p in the form in which the kernels exchange integrals.
func (s *solver) integralOf(p part) region.Integral {
	b := s.builder
	in := region.Integral{Builder: b, Vars: slices.Clone(p.vars), Weight: s.termOf(p.f)}
	for _, r := range p.box {
		in.Ranges = append(in.Ranges, region.Range{Lo: r.lo.big(), Hi: r.hi.big()})
	}
	for _, a := range p.atoms {
		in.Negative = append(in.Negative, s.termOf(polynomial(a.p).signed(-a.sign)))
	}
	for _, d := range p.conditions {
		in.Negative = append(in.Negative, s.termOf(d.f.signed(-d.sign)))
	}
	return in
}

func (s *solver) termOf(f function) algebra.Term {
	b := s.builder
	var sum []algebra.Term
	for _, t := range f {
		num, den := []algebra.Term{b.Poly(t.coef.num)}, []algebra.Term{}
		for _, m := range t.coef.den {
			den = append(den, b.Pow(b.Poly(m.p), poly.Int(int64(m.k))))
		}
		for _, p := range t.powers {
			num = append(num, b.Pow(s.termOfGenerator(p.generator), p.e))
		}
		sum = append(sum, b.Div(b.Mul(num...), b.Mul(den...)))
	}
	return b.Add(sum...)
}

func (s *solver) termOfGenerator(g *generator) algebra.Term {
	if g.term.Valid() {
		return g.term
	}
	b := s.builder
	switch g.term = s.termOf(g.arg); g.kind {
	case kindExp:
		g.term = b.Exp(g.term)
	case kindLog:
		g.term = b.Log(g.term)
	case kindAtan:
		g.term = b.Atan(g.term)
	case kindSin:
		g.term = b.Sin(g.term)
	case kindCos:
		g.term = b.Cos(g.term)
	case kindPi:
		g.term = b.Pi()
	}
	return g.term
}

// number returns a constant in the normal form of package closed.
func (s *solver) number(f function) closed.Number {
	sum := make([]closed.Number, len(f))
	for i, t := range f {
		sum[i] = closed.FromRat(t.coef.num.ConstantTerm())
		for _, p := range t.powers {
			s.check(s.ctx.Err())
			value, err := s.numberOfGenerator(p.generator).Pow(p.e)
			s.check(err)
			sum[i] = sum[i].Mul(value)
		}
	}
	return closed.Sum(sum...)
}

func (s *solver) numberOfGenerator(g *generator) closed.Number {
	value, known := s.numbers[g]
	if known {
		return value
	}
	switch value = s.number(g.arg); g.kind {
	case kindExp:
		value = value.Exp()
	case kindLog:
		sign, err := value.Sign(s.ctx)
		if s.check(err); sign < 0 {
			value = value.Neg()
		}
		value, err = value.Log()
		s.check(err)
	case kindAtan:
		value = value.Atan()
	case kindSin:
		value = value.Sin()
	case kindCos:
		value = value.Cos()
	case kindPi:
		value = closed.Pi()
	}
	s.numbers[g] = value
	return value
}
