package write

import "github.com/wmisdd/wmisdd/algebra"

// Function returns the density of the reals with the Booleans summed out, and
// the reals with their ranges narrowed to a box around the support.
func Function(p *algebra.Problem) (density algebra.Term, reals []algebra.Variable, err error) {
	if len(p.Hidden) > 0 {
		return density, nil, algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the Booleans of a projection cannot be summed out in a formula")
	}
	guards, sum, err := summedOut(p)
	if err != nil {
		return density, nil, err
	}
	var product []algebra.Term
	for _, guard := range guards {
		product = append(product, p.If(algebra.Formula{Expr: guard}, p.Int(1), p.Int(0)))
	}
	return p.Mul(append(product, algebra.Term{Expr: sum})...), narrowedReals(p), nil
}

// narrowedReals returns the declarations of the reals, with the ranges of a box
// around the support.
func narrowedReals(p *algebra.Problem) (reals []algebra.Variable) {
	var indices []algebra.Var
	for x, v := range p.Variables() {
		if v.Real {
			indices, reals = append(indices, algebra.Var(x)), append(reals, v)
		}
	}
	b := supportBox(p, indices)
	for i, x := range indices {
		v := &reals[i]
		if end, ok := b[side{x, false}]; ok {
			v.Lo = p.Number(end.Neg())
		}
		if end, ok := b[side{x, true}]; ok {
			v.Hi = p.Number(end)
		}
		if v.Lo.Valid() && v.Hi.Valid() {
			v.Hi = p.Max(v.Hi, v.Lo) // the ends cross if the support is empty
		}
	}
	return reals
}
