package read

import (
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/infix"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// A level is a binding strength, loosest first.
type level uint8

const (
	levelNone level = iota
	levelIff
	levelImplies
	levelOr
	levelXor
	levelAnd
	levelNot
	levelCompare
	levelSum
	levelProduct
	levelSign
	levelPower
)

// A language is what sets the expressions of .wmi and of MiniZinc apart.
type language struct {
	dialect *infix.Dialect
	// miniZinc selects its ways: "not" binds tightly, "->" groups to the left,
	// "xor" is on the level of "or", and "if" is closed by "endif".
	miniZinc bool
	// resolve returns what a name stands for.
	resolve func(at int, name string) algebra.Expr
}

// An expressionParser reads infix expressions by precedence climbing. It
// builds as it goes, with no syntax tree, and a run of one operator, however
// long, takes one level of recursion.
type expressionParser struct {
	*reader
	*language
	lexer           infix.Lexer
	token, previous infix.Token
}

// expression reads the expression that fills a span of the current file.
func (r *reader) expression(l *language, s span) operand {
	p := expressionParser{reader: r, language: l, lexer: infix.Lexer{Dialect: l.dialect, Text: r.file.Text, At: s.start}}
	p.advance()
	x := p.binary(levelIff)
	if p.token.Start >= s.end {
		return x
	}
	if !l.miniZinc && p.token.Kind == infix.Name && r.startsLine(p.token.Start) {
		r.notAStatement(l, p.token)
	}
	p.unexpected("an operator or the end of the expression")
	return x
}

func (p *expressionParser) advance() { p.previous, p.token = p.token, p.lexer.Next() }

func (p *expressionParser) accept(symbol string) bool {
	found := p.token.Is(symbol)
	if found {
		p.advance()
	}
	return found
}

func (p *expressionParser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected(source.Quote(symbol))
	}
}

func (p *expressionParser) unexpected(wanted string) {
	p.fail(p.token.Start, "%s", p.complaint(p.file.Text, p.previous, p.token, "expected "+wanted))
}

// infixOperator returns the operator that the next token is, and its level.
func (p *expressionParser) infixOperator() (operator, level) {
	if p.token.Kind != infix.Symbol {
		return opNone, levelNone
	}
	switch p.token.Text {
	case "<->":
		return opIff, levelIff
	case "->":
		return opImplies, levelImplies
	case "<-":
		return opImpliedBy, levelImplies
	case "or":
		return opOr, levelOr
	case "xor":
		if p.miniZinc {
			return opXor, levelOr
		}
		return opXor, levelXor
	case "and":
		return opAnd, levelAnd
	case "<":
		return opLess, levelCompare
	case "<=":
		return opLessEq, levelCompare
	case ">":
		return opGreater, levelCompare
	case ">=":
		return opGreaterEq, levelCompare
	case "=":
		return opEqual, levelCompare
	case "!=":
		return opDistinct, levelCompare
	case "+":
		return opAdd, levelSum
	case "-":
		return opSub, levelSum
	case "*":
		return opMul, levelProduct
	case "/":
		return opDiv, levelProduct
	case "^":
		if !p.miniZinc {
			return opPow, levelPower
		}
	}
	return opNone, levelNone
}

// binary reads an expression whose operators bind at least as tightly as floor.
func (p *expressionParser) binary(floor level) operand {
	p.enter(p.token.Start)
	x := p.unary()
	for op, l := p.infixOperator(); l >= floor; op, l = p.infixOperator() {
		switch l {
		case levelCompare:
			x = p.chain(x)
		case levelSum:
			x = p.sum(x)
		case levelPower:
			p.advance()
			x = p.applyTo(opPow, x.start, x, p.binary(levelSign))
		default:
			if op == opImpliedBy && !x.IsFormula() {
				p.fail(p.token.Start, `"<-" is an implication; to compare with a negative number, write "< -"`)
			}
			x = p.repeated(x, op, l)
		}
	}
	p.depth--
	return x
}

// repeated reads a run of one operator.
func (p *expressionParser) repeated(first operand, op operator, l level) operand {
	base := len(p.stack)
	p.push(first)
	inPairs := op == opIff || p.miniZinc && l == levelImplies
	for next := op; next == op; next, _ = p.infixOperator() {
		p.advance()
		if p.push(p.binary(l + 1)); inPairs {
			break
		}
	}
	if p.miniZinc && op == opOr && p.token.Is("xor") {
		p.note(`%v: "\/" and "xor" group from the left, as in MiniZinc; pywmi takes the "xor" first`, p.file.Pos(p.token.Start))
	}
	return p.reduce(op, base, first.start, p.previous.End)
}

func (p *expressionParser) sum(first operand) operand {
	base := len(p.stack)
	p.push(first)
	for op, l := p.infixOperator(); l == levelSum; op, l = p.infixOperator() {
		p.advance()
		x := p.binary(levelProduct)
		if op == opSub {
			x = p.applyTo(opSub, x.start, x)
		}
		p.push(x)
	}
	return p.reduce(opAdd, base, first.start, p.previous.End)
}

// chain reads comparisons such as 0 < x <= 1.
func (p *expressionParser) chain(x operand) operand {
	base, start := len(p.stack), x.start
	for op, l := p.infixOperator(); l == levelCompare; op, l = p.infixOperator() {
		p.advance()
		y := p.binary(levelSum)
		p.push(p.applyTo(op, x.start, x, y))
		x = y
	}
	return p.reduce(opAnd, base, start, x.end)
}

func (p *expressionParser) unary() operand {
	start := p.token.Start
	switch {
	case p.accept("("):
		x := p.binary(levelIff)
		p.close(start)
		return operand{x.Expr, start, p.previous.End}
	case p.accept("-"):
		return p.applyTo(opSub, start, p.binary(levelSign))
	case p.accept("+"):
		return p.applyTo(opAdd, start, p.binary(levelSign))
	case p.accept("not"):
		if p.miniZinc {
			return p.applyTo(opNot, start, p.binary(levelSign))
		}
		return p.applyTo(opNot, start, p.binary(levelNot))
	case p.accept("if"):
		return p.conditional(start)
	case p.token.Kind == infix.Symbol && function(p.token.Text) != opNone:
		p.advance()
		return p.call(start, function(p.previous.Text))
	case p.token.Kind == infix.Name:
		return p.name()
	}
	return p.constant()
}

// close reads the parenthesis that matches the one at the offset.
func (p *expressionParser) close(open int) {
	if p.accept(")") {
		return
	}
	if p.token.Kind == infix.End || p.token.Is(";") || p.token.Kind == infix.Symbol && startsStatement(p.token.Text) {
		p.fail(open, "this parenthesis is never closed")
	}
	p.unexpected(`an operator or ")"`)
}

// conditional reads what follows an "if".
func (p *expressionParser) conditional(start int) operand {
	base := len(p.stack)
	p.push(p.binary(levelIff))
	p.expect("then")
	p.push(p.binary(levelIff))
	if p.accept("elseif") {
		p.enter(p.previous.Start)
		p.push(p.conditional(p.previous.Start))
		p.depth--
	} else {
		p.expect("else")
		if p.push(p.binary(levelIff)); p.miniZinc {
			p.expect("endif")
		}
	}
	return p.reduce(opIf, base, start, p.previous.End)
}

func (p *expressionParser) call(start int, op operator) operand {
	base, open, tightComma := len(p.stack), p.token.Start, -1
	p.expect("(")
	for p.push(p.binary(levelIff)); p.accept(","); p.push(p.binary(levelIff)) {
		if betweenDigits(p.file.Text, p.previous.Start) {
			tightComma = p.previous.Start
		}
	}
	p.close(open)
	if n, orMore := op.arity(); tightComma >= 0 && !orMore && len(p.stack)-base > n {
		p.fail(tightComma, "%s", decimalComma)
	} else if tightComma >= 0 && len(p.stack)-base > 2 {
		p.note("%v: this comma separates two arguments; a decimal takes a point", p.file.Pos(tightComma))
	}
	return p.reduce(op, base, start, p.previous.End)
}

func (p *expressionParser) name() operand {
	p.advance()
	start, end, name := p.previous.Start, p.previous.End, p.previous.Text
	if p.miniZinc && p.token.Is("(") {
		if function(name) == opNone {
			p.fail(start, "the function %s is not supported", source.Quote(name))
		}
		return p.call(start, function(name))
	}
	return operand{p.resolve(start, name), start, end}
}

func (p *expressionParser) constant() operand {
	x := operand{start: p.token.Start, end: p.token.End}
	switch {
	case p.token.Kind == infix.Number:
		x.Expr = p.number(x.start, p.token.Text).Expr
	case p.token.Is("true"):
		x.Expr = p.p.True().Expr
	case p.token.Is("false"):
		x.Expr = p.p.False().Expr
	case p.token.Is("pi"):
		x.Expr = p.p.Pi().Expr
	default:
		p.unexpected("an expression")
	}
	p.advance()
	return x
}

// tidy returns a span on one line, without its comments.
func (r *reader) tidy(l *language, s span) string {
	var out strings.Builder
	lexer := infix.Lexer{Dialect: l.dialect, Text: r.file.Text[:s.end], At: s.start}
	for t, end := lexer.Next(), s.start; t.Kind != infix.End; t, end = lexer.Next(), t.End {
		if t.Start > end && out.Len() > 0 {
			out.WriteByte(' ')
		}
		out.WriteString(r.file.Text[t.Start:t.End])
	}
	return spelled(out.String())
}
