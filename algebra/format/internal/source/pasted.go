package source

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Plain returns the ASCII character that r stands for in text pasted from a
// document or a web page, or else r. All white space but '\n' becomes ' '.
func Plain(r rune) rune {
	switch r {
	case '−', '–', '—', '‐', '‑', '‒', '－':
		return '-'
	case '×', '·', '⋅', '∗':
		return '*'
	case '÷', '∕', '⁄':
		return '/'
	case '\u200b', '\u200e', '\u200f', '\u2060', '\ufeff':
		return ' '
	}
	if r != '\n' && unicode.IsSpace(r) {
		return ' '
	}
	return r
}

// Unpaste applies [Plain] to each character, which keeps lines and columns.
func Unpaste(text string) string {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return strings.Map(Plain, text)
		}
	}
	return text
}

// SkipSpace returns the offset of the first character from at on that is not
// white space, visible or invisible.
func SkipSpace(text string, at int) int {
	for at < len(text) {
		size := SpaceAt(text, at)
		if size == 0 {
			break
		}
		at += size
	}
	return at
}

// SpaceAt returns the length in bytes of the white space character at the
// offset, or 0 if another character is there.
func SpaceAt(text string, at int) int {
	switch c := text[at]; {
	case c == ' ' || '\t' <= c && c <= '\r':
		return 1
	case c >= utf8.RuneSelf:
		if r, size := utf8.DecodeRuneInString(text[at:]); Plain(r) == ' ' {
			return size
		}
	}
	return 0
}

// LineEnd returns the offset of the end of the line that holds at.
func LineEnd(text string, at int) int {
	if n := strings.IndexByte(text[at:], '\n'); n >= 0 {
		return at + n
	}
	return len(text)
}

// Quote makes a piece of input fit for a message: short, on one line and
// between quotation marks.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return `"` + strings.Join(strings.Fields(text), " ") + `"`
}

// WordEnd returns the offset of the first white space, or byte of stops, from
// at on.
func WordEnd(text string, at int, stops string) int {
	for at < len(text) && SpaceAt(text, at) == 0 && strings.IndexByte(stops, text[at]) < 0 {
		at++
	}
	return at
}
