package algebra

import (
	"slices"
	"strings"
	"unicode"
)

// IsKeyword reports whether the .wmi language reserves a word, so that a name
// spelled the same needs backticks.
func IsKeyword(word string) bool {
	switch word {
	case "bool", "real", "in", "let", "support", "weight", "when", "query", "expect", "given",
		"if", "then", "else", "or", "xor", "and", "not", "true", "false", "inf",
		"abs", "min", "max", "sqrt", "exp", "log", "sin", "cos", "atan", "pi":
		return true
	}
	return false
}

// Quote returns a name as the .wmi language spells it: bare if it can be, and
// otherwise between backticks, with any backtick inside it doubled.
func Quote(name string) string {
	bare := name != "" && !IsKeyword(name)
	for i, r := range name {
		bare = bare && (r == '_' || unicode.IsLetter(r) || i > 0 && unicode.IsDigit(r))
	}
	if bare {
		return name
	}
	return "`" + strings.ReplaceAll(name, "`", "``") + "`"
}

// String returns e in the .wmi language. Shared subexpressions are written out
// each time, so the text is cut, and ends in "...", past 64 KiB.
func (e Expr) String() string {
	if !e.Valid() {
		return "<none>"
	}
	p := printer{limit: 1 << 16}
	if p.print(e, levelIf); p.Len() > p.limit {
		return strings.ToValidUTF8(p.String()[:p.limit], "") + "..."
	}
	return p.String()
}

// Text returns e in the .wmi language, whole. Where name returns true for a
// subexpression other than e itself, that text stands for it; so a caller can
// name shared subexpressions. The function name may be nil.
func (e Expr) Text(name func(Expr) (string, bool)) string {
	p := printer{name: name, root: e}
	p.print(e, levelIf)
	return p.String()
}

// A level is a binding strength, loosest first.
type level int

const (
	levelIf level = iota
	levelIff
	levelOr
	levelXor
	levelAnd
	levelNot
	levelCompare
	levelSum
	levelProduct
	levelSign
	levelPower
	levelAtom
)

type printer struct {
	strings.Builder
	name  func(Expr) (string, bool)
	root  Expr
	limit int // 0 for none
}

func (p *printer) named(e Expr) (string, bool) {
	if p.name == nil || e == p.root {
		return "", false
	}
	return p.name(e)
}

// is reports whether e has the operator op and will be written out.
func (p *printer) is(e Expr, op Op) bool {
	if e.Op() != op {
		return false
	}
	_, named := p.named(e)
	return !named
}

// print writes e, in parentheses if it binds more loosely than floor.
func (p *printer) print(e Expr, floor level) {
	if p.limit > 0 && p.Len() > p.limit {
		return
	}
	if text, ok := p.named(e); ok {
		p.WriteString(text)
	} else if p.levelOf(e) < floor {
		p.WriteString("(")
		p.bare(e)
		p.WriteString(")")
	} else {
		p.bare(e)
	}
}

func (p *printer) levelOf(e Expr) level {
	switch e.Op() {
	case OpIf, OpIfFormula:
		return levelIf
	case OpOr:
		return levelOr
	case OpXor:
		return levelXor
	case OpAnd:
		return levelAnd
	case OpNot:
		if p.is(e.Arg(0), OpXor) {
			return levelIff
		}
		return levelNot
	case OpLess, OpLessEq, OpEqual:
		return levelCompare
	case OpAdd:
		return levelSum
	case OpMul, OpDiv:
		return levelProduct
	case OpPow:
		if !isSqrt(e) {
			return levelPower
		}
	case OpNumber:
		if strings.Contains(numberText(e), "/") {
			return levelProduct
		} else if e.Number().Sign() < 0 {
			return levelSign
		}
	}
	return levelAtom
}

func isSqrt(e Expr) bool {
	num, den, ok := e.Number().Frac64()
	return ok && num == 1 && den == 2
}

// numberText prefers a decimal, where one is exact and about as short.
func numberText(e Expr) string {
	fraction := e.Number().String()
	if e.Number().IsInt() || e.Number().BitLen() > 256 {
		return fraction
	}
	r := e.Number().Big()
	if places, exact := r.FloatPrec(); exact {
		if decimal := r.FloatString(places); len(decimal) <= len(fraction)+1 {
			return decimal
		}
	}
	return fraction
}

func (p *printer) bare(e Expr) {
	args := e.node.args
	switch op := e.Op(); op {
	case OpNumber:
		p.WriteString(numberText(e))
	case OpReal, OpBool:
		p.WriteString(Quote(e.Builder().Variable(e.Var()).Name))
	case OpAdd:
		p.sum(args)
	case OpMul:
		p.product(args)
	case OpDiv:
		p.infix(args, "/", levelProduct, levelPower)
	case OpPow:
		p.power(e)
	case OpIf, OpIfFormula:
		p.WriteString("if ")
		p.infix(args[:2], " then ", levelIff, levelIff)
		p.WriteString(" else ")
		p.print(args[2], levelIf)
	case OpNot:
		if p.is(args[0], OpXor) {
			p.infix(args[0].node.args, " <-> ", levelOr, levelOr)
		} else {
			p.WriteString("not ")
			p.print(args[0], levelNot)
		}
	case OpAnd:
		p.infix(args, " and ", levelNot, levelNot)
	case OpOr:
		p.infix(args, " or ", levelXor, levelXor)
	case OpXor:
		p.infix(args, " xor ", levelXor, levelAnd)
	case OpLess, OpLessEq, OpEqual:
		p.infix(args, " "+word(op)+" ", levelSum, levelSum)
	case OpPi, OpTrue, OpFalse:
		p.WriteString(word(op))
	default:
		p.call(word(op), args)
	}
}

func word(op Op) string {
	return [...]string{
		OpPi: "pi", OpExp: "exp", OpLog: "log", OpSin: "sin", OpCos: "cos", OpAtan: "atan", OpAbs: "abs",
		OpMin: "min", OpMax: "max", OpTrue: "true", OpFalse: "false", OpLess: "<", OpLessEq: "<=", OpEqual: "=",
	}[op]
}

func (p *printer) infix(args []Expr, separator string, first, rest level) {
	p.print(args[0], first)
	for _, arg := range args[1:] {
		p.WriteString(separator)
		p.print(arg, rest)
	}
}

func (p *printer) call(function string, args []Expr) {
	p.WriteString(function + "(")
	p.infix(args, ", ", levelIf, levelIf)
	p.WriteString(")")
}

func (p *printer) power(e Expr) {
	if isSqrt(e) {
		p.call("sqrt", e.node.args)
		return
	}
	p.print(e.Arg(0), levelAtom)
	if e.Number().IsInt() {
		p.WriteString("^" + e.Number().String())
	} else {
		p.WriteString("^(" + e.Number().String() + ")")
	}
}

func (p *printer) sum(args []Expr) {
	p.print(args[0], levelSum)
	for _, arg := range args[1:] {
		factors := []Expr{arg}
		if p.is(arg, OpMul) {
			factors = arg.node.args
		}
		if !p.is(factors[0], OpNumber) || factors[0].Number().Sign() >= 0 {
			p.WriteString(" + ")
			p.print(arg, levelProduct)
			continue
		}
		p.WriteString(" - ")
		if size := factors[0].Number().Neg(); size.IsOne() && len(factors) > 1 {
			p.infix(factors[1:], "*", levelProduct, levelPower)
		} else {
			p.infix(slices.Concat([]Expr{arg.Builder().Number(size).Expr}, factors[1:]), "*", levelProduct, levelPower)
		}
	}
}

func (p *printer) product(args []Expr) {
	if p.is(args[0], OpNumber) && args[0].Number().Neg().IsOne() {
		p.WriteString("-")
		p.infix(args[1:], "*", levelPower, levelPower)
		return
	}
	p.infix(args, "*", levelProduct, levelPower)
}
