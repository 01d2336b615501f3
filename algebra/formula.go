package algebra

// True returns the formula that always holds.
func (b *Builder) True() Formula { return Formula{b.apply(OpTrue)} }

// False returns the formula that never holds.
func (b *Builder) False() Formula { return Formula{b.apply(OpFalse)} }

func (b *Builder) truth(value bool) Formula {
	if value {
		return b.True()
	}
	return b.False()
}

// Not returns the negation of f.
func (b *Builder) Not(f Formula) Formula {
	switch b.own(f.Expr); f.Op() {
	case OpTrue, OpFalse:
		return b.truth(f.Op() == OpFalse)
	case OpNot:
		return f.Formula(0)
	}
	return Formula{b.apply(OpNot, f.Expr)}
}

// And returns the conjunction of fs, which is true if there are none.
func (b *Builder) And(fs ...Formula) Formula { return b.junction(OpAnd, OpTrue, OpFalse, fs) }

// Or returns the disjunction of fs, which is false if there are none.
func (b *Builder) Or(fs ...Formula) Formula { return b.junction(OpOr, OpFalse, OpTrue, fs) }

func (b *Builder) junction(op, neutral, absorbing Op, fs []Formula) Formula {
	var room [8]Expr
	args := room[:0]
	for _, f := range fs {
		if b.own(f.Expr); f.Op() == absorbing {
			return f
		} else if f.Op() != neutral {
			args = append(args, f.Expr)
		}
	}
	switch len(args) {
	case 0:
		return Formula{b.apply(neutral)}
	case 1:
		return Formula{args[0]}
	}
	return Formula{b.apply(op, args...)}
}

// Xor returns the formula that holds where exactly one of f and g does.
func (b *Builder) Xor(f, g Formula) Formula {
	b.own(f.Expr)
	b.own(g.Expr)
	if g.Op() == OpTrue || g.Op() == OpFalse {
		f, g = g, f
	}
	switch f.Op() {
	case OpTrue:
		return b.Not(g)
	case OpFalse:
		return g
	}
	return Formula{b.apply(OpXor, f.Expr, g.Expr)}
}

// Iff returns the formula that holds where f and g agree.
func (b *Builder) Iff(f, g Formula) Formula { return b.Not(b.Xor(f, g)) }

// Implies returns the formula that fails only where f holds and g does not.
func (b *Builder) Implies(f, g Formula) Formula { return b.Or(b.Not(f), g) }

// IfFormula returns the formula that is then where c holds and otherwise elsewhere.
func (b *Builder) IfFormula(c, then, otherwise Formula) Formula {
	return Formula{b.choose(OpIfFormula, c, then.Expr, otherwise.Expr)}
}

// Less returns s < t.
func (b *Builder) Less(s, t Term) Formula { return b.compare(OpLess, s, t) }

// LessEq returns s <= t.
func (b *Builder) LessEq(s, t Term) Formula { return b.compare(OpLessEq, s, t) }

// Greater returns s > t.
func (b *Builder) Greater(s, t Term) Formula { return b.Less(t, s) }

// GreaterEq returns s >= t.
func (b *Builder) GreaterEq(s, t Term) Formula { return b.LessEq(t, s) }

// Equal returns s = t, which holds on a null set except where s and t are the
// same function.
func (b *Builder) Equal(s, t Term) Formula { return b.compare(OpEqual, s, t) }

func (b *Builder) compare(op Op, s, t Term) Formula {
	b.own(s.Expr)
	b.own(t.Expr)
	if s.Op() == OpNumber && t.Op() == OpNumber {
		c := s.Number().Cmp(t.Number())
		return b.truth(c < 0 && op != OpEqual || c == 0 && op != OpLess)
	}
	return Formula{b.apply(op, s.Expr, t.Expr)}
}
