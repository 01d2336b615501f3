package read

import (
	"errors"
	"fmt"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
	"github.com/wmisdd/wmisdd/poly"
)

// An operand is an expression and the part of the current file that spells it.
type operand struct {
	algebra.Expr
	start, end int
}

// An operator is one of the operations that the formats have between them.
type operator uint8

const (
	opNone operator = iota
	opAnd
	opOr
	opNot
	opXor
	opImplies
	opImpliedBy
	opIff
	opIf
	opLess
	opLessEq
	opGreater
	opGreaterEq
	opEqual
	opDistinct
	opAdd
	opSub // with one operand, negation
	opMul
	opDiv
	opPow
	opMin
	opMax
	opAbs
	opSqrt
	opExp
	opLog
	opSin
	opCos
	opAtan
)

// function returns the operator that all formats call by a name, or opNone.
func function(name string) operator {
	switch name {
	case "min":
		return opMin
	case "max":
		return opMax
	case "abs":
		return opAbs
	case "sqrt":
		return opSqrt
	case "exp":
		return opExp
	case "log", "ln":
		return opLog
	case "sin":
		return opSin
	case "cos":
		return opCos
	case "atan", "arctan":
		return opAtan
	case "pow":
		return opPow
	}
	return opNone
}

// prefixOperator returns the operator that SMT-LIB or density JSON writes
// after an opening parenthesis, or opNone.
func prefixOperator(word string) operator {
	switch source.Unpaste(word) {
	case "and", "&":
		return opAnd
	case "or", "|":
		return opOr
	case "not", "~":
		return opNot
	case "xor":
		return opXor
	case "=>", "->", "implies":
		return opImplies
	case "iff":
		return opIff
	case "ite":
		return opIf
	case "<":
		return opLess
	case "<=", "≤":
		return opLessEq
	case ">":
		return opGreater
	case ">=", "≥":
		return opGreaterEq
	case "=":
		return opEqual
	case "distinct":
		return opDistinct
	case "+":
		return opAdd
	case "-":
		return opSub
	case "*":
		return opMul
	case "/":
		return opDiv
	case "^":
		return opPow
	}
	return function(word)
}

// arity returns the number of operands, and whether there may be more.
func (op operator) arity() (n int, orMore bool) {
	switch op {
	case opAnd, opOr:
		return 0, true
	case opAdd, opSub, opMul, opMin, opMax:
		return 1, true
	case opXor, opImplies, opLess, opLessEq, opGreater, opGreaterEq, opEqual, opDistinct, opDiv:
		return 2, true
	case opImpliedBy, opIff, opPow:
		return 2, false
	case opIf:
		return 3, false
	}
	return 1, false
}

func (r *reader) spelling(x operand) string { return source.Quote(r.file.Text[x.start:x.end]) }

func (r *reader) term(x operand) algebra.Term {
	if x.IsFormula() {
		r.fail(x.start, "%s is true or false, but a number is needed here", r.spelling(x))
	}
	return algebra.Term{Expr: x.Expr}
}

func (r *reader) formula(x operand) algebra.Formula {
	if !x.IsFormula() {
		r.fail(x.start, "%s is a number, but a condition is needed here", r.spelling(x))
	}
	return algebra.Formula{Expr: x.Expr}
}

func (r *reader) push(x operand) {
	r.spendOperands(x.start, 1)
	r.stack = append(r.stack, x)
}

// reduce applies op to the operands on the stack from base up, and pops them.
func (r *reader) reduce(op operator, base, start, end int) operand {
	x := r.apply(op, start, end, r.stack[base:])
	r.stack = r.stack[:base]
	return x
}

// applyTo applies op to a few operands, which end the expression.
func (r *reader) applyTo(op operator, start int, args ...operand) operand {
	r.spendOperands(start, len(args))
	return r.apply(op, start, args[len(args)-1].end, args)
}

// apply builds the expression that is spelled from start to end.
func (r *reader) apply(op operator, start, end int, args []operand) operand {
	x := operand{start: start, end: end}
	if n, orMore := op.arity(); len(args) < n || len(args) > n && !orMore {
		wanted := fmt.Sprint(n)
		if orMore {
			wanted = "at least " + wanted
		}
		r.fail(start, "%s has %s, but needs %s", r.spelling(x), counted(len(args), "operand"), wanted)
	}
	for _, arg := range args {
		r.spendOnNumber(arg)
	}
	switch {
	case op == opIf:
		x.Expr = r.choice(args[0], args[1], args[2])
	case op < opIf:
		x.Expr = r.connective(op, args).Expr
	case op <= opDistinct:
		x.Expr = r.comparisons(op, args).Expr
	default:
		x.Expr = r.arithmetic(op, args).Expr
	}
	r.spendOnNumber(x)
	r.limitDepth(start, x.Depth())
	return x
}

// spendOnNumber counts a long constant, since folding it takes time.
func (r *reader) spendOnNumber(x operand) {
	if x.Op() == algebra.OpNumber && x.Number().BitLen() > 128 {
		r.spendDigits(x.start, x.Number().BitLen()*3/10)
	}
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (r *reader) choice(condition, then, otherwise operand) algebra.Expr {
	c := r.formula(condition)
	if then.IsFormula() {
		return r.p.IfFormula(c, r.formula(then), r.formula(otherwise)).Expr
	}
	return r.p.If(c, r.term(then), r.term(otherwise)).Expr
}

func (r *reader) connective(op operator, args []operand) algebra.Formula {
	fs := make([]algebra.Formula, 0, 8)
	for _, arg := range args {
		fs = append(fs, r.formula(arg))
	}
	switch op {
	case opAnd:
		return r.p.And(fs...)
	case opOr:
		return r.p.Or(fs...)
	case opNot:
		return r.p.Not(fs[0])
	case opImplies:
		for i, f := range fs[:len(fs)-1] {
			fs[i] = r.p.Not(f)
		}
		return r.p.Or(fs...)
	case opImpliedBy:
		return r.p.Implies(fs[1], fs[0])
	case opIff:
		return r.p.Iff(fs[0], fs[1])
	}
	parity := fs[0]
	for _, f := range fs[1:] {
		parity = r.p.Xor(parity, f)
	}
	return parity
}

// comparisons compares each operand with the next or, for opDistinct, with
// all that follow.
func (r *reader) comparisons(op operator, args []operand) algebra.Formula {
	if len(args) == 2 {
		return r.comparison(op, args[0], args[1])
	}
	pairs := len(args) - 1
	if op == opDistinct {
		pairs = len(args) * pairs / 2
	}
	r.spendOperands(args[0].start, 5*pairs)
	var fs []algebra.Formula
	for i, x := range args[:len(args)-1] {
		others := args[i+1 : i+2]
		if op == opDistinct {
			others = args[i+1:]
		}
		for _, y := range others {
			r.step()
			fs = append(fs, r.comparison(op, x, y))
		}
	}
	return r.p.And(fs...)
}

func (r *reader) comparison(op operator, x, y operand) algebra.Formula {
	if op == opDistinct {
		return r.p.Not(r.comparison(opEqual, x, y))
	}
	if op == opEqual && x.IsFormula() && y.IsFormula() {
		return r.p.Iff(r.formula(x), r.formula(y))
	}
	s, t := r.term(x), r.term(y)
	switch op {
	case opLess:
		return r.p.Less(s, t)
	case opLessEq:
		return r.p.LessEq(s, t)
	case opGreater:
		return r.p.Greater(s, t)
	case opGreaterEq:
		return r.p.GreaterEq(s, t)
	}
	return r.p.Equal(s, t)
}

func (r *reader) arithmetic(op operator, args []operand) algebra.Term {
	ts := make([]algebra.Term, 0, 8)
	for _, arg := range args {
		ts = append(ts, r.term(arg))
	}
	t := ts[0]
	switch op {
	case opAdd:
		return r.p.Add(ts...)
	case opSub:
		for i := min(1, len(ts)-1); i < len(ts); i++ {
			r.spendOperands(args[i].start, ts[i].Len()) // negation copies a product
			ts[i] = r.p.Neg(ts[i])
		}
		return r.p.Add(ts...)
	case opMul:
		return r.p.Mul(ts...)
	case opDiv:
		for i, divisor := range ts[1:] {
			r.spendOnNumber(operand{t.Expr, args[i].start, args[i].end})
			t = r.p.Div(t, divisor)
		}
		return t
	case opPow:
		return r.p.Pow(t, r.exponent(args[1]))
	case opMin:
		return r.p.Min(t, ts[1:]...)
	case opMax:
		return r.p.Max(t, ts[1:]...)
	case opAbs:
		return r.p.Abs(t)
	case opSqrt:
		return r.p.Sqrt(t)
	case opExp:
		return r.p.Exp(t)
	case opLog:
		return r.p.Log(t)
	case opSin:
		return r.p.Sin(t)
	case opCos:
		return r.p.Cos(t)
	}
	return r.p.Atan(t)
}

// exponent returns the value of a rational constant. The builder has folded
// it, unless it is enormous or has no rational value.
func (r *reader) exponent(x operand) poly.Rat {
	if x.Op() == algebra.OpNumber {
		return x.Number()
	}
	if x.IsConstant() {
		_, _, err := new(algebra.Expander).Expand(r.ctx, r.term(x))
		if err == nil || errors.Is(err, algebra.ErrLimit) {
			r.exceed(x.start, "the exponent %s is too large", r.spelling(x))
		}
	}
	r.fail(x.start, "the exponent %s is not a rational constant; for a power such as 2^x, write exp(x*log(2))", r.spelling(x))
	return poly.Rat{}
}
