package ledger

import (
	"context"
	"errors"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/work"
	"github.com/wmisdd/wmisdd/poly"
)

// checkConvergence fails if the value diverges. A divergent integral does no
// harm where it is multiplied by one whose integrand vanishes; it then counts as 0.
func (e *evaluation) checkConvergence(ctx context.Context) error {
	if !slices.ContainsFunc(e.states, func(s state) bool { return s.diverges != nil }) {
		return nil
	}
	diverges := map[*Number]*region.DivergesError{}
	null := map[*Number]bool{}
	for _, n := range e.numbers {
		if n.integral != nil {
			diverges[n] = e.states[e.index[n.integral]].diverges
		}
		for _, p := range n.products {
			i := slices.IndexFunc(p.factors, func(f *Number) bool { return diverges[f] != nil })
			if i < 0 || diverges[n] != nil {
				continue
			}
			if harmless, err := e.anyNull(ctx, p.factors, null); err != nil {
				return err
			} else if !harmless {
				diverges[n] = diverges[p.factors[i]]
			}
		}
	}
	if err := diverges[e.numbers[len(e.numbers)-1]]; err != nil && e.Signed.Load() {
		return ErrUndecided
	} else if err != nil {
		return err
	}
	return nil
}

// anyNull reports whether the integrand of one of the numbers is 0 almost everywhere.
func (e *evaluation) anyNull(ctx context.Context, ns []*Number, known map[*Number]bool) (bool, error) {
	for _, n := range ns {
		null, ok := known[n]
		if !ok {
			var err error
			if null, err = e.isNull(ctx, n, known); err != nil {
				return false, err
			}
			known[n] = null
		}
		if null {
			return true, nil
		}
	}
	return false, nil
}

func (e *evaluation) isNull(ctx context.Context, n *Number, known map[*Number]bool) (bool, error) {
	in := n.integral
	if in == nil {
		for _, p := range n.products {
			if null, err := e.anyNull(ctx, p.factors, known); err != nil || !null {
				return false, err
			}
		}
		return n.constant.IsZero(), nil
	}
	if e.states[e.index[in]].diverges != nil {
		return false, nil
	}
	volume := &integral{Component: in.Component, weight: poly.Const(poly.Int(1)), lock: work.NewLock()}
	if in.general != nil {
		general := *in.general
		// A weight that is not a polynomial may vanish on the whole cell.
		general.Weight = general.Builder.Pow(general.Weight, poly.Int(2))
		volume.general = &general
	}
	return e.IsZero(ctx, &Number{integral: volume})
}

// IsZero reports whether a volume is zero. It fails with [ErrUndecided] if it cannot tell.
func (l *Ledger) IsZero(ctx context.Context, volume *Number) (bool, error) {
	r, err := l.Evaluate(ctx, volume, IfFree, 2)
	var diverges *region.DivergesError
	switch {
	case errors.As(err, &diverges):
		return false, nil
	case err != nil:
		return false, err
	case r.Lo == nil:
		sign, err := r.Exact.Sign(ctx)
		return sign == 0, err
	case r.Lo.Sign() > 0 || r.Hi.Sign() <= 0:
		return r.Lo.Sign() <= 0, nil
	case ctx.Err() != nil:
		return false, context.Cause(ctx)
	}
	return false, ErrUndecided
}
