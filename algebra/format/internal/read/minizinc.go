package read

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/infix"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// An item is a statement of MiniZinc, as pywmi extends it.
type item struct {
	Constraint  piece        `parser:"( 'constraint' @Expression"`
	Weight      piece        `parser:"| 'weight' ':' @Expression"`
	Query       piece        `parser:"| 'query' @Expression"`
	Include     piece        `parser:"| 'include' @String"`
	Assigned    piece        `parser:"| @Name '='"`
	Value       piece        `parser:"  @Expression"`
	Declaration *declaration `parser:"| @@ | 'solve' 'satisfy' ) (';' | EOF)"`
}

type declaration struct {
	IsVar bool   `parser:"(@'var' | 'par')?"`
	Type  string `parser:"( @('float' | 'bool' | 'int')"`
	Lo    piece  `parser:"| @Expression '..'"`
	Hi    piece  `parser:"  @Expression )"`
	Name  piece  `parser:"':' @Name"`
	Value piece  `parser:"('=' @Expression)?"`
}

var itemGrammar = sync.OnceValue(grammar[item])

// maxIncludes limits the files of one model, which are compared in pairs.
const maxIncludes = 1000

// itemStatements is what an item counts for: until it is built, it takes twice
// the memory of a statement.
const itemStatements = 2

func startsItem(word string) bool {
	switch word {
	case "var", "par", "float", "int", "bool", "constraint", "weight", "query", "include", "solve":
		return true
	}
	return isUnsupportedItem(word)
}

func isUnsupportedItem(word string) bool {
	switch word {
	case "array", "set", "enum", "string", "output", "predicate", "function", "annotation":
		return true
	}
	return false
}

func miniZincDialect() *infix.Dialect {
	return &infix.Dialect{
		Quote: '\'', Comment: '%', BlockComments: true, Strings: true,
		Spellings: spellings(`<-> -> <- <= >= ==:= != /\:and \/:or ..` + typographicSpellings),
		Keyword: func(word string) bool {
			switch word {
			case "if", "then", "elseif", "else", "endif", "not", "xor", "true", "false", "satisfy", "let", "div", "mod", "in":
				return true
			}
			return startsItem(word)
		},
	}
}

func miniZincAdvice(symbol string) string {
	switch symbol {
	case "[", "array":
		return "arrays are not supported"
	case "{", "set", "in":
		return "sets are not supported"
	case "div", "mod":
		return "integer arithmetic is not supported"
	case "and", "&":
		return `write "/\"`
	case "or", "|":
		return `write "\/"`
	case "^":
		return "write pow(x, 2)"
	case "let":
		return "let is not supported; declare a variable with its value instead"
	}
	if isUnsupportedItem(symbol) {
		return "it is not supported"
	}
	if startsItem(symbol) {
		return `an item ends with ";"`
	}
	return ""
}

// A located is a value with the file that its pieces are in.
type located[T any] struct {
	file  *source.File
	value T
}

// A miniZincName is a declared name. Items may come in any order, so it is
// built when first used.
type miniZincName struct {
	located[*declaration]
	definition located[piece]
	result     algebra.Expr
	active     bool
}

// A miniZincModel collects the items of a file and of those that it includes.
type miniZincModel struct {
	*reader
	language *language
	items    []located[*item]
	names    map[string]*miniZincName
	// The files read so far, and those among them that are still being read.
	included, including []os.FileInfo
}

func (r *reader) readMiniZinc() {
	m := &miniZincModel{reader: r, names: map[string]*miniZincName{}}
	m.language = &language{dialect: miniZincDialect(), miniZinc: true, resolve: m.resolve}
	if info, err := os.Stat(r.file.Name); err == nil && r.onDisk {
		m.included, m.including = []os.FileInfo{info}, []os.FileInfo{info}
	}
	if m.collect(); len(m.items) == 0 {
		r.failFile(r.file.Name, "the file holds no item")
	}
	for _, it := range m.items {
		if r.file = it.file; present(it.value.Assigned) {
			m.assign(it.value.Assigned, it.value.Value)
		}
	}
	for _, it := range m.items {
		if r.file = it.file; it.value.Declaration != nil {
			m.resolve(it.value.Declaration.Name.Pos.Offset, m.textOf(it.value.Declaration.Name))
		}
	}
	for _, it := range m.items {
		r.file = it.file
		m.build(it.value)
	}
}

func (m *miniZincModel) textOf(p piece) string { return m.tokenAt(m.language, p.Pos.Offset).Text }

func (m *miniZincModel) value(p piece) operand { return m.expression(m.language, spanOf(p)) }

// collect parses the items of the current file.
func (m *miniZincModel) collect() {
	m.survey(m.language)
	for o := m.outliner(m.language); o.token.Kind != infix.End; {
		start := o.token.Start
		it := parseOutline(o, itemGrammar(), outlineItem(o))
		m.limitStatements(start, itemStatements*(len(m.items)+1))
		m.items = append(m.items, located[*item]{m.file, it})
		if present(it.Include) {
			m.include(it.Include)
		} else if d := it.Declaration; d != nil {
			name := m.textOf(d.Name)
			if m.names[name] != nil {
				m.fail(d.Name.Pos.Offset, "%s is declared twice", algebra.Quote(name))
			}
			m.names[name] = &miniZincName{located: located[*declaration]{m.file, d}, definition: located[piece]{m.file, d.Value}}
		}
	}
}

// outlineItem takes the tokens up to a semicolon, and returns the form that
// they should have.
func outlineItem(o *outliner) (usage string) {
	first := o.token
	switch {
	case first.Kind == infix.Symbol && isUnsupportedItem(first.Text):
		o.fail(first.Start, "MiniZinc's %s is not supported", source.Quote(first.Text))
	case first.Is("constraint") || first.Is("query"):
		usage = first.Text + " FORMULA;"
	case first.Is("weight"):
		usage = "weight: TERM;"
	case first.Is("include"):
		usage = `include "FILE";`
	case first.Is("solve"):
		usage = "solve satisfy;"
	case first.Kind == infix.Name && o.miscased(first.Text) != "" && !o.lexer.Peek().Is("="):
		o.fail(first.Start, "%s", o.miscased(first.Text))
	case first.Kind == infix.Name:
		usage = "NAME = VALUE;"
	default:
		usage = "var TYPE: NAME;"
	}
	for isExpression := first.Kind == infix.Number || first.Is("-"); ; {
		if isExpression {
			o.skipExpression(endsMiniZincExpression)
		}
		if o.token.Kind == infix.End || o.isFull() {
			return usage
		}
		t := o.word()
		if t.Is("var") && o.token.Is("{") {
			o.fail(o.token.Start, "%s", miniZincAdvice("{"))
		}
		if t.Is(";") {
			return usage
		}
		isType := o.token.Kind == infix.Symbol && startsItem(o.token.Text)
		isExpression = t.Is("constraint") || t.Is("query") || t.Is("=") || t.Is("..") ||
			t.Is(":") && first.Is("weight") || (t.Is("var") || t.Is("par")) && !isType
	}
}

func endsMiniZincExpression(symbol string, depth int) bool {
	return symbol == ";" || depth <= 0 && (symbol == ":" || symbol == "..")
}

// include collects the items of another file. As in MiniZinc, a file that is
// included twice counts once.
func (m *miniZincModel) include(p piece) {
	at, outer, path := p.Pos.Offset, m.file, filepath.FromSlash(m.textOf(p))
	if !m.onDisk {
		m.fail(at, "an include works only in a model that is read from a file")
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(outer.Name), path)
	}
	info, err := os.Stat(path)
	isSame := func(other os.FileInfo) bool { return os.SameFile(info, other) }
	switch {
	case err != nil || !info.Mode().IsRegular():
		m.fail(at, "there is no file %s to include", path)
	case slices.ContainsFunc(m.including, isSame):
		m.fail(at, "the includes loop: %s is already being read", path)
	case slices.ContainsFunc(m.included, isSame):
		return
	case len(m.included) == maxIncludes:
		m.exceed(at, "a model may include at most %d files", maxIncludes)
	}
	m.included, m.including = append(m.included, info), append(m.including, info)
	m.open(path)
	m.collect()
	m.file, m.including = outer, m.including[:len(m.including)-1]
}

func (m *miniZincModel) assign(target, value piece) {
	name := m.textOf(target)
	n := m.names[name]
	if n == nil {
		m.fail(target.Pos.Offset, "%s is not declared in this model", source.Quote(name))
	}
	if present(n.definition.value) {
		m.fail(target.Pos.Offset, "%s is given a value twice", algebra.Quote(name))
	}
	n.definition = located[piece]{m.file, value}
}

func (m *miniZincModel) resolve(at int, name string) algebra.Expr {
	n := m.names[name]
	switch {
	case n == nil && m.language.miscased(name) != "":
		if _, known := m.p.Lookup(spelled(name)); !known {
			m.fail(at, "%s", m.language.miscased(name))
		}
		fallthrough
	case n == nil:
		return m.lookup(at, name)
	case n.active:
		m.fail(at, "%s is defined in terms of itself", algebra.Quote(name))
	case !n.result.Valid():
		const frames = 4 // a name takes as much stack as this many parentheses
		outer := m.file
		m.file, n.active, m.depth = n.file, true, m.depth+frames
		n.result = m.introduce(name, n)
		m.file, n.active, m.depth = outer, false, m.depth-frames
	}
	return n.result
}

// introduce declares a variable or, for a name with a value, a let. So
// "var float: z = x + y" defines z, where an equality would have measure zero.
func (m *miniZincModel) introduce(name string, n *miniZincName) algebra.Expr {
	d, at := n.value, n.value.Name.Pos.Offset
	v := algebra.Variable{Name: name, Real: d.Type != "bool"}
	if present(d.Lo) {
		v.Lo, v.Hi = m.term(m.value(d.Lo)), m.term(m.value(d.Hi))
	}
	if !present(n.definition.value) {
		if !d.IsVar {
			m.fail(at, "the parameter %s has no value", algebra.Quote(name))
		}
		if d.Type == "int" || present(d.Lo) && !m.hasFloat(d.Lo) && !m.hasFloat(d.Hi) {
			m.fail(at, "%s is an integer variable; only reals and Booleans are supported, and a real's range has a point: 0.0..1.0", source.Quote(name))
		}
		return m.declare(at, v)
	}
	name, m.file = m.newName(at, name), n.definition.file
	x := m.value(n.definition.value)
	if !v.Real {
		m.formula(x)
	} else if t := m.term(x); v.Lo.Valid() {
		m.require(x.start, m.p.And(m.p.LessEq(v.Lo, t), m.p.LessEq(t, v.Hi)))
	}
	m.p.Let(name, x.Expr)
	return x.Expr
}

// hasFloat reports whether an expression has the type float and not int.
func (m *miniZincModel) hasFloat(e piece) bool {
	s := spanOf(e)
	lexer := infix.Lexer{Dialect: m.language.dialect, Text: m.file.Text[:s.end], At: s.start}
	for t := lexer.Next(); t.Kind != infix.End; t = lexer.Next() {
		n := m.names[t.Text]
		if t.Is("/") || t.Kind == infix.Number && strings.ContainsAny(t.Text, ".eE") || t.Kind == infix.Name && n != nil && n.value.Type == "float" {
			return true
		}
	}
	return false
}

func (m *miniZincModel) build(it *item) {
	switch {
	case present(it.Constraint):
		m.require(it.Constraint.Pos.Offset, m.formula(m.value(it.Constraint)))
	case present(it.Weight):
		m.weighOnce(it.Weight.Pos.Offset, m.term(m.value(it.Weight)))
	case present(it.Query):
		m.ask(it.Query.Pos.Offset, m.formula(m.value(it.Query)))
	}
}
