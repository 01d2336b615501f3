package monomial

import (
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// Bounds on the terms of one product, before like ones merge. An atom that needs
// more is all but certain not to cancel down to two.
const (
	maxAtomTerms   = 1 << 8
	maxWeightTerms = 1 << 20
)

// maxWholePower bounds the power to which a sum or a logarithm is multiplied out.
const maxWholePower = 1 << 12

// A reader turns terms into integrands.
type reader struct {
	*Space
	maxTerms int
	known    map[algebra.Expr]integrand
}

func (s *Space) reader(maxTerms int) *reader {
	return &reader{s, maxTerms, map[algebra.Expr]integrand{}}
}

// factors returns integrands whose product is t, leaving its outer products
// unexpanded, as the order of elimination depends on that.
func (r *reader) factors(t algebra.Term) []integrand {
	var factors []integrand
	opened := map[algebra.Expr]bool{} // shared products could unfold into exponentially many factors
	for pending := []algebra.Expr{t.Expr}; len(pending) > 0; {
		e := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch {
		case e.Op() == algebra.OpMul && !opened[e]:
			pending = slices.AppendSeq(pending, e.Args())
		case e.Op() == algebra.OpDiv && !opened[e]:
			pending = append(pending, e.Arg(0))
			factors = append(factors, r.power(r.read(e.Arg(1)), poly.Int(-1)))
		default:
			factors = append(factors, r.read(e))
		}
		opened[e] = true
	}
	return factors
}

// comparison reads an atom as a sum of at most two monomials. A coefficient such
// as 1 + log(2) becomes a constant of its own.
func (r *reader) comparison(t algebra.Term) integrand {
	atom := r.read(t.Expr)
	if isComparison(atom) {
		return atom
	}
	var merged []summand
	for _, group := range r.byGrowth(atom) {
		growth, signs := r.realPart(group[0].form), group[0].signs
		inverse := r.monomial(growth.Neg(), signs)
		merged = append(merged, r.product(r.opaque(r.number(r.product(group, inverse))), r.monomial(growth, signs))...)
	}
	if atom = sum(merged); !isComparison(atom) {
		unsupported("an atom does not compare two monomials")
	}
	return atom
}

func (r *reader) read(root algebra.Expr) integrand {
	if f, ok := r.known[root]; ok {
		return f
	}
	for e := range algebra.Walk(root) {
		if _, ok := r.known[e]; !ok {
			r.spend(1)
			r.known[e] = r.apply(e)
		}
	}
	return r.known[root]
}

// apply returns the integrand of e, whose operands are known.
func (r *reader) apply(e algebra.Expr) integrand {
	var args []integrand
	for arg := range e.Args() {
		args = append(args, r.known[arg])
	}
	switch e.Op() {
	case algebra.OpNumber:
		return r.rational(e.Number())
	case algebra.OpReal:
		if u, ok := r.symbols[e.Var()]; ok {
			return r.monomial(poly.Variable(u), parity{u})
		}
	case algebra.OpAdd:
		return sum(slices.Concat(args...))
	case algebra.OpMul:
		product := args[0]
		for _, f := range args[1:] {
			product = r.times(product, f)
		}
		return product
	case algebra.OpDiv:
		return r.times(args[0], r.power(args[1], poly.Int(-1)))
	case algebra.OpPow:
		return r.power(args[0], e.Number())
	case algebra.OpLog:
		size, _ := r.split(args[0])
		return sum([]summand{{r.unit, size}})
	case algebra.OpPi:
		return r.opaque(closed.Pi())
	case algebra.OpExp:
		return r.opaque(r.number(args[0]).Exp())
	case algebra.OpSin:
		return r.opaque(r.number(args[0]).Sin())
	case algebra.OpCos:
		return r.opaque(r.number(args[0]).Cos())
	case algebra.OpAtan:
		return r.opaque(r.number(args[0]).Atan())
	}
	unsupported("a term is not made of powers and logarithms of the reals")
	return nil
}

func (s *Space) monomial(form poly.Poly, signs parity) integrand {
	return integrand{s.exponent(form, signs).times(poly.Const(poly.Int(1)))}
}

// opaque returns a constant as at most one monomial.
func (r *reader) opaque(x closed.Number) integrand {
	if c, ok := x.Rat(); ok {
		return r.rational(c)
	}
	sign := must(x.Sign(r.ctx))
	if sign < 0 {
		x = x.Neg()
	}
	return r.monomial(r.logOf(x), parity{}.times(sign))
}

// split returns log|f| and the sign of f, a monomial or a constant other than zero.
func (r *reader) split(f integrand) (size poly.Poly, signs parity) {
	if len(f) != 1 || !isComparison(f) {
		f = r.opaque(r.number(f))
	}
	if len(f) == 0 {
		unsupported("a divisor, or the operand of a logarithm, is zero")
	}
	c, _ := f[0].logs.Constant()
	return f[0].form.Add(r.logOfRat(c)), f[0].signs.times(c.Sign())
}

func (r *reader) power(f integrand, k poly.Rat) integrand {
	if len(f) == 0 && k.Sign() > 0 {
		return nil
	}
	if n, ok := k.Int64(); ok && n >= 0 && n <= maxWholePower && (len(f) > 1 || !isComparison(f)) {
		product := r.rational(poly.Int(1))
		for range n {
			product = r.times(product, f)
		}
		return product
	}
	size, signs := r.split(f)
	if !k.IsInt() || k.Num().Bit(0) == 0 {
		signs = nil
	}
	return r.monomial(size.Scale(k), signs)
}

func (r *reader) times(f, g integrand) integrand {
	if f.terms()*g.terms() > r.maxTerms {
		unsupported("a product is too long to multiply out")
	}
	return r.product(f, g)
}

func (f integrand) terms() int {
	n := 0
	for _, t := range f {
		n += t.logs.Len()
	}
	return n
}
