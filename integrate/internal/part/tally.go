package part

import (
	"cmp"
	"context"
	"math/big"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// A Tally evaluates the nodes of a recipe. It is for one goroutine.
type Tally struct {
	nodes     []node
	estimates bool // whether the leaves are
}

// A node is constant + a number from lo to hi + the products, or else an estimate.
type node struct {
	constant     closed.Number
	lo, hi       poly.Rat
	products     []product
	guess, doubt *big.Rat

	// A sum has these from its factors.
	inexact         bool
	short, volume   string
	diverges, fault *Fault

	value  *closed.Number // once computed
	bounds *ball.Ball
}

type product struct {
	times poly.Rat
	nodes []int
}

// inherit sets what a sum takes from its factors.
func (t *Tally) inherit(n *node) {
	if n.constant.IsZero() {
		n.volume = NullVolume
	}
	for _, p := range n.products {
		var diverges *Fault
		volume := ""
		for _, i := range p.nodes {
			f := &t.nodes[i]
			n.inexact, n.short, n.fault = n.inexact || f.inexact, cmp.Or(n.short, f.short), cmp.Or(n.fault, f.fault)
			if diverges = cmp.Or(diverges, f.diverges); volume != NullVolume && f.volume != "" {
				volume = f.volume
			}
		}
		switch volume {
		case "":
			n.volume, n.diverges = "", cmp.Or(n.diverges, diverges)
		case UnknownVolume:
			if n.volume != "" {
				n.volume = UnknownVolume
			}
			if diverges != nil {
				n.fault = cmp.Or(n.fault, undecided())
			}
		}
	}
}

func undecided() *Fault {
	return &Fault{Kind: Undecided, Cause: "cannot prove that the integral converges, nor that it diverges"}
}

// An Outcome is an estimate if it has a Guess, else proven bounds if it has a
// Lo, and else exact.
type Outcome struct {
	Guess, Doubt *big.Rat
	Lo, Hi       *big.Rat
	Short        string // why the bounds are wider than was asked, if they are
	Exact        closed.Number
}

// Value returns that of a root, with bounds that should agree to some bits. The
// bits must be the same in every call. The error is a [*Fault], or the cause of
// ctx ending.
func (t *Tally) Value(ctx context.Context, r Root, bits int) (Outcome, error) {
	if r.Error != nil {
		return Outcome{}, r.Error
	}
	n := &t.nodes[r.Node]
	if fault := cmp.Or(n.diverges, n.fault); fault != nil {
		return Outcome{}, fault
	} else if t.estimates {
		return Outcome{Guess: n.guess, Doubt: n.doubt}, nil
	}
	if n.inexact || r.Bounded {
		const guardBits = 128
		bounds, err := t.ball(ctx, n, uint(bits+guardBits))
		if err != nil {
			return Outcome{}, err
		}
		lo, hi, finite := bounds.Bounds()
		switch {
		case !finite:
			return Outcome{}, undecided()
		case bounds.Accuracy() >= bits:
			return Outcome{Lo: lo, Hi: hi}, nil
		case n.inexact:
			return Outcome{Lo: lo, Hi: hi, Short: cmp.Or(n.short, "the value is zero or its terms nearly cancel, and merged parts cannot be refined")}, nil
		}
	}
	value, err := t.exact(ctx, n)
	return Outcome{Exact: value}, err
}

// exact multiplies and adds in the order of the recipe, which is that of an
// undivided run, so that a closed form comes out with the same text.
func (t *Tally) exact(ctx context.Context, n *node) (closed.Number, error) {
	if n.value != nil {
		return *n.value, nil
	}
	terms := []closed.Number{n.constant}
	for _, p := range n.products {
		term := closed.FromRat(p.times)
		for _, i := range p.nodes {
			factor, err := t.exact(ctx, &t.nodes[i])
			if err = cmp.Or(err, context.Cause(ctx)); err != nil {
				return closed.Number{}, err
			}
			term = term.Mul(factor)
		}
		terms = append(terms, term)
	}
	n.value = new(closed.Sum(terms...))
	return *n.value, nil
}

func (t *Tally) ball(ctx context.Context, n *node, prec uint) (ball.Ball, error) {
	if n.bounds != nil {
		return *n.bounds, nil
	}
	sum := n.constant.Ball(prec).Add(ball.FromBounds(n.lo.Big(), n.hi.Big(), prec))
	for _, p := range n.products {
		term := ball.FromRat(p.times.Big(), prec)
		for _, i := range p.nodes {
			factor, err := t.ball(ctx, &t.nodes[i], prec)
			if err = cmp.Or(err, context.Cause(ctx)); err != nil {
				return ball.Ball{}, err
			}
			term = term.Mul(factor)
		}
		sum = sum.Add(term)
	}
	n.bounds = &sum
	return sum, nil
}
