package ledger

import (
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// A Number is an integral, or else a constant plus a sum of products.
type Number struct {
	integral *integral
	constant closed.Number
	products []product
}

type product struct {
	coef    poly.Rat
	factors []*Number
}

// Constant returns c as a Number.
func Constant(c closed.Number) *Number { return &Number{constant: c} }

// Sum returns the sum of ns.
func Sum(ns ...*Number) *Number {
	var sum Number
	for _, n := range ns {
		sum.products = append(sum.products, product{poly.Int(1), []*Number{n}})
	}
	return sum.flattened()
}

// Times returns c * n.
func (n *Number) Times(c poly.Rat) *Number {
	return (&Number{products: []product{{c, []*Number{n}}}}).flattened()
}

// flattened opens the sums that stand alone in n's products, so that the
// polytopes of one signed sum can be added up together.
func (n *Number) flattened() *Number {
	var flat Number
	constants := []closed.Number{n.constant}
	for _, p := range n.products {
		inner := p.factors[0]
		if len(p.factors) > 1 || inner.integral != nil {
			flat.products = append(flat.products, p)
			continue
		}
		constants = append(constants, inner.constant.Mul(closed.FromRat(p.coef)))
		for _, q := range inner.products {
			flat.products = append(flat.products, product{q.coef.Mul(p.coef), q.factors})
		}
	}
	flat.constant = closed.Sum(constants...)
	return &flat
}

// Rat returns n, if it is a rational with nothing left to evaluate.
func (n *Number) Rat() (poly.Rat, bool) {
	if n.integral != nil || len(n.products) > 0 {
		return poly.Rat{}, false
	}
	return n.constant.Rat()
}

// walk lists the distinct numbers in n, each after those that it is made of,
// and the integrals among them.
func (n *Number) walk() (numbers []*Number, integrals []*integral) {
	seen := map[*Number]bool{}
	var visit func(*Number)
	visit = func(n *Number) {
		if seen[n] {
			return
		}
		seen[n] = true
		for _, p := range n.products {
			for _, factor := range p.factors {
				visit(factor)
			}
		}
		if numbers = append(numbers, n); n.integral != nil {
			integrals = append(integrals, n.integral)
		}
	}
	visit(n)
	return numbers, integrals
}
