// Package infix splits the languages with infix operators, .wmi and MiniZinc,
// into tokens. Lexing never fails: a mistake is a token of kind [Bad].
package infix

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// A Kind is a class of tokens.
type Kind uint8

// The kinds of tokens.
const (
	End    Kind = iota // the end of the text
	Name               // a name, bare or quoted
	Number             // an unsigned decimal
	String             // text between double quotation marks
	Symbol             // a keyword, an operator or any other character
	Bad                // a mistake, which the token's text describes
)

// A Token is a word of the text. Its Text is a name without quotes, or a
// symbol in its canonical spelling.
type Token struct {
	Kind       Kind
	Text       string
	Start, End int
}

// Is reports whether t is the given symbol.
func (t Token) Is(symbol string) bool { return t.Kind == Symbol && t.Text == symbol }

// A Dialect holds the lexical rules of one language. It is not safe for
// concurrent use.
type Dialect struct {
	Keyword       func(word string) bool
	Spellings     []Spelling // longer ones before their prefixes
	Quote         byte       // encloses a name
	Comment       byte       // starts a comment that runs to the end of the line
	BlockComments bool       // between /* and */
	Strings       bool

	// starting holds the spellings by their first byte, once one is needed.
	starting *[256][]Spelling
}

func (d *Dialect) spellingsFrom(first byte) []Spelling {
	if d.starting == nil {
		d.starting = new([256][]Spelling)
		for _, s := range d.Spellings {
			d.starting[s.Text[0]] = append(d.starting[s.Text[0]], s)
		}
	}
	return d.starting[first]
}

// A Spelling is a way to write a symbol.
type Spelling struct{ Text, Symbol string }

// A Lexer splits Text into tokens, from the offset At on.
type Lexer struct {
	Dialect *Dialect
	Text    string
	At      int
}

// Next returns the next token.
func (l *Lexer) Next() Token {
	if !l.skipComments() {
		return l.take(Bad, "this comment is never closed", len(l.Text)-l.At)
	}
	rest := l.Text[l.At:]
	if rest == "" {
		return l.take(End, "", 0)
	}
	switch c := rest[0]; {
	case source.IsDigit(c) || c == '.' && len(rest) > 1 && source.IsDigit(rest[1]):
		size := numberLength(rest)
		return l.take(Number, rest[:size], size)
	case c == l.Dialect.Quote:
		return l.quoted(Name, rest)
	case c == '"' && l.Dialect.Strings:
		return l.quoted(String, rest)
	}
	if size := nameLength(rest); size > 0 {
		if l.Dialect.Keyword(rest[:size]) {
			return l.take(Symbol, rest[:size], size)
		}
		return l.take(Name, rest[:size], size)
	}
	if after, ok := strings.CutPrefix(rest, "·"); ok && l.At > 0 && source.IsDigit(l.Text[l.At-1]) && skipDigits(after, 0) > 0 {
		return l.take(Bad, `a "·" between digits may be a decimal point or a product: write "." or "*"`, len("·"))
	}
	for _, s := range l.Dialect.spellingsFrom(rest[0]) {
		if strings.HasPrefix(rest, s.Text) {
			return l.take(Symbol, s.Symbol, len(s.Text))
		}
	}
	if mayBeArrow := rest[0] == '<' && len(rest) > 1 && rest[1] >= utf8.RuneSelf; rest[0] < utf8.RuneSelf && !mayBeArrow {
		return l.take(Symbol, rest[:1], 1)
	}
	return l.pasted(rest)
}

// Peek returns the token that Next would.
func (l *Lexer) Peek() Token {
	ahead := *l
	return ahead.Next()
}

// pasted reads a symbol that may have a typographic character in it, such as
// an arrow whose hyphen a word processor has turned into a dash.
func (l *Lexer) pasted(rest string) Token {
	for _, s := range l.Dialect.Spellings {
		if size := plainPrefix(rest, s.Text); size > 0 {
			return l.take(Symbol, s.Symbol, size)
		}
	}
	r, size := utf8.DecodeRuneInString(rest)
	if size == 1 {
		return l.take(Symbol, rest[:1], 1)
	}
	return l.take(Symbol, string(source.Plain(r)), size)
}

// plainPrefix returns the length of the prefix of text that stands for want,
// or 0 if there is none.
func plainPrefix(text, want string) (size int) {
	for _, w := range want {
		r, n := utf8.DecodeRuneInString(text[size:])
		if source.Plain(r) != w {
			return 0
		}
		size += n
	}
	return size
}

func (l *Lexer) take(kind Kind, text string, size int) Token {
	l.At += size
	return Token{kind, text, l.At - size, l.At}
}

// skipComments skips white space and comments. It stops at a block comment
// that has no end, and then returns false.
func (l *Lexer) skipComments() bool {
	for {
		l.At = source.SkipSpace(l.Text, l.At)
		switch rest := l.Text[l.At:]; {
		case rest != "" && rest[0] == l.Dialect.Comment:
			l.At = source.LineEnd(l.Text, l.At)
		case l.Dialect.BlockComments && strings.HasPrefix(rest, "/*"):
			n := strings.Index(rest[2:], "*/")
			if n < 0 {
				return false
			}
			l.At += n + 4
		default:
			return true
		}
	}
}

// quoted reads up to the closing quote on the same line. A doubled quote
// stands for itself.
func (l *Lexer) quoted(kind Kind, rest string) Token {
	quote := rest[:1]
	end := 1
	for ; end < len(rest) && rest[end] != '\n'; end++ {
		if rest[end] != rest[0] {
			continue
		}
		if !strings.HasPrefix(rest[end+1:], quote) {
			return l.take(kind, strings.ReplaceAll(rest[1:end], quote+quote, quote), end+1)
		}
		end++
	}
	return l.take(Bad, "this "+quote+" is not closed on its line", end)
}

func numberLength(text string) int {
	end := skipDigits(text, 0)
	if rest := text[end:]; strings.HasPrefix(rest, ".") && !strings.HasPrefix(rest, "..") {
		end = skipDigits(text, end+1)
	}
	if end < len(text) && (text[end] == 'e' || text[end] == 'E') {
		first := end + 1
		if r, size := utf8.DecodeRuneInString(text[first:]); r == '+' || source.Plain(r) == '-' {
			first += size
		}
		if last := skipDigits(text, first); last > first {
			return last
		}
	}
	return end
}

func skipDigits(text string, at int) int {
	for at < len(text) && source.IsDigit(text[at]) {
		at++
	}
	return at
}

func nameLength(text string) int {
	for i, r := range text {
		switch {
		case 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || r == '_' || '0' <= r && r <= '9':
		case r >= utf8.RuneSelf && (unicode.IsLetter(r) || i > 0 && (unicode.IsDigit(r) || unicode.IsMark(r))):
		default:
			return i
		}
	}
	return len(text)
}
