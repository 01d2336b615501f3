package algebra

// Rewriter returns a function that rebuilds expressions in b, from the root
// down. Where replace returns true, its result stands for the whole
// subexpression, and must be of the same sort and belong to b.
//
// The expressions may be another Builder's, if replace deals with all their
// variables. The function remembers its results, so that shared subexpressions
// stay shared; it is not safe for concurrent use.
func (b *Builder) Rewriter(replace func(Expr) (Expr, bool)) func(Expr) Expr {
	done := map[Expr]Expr{{}: {}}
	var rewrite func(Expr) Expr
	rewrite = func(e Expr) Expr {
		result, ok := done[e]
		if ok {
			return result
		}
		if result, ok = replace(e); !ok {
			args := make([]Expr, e.Len())
			for i := range args {
				args[i] = rewrite(e.Arg(i))
			}
			result = b.Rebuild(e, args...)
		}
		done[e] = result
		return result
	}
	return rewrite
}

// Rebuild returns the expression with the operator of e and other operands,
// of the same number and sorts.
func (b *Builder) Rebuild(e Expr, args ...Expr) Expr {
	term := func(i int) Term { return Term{args[i]} }
	switch op := e.Op(); op {
	case OpNumber, OpPi, OpTrue, OpFalse:
		return b.intern(op, e.Number())
	case OpAdd:
		return b.Add(terms(args)...).Expr
	case OpMul:
		return b.Mul(terms(args)...).Expr
	case OpDiv:
		return b.Div(term(0), term(1)).Expr
	case OpPow:
		return b.Pow(term(0), e.Number()).Expr
	case OpExp:
		return b.Exp(term(0)).Expr
	case OpLog:
		return b.Log(term(0)).Expr
	case OpSin:
		return b.Sin(term(0)).Expr
	case OpCos:
		return b.Cos(term(0)).Expr
	case OpAtan:
		return b.Atan(term(0)).Expr
	case OpAbs:
		return b.Abs(term(0)).Expr
	case OpMin, OpMax:
		return b.extreme(op, term(0), terms(args[1:])).Expr
	case OpIf, OpIfFormula:
		return b.choose(op, Formula{args[0]}, args[1], args[2])
	case OpNot:
		return b.Not(Formula{args[0]}).Expr
	case OpAnd, OpOr:
		fs := make([]Formula, len(args))
		for i, arg := range args {
			fs[i] = Formula{arg}
		}
		if op == OpAnd {
			return b.And(fs...).Expr
		}
		return b.Or(fs...).Expr
	case OpXor:
		return b.Xor(Formula{args[0]}, Formula{args[1]}).Expr
	case OpLess, OpLessEq, OpEqual:
		return b.compare(op, term(0), term(1)).Expr
	}
	b.own(e)
	return e
}
