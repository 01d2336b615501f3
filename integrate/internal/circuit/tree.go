package circuit

import (
	"context"
	"math/bits"
	"slices"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// A decision tree with more leaves than smallTree gets selectors, as long as the
// product of such trees' sizes stays within maxTreeLeaves. So does a minimum or
// maximum of more than smallExtreme terms, whose guards no order of atoms suits.
const smallTree, smallExtreme, maxTreeLeaves = 16, 3, 1 << 16

// maxSteps caps the conditions on all the paths of a tree together. A long
// decision list has quadratically many, and does better without selectors.
const maxSteps = 1 << 18

// paths returns the leaves of a decision tree, each with the conditions that lead
// to it, or nil if those are too many.
func (c *encoding) paths(ctx context.Context, t algebra.Term) (pieces []abstraction.Piece, err error) {
	steps := 0
	var descend func(t algebra.Term, path []algebra.Formula)
	descend = func(t algebra.Term, path []algebra.Formula) {
		if steps += len(path); err != nil || steps > maxSteps {
			return
		} else if !t.IsPiecewise() {
			pieces = append(pieces, abstraction.Piece{Guard: c.b.And(path...), Value: t})
			return
		}
		var condition algebra.Formula
		if condition, err = c.table.Skeleton(ctx, t.Formula(0)); err != nil {
			return
		}
		condition = c.translate(condition)
		for i, taken := range []algebra.Formula{condition, c.b.Not(condition)} {
			if taken.Op() != algebra.OpFalse {
				descend(t.Term(i+1), c.extend(path, taken))
			}
		}
	}
	if descend(t, nil); err != nil || steps > maxSteps {
		return nil, err
	}
	return pieces, nil
}

// extend returns a path and one more condition, less the predicates that the new
// ones imply. So each bin of a histogram has two, however late it comes.
func (c *encoding) extend(path []algebra.Formula, condition algebra.Formula) []algebra.Formula {
	path = slices.Clone(path)
	for _, f := range conjuncts(c.b, condition) {
		if !slices.ContainsFunc(path, func(g algebra.Formula) bool { return c.implies(g, f) }) {
			path = append(slices.DeleteFunc(path, func(g algebra.Formula) bool { return c.implies(f, g) }), f)
		}
	}
	return path
}

// implies reports whether f and g bound one form from one side, and f no less tightly.
func (c *encoding) implies(f, g algebra.Formula) bool {
	v, below := literalOf(f)
	w, alsoBelow := literalOf(g)
	if v.Op() != algebra.OpBool || w.Op() != algebra.OpBool || below != alsoBelow {
		return false
	}
	a, b := &c.leaves[v.Var()], &c.leaves[w.Var()]
	return a.form != nil && a.form == b.form && (v == w || a.limit.Cmp(b.limit) < 0 == below)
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
// The guards are formulas of the encoding.
func (c *encoding) weighTree(ctx context.Context, pieces []abstraction.Piece) error {
	depth := bits.Len(uint(len(pieces) - 1))
	branches := slices.Repeat([]algebra.Formula{c.b.False()}, 1<<depth)
	for i, piece := range pieces {
		guard := piece.Guard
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
