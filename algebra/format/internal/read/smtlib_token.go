package read

import (
	"strings"

	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

type smtKind uint8

const (
	smtEnd smtKind = iota
	smtOpen
	smtClose
	smtWord   // a numeral or a plain symbol
	smtQuoted // a symbol between bars
	smtString
)

type smtToken struct {
	kind smtKind
	text string
	span
}

func (p *smtParser) next() smtToken {
	p.step()
	p.token = p.peek()
	return p.token
}

func (p *smtParser) peek() smtToken {
	at := source.SkipSpace(p.text, p.token.end)
	for at < len(p.text) && p.text[at] == ';' {
		at = source.SkipSpace(p.text, source.LineEnd(p.text, at))
	}
	if at == len(p.text) {
		return smtToken{smtEnd, "", span{at, at}}
	}
	switch p.text[at] {
	case '(':
		return smtToken{smtOpen, "(", span{at, at + 1}}
	case ')':
		return smtToken{smtClose, ")", span{at, at + 1}}
	case '|':
		return p.quotedSymbol(at)
	case '"':
		// A doubled quotation mark reads as two strings, which is as good: strings are only skipped.
		n := strings.IndexByte(p.text[at+1:], '"')
		if n < 0 {
			p.fail(at, "this string is never closed")
		}
		return smtToken{smtString, "", span{at, at + n + 2}}
	}
	end := source.WordEnd(p.text, at, `()|";`)
	return smtToken{smtWord, p.text[at:end], span{at, end}}
}

// quotedSymbol reads a symbol between bars, with pysmt's escapes for a bar and
// a backslash.
func (p *smtParser) quotedSymbol(at int) smtToken {
	var name strings.Builder
	for i := at + 1; i < len(p.text); i++ {
		switch rest := p.text[i:]; {
		case rest[0] == '|':
			return smtToken{smtQuoted, name.String(), span{at, i + 1}}
		case strings.HasPrefix(rest, `\|`) || strings.HasPrefix(rest, `\\`):
			i++
		}
		name.WriteByte(p.text[i])
	}
	p.fail(at, "this | is never closed")
	return smtToken{}
}

func (p *smtParser) unexpected(wanted string) {
	if p.token.kind == smtEnd {
		p.fail(p.token.start, "expected %s, but the file ends", wanted)
	}
	p.fail(p.token.start, "expected %s, found %s", wanted, source.Quote(p.text[p.token.start:p.token.end]))
}

func (p *smtParser) expect(kind smtKind, wanted string) smtToken {
	if p.next().kind != kind {
		p.unexpected(wanted)
	}
	return p.token
}

func (p *smtParser) symbol() smtToken {
	if t := p.next(); t.kind != smtQuoted && (t.kind != smtWord || isSMTConstant(t.text)) {
		p.unexpected("a name")
	}
	return p.token
}

// close reads the parenthesis that matches the one at the offset.
func (p *smtParser) close(open int) {
	if kind := p.next().kind; kind == smtEnd {
		p.fail(open, "this parenthesis is never closed")
	} else if kind != smtClose {
		p.unexpected(`")"`)
	}
}

// skipToClose skips whatever is left inside the parenthesis at the offset.
func (p *smtParser) skipToClose(open int) {
	for depth := 1; depth > 0; {
		switch p.next().kind {
		case smtOpen:
			depth++
		case smtClose:
			depth--
		case smtEnd:
			p.fail(open, "this parenthesis is never closed")
		}
	}
}

// isSMTConstant reports whether a word cannot be a name. The standard allows
// -1 and .5 as names, but people mean numbers by them.
func isSMTConstant(word string) bool {
	return word == "true" || word == "false" || source.LooksNumeric(word)
}
