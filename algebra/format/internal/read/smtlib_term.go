package read

import (
	"slices"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// A macro is a function with parameters. Its body is read again for each new
// list of arguments.
type macro struct {
	parameters []macroParameter
	isNumber   bool
	body       span
	active     bool
	lists      map[listLink]argumentList
	results    map[argumentList]algebra.Expr
}

type macroParameter struct {
	name     string
	isNumber bool
}

// An argumentList numbers a list of expressions; the empty one is 0.
type argumentList int

// A listLink is a list with one more expression.
type listLink struct {
	list argumentList
	last algebra.Expr
}

// expression reads a term of either sort.
func (p *smtParser) expression() operand {
	// A let in the body of another continues this loop, as pysmt nests one for
	// each subterm of a formula.
	var opens []int
	var bound []string
	var x operand
	for !x.Valid() {
		switch t := p.next(); t.kind {
		case smtWord, smtQuoted:
			x = operand{p.atom(t), t.start, t.end}
		case smtOpen:
			if head := p.next(); head.kind == smtWord && head.text == "let" {
				opens, bound = append(opens, t.start), p.bind(bound)
			} else {
				x = p.application(t.start, head)
			}
		default:
			p.unexpected("an expression")
		}
	}
	for i := len(opens) - 1; i >= 0; i-- {
		p.close(opens[i])
		x.start, x.end = opens[i], p.token.end
	}
	for _, name := range bound {
		p.locals[name] = p.locals[name][:len(p.locals[name])-1]
	}
	return x
}

// bind reads the bindings of a let, and appends their names to bound. None of
// them sees the others.
func (p *smtParser) bind(bound []string) []string {
	p.enter(p.expect(smtOpen, "a list of bindings").start)
	first, base := len(bound), len(p.stack)
	for p.next().kind == smtOpen {
		open := p.token.start
		bound = append(bound, p.symbol().text)
		p.push(p.expression())
		p.close(open)
	}
	if p.token.kind != smtClose {
		p.unexpected(`a binding or ")"`)
	}
	if names := bound[first:]; len(names) > 1 {
		sorted := slices.Sorted(slices.Values(names))
		for i, name := range sorted[1:] {
			if name == sorted[i] {
				p.fail(p.stack[base+slices.Index(names, name)].start, "this let binds %s twice", source.Quote(name))
			}
		}
	}
	for i, name := range bound[first:] {
		p.locals[name] = append(p.locals[name], p.stack[base+i].Expr)
	}
	p.stack = p.stack[:base]
	p.depth--
	return bound
}

func (p *smtParser) atom(t smtToken) algebra.Expr {
	if t.kind == smtWord && source.LooksNumeric(t.text) {
		return p.number(t.start, t.text).Expr
	}
	if values := p.locals[t.text]; len(values) > 0 {
		return values[len(values)-1]
	}
	if e, ok := p.defined[t.text]; ok {
		return e
	}
	if t.kind == smtWord {
		switch t.text {
		case "true":
			return p.p.True().Expr
		case "false":
			return p.p.False().Expr
		case "real.pi":
			return p.p.Pi().Expr
		}
	}
	if e, ok := p.p.Lookup(spelled(t.text)); ok {
		return e
	}
	switch lower := strings.ToLower(t.text); {
	case t.text == "pi":
		return p.p.Pi().Expr
	case lower != t.text && (lower == "true" || lower == "false"):
		p.fail(t.start, "constants are in lower case: write %q for %q", lower, t.text)
	}
	return p.lookup(t.start, t.text)
}

// application reads what follows the parenthesis at open and its first word.
func (p *smtParser) application(open int, head smtToken) operand {
	if head.kind != smtWord && head.kind != smtQuoted {
		p.unexpected("an operator")
	}
	m, op := p.macros[head.text], prefixOperator(head.text)
	if head.text == "to_real" {
		op = opAdd // with its one operand, the identity
	}
	if m == nil && op == opNone && head.text != "!" {
		p.unknownOperator(head.start, head.text)
	}
	p.enter(open)
	var x operand
	if m == nil && head.text == "!" {
		x = p.annotated(open)
	} else {
		base := len(p.stack)
		for kind := p.peek().kind; kind != smtClose && kind != smtEnd; kind = p.peek().kind {
			p.push(p.expression())
		}
		if p.close(open); m != nil {
			x = operand{p.expand(head, m, base), open, p.token.end}
		} else {
			x = p.reduce(op, base, open, p.token.end)
		}
	}
	p.depth--
	return x
}

// annotated reads a term with attributes, of which only :named has a meaning.
func (p *smtParser) annotated(open int) operand {
	x := p.expression()
	for t := p.peek(); t.kind != smtClose && t.kind != smtEnd; t = p.peek() {
		if p.next(); t.kind == smtOpen {
			p.skipToClose(t.start)
		} else if t.text == ":named" {
			p.defined[p.newSymbol().text] = x.Expr
		}
	}
	p.close(open)
	return operand{x.Expr, open, p.token.end}
}

// expand applies a macro to the operands on the stack from base up.
func (p *smtParser) expand(head smtToken, m *macro, base int) algebra.Expr {
	args := p.stack[base:]
	if len(args) != len(m.parameters) {
		p.fail(head.start, "%s takes %s, not %d", source.Quote(head.text), counted(len(m.parameters), "argument"), len(args))
	}
	var list argumentList
	for i, arg := range args {
		p.checkSort(arg, m.parameters[i].isNumber)
		link := listLink{list, arg.Expr}
		if list = m.lists[link]; list == 0 {
			list = argumentList(len(m.lists) + 1)
			m.lists[link] = list
		}
	}
	p.stack = p.stack[:base]
	if e, ok := m.results[list]; ok {
		return e
	}
	if m.active {
		p.fail(head.start, "%s is defined in terms of itself", source.Quote(head.text))
	}
	const leastBody = 128 // a call costs as much as reading this many bytes
	if p.expanded += max(m.body.end-m.body.start, leastBody); p.expanded > source.MaxBytes/4 {
		p.exceed(head.start, "the defined functions expand to more than %d MB", source.MaxBytes/4>>20)
	}
	resume, outer := p.token, p.locals
	p.token, p.locals = smtToken{span: span{end: m.body.start}}, make(map[string][]algebra.Expr, len(args))
	for i, arg := range args {
		p.locals[m.parameters[i].name] = []algebra.Expr{arg.Expr}
	}
	m.active = true
	x := p.expression()
	p.checkSort(x, m.isNumber)
	m.active, m.results[list] = false, x.Expr
	p.token, p.locals = resume, outer
	return x.Expr
}
