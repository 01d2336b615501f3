package compile

import (
	"context"
	"math/big"
)

// WeightedCount returns the sum, over the assignments to all the vtree's
// variables that satisfy n, of the product of their literals' weights. A
// variable that n skips thus contributes the sum of its two weights.
//
// Weights may be any rationals and are only read. The function is called once
// for each literal; if it is nil, all weights are 1 and the result counts
// models. WeightedCount fails only with the cause of ctx ending.
func (m *Manager) WeightedCount(ctx context.Context, n Node, weight func(v Var, positive bool) *big.Rat) (*big.Rat, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	c := newCounter(m, n)

	// Each variable's weights are scaled to integers, so that the one GCD of
	// long numbers comes at the end. The stack has an entry for each finished
	// subtree whose parent is not yet reached.
	var stack []*subtreeWeight
	for _, p := range m.vtree.postOrder() {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if v := m.vtree.Var(p); v >= 0 {
			stack = append(stack, c.countLeaf(p, v, weight))
			continue
		}
		top := len(stack) - 2
		whole, err := c.countDecisions(ctx, p, stack[top], stack[top+1])
		if err != nil {
			return nil, err
		}
		stack[top], stack[top+1] = whole, nil
		stack = stack[:top+1]
	}
	if len(stack) == 0 {
		return big.NewRat(int64(n.sign()), 1), nil
	}
	return new(big.Rat).SetFrac(c.use(new(big.Int), n, stack[0]), stack[0].scale), nil
}

// A subtreeWeight describes the variables under one vtree node. The count of
// True over them is the product of each one's two weights added. Sums that are
// zero are kept out of the product, so that one product divides another.
type subtreeWeight struct {
	product *big.Int
	zeros   int
	scale   *big.Int // by which the weights were multiplied

	// gaps caches the count of True over the variables that are under this
	// vtree node but not under a lower one.
	gaps map[Position]*big.Int
}

// A tally is the count of a regular node over the variables at its position.
type tally struct {
	count *big.Int
	over  *subtreeWeight
	uses  int // still to come. Dropping spent tallies keeps memory linear on long chains.
}

type counter struct {
	m       *Manager
	tallies map[Node]*tally
	at      map[Position][]Node
}

func newCounter(m *Manager, root Node) *counter {
	c := &counter{m: m, tallies: map[Node]*tally{}, at: map[Position][]Node{}}
	var visit func(Node)
	visit = func(n Node) {
		if n = n.regular(); n == False {
			return
		}
		if t := c.tallies[n]; t != nil {
			t.uses++
			return
		}
		c.tallies[n] = &tally{uses: 1}
		c.at[m.Position(n)] = append(c.at[m.Position(n)], n)
		for _, e := range m.elements(n) {
			visit(e.prime())
			visit(e.sub())
		}
	}
	visit(root)
	return c
}

func (c *counter) countLeaf(p Position, v Var, weight func(Var, bool) *big.Rat) *subtreeWeight {
	yes, no, scale := big.NewInt(1), big.NewInt(1), big.NewInt(1)
	if weight != nil {
		// The first weight is copied in case the caller reuses its storage.
		a := new(big.Rat).Set(weight(v, true))
		b := weight(v, false)
		scale.GCD(nil, nil, a.Denom(), b.Denom())
		yes.Quo(b.Denom(), scale).Mul(yes, a.Num())
		no.Quo(a.Denom(), scale)
		scale.Mul(no, b.Denom())
		no.Mul(no, b.Num())
	}
	w := &subtreeWeight{product: no.Add(no, yes), scale: scale}
	if w.product.Sign() == 0 {
		w.product, w.zeros = big.NewInt(1), 1
	}
	for _, n := range c.at[p] {
		c.tallies[n].count, c.tallies[n].over = yes, w
	}
	return w
}

func (c *counter) countDecisions(ctx context.Context, p Position, left, right *subtreeWeight) (*subtreeWeight, error) {
	whole := &subtreeWeight{
		product: new(big.Int).Mul(left.product, right.product),
		zeros:   left.zeros + right.zeros,
		scale:   new(big.Int).Mul(left.scale, right.scale),
	}
	var prime, sub, term big.Int
	for _, n := range c.at[p] {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		sum := new(big.Int)
		for _, e := range c.m.elements(n) {
			sum.Add(sum, term.Mul(c.use(&prime, e.prime(), left), c.use(&sub, e.sub(), right)))
		}
		c.tallies[n].count, c.tallies[n].over = sum, whole
	}
	left.gaps, right.gaps = nil, nil
	return whole, nil
}

// use sets z to the count of n over the variables of w, which include n's own.
func (c *counter) use(z *big.Int, n Node, w *subtreeWeight) *big.Int {
	z.SetInt64(0)
	t := tally{count: z, over: w}
	if n > True {
		kept := c.tallies[n.regular()]
		t = *kept
		if kept.uses--; kept.uses == 0 {
			*kept = tally{}
		}
	}
	switch {
	case n.sign() == 0:
		z.Set(t.count)
	case t.over.zeros == 0:
		z.Sub(t.over.product, t.count)
	default:
		z.Neg(t.count)
	}
	if t.over == w {
		return z
	}
	return z.Mul(z, w.gap(c.m.Position(n), t.over))
}

// gap returns the count of True over the variables of w that are not under the
// vtree node p, whose own weight is below.
func (w *subtreeWeight) gap(p Position, below *subtreeWeight) *big.Int {
	g := w.gaps[p]
	if g == nil {
		g = new(big.Int)
		if w.zeros == below.zeros {
			g.Quo(w.product, below.product)
		}
		if w.gaps == nil {
			w.gaps = map[Position]*big.Int{}
		}
		w.gaps[p] = g
	}
	return g
}
