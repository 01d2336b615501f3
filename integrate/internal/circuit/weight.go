package circuit

import (
	"context"
	"math/bits"
	"slices"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/poly"
)

// A decision tree with more leaves than smallTree gets selectors, as long as the
// product of such trees' sizes stays within maxTreeLeaves. So does a minimum or
// maximum of more than smallExtreme terms, whose guards no order of atoms suits.
const smallTree, smallExtreme, maxTreeLeaves = 16, 3, 1 << 16

// weigh multiplies the integrand by t.
func (c *encoding) weigh(ctx context.Context, t algebra.Term) error {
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
	size, small := treeSize(t, limit), smallTree
	if isExtreme(t) {
		small = smallExtreme
	}
	if isTree := size > small && size <= limit; !isTree && !isExtreme(t) && byLottery {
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
	if len(pieces) > small && len(pieces) <= limit {
		return c.weighTree(ctx, pieces)
	}
	for _, piece := range pieces {
		guard := c.translate(piece.Guard)
		if guard.Op() == algebra.OpFalse {
			continue
		}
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

// treeSize returns the number of leaves of t, or more than limit if there are
// more or t is not a plain decision tree.
func treeSize(t algebra.Term, limit int) int {
	switch {
	case !t.IsPiecewise():
		return 1
	case t.Op() != algebra.OpIf || limit < 2:
		return limit + 1
	}
	left := treeSize(t.Term(1), limit-1)
	if left >= limit {
		return limit + 1
	}
	return left + treeSize(t.Term(2), limit-left)
}

// weighTree lets coins at the top of the vtree pick a piece. Below them each
// branch holds one guard, so the SDD is as small as the tree under any vtree.
func (c *encoding) weighTree(ctx context.Context, pieces []abstraction.Piece) error {
	depth := bits.Len(uint(len(pieces) - 1))
	branches := slices.Repeat([]algebra.Formula{c.b.False()}, 1<<depth)
	for i, piece := range pieces {
		guard := c.translate(piece.Guard)
		if guard.Op() == algebra.OpFalse {
			continue
		}
		p, err := c.polynomial(ctx, piece.Value)
		if err != nil {
			return err
		}
		// No model has this parameter false, so that weight only serves to make
		// the sum 1 in the other branches.
		branches[i] = c.b.And(guard, c.parameter(p.Scale(poly.Int(1<<depth))))
		c.treeGuards = append(c.treeGuards, conjuncts(c.b, guard)...)
	}
	for len(branches) > 1 {
		selector := c.coin(kindSelector, poly.Const(poly.Frac(1, 2)))
		for i := range len(branches) / 2 {
			branches[i] = c.b.IfFormula(selector, branches[2*i], branches[2*i+1])
		}
		branches = branches[:len(branches)/2]
	}
	c.trees, c.treeLeaves = append(c.trees, branches[0]), c.treeLeaves*len(pieces)
	return nil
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
