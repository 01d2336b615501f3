package part

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// A Misfit is a part whose content does not fit the others.
type Misfit struct {
	Index int // from 1
	Err   error
}

func (m *Misfit) Error() string { return m.Err.Error() }

// A leaf is the sum of the pieces seen so far: the exact ones, plus a number
// from lo to hi if it is inexact.
type leaf struct {
	first  *Piece
	owner  int // the part of the first piece
	pieces int
	exact  []closed.Number
	lo, hi poly.Rat
}

// Gather reads the numbers in all the parts of one plan, which must be in
// order. Its error is a [*Misfit], or the cause of ctx ending.
func Gather(ctx context.Context, parts []*Body) (*Tally, error) {
	t, err := gather(ctx, parts)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return t, err
}

func gather(ctx context.Context, parts []*Body) (*Tally, error) {
	recipe := parts[0].Recipe
	t := &Tally{nodes: make([]node, len(recipe.Leaves)+len(recipe.Sums))}
	leaves := make([]leaf, len(recipe.Leaves))
	for _, b := range parts {
		for i := range b.Pieces {
			p := &b.Pieces[i]
			t.estimates = t.estimates || p.Guess != ""
			err := errors.New("the recipe has no such leaf")
			if p.Leaf < len(leaves) {
				err = leaves[p.Leaf].add(ctx, p, b.Index, &t.nodes[p.Leaf])
			}
			if err != nil {
				return nil, &Misfit{b.Index, fmt.Errorf("leaf %d: %w", p.Leaf, err)}
			}
		}
	}
	for i, l := range leaves {
		if l.pieces != recipe.Leaves[i] || l.pieces == 0 {
			return nil, &Misfit{1, fmt.Errorf("leaf %d should have %d pieces, and has %d", i, recipe.Leaves[i], l.pieces)}
		} else if err := l.finish(&t.nodes[i]); err != nil {
			return nil, &Misfit{l.owner, fmt.Errorf("leaf %d: %w", i, err)}
		} else if (t.nodes[i].guess != nil) != t.estimates && t.nodes[i].fault == nil && t.nodes[i].diverges == nil {
			return nil, &Misfit{l.owner, errors.New("estimates are mixed with proven values")}
		}
	}
	for i, s := range recipe.Sums {
		if err := t.readSum(ctx, s, &t.nodes[len(leaves)+i]); err != nil {
			return nil, &Misfit{1, fmt.Errorf("node %d: %w", len(leaves)+i, err)}
		}
	}
	return t, nil
}

func (l *leaf) add(ctx context.Context, p *Piece, owner int, n *node) (err error) {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	} else if l.pieces++; l.first == nil {
		l.first, l.owner = p, owner
	} else if p.Guess != "" || l.first.Guess != "" {
		return errors.New("an estimate comes in one piece")
	} else if p.Error == nil && l.first.Error == nil && (p.Seal != l.first.Seal || p.Grid != l.first.Grid) {
		return fmt.Errorf("it was not cut as in part %d; make all the parts with one release", l.owner)
	}
	switch {
	case p.Error != nil && p.Error.Kind == Diverges:
		n.diverges = p.Error
	case p.Error != nil:
		n.fault = p.Error
	case p.Exact != "":
		x, err := closed.Parse(ctx, p.Exact)
		l.exact = append(l.exact, x)
		return err
	case p.Guess != "":
		n.guess, n.doubt, err = parsePair(p.Guess, p.Doubt)
		if err == nil && n.doubt.Sign() < 0 {
			err = errors.New("the doubt is negative")
		}
	default:
		lo, hi, err := parsePair(p.Lower, p.Upper)
		if err != nil {
			return err
		} else if lo.Cmp(hi) > 0 {
			return errors.New("the bounds are in the wrong order")
		}
		l.lo, l.hi = l.lo.Add(poly.FromBig(lo)), l.hi.Add(poly.FromBig(hi))
		if n.inexact = true; n.short == "" {
			n.short = p.Short
		}
	}
	return err
}

func (l *leaf) finish(n *node) error {
	n.constant, n.lo, n.hi, n.volume = closed.Sum(l.exact...), l.lo, l.hi, l.first.Volume
	if l.first.Grid == "" || n.fault != nil {
		return nil
	}
	grid, err := parseFraction(l.first.Grid)
	if err != nil {
		return err
	}
	step := poly.FromBig(grid)
	if l.hi.Sub(l.lo).Cmp(step) >= 0 {
		return errors.New("the bounds are too wide for the grid")
	}
	steps := l.hi.Quo(step)
	point := poly.FromBigInt(new(big.Int).Div(steps.Num(), steps.Denom())).Mul(step)
	if point.Cmp(l.lo) < 0 {
		return errors.New("no point of the grid lies in the bounds")
	}
	n.constant, n.lo, n.hi, n.inexact = n.constant.Add(closed.FromRat(point)), poly.Rat{}, poly.Rat{}, false
	return nil
}

func (t *Tally) readSum(ctx context.Context, s Sum, n *node) (err error) {
	if t.estimates {
		return errors.New("estimates have no sums")
	} else if n.constant, err = closed.Parse(ctx, s.Constant); err != nil {
		return err
	}
	for _, p := range s.Products {
		times, err := parseFraction(p.Times)
		if err != nil {
			return err
		}
		n.products = append(n.products, product{poly.FromBig(times), p.Nodes})
	}
	t.inherit(n)
	return nil
}

func parsePair(first, second string) (x, y *big.Rat, err error) {
	if x, err = parseFraction(first); err == nil {
		y, err = parseFraction(second)
	}
	return x, y, err
}

// parseFraction reads p or p/q. Rat.SetString would also take 1e999999999.
func parseFraction(text string) (*big.Rat, error) {
	above, below, divided := strings.Cut(text, "/")
	if !divided {
		below = "1"
	}
	num, okNum := new(big.Int).SetString(above, 10)
	den, okDen := new(big.Int).SetString(below, 10)
	if !okNum || !okDen || den.Sign() <= 0 {
		return nil, fmt.Errorf("%.20q is not a fraction", text)
	}
	return new(big.Rat).SetFrac(num, den), nil
}
