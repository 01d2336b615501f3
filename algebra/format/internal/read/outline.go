package read

import (
	"errors"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/wmisdd/wmisdd/algebra/format/internal/infix"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// The statements of .wmi and MiniZinc have participle grammars. These see an
// outline of one statement at a time, in which a whole expression is one
// token. So participle, which recurses and keeps all its tokens, needs neither
// depth nor memory in proportion to the file.

// The token types of an outline.
const (
	outlineSymbol lexer.TokenType = lexer.EOF - 1 - iota
	outlineName
	outlineString
	outlineExpression
)

// maxOutline is more tokens than any grammar takes, so an outline that is cut
// off there still shows its first mistake.
const maxOutline = 16

// A span is a part of a file, by its offsets.
type span struct{ start, end int }

// A piece is a name, string or expression of an outline, as a grammar captures it.
type piece = lexer.Token

func present(p piece) bool { return p.Type != 0 }

// spanOf returns where a piece is. Outlines have no use for a token's line, and
// keep its end there.
func spanOf(p piece) span { return span{p.Pos.Offset, p.Pos.Line} }

// outlineTypes is the lexer.Definition of outlines, which are never lexed from
// text by participle itself.
type outlineTypes struct{ lexer.Definition }

func (outlineTypes) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Symbol": outlineSymbol, "Name": outlineName, "String": outlineString, "Expression": outlineExpression,
	}
}

func grammar[G any]() *participle.Parser[G] {
	return participle.MustBuild[G](participle.Lexer(outlineTypes{}), participle.UseLookahead(0))
}

// An outliner cuts a file into outlines.
type outliner struct {
	*reader
	*language
	lexer  infix.Lexer
	token  infix.Token // the next one
	pieces []piece
	served int
}

func (r *reader) outliner(l *language) *outliner {
	o := &outliner{reader: r, language: l, lexer: infix.Lexer{Dialect: l.dialect, Text: r.file.Text}}
	o.token = o.lexer.Next()
	return o
}

func (o *outliner) isFull() bool { return len(o.pieces) >= maxOutline }

func (o *outliner) add(kind lexer.TokenType, value string, s span) {
	o.pieces = append(o.pieces, piece{Type: kind, Value: value, Pos: lexer.Position{Offset: s.start, Line: s.end}})
}

// word moves the next token to the outline. Only a symbol keeps its text
// there, so that no quoted name can pass for a keyword.
func (o *outliner) word() infix.Token {
	t := o.token
	switch s := (span{t.Start, t.End}); t.Kind {
	case infix.Name:
		o.add(outlineName, "", s)
	case infix.String:
		o.add(outlineString, "", s)
	default:
		o.add(outlineSymbol, t.Text, s)
	}
	o.token = o.lexer.Next()
	return t
}

// skipExpression moves tokens to the outline as one, up to a symbol that ends
// an expression at its depth of parentheses.
func (o *outliner) skipExpression(ends func(symbol string, depth int) bool) {
	s := span{o.token.Start, o.token.Start}
	for depth := 0; o.token.Kind != infix.End; o.token = o.lexer.Next() {
		if o.token.Is("(") {
			depth++
			o.limitDepth(o.token.Start, depth)
		} else if o.token.Is(")") {
			depth--
		} else if o.token.Kind == infix.Symbol && ends(o.token.Text, depth) {
			break
		}
		o.step()
		s.end = o.token.End
	}
	o.add(outlineExpression, "", s)
}

// Next hands the outline to participle.
func (o *outliner) Next() (lexer.Token, error) {
	if o.served == len(o.pieces) {
		return lexer.EOFToken(lexer.Position{Offset: o.token.Start}), nil
	}
	o.served++
	return o.pieces[o.served-1], nil
}

// parseOutline parses the outline so far, and starts a new one. An error
// quotes usage, the form of the statement.
func parseOutline[G any](o *outliner, g *participle.Parser[G], usage string) *G {
	tokens, err := lexer.Upgrade(o)
	o.check(err)
	statement, err := g.ParseFromLexer(tokens)
	if mistake, ok := errors.AsType[participle.Error](err); ok {
		t := o.tokenAt(o.language, mistake.Position().Offset)
		// With decimal commas the mistake shows late: [0,5, 1] has two ends before it.
		for _, p := range o.pieces {
			if (t.Is(",") || t.Is(";")) && p.Value == "," && betweenDigits(o.file.Text, p.Pos.Offset) {
				o.fail(p.Pos.Offset, "%s", decimalComma)
			}
		}
		o.fail(t.Start, "%s", o.complaint(o.file.Text, infix.Token{}, t, "expected "+source.Quote(usage)))
	}
	o.check(err)
	o.pieces, o.served = o.pieces[:0], 0
	return statement
}

func (r *reader) tokenAt(l *language, offset int) infix.Token {
	return (&infix.Lexer{Dialect: l.dialect, Text: r.file.Text, At: offset}).Next()
}
