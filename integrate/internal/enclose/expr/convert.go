package expr

import "github.com/wmisdd/wmisdd/algebra"

// Convert returns the term for e, given those for its operands. It is not
// defined if e is a variable, a formula, or made by if, abs, min or max.
func (g *Graph) Convert(e algebra.Expr, args []Term) Term {
	switch e.Op() {
	case algebra.OpNumber:
		return Const(e.Number())
	case algebra.OpPi:
		return g.Pi()
	case algebra.OpAdd:
		return g.Add(args...)
	case algebra.OpMul:
		return g.Mul(args...)
	case algebra.OpDiv:
		return g.Div(args[0], args[1])
	case algebra.OpPow:
		return g.Pow(args[0], e.Number())
	case algebra.OpExp:
		return g.Exp(args[0])
	case algebra.OpLog:
		return g.Log(args[0])
	case algebra.OpSin:
		return g.Sin(args[0])
	case algebra.OpCos:
		return g.Cos(args[0])
	case algebra.OpAtan:
		return g.Atan(args[0])
	}
	return undefined
}
