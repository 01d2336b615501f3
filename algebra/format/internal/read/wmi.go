package read

import (
	"context"
	"strings"
	"sync"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/infix"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// The statements of the .wmi language, after their keywords. A list of
// declarations is parsed one at a time.
type (
	boolDeclaration struct {
		Name piece `parser:"@Name"`
		More bool  `parser:"@','?"`
	}
	realDeclaration struct {
		Name piece `parser:"@Name"`
		Lo   piece `parser:"('in' '[' @Expression ','"`
		Hi   piece `parser:"@Expression ']')?"`
		More bool  `parser:"@','?"`
	}
	letStatement struct {
		Name  piece `parser:"@Name '='"`
		Value piece `parser:"@Expression"`
	}
	supportStatement struct {
		Formula piece `parser:"@Expression"`
	}
	weightStatement struct {
		Term piece `parser:"@Expression"`
		When piece `parser:"('when' @Expression)?"`
	}
	queryStatement struct {
		Name    piece `parser:"(@Name ':')?"`
		Subject piece `parser:"@Expression"`
		Given   piece `parser:"('given' @Expression)?"`
	}
)

// Each grammar is built when a file first needs it.
var (
	boolGrammar    = sync.OnceValue(grammar[boolDeclaration])
	realGrammar    = sync.OnceValue(grammar[realDeclaration])
	letGrammar     = sync.OnceValue(grammar[letStatement])
	supportGrammar = sync.OnceValue(grammar[supportStatement])
	weightGrammar  = sync.OnceValue(grammar[weightStatement])
	queryGrammar   = sync.OnceValue(grammar[queryStatement])
)

const statementKeywords = "bool real let support weight query expect"

func startsStatement(word string) bool {
	switch word {
	case "bool", "real", "let", "support", "weight", "query", "expect":
		return true
	}
	return false
}

// spellings lists symbols from words such as "<=" and, for another way to
// write one, "&&:and".
func spellings(list string) (all []infix.Spelling) {
	for word := range strings.FieldsSeq(list) {
		text, symbol, isAlias := strings.Cut(word, ":")
		if !isAlias {
			symbol = text
		}
		all = append(all, infix.Spelling{Text: text, Symbol: symbol})
	}
	return all
}

const typographicSpellings = " ∨:or ∧:and ¬:not ≤:<= ≥:>= ≠:!= →:-> ↔:<->"

func (r *reader) wmiLanguage() *language {
	l := &language{dialect: &infix.Dialect{
		Keyword: algebra.IsKeyword, Quote: '`', Comment: '#',
		// The second line is there to be refused by name.
		Spellings: spellings(`<-> <=> -> <= >= ==:= != **:^ ||:or |:or &&:and &:and !:not ~:not ∞:inf
			=> =< <> /\ \/ // /*` + typographicSpellings),
	}}
	l.resolve = func(at int, name string) algebra.Expr {
		e, ok := r.p.Lookup(spelled(name))
		if ok {
			return e
		}
		if complaint := l.miscased(name); complaint != "" {
			r.fail(at, "%s", complaint)
		}
		if r.tokenAt(l, r.tokenAt(l, at).End).Is("(") {
			r.fail(at, "there is no function %s; there are abs, min, max, sqrt, exp, log, sin, cos and atan", source.Quote(name))
		}
		return r.lookup(at, name)
	}
	return l
}

// A wmiParser reads the .wmi language.
type wmiParser struct{ *outliner }

func (r *reader) readWMI() {
	p := wmiParser{r.outliner(r.wmiLanguage())}
	if p.token.Kind == infix.End {
		r.failFile(r.file.Name, "the file holds no statement")
	}
	r.survey(p.language)
	for p.token.Kind != infix.End {
		p.statement()
	}
}

func (p wmiParser) statement() {
	keyword := p.token
	if keyword.Kind != infix.Symbol || !startsStatement(keyword.Text) {
		p.notAStatement(p.language, keyword)
	}
	p.token = p.lexer.Next()
	if keyword.Is("bool") || keyword.Is("real") {
		for p.declaration(keyword.Text) {
		}
		return
	}
	p.outline(keyword.Text)
	switch keyword.Text {
	case "let":
		s := parseOutline(p.outliner, letGrammar(), "let NAME = EXPRESSION")
		p.spendStatement(keyword.Start)
		p.p.Let(p.newName(s.Name.Pos.Offset, p.nameOf(s.Name)), p.value(s.Value).Expr)
	case "support":
		x := p.value(parseOutline(p.outliner, supportGrammar(), "support FORMULA").Formula)
		p.require(x.start, p.formula(x))
	case "weight":
		s := parseOutline(p.outliner, weightGrammar(), "weight TERM [when FORMULA]")
		t := p.term(p.value(s.Term))
		if present(s.When) {
			t = p.p.If(p.formula(p.value(s.When)), t, p.p.Int(1))
		}
		p.weigh(s.Term.Pos.Offset, t)
	default:
		p.p.Queries = append(p.p.Queries, p.query(keyword.Text))
	}
}

// declaration reads one variable, and reports whether another follows.
func (p wmiParser) declaration(keyword string) (more bool) {
	if p.outline(keyword); keyword == "bool" {
		d := parseOutline(p.outliner, boolGrammar(), "bool NAME, NAME, ...")
		p.declare(d.Name.Pos.Offset, algebra.Variable{Name: p.nameOf(d.Name)})
		return d.More
	}
	d := parseOutline(p.outliner, realGrammar(), "real NAME in [LOW, HIGH], NAME, ...")
	p.declare(d.Name.Pos.Offset, algebra.Variable{Name: p.nameOf(d.Name), Real: true, Lo: p.end(d.Lo, true), Hi: p.end(d.Hi, false)})
	return d.More
}

func (r *reader) notAStatement(l *language, t infix.Token) {
	complaint := l.complaint(r.file.Text, infix.Token{}, t, "expected a statement ("+strings.ReplaceAll(statementKeywords, " ", ", ")+")")
	if t.Text == "int" || t.Text == "integer" {
		complaint += "; integer variables are not supported"
	} else if t.Kind == infix.Name && l.miscased(t.Text) == "" {
		complaint += suggestion(t.Text, strings.Fields(statementKeywords))
	}
	r.fail(t.Start, "%s", complaint)
}

// outline takes the tokens from after a statement's keyword up to the next
// statement or declaration.
func (p wmiParser) outline(keyword string) {
	isNamed := p.token.Kind == infix.Name && p.lexer.Peek().Is(":")
	isExpression := keyword == "support" || keyword == "weight" || (keyword == "query" || keyword == "expect") && !isNamed
	for inRange := false; !p.isFull(); {
		if isExpression {
			p.skipExpression(endsWMIExpression)
		}
		if isExpression && !inRange && p.token.Is(",") {
			p.value(p.pieces[len(p.pieces)-1]) // a slip in the expression comes before the stray comma
		}
		if p.token.Kind == infix.End || p.token.Kind == infix.Symbol && startsStatement(p.token.Text) {
			return
		}
		if p.token.Kind == infix.Name && len(p.pieces) > 0 && p.startsLine(p.token.Start) {
			return // most likely a misspelt keyword, which the next statement reports
		}
		t := p.word()
		if t.Is(",") && !inRange {
			return
		}
		inRange = t.Is("[") || inRange && !t.Is("]")
		isExpression = t.Is("[") || t.Is(",") || t.Is("=") || t.Is(":") || t.Is("when") || t.Is("given")
	}
}

func (r *reader) startsLine(at int) bool {
	before := strings.TrimRight(r.file.Text[:at], " \t")
	return before == "" || before[len(before)-1] == '\n'
}

func endsWMIExpression(symbol string, depth int) bool {
	return startsStatement(symbol) || symbol == "when" || symbol == "given" || symbol == "]" || symbol == "," && depth <= 0
}

func (o *outliner) nameOf(name piece) string { return o.tokenAt(o.language, name.Pos.Offset).Text }

func (o *outliner) value(e piece) operand { return o.expression(o.language, spanOf(e)) }

// end returns an end of a range, or the zero term if it is absent or infinite.
func (p wmiParser) end(e piece, isLower bool) algebra.Term {
	if !present(e) {
		return algebra.Term{}
	}
	s := spanOf(e)
	t := p.tokenAt(p.language, s.start)
	isNegative := t.Is("-")
	if isNegative || t.Is("+") {
		t = p.tokenAt(p.language, t.End)
	}
	if !t.Is("inf") || t.End != s.end {
		return p.term(p.value(e))
	}
	if isNegative != isLower {
		p.fail(s.start, "a range may start at -inf and end at inf, but not the other way round")
	}
	return algebra.Term{}
}

// query parses the outline of a query or expect statement.
func (p wmiParser) query(keyword string) algebra.Query {
	usage := "query [NAME:] FORMULA [given FORMULA]"
	if keyword == "expect" {
		usage = "expect [NAME:] TERM [given FORMULA]"
	}
	s := parseOutline(p.outliner, queryGrammar(), usage)
	subject, text := p.value(s.Subject), spanOf(s.Subject)
	p.spendStatement(text.start)
	q := algebra.Query{Pos: p.file.Pos(text.start)}
	if keyword == "expect" {
		q.Term = p.term(subject)
	} else {
		q.Formula = p.formula(subject)
	}
	if present(s.Name) {
		q.Name = spelled(p.nameOf(s.Name))
	}
	if present(s.Given) {
		q.Given, text.end = p.formula(p.value(s.Given)), spanOf(s.Given).end
	}
	q.Text = p.tidy(p.language, text)
	return q
}

// snippet reads a text that is not a file, over the names of a problem.
func snippet[T any](p *algebra.Problem, name, text string, read func(*reader) T) (result T, err error) {
	// The reader gets a problem of its own to put notes on: the caller's may be in use.
	err = run(context.Background(), &algebra.Problem{Builder: p.Builder}, func(r *reader) {
		r.file = source.Decode(name, []byte(text), r.page)
		result = read(r)
	})
	return result, err
}

func (r *reader) wholeExpression() operand {
	return r.expression(r.wmiLanguage(), span{0, len(r.file.Text)})
}

// Formula reads a formula of the .wmi language over the names of p.
func Formula(p *algebra.Problem, name, text string) (algebra.Formula, error) {
	return snippet(p, name, text, func(r *reader) algebra.Formula { return r.formula(r.wholeExpression()) })
}

// Term reads a term of the .wmi language over the names of p.
func Term(p *algebra.Problem, name, text string) (algebra.Term, error) {
	return snippet(p, name, text, func(r *reader) algebra.Term { return r.term(r.wholeExpression()) })
}

// Query reads one query or expect statement, whose keyword may be left out if
// it is "query".
func Query(p *algebra.Problem, name, text string) (algebra.Query, error) {
	return snippet(p, name, text, func(r *reader) algebra.Query {
		w, keyword := wmiParser{r.outliner(r.wmiLanguage())}, "query"
		if w.token.Is("query") || w.token.Is("expect") {
			keyword, w.token = w.token.Text, w.lexer.Next()
		}
		w.outline(keyword)
		q := w.query(keyword)
		if w.token.Kind != infix.End {
			r.fail(w.token.Start, "%s", w.complaint(r.file.Text, infix.Token{}, w.token, "expected the end of the query"))
		}
		return q
	})
}
