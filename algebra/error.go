package algebra

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// The kinds of [Error], for errors.Is. Package integrate adds more.
var (
	// ErrInput marks a problem or file that is malformed or has no meaning.
	ErrInput = errors.New("bad input")
	// ErrLimit marks a refusal: the input or the work is past a limit on size.
	ErrLimit = errors.New("limit reached")
)

// A Pos is a place in a source. Whatever is unknown is zero.
type Pos struct {
	File   string
	Line   int    // from 1
	Column int    // from 1, in characters
	Text   string // the whole line, without its end
}

// String returns "file:line:column", or as much of it as is known.
func (p Pos) String() string {
	var parts []string
	if p.File != "" {
		parts = append(parts, Printable(p.File))
	}
	if p.Line > 0 {
		parts = append(parts, fmt.Sprint(p.Line))
		if p.Column > 0 {
			parts = append(parts, fmt.Sprint(p.Column))
		}
	}
	return strings.Join(parts, ":")
}

// Excerpt returns the source line, cut to a screen's width, with a second line
// that points at the column. It is empty if the line is unknown.
func (p Pos) Excerpt() string {
	const before, width = 60, 100
	if p.Text == "" {
		return ""
	}
	first := max(p.Column-1-before, 0)
	var line, pointer strings.Builder
	if first > 0 {
		line.WriteString("...")
		pointer.WriteString("   ")
	}
	column := 0
	for _, r := range p.Text {
		if column++; column > first+width {
			line.WriteString("...")
			break
		} else if column <= first {
			continue
		}
		if r == '\t' {
			r = ' '
		}
		shown := Printable(string(r))
		line.WriteString(shown)
		if column < p.Column {
			pointer.WriteString(strings.Repeat(" ", displayWidth(shown)))
		}
	}
	if p.Column == 0 {
		return line.String()
	}
	return line.String() + "\n" + pointer.String() + "^"
}

func displayWidth(s string) int {
	width := 0
	for _, r := range s {
		switch {
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul):
			width += 2
		case !unicode.Is(unicode.Mn, r):
			width++
		}
	}
	return width
}

// Printable returns s with each character that a terminal would act on, or not
// show, replaced by an escape such as \u001b.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, `\u%04x`, r)
		}
	}
	return b.String()
}

// An Error is a failure with a kind, a place and a cause.
type Error struct {
	Kind  error // what errors.Is finds, such as ErrInput
	Pos   Pos
	Cause string
}

// Errorf returns an [*Error] with a formatted cause.
func Errorf(kind error, pos Pos, format string, args ...any) error {
	return &Error{Kind: kind, Pos: pos, Cause: fmt.Sprintf(format, args...)}
}

// Error returns "file:line:column: cause", safe to print on a terminal.
func (e *Error) Error() string {
	if place := e.Pos.String(); place != "" {
		return place + ": " + Printable(e.Cause)
	}
	return Printable(e.Cause)
}

// Unwrap returns the kind.
func (e *Error) Unwrap() error { return e.Kind }
