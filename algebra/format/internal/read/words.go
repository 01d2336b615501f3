package read

import (
	"strconv"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// A wordScanner splits a text at white space, for the formats that are lists
// of numbers.
type wordScanner struct {
	*reader
	text string // the file, cut off where the scanner is to stop
	at   int    // of the next word
	last int    // of the last word read
}

func (r *reader) words() *wordScanner {
	return &wordScanner{reader: r, text: r.file.Text, at: source.SkipSpace(r.file.Text, 0)}
}

// peek returns the next word, or "" at the end.
func (w *wordScanner) peek() string { return w.text[w.at:source.WordEnd(w.text, w.at, "")] }

func (w *wordScanner) next() string {
	w.step()
	word := w.peek()
	w.last, w.at = w.at, source.SkipSpace(w.text, w.at+len(word))
	return word
}

func (w *wordScanner) done() bool { return w.at == len(w.text) }

// line returns a scanner for the rest of the line, and moves on to the next.
func (w *wordScanner) line() wordScanner {
	w.step()
	line := *w
	line.text = w.text[:source.LineEnd(w.text, w.at)]
	w.at = source.SkipSpace(w.text, len(line.text))
	return line
}

// skipLine skips the rest of the line if it starts with the prefix.
func (w *wordScanner) skipLine(prefix string) bool {
	found := strings.HasPrefix(w.text[w.at:], prefix)
	if found {
		w.line()
	}
	return found
}

func (w *wordScanner) wanted(what string) string {
	if w.done() {
		w.fail(w.at, "expected %s, but there is no more", what)
	}
	return w.next()
}

func (w *wordScanner) rational(what string) algebra.Term {
	word := w.wanted(what)
	return w.number(w.last, word)
}

// integer reads a whole number from lo to hi.
func (w *wordScanner) integer(what string, lo, hi int) int {
	word := w.wanted(what)
	n, err := strconv.Atoi(source.Unpaste(word))
	if err != nil || n < lo || n > hi {
		w.fail(w.last, "expected %s, from %d to %d, found %s", what, lo, hi, source.Quote(word))
	}
	return n
}

// count reads a declared count. Nothing is allocated on its word alone.
func (w *wordScanner) count(what string, limit int) int {
	word := w.peek()
	if n, err := strconv.Atoi(word); n > limit && (err == nil || strings.Trim(word, "0123456789") == "") {
		w.exceed(w.at, "%s is %s; the limit is %d", what, source.Quote(word), limit)
	}
	return w.integer(what, 0, limit)
}

func (w *wordScanner) expectEnd(after string) {
	if !w.done() {
		w.fail(w.at, "expected nothing more after %s, found %s", after, source.Quote(w.peek()))
	}
}
