package abstraction

import (
	"context"

	"github.com/wmisdd/wmisdd/algebra"
)

// A Piece is the value of a term where a guard holds.
type Piece struct {
	Guard algebra.Formula // a skeleton
	Value algebra.Term    // with no if, abs, min or max
}

// maxPieces caps the pieces that one table forms, at some seconds of work.
const maxPieces = 1 << 21

// Pieces returns s case by case. The guards exclude one another and cover
// everything, and the values are distinct. The caller must not change the slice.
func (t *Table) Pieces(ctx context.Context, s algebra.Term) ([]Piece, error) {
	if !s.IsPiecewise() {
		return []Piece{{t.logic.True(), s}}, nil
	}
	if pieces, ok := t.pieces[s]; ok {
		return pieces, nil
	}
	var pieces []Piece
	var err error
	src := t.source
	switch s.Op() {
	case algebra.OpIf:
		pieces, err = t.branches(ctx, s)
	case algebra.OpAbs:
		pieces, err = t.Pieces(ctx, src.If(src.Less(s.Term(0), src.Int(0)), src.Neg(s.Term(0)), s.Term(0)))
	case algebra.OpMin, algebra.OpMax:
		pieces, err = t.extremes(ctx, s)
	default:
		pieces, err = t.combinations(ctx, s)
	}
	if err == nil {
		t.pieces[s] = pieces
	}
	return pieces, err
}

func (t *Table) branches(ctx context.Context, s algebra.Term) ([]Piece, error) {
	condition, err := t.Skeleton(ctx, s.Formula(0))
	if err != nil {
		return nil, err
	}
	var all []Piece
	for i, guard := range []algebra.Formula{condition, t.logic.Not(condition)} {
		if all, err = t.appendGuarded(ctx, all, guard, s.Term(i+1)); err != nil {
			return nil, err
		}
	}
	return t.merge(all), nil
}

// extremes splits nested minima or maxima by which operand wins, the first if
// several tie. Each guard is then one conjunction, however deep the nest.
func (t *Table) extremes(ctx context.Context, s algebra.Term) ([]Piece, error) {
	var operands []algebra.Term
	seen := map[algebra.Term]bool{}
	var collect func(algebra.Term)
	collect = func(u algebra.Term) {
		if seen[u] {
			return
		}
		if seen[u] = true; u.Op() != s.Op() {
			operands = append(operands, u)
			return
		}
		collect(u.Term(0))
		collect(u.Term(1))
	}
	collect(s)
	beats := t.source.Less
	if s.Op() == algebra.OpMax {
		beats = t.source.Greater
	}
	var all []Piece
	for i, winner := range operands {
		var wins []algebra.Formula
		for j, other := range operands {
			if j < i {
				wins = append(wins, beats(winner, other))
			} else if j > i {
				wins = append(wins, t.source.Not(beats(other, winner)))
			}
		}
		guard, err := t.Skeleton(ctx, t.source.And(wins...))
		if err == nil {
			all, err = t.appendGuarded(ctx, all, guard, winner)
		}
		if err == nil {
			err = t.charge(ctx, len(wins))
		}
		if err != nil {
			return nil, err
		}
	}
	return t.merge(all), nil
}

// appendGuarded appends the pieces of s, each under a further guard.
func (t *Table) appendGuarded(ctx context.Context, all []Piece, guard algebra.Formula, s algebra.Term) ([]Piece, error) {
	pieces, err := t.Pieces(ctx, s)
	if err != nil {
		return nil, err
	}
	for _, p := range pieces {
		all = append(all, Piece{t.logic.And(guard, p.Guard), p.Value})
	}
	return all, t.charge(ctx, len(pieces))
}

// combinations applies the operator of s to each choice of a piece for each operand.
func (t *Table) combinations(ctx context.Context, s algebra.Term) ([]Piece, error) {
	first, err := t.Pieces(ctx, s.Term(0))
	if err != nil {
		return nil, err
	}
	var all []Piece
	if s.Len() == 1 {
		for _, p := range first {
			all = append(all, Piece{p.Guard, algebra.Term{Expr: t.source.Rebuild(s.Expr, p.Value.Expr)}})
		}
		return t.merge(all), nil
	}
	for i := 1; i < s.Len(); i++ {
		second, err := t.Pieces(ctx, s.Term(i))
		if err == nil {
			err = t.charge(ctx, len(first)*len(second))
		}
		if err != nil {
			return nil, err
		}
		all = nil
		for _, p := range first {
			for _, q := range second {
				if p.Guard != t.logic.Not(q.Guard) {
					value := t.source.Rebuild(s.Expr, p.Value.Expr, q.Value.Expr)
					all = append(all, Piece{t.logic.And(p.Guard, q.Guard), algebra.Term{Expr: value}})
				}
			}
		}
		first = t.merge(all)
	}
	return first, nil
}

// merge joins the pieces that have the same value, and drops those that never apply.
func (t *Table) merge(pieces []Piece) []Piece {
	var merged []Piece
	guards := map[algebra.Term][]algebra.Formula{}
	for _, p := range pieces {
		if p.Guard.Op() == algebra.OpFalse {
			continue
		}
		if guards[p.Value] == nil {
			merged = append(merged, p)
		}
		guards[p.Value] = append(guards[p.Value], p.Guard)
	}
	for i, p := range merged {
		merged[i].Guard = t.logic.Or(guards[p.Value]...)
	}
	return merged
}

func (t *Table) charge(ctx context.Context, pieces int) error {
	if t.pieceCount+pieces > maxPieces {
		return algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "if, abs, min and max split the terms into more than %d cases", maxPieces)
	}
	t.pieceCount += pieces
	return context.Cause(ctx)
}
