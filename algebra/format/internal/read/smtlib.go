package read

import (
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// A role is what the asserts of an SMT-LIB file stand for.
type role uint8

const (
	roleSupport role = iota
	roleWeight
	roleQuery
)

// An smtParser reads one SMT-LIB file.
type smtParser struct {
	*reader
	text  string
	token smtToken // the last one read

	role     role
	declared map[string]bool           // by this file
	macros   map[string]*macro         // its functions with parameters
	defined  map[string]algebra.Expr   // and those without
	locals   map[string][]algebra.Expr // the open lets and parameters, innermost last
	expanded int                       // bytes of macro bodies read
	asserted []algebra.Formula         // in a file that is one query
	first    int                       // the offset of the first of those
}

// readSMTLIB reads SMT-LIB 2, with pywmi's weight and query commands. If the
// variables are fixed, the file may repeat declarations but add none.
func (r *reader) readSMTLIB(role role, fixed bool) {
	p := &smtParser{
		reader: r, text: r.file.Text, role: role,
		declared: map[string]bool{}, macros: map[string]*macro{},
		defined: map[string]algebra.Expr{}, locals: map[string][]algebra.Expr{},
	}
	if p.peek().kind == smtEnd {
		r.failFile(r.file.Name, "the file holds no command")
	}
	for p.peek().kind != smtEnd && p.command(fixed) {
	}
	if len(p.asserted) > 0 {
		r.ask(p.first, r.p.And(p.asserted...))
	}
}

// command reads one command, and reports whether more may follow.
func (p *smtParser) command(fixed bool) bool {
	open := p.expect(smtOpen, `"(" and a command`).start
	name := p.expect(smtWord, "a command")
	switch name.text {
	case "declare-fun", "declare-const":
		p.declaration(name.text == "declare-fun", fixed)
	case "define-fun", "define-const":
		p.definition(name.text == "define-fun")
	case "assert":
		p.assert(p.expression())
	case "weight":
		x := p.expression()
		p.weighOnce(x.start, p.term(x))
	case "query":
		x := p.expression()
		p.ask(x.start, p.formula(x))
	case "set-logic", "set-info", "set-option", "check-sat", "get-model", "get-value", "get-info", "get-option",
		"get-assignment", "get-assertions", "get-proof", "get-unsat-core", "echo":
		p.skipToClose(open)
		return true
	case "exit":
		return false
	case "push", "pop", "reset", "reset-assertions", "check-sat-assuming", "declare-sort", "define-sort", "define-fun-rec":
		p.fail(name.start, "the command %s is not supported", source.Quote(name.text))
	default:
		known := strings.Fields("declare-fun declare-const define-fun assert weight query set-logic check-sat")
		p.fail(name.start, "the command %s is not supported%s", source.Quote(name.text), suggestion(name.text, known))
	}
	p.close(open)
	return true
}

func (p *smtParser) assert(x operand) {
	switch {
	case p.role == roleWeight:
		p.weigh(x.start, p.term(x))
	case !x.IsFormula():
		p.fail(x.start, "this asserts a number, as a weight file does; name the .support file beside it, or write (weight TERM)")
	case p.role == roleQuery:
		if len(p.asserted) == 0 {
			p.first = x.start
		}
		p.asserted = append(p.asserted, p.formula(x))
	default:
		p.require(x.start, p.formula(x))
	}
}

// newSymbol reads the name that a command declares or defines.
func (p *smtParser) newSymbol() smtToken {
	name := p.symbol()
	if p.declared[name.text] {
		p.fail(name.start, "%s is declared twice", algebra.Quote(name.text))
	}
	p.declared[name.text] = true
	return name
}

func (p *smtParser) declaration(hasParameters, fixed bool) {
	name := p.newSymbol()
	if hasParameters {
		if p.expect(smtOpen, `"()"`); p.next().kind != smtClose {
			p.fail(name.start, "%s takes arguments; uninterpreted functions are not supported", source.Quote(name.text))
		}
	}
	isReal := p.isRealSort(p.peek().start, p.sort(), name.text)
	// The files of one problem each declare the variables that they use.
	switch e, known := p.p.Lookup(spelled(name.text)); {
	case known && e.IsFormula() == isReal:
		p.fail(name.start, "%s has another type in the other files of this problem", algebra.Quote(name.text))
	case !known && fixed:
		p.fail(name.start, "%s is not in the domain%s", source.Quote(name.text), suggestion(name.text, p.p.Names()))
	case !known:
		p.declare(name.start, algebra.Variable{Name: name.text, Real: isReal})
	}
}

// sort returns the text of the next sort.
func (p *smtParser) sort() string {
	t := p.next()
	if t.kind == smtOpen {
		p.skipToClose(t.start)
	} else if t.kind != smtWord {
		p.unexpected("a sort")
	}
	return p.text[t.start:p.token.end]
}

// isNumberSort reads the sort of a parameter or definition. It may be Int, as
// no variable is: such a term is piecewise constant and has the same value as
// a real.
func (p *smtParser) isNumberSort(name string) bool {
	at, sort := p.peek().start, p.sort()
	return sort == "Int" || p.isRealSort(at, sort, name)
}

func (p *smtParser) checkSort(x operand, isNumber bool) {
	if isNumber {
		p.term(x)
	} else {
		p.formula(x)
	}
}

func (p *smtParser) definition(hasParameters bool) {
	name := p.newSymbol()
	m := &macro{results: map[argumentList]algebra.Expr{}, lists: map[listLink]argumentList{}}
	if hasParameters {
		p.expect(smtOpen, "a list of parameters")
		for p.peek().kind == smtOpen {
			open, parameter := p.next().start, p.symbol().text
			m.parameters = append(m.parameters, macroParameter{parameter, p.isNumberSort(parameter)})
			p.close(open)
		}
		p.expect(smtClose, `a parameter or ")"`)
	}
	m.isNumber = p.isNumberSort(name.text)
	if len(m.parameters) > 0 {
		m.body.start = p.peek().start
		if p.next().kind == smtOpen {
			p.skipToClose(m.body.start)
		}
		m.body.end = p.token.end
		p.macros[name.text] = m
		return
	}
	x := p.expression()
	p.checkSort(x, m.isNumber)
	// Another file of the problem may use the same name for something else.
	p.defined[name.text] = x.Expr
	if _, taken := p.p.Lookup(spelled(name.text)); !taken && p.role == roleSupport && name.text != "" {
		p.p.Let(spelled(name.text), x.Expr)
	}
}
