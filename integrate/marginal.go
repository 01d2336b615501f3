package integrate

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/symbolic"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// Marginal returns the exact density of the real x given the evidence, with all
// other variables summed and integrated out. The zero Formula is no evidence.
// Whatever the model's method, the result is exact or an error.
//
// For linear atoms and piecewise polynomial weights, with rational constants,
// every piece is a polynomial between rational ends. Other problems fail with
// [ErrNoExactForm] where no closed form is found.
func (m *Model) Marginal(ctx context.Context, x algebra.Term, evidence algebra.Formula) (*Marginal, error) {
	if err := m.checkReal(x); err != nil {
		return nil, err
	}
	d := &Marginal{model: m, x: x, evidence: cmp.Or(evidence, m.problem.True())}
	err := d.derive(ctx)
	if errors.Is(err, ErrNoExactForm) || errors.Is(err, region.ErrUnsupported) {
		return nil, algebra.Errorf(ErrNoExactForm, algebra.Pos{}, "no exact form is known for the density of %v", x)
	} else if err != nil {
		return nil, public(err, algebra.Pos{})
	}
	return d, nil
}

func (m *Model) checkReal(x algebra.Term) error {
	if !x.Valid() || x.Builder() != m.problem.Builder || x.Op() != algebra.OpReal || int(x.Var()) >= len(m.engine.Variables()) {
		return algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "only a real variable of the model has a density, and %s is none", abridge(x.String()))
	}
	return nil
}

// shares returns the density of some reals in ascending order: shares, the value
// of each one's factor, and the weight of the evidence, which is not zero.
func (m *Model) shares(ctx context.Context, kept []poly.Var, evidence algebra.Formula, r request) (shares []ledger.Share, factors []Value, total Value, err error) {
	// The total comes first, as it proves that the reals may go in any order.
	n, err := m.engine.WMI(ctx, evidence, m.problem.Int(1), algebra.Pos{})
	if err == nil {
		total, err = m.evaluate(ctx, n, r, algebra.Pos{})
	}
	if err == nil {
		err = total.checkDivisor(ctx, algebra.Pos{})
	}
	if errors.Is(err, ErrNullEvidence) {
		err = algebra.Errorf(ErrNullEvidence, algebra.Pos{}, "the total weight is zero, so there is no density")
		if evidence != m.problem.True() {
			err = algebra.Errorf(ErrNullEvidence, algebra.Pos{}, "the evidence has weight zero, so there is no density")
		}
	}
	if err == nil {
		shares, err = m.engine.Shares(ctx, evidence, kept)
	}
	factors = make([]Value, len(shares))
	for i := 0; i < len(shares) && err == nil; i++ {
		// The whole converges, so a factor that diverges belongs to a null cell.
		if factors[i], err = m.evaluate(ctx, shares[i].Factor, r, algebra.Pos{}); errors.Is(err, ErrDiverges) {
			err = nil
		}
	}
	return shares, factors, total, err
}

// derive finds the pieces.
func (d *Marginal) derive(ctx context.Context) error {
	m, kept := d.model, []poly.Var{d.x.Var()}
	shares, factors, total, err := m.shares(ctx, kept, d.evidence, request{ledger.Always, 1})
	if err != nil {
		return err
	}
	values, divisor := normalised(factors, total.exact)
	l := m.engine.Ledger
	density, err := l.Density(ctx, shares, values, kept, false)
	if err == nil {
		density.Polynomial, err = l.Space.Sweep(ctx, density.Polynomial)
	}
	if err != nil {
		return err
	}
	if _, rational := divisor.Rat(); !rational || len(density.Rest) > 0 {
		return d.setTerms(ctx, l.Regions(density, kept), divisor)
	}
	end := func(r *big.Rat) *Value { return new(exactly(closed.FromRat(poly.FromBig(r)), m.options.Digits)) }
	for _, t := range density.Polynomial.Terms {
		r := l.Space.RangeIn(t.Cell, kept[0]).Range() // finite, since the polynomial's integral is
		d.pieces = append(d.pieces, Piece{Lo: end(r.Lo), Hi: end(r.Hi), Density: m.problem.Poly(t.Poly), polynomial: t.Poly})
	}
	return nil
}

// normalised returns the factors over the total, and 1, if the total is rational
// or cancels in them all. Otherwise it returns them as they are, and the total.
func normalised(factors []Value, total closed.Number) (values []closed.Number, divisor closed.Number) {
	_, rational := total.Rat()
	var quotients []closed.Number
	for _, f := range factors {
		quotient, err := f.exact.Quo(total)
		if _, cancels := quotient.Rat(); err == nil && (rational || cancels) {
			quotients = append(quotients, quotient)
		}
		values = append(values, f.exact)
	}
	if len(quotients) == len(values) {
		return quotients, closed.FromRat(poly.Int(1))
	}
	return values, total
}

// setTerms sets the pieces to the sum of some integrands over a divisor.
func (d *Marginal) setTerms(ctx context.Context, integrands []region.Integral, divisor closed.Number) error {
	b := d.model.problem.Builder
	below, err := region.Constant(b, divisor)
	if err != nil {
		return err
	}
	if below.Op() != algebra.OpAdd { // a product may cancel against the pieces
		for i := range integrands {
			integrands[i].Weight = b.Div(integrands[i].Weight, below)
		}
		below = b.Int(1)
	}
	pieces, err := symbolic.Pieces(ctx, b, integrands, d.x.Var())
	if err != nil {
		return err
	}
	for _, p := range pieces {
		var piece Piece
		var around region.Range
		if p.Lo != nil {
			piece.Lo = new(exactly(*p.Lo, d.model.options.Digits))
			around.Lo, _ = piece.Lo.Bounds()
		}
		if p.Hi != nil {
			piece.Hi = new(exactly(*p.Hi, d.model.options.Digits))
			_, around.Hi = piece.Hi.Bounds()
		}
		piece.Density = b.Div(d.literal(p.Value, around), below)
		num, den, err := new(algebra.Expander).Expand(ctx, piece.Density)
		if _, whole := den.Constant(); err == nil && whole {
			piece.Density, piece.polynomial = b.Poly(num), num
		}
		d.pieces = append(d.pieces, piece)
	}
	return context.Cause(ctx)
}

// literal gives a kernel's term its meaning on a range, with abs only under a
// logarithm whose operand has no evident sign. A kernel's roots need none: their
// operands are positive on their pieces.
func (d *Marginal) literal(t algebra.Term, around region.Range) algebra.Term {
	b := t.Builder()
	return region.Literal(t, func(op algebra.Op, operand algebra.Term) algebra.Term {
		const bits = 128
		if op != algebra.OpLog {
			return operand
		}
		switch lo, hi, _ := enclose.Range(operand, []algebra.Var{d.x.Var()}, []region.Range{around}, bits).Bounds(); {
		case lo != nil && lo.Sign() >= 0:
			return operand
		case hi != nil && hi.Sign() <= 0:
			return b.Neg(operand)
		}
		return b.Abs(operand)
	})
}
