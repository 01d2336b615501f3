package integrate

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// A Marginal is the exact density of one real, which [Model.Marginal] returns.
// Its integral is 1; with signed weights it may be negative in places. It is
// immutable.
type Marginal struct {
	model    *Model
	x        algebra.Term
	evidence algebra.Formula
	pieces   []Piece
}

// A Piece is a density on one interval.
type Piece struct {
	// Lo and Hi are exact. A nil end is infinite.
	Lo, Hi *Value
	// Density is a term in the one real. It has a value at all but isolated
	// points between the ends.
	Density algebra.Term

	polynomial poly.Poly // 0 if Density is none
}

// Polynomial returns the density multiplied out, if it is a polynomial with rational coefficients.
func (p Piece) Polynomial() (poly.Poly, bool) { return p.polynomial, !p.polynomial.IsZero() }

// Pieces returns the pieces from left to right. They do not overlap, and the
// density is 0 outside them.
func (d *Marginal) Pieces() []Piece {
	pieces := slices.Clone(d.pieces)
	for i, p := range pieces {
		if p.Lo != nil {
			pieces[i].Lo = new(*p.Lo)
		}
		if p.Hi != nil {
			pieces[i].Hi = new(*p.Hi)
		}
	}
	return pieces
}

// At returns the exact density at a point. A piece holds its lower end, and not
// its upper one. Where the piece's term has no value, as at a pole, the error is
// [algebra.ErrInput].
func (d *Marginal) At(ctx context.Context, point *big.Rat) (Value, error) {
	var failure error
	above := func(end *Value) bool {
		sign, err := end.Cmp(ctx, point)
		failure = errors.Join(failure, err)
		return sign > 0
	}
	i, _ := slices.BinarySearchFunc(d.pieces, point, func(p Piece, _ *big.Rat) int {
		if p.Hi == nil || above(p.Hi) {
			return 1
		}
		return -1
	})
	digits, at := d.model.options.Digits, poly.FromBig(point)
	if i == len(d.pieces) || d.pieces[i].Lo != nil && above(d.pieces[i].Lo) || failure != nil {
		return Value{digits: digits}, failure
	}
	if p, ok := d.pieces[i].Polynomial(); ok {
		return exactly(closed.FromRat(d.valueOf(p, at)), digits), nil
	}
	// A builder of its own keeps the problem's from growing with every point.
	b := algebra.NewBuilder()
	substitute := b.Rewriter(func(e algebra.Expr) (algebra.Expr, bool) { return b.Number(at).Expr, e == d.x.Expr })
	value, err := abstraction.NewTable(b).Constant(ctx, algebra.Term{Expr: substitute(d.pieces[i].Density.Expr)})
	if errors.Is(err, algebra.ErrInput) {
		return Value{}, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "the density of %v has no value at %s", d.x, abridge(at.String()))
	} else if err != nil {
		return Value{}, err
	}
	v := exactly(value, digits)
	return v, v.checkSize(algebra.Pos{})
}

func (d *Marginal) valueOf(p poly.Poly, at poly.Rat) poly.Rat {
	return p.Substitute(d.x.Var(), poly.Const(at)).ConstantTerm()
}

// Probability returns the integral of the density from lo to hi, which is 0 unless
// lo is below hi. A nil end is infinite. Polynomials between rational ends are
// integrated at once; for other pieces it asks the model.
func (d *Marginal) Probability(ctx context.Context, lo, hi *big.Rat) (Value, error) {
	var parts []poly.Rat
	for _, piece := range d.pieces {
		if ctx.Err() != nil {
			return Value{}, context.Cause(ctx)
		}
		p, ok := piece.Polynomial()
		if !ok || piece.Lo.kind != Rational || piece.Hi.kind != Rational {
			return d.model.Probability(ctx, d.between(lo, hi), d.evidence)
		}
		from, to := piece.Lo.middle(), piece.Hi.middle()
		if lo != nil && lo.Cmp(from) > 0 {
			from = lo
		}
		if hi != nil && hi.Cmp(to) < 0 {
			to = hi
		}
		if from.Cmp(to) < 0 {
			primitive := p.Antiderivative(d.x.Var())
			parts = append(parts, d.valueOf(primitive, poly.FromBig(to)).Sub(d.valueOf(primitive, poly.FromBig(from))))
		}
	}
	return exactly(closed.FromRat(poly.SumRats(parts)), d.model.options.Digits), nil
}

func (d *Marginal) between(lo, hi *big.Rat) algebra.Formula {
	b := d.x.Builder()
	f := b.True()
	if lo != nil {
		f = b.Less(b.Rat(lo), d.x)
	}
	if hi != nil {
		f = b.And(f, b.Less(d.x, b.Rat(hi)))
	}
	return f
}
