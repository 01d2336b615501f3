package circuit

import (
	"context"
	"slices"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/poly"
)

// weigh multiplies the integrand by t.
func (c *encoding) weigh(ctx context.Context, t algebra.Term) error {
	c.leavesBefore = len(c.leaves)
	byLottery, wide := c.allowsLottery(t), c.isWide(t)
	if !t.IsPiecewise() && (!wide || !byLottery) {
		p, err := c.polynomial(ctx, t)
		if p.IsZero() {
			c.weighing = append(c.weighing, c.b.False())
		} else if err == nil {
			c.factor(uniform(p))
		}
		return err
	}
	if !wide {
		if done, err := c.weighLiteral(ctx, t); done || err != nil {
			return err
		}
	}
	limit := maxTreeLeaves / c.treeLeaves
	if size := treeSize(t, limit); size > smallTree && size <= limit {
		if cases, err := c.paths(ctx, t); err != nil {
			return err
		} else if cases != nil {
			return c.weighTree(ctx, cases)
		}
	}
	if byLottery && !isExtreme(t) {
		f, err := c.lottery(ctx, t, map[algebra.Term]algebra.Formula{})
		if err == nil {
			c.weighing = append(c.weighing, conjuncts(c.b, f)...)
		}
		return err
	}
	pieces, err := c.table.Pieces(ctx, t)
	if err != nil {
		return err
	}
	var cases []abstraction.Piece
	for _, piece := range pieces {
		if piece.Guard = c.translate(piece.Guard); piece.Guard.Op() != algebra.OpFalse {
			cases = append(cases, piece)
		}
	}
	if n := len(cases); n <= limit && (n > smallTree || n > smallExtreme && isExtreme(t)) {
		return c.weighTree(ctx, cases)
	}
	for _, piece := range cases {
		guard := piece.Guard
		switch p, err := c.polynomial(ctx, piece.Value); {
		case err != nil:
			return err
		case p.IsZero():
			c.weighing = append(c.weighing, conjuncts(c.b, c.b.Not(guard))...)
		case !p.Equal(one):
			c.weighing = append(c.weighing, c.b.Iff(c.weighted(kindParameter, p, one), guard))
		}
	}
	return nil
}

func isExtreme(t algebra.Term) bool { return t.Op() == algebra.OpMin || t.Op() == algebra.OpMax }

// weighLiteral puts t on a Boolean's own two values, if it depends on nothing else.
func (c *encoding) weighLiteral(ctx context.Context, t algebra.Term) (bool, error) {
	if t.Op() != algebra.OpIf || t.Term(1).IsPiecewise() || t.Term(2).IsPiecewise() {
		return false, nil
	}
	x, positive := literalOf(t.Formula(0))
	if x.Op() != algebra.OpBool {
		return false, nil
	}
	v := c.boolean(x.Var())
	var weights [2]poly.Poly
	for i, side := range [2]bool{true, false} {
		branch := t.Term(1)
		if side != positive {
			branch = t.Term(2)
		}
		p, err := c.polynomial(ctx, branch)
		if err != nil {
			return false, err
		}
		old, _ := c.leaves[v.Var()].value(side).Uniform()
		if weights[i], err = algebra.Product(old, p); err != nil {
			return false, err
		}
	}
	c.setWeights(v, weights[0], weights[1])
	return true, nil
}

// parameter returns a formula that holds with probability p.
func (c *encoding) parameter(p poly.Poly) algebra.Formula {
	switch {
	case p.IsZero():
		return c.b.False()
	case p.Equal(one):
		return c.b.True()
	}
	return c.coin(kindParameter, p)
}

// polynomial returns a term without cases as the mode wants it, or errMode.
func (c *encoding) polynomial(ctx context.Context, t algebra.Term) (poly.Poly, error) {
	if c.mode == verbatim && (t.Op() != algebra.OpNumber || t.Number().Sign() < 0) {
		return poly.Variable(c.table.Symbol(t)), nil
	}
	p, isPolynomial, err := c.table.Polynomial(ctx, t)
	if err != nil {
		return p, err
	}
	// Each weight is within the limit on numbers, but their product need not be.
	const short, maxBits = 1 << 12, 1 << 22
	if c.longBits += max(p.BitLen()-short, 0); c.longBits > maxBits {
		return p, algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the numbers in the weight have more than %d digits together", maxBits*3/10)
	}
	reals := c.table.Reals(p)
	r, rational := p.Constant()
	switch {
	case rational && (r.Sign() >= 0 || c.mode < improper):
		return p, nil
	case len(reals) == 0:
		v, err := c.constant(ctx, c.table.Term(p))
		return poly.Variable(v), err
	case c.mode == improper && isPolynomial:
		return poly.Variable(c.table.Symbol(c.table.Term(p))), nil
	case !isPolynomial && (c.mode == signed || c.mode == bounded && c.singular == nil && !values(t, reals, c.space.Box).Finite()):
		return p, errMode
	case !isPolynomial || !slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return !c.space.IsReal(v) }):
		return p, nil
	}
	p = p.Rename(func(v poly.Var) poly.Var {
		if err == nil && !c.space.IsReal(v) {
			v, err = c.constant(ctx, c.table.Term(poly.Variable(v)))
		}
		return v
	})
	return p, err
}

// constant returns the polynomial variable for a term without variables.
func (c *encoding) constant(ctx context.Context, t algebra.Term) (poly.Var, error) {
	v, ok := c.constants[t]
	if !ok {
		value, err := c.table.Constant(ctx, t)
		if err != nil {
			return 0, err
		}
		v = c.reserve(ledger.Constant(value))
		c.constants[t] = v
	}
	return v, nil
}
