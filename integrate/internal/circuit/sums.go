package circuit

import (
	"context"
	"errors"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
)

// A sum of at least minLong reals is long, and other ties are narrow up to maxNarrow.
const minLong, maxNarrow = 6, 4

// maxDirect is the number of monomial products in one step past which a circuit
// with a long sum is not folded as it stands. Below it the cells are few, and the
// closed formula for a box cut by a plane is faster than partial sums.
const maxDirect = 1 << 13

// errLongSum says that a fold would do better in partial sums.
var errLongSum = errors.New("a long sum multiplies the cells")

// longSum returns the widest form, if it is a long sum and all other ties between
// reals are narrow in its partial sums.
func (c *circuit) longSum() *piecewise.Form {
	var widest *piecewise.Form
	var forms []*piecewise.Form
	for _, v := range c.vars {
		l := c.leaves[v]
		for _, t := range slices.Concat(l.positive.Terms, l.negative.Terms) {
			if l.kind == kindSelector || !t.Cell.IsLinear() || 2*len(c.space.Reals(t.Poly)) > maxNarrow {
				return nil
			}
			for _, con := range t.Cell {
				if forms = append(forms, con.Form); widest == nil || len(con.Form.Reals) > len(widest.Reals) {
					widest = con.Form
				}
			}
		}
	}
	if c.mode != signed || widest == nil || len(widest.Reals) < minLong {
		return nil
	}
	// With the k-th partial sum named after the k-th real, each real is a difference.
	differences := map[poly.Var]poly.Poly{}
	var previous poly.Poly
	for i, x := range widest.Reals {
		differences[x], previous = poly.Variable(x).Sub(previous).Scale(widest.Coefs[i].Inv()), poly.Variable(x)
	}
	for _, form := range forms {
		terms := make([]poly.Poly, len(form.Reals))
		for i, x := range form.Reals {
			d, ok := differences[x]
			if !ok {
				d = poly.Variable(x)
			}
			terms[i] = d.Scale(form.Coefs[i])
		}
		if poly.Sum(terms...).Len() > maxNarrow {
			return nil
		}
	}
	return widest
}

// checkDirect fails with errLongSum if the products fs[i] * gs[i] are too large for f.
func (f *fold) checkDirect(fs, gs []piecewise.Function) error {
	if f.sum == nil {
		return nil
	}
	size := func(f piecewise.Function) (monomials int) {
		for _, t := range f.Terms {
			monomials += t.Poly.Len()
		}
		return monomials
	}
	products := 0
	for i := range fs {
		products += size(fs[i]) * size(gs[i])
	}
	if products > maxDirect {
		return errLongSum
	}
	return nil
}

// bySums answers a question in the partial sums s[k] = a[1]*x[1] + ... + a[k]*x[k]
// of a form. The form is then one real, and a condition or weight on x[k] ties
// s[k] to s[k-1]: the problem is a chain, and its fold a run of convolutions.
func (e *Engine) bySums(ctx context.Context, form *piecewise.Form, q question) (*ledger.Number, error) {
	p := algebra.NewProblem()
	images := make([]algebra.Expr, len(e.variables))
	sum, lo, hi := p.Int(0), poly.Rat{}, poly.Rat{}
	jacobian := poly.Int(1)
	for x, v := range e.variables {
		if !v.Real {
			images[x] = p.Bool(v.Name).Expr
			continue
		}
		from, to := e.space.Box[x].Lo.Value, e.space.Box[x].Hi.Value
		i, inSum := slices.BinarySearch(form.Reals, poly.Var(x))
		if !inSum {
			images[x] = p.Real(v.Name, p.Number(from), p.Number(to)).Expr
			continue
		}
		a := form.Coefs[i]
		if a.Sign() > 0 {
			lo, hi = lo.Add(a.Mul(from)), hi.Add(a.Mul(to))
		} else {
			lo, hi = lo.Add(a.Mul(to)), hi.Add(a.Mul(from))
		}
		next := p.Real(v.Name, p.Number(lo), p.Number(hi))
		image := p.Div(p.Sub(next, sum), p.Number(a))
		p.Require(p.Less(p.Number(from), image), p.Less(image, p.Number(to)))
		images[x], sum, jacobian = image.Expr, next, jacobian.Quo(a.Abs())
	}
	rewrite := p.Rewriter(func(x algebra.Expr) (algebra.Expr, bool) {
		if x.Op() != algebra.OpReal && x.Op() != algebra.OpBool {
			return x, false
		}
		return images[x.Var()], true
	})
	for _, f := range slices.Concat(e.constraints, []algebra.Formula{q.formula}) {
		p.Require(algebra.Formula{Expr: rewrite(f.Expr)})
	}
	for _, w := range e.weightsTimes(q.term, algebra.Pos{}) {
		p.Weigh(algebra.Term{Expr: rewrite(w.Term.Expr)})
	}
	p.Hidden = e.hidden

	chain, err := New(ctx, p, e.options)
	if err != nil {
		return nil, err
	}
	defer func() {
		s := chain.Stats()
		e.record(func(total *Stats) {
			total.Compilations, total.Folded, total.FoldHits = total.Compilations+s.Compilations, total.Folded+s.Folded, total.FoldHits+s.FoldHits
			total.Compilation, total.Folding = total.Compilation+s.Compilation, total.Folding+s.Folding
		})
	}()
	n, err := chain.WMI(ctx, p.True(), p.Int(1), algebra.Pos{})
	if err != nil {
		return nil, err
	}
	result, err := chain.Ledger.Evaluate(ctx, n, ledger.Always, 0)
	return ledger.Constant(result.Exact).Times(jacobian), err
}
