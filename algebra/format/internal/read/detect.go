package read

import (
	"strings"

	"github.com/wmisdd/wmisdd/algebra/format/internal/infix"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// detect tells the format of the current file from its content. Whatever is
// no other format counts as .wmi, whose reader then says what is wrong.
func (r *reader) detect() string {
	text := r.file.Text
	w := r.words()
	for w.skipLine("#") {
	}
	first := w.peek()
	switch {
	case first == "":
		return "wmi"
	case first[0] == '{':
		return "density"
	case isCDD(text): // before the rest, since its title may be anything
		return "cdd"
	case hasDIMACSHeader(*w):
		return "dimacs"
	case first[0] == '(' || first[0] == ';':
		return "smtlib"
	case first[0] == '%' || strings.HasPrefix(first, "/*"):
		return "minizinc"
	case first[0] == '[':
		r.fail(w.at, "this looks like a LattE polynomial; give it with --polynomial, beside its polytope")
	case source.LooksNumeric(first) && !strings.Contains(first, ".."), first[0] == '*':
		return "latte"
	}
	if source.LooksNumeric(first) || r.isMiniZinc(w.at) {
		return "minizinc"
	}
	for w.skipLine("c") {
	}
	switch strings.ToLower(w.peek()) {
	case "p", "w":
		return "dimacs"
	case "sdd":
		return "sdd"
	case "vtree":
		r.fail(w.at, "this is a vtree; give it with --vtree, beside its SDD")
	}
	if first == "c" {
		return "dimacs"
	}
	return "wmi"
}

// hasDIMACSHeader looks for "p cnf" or the like after comments, whatever they say.
func hasDIMACSHeader(w wordScanner) bool {
	for w.skipLine("c") || w.skipLine("C") || w.skipLine("%") || w.skipLine("#") {
	}
	return strings.EqualFold(w.next(), "p") && strings.HasSuffix(strings.ToLower(w.next()), "cnf")
}

// isCDD looks for a line that begins a matrix.
func isCDD(text string) bool {
	for at := source.SkipSpace(text, 0); at < len(text); at = source.SkipSpace(text, source.LineEnd(text, at)) {
		if beginsMatrix(text, at) {
			return true
		}
	}
	return false
}

// beginsMatrix looks for "begin" at the offset and, past any comments, for the
// number of rows or the stars that stand for it.
func beginsMatrix(text string, at int) bool {
	const begin = "begin"
	end := at + len(begin)
	if end >= len(text) || !strings.EqualFold(text[at:end], begin) || source.SpaceAt(text, end) == 0 {
		return false
	}
	next := source.SkipSpace(text, end)
	for strings.HasPrefix(text[next:], "*") && !strings.HasPrefix(text[next:], openStars) {
		next = source.SkipSpace(text, source.LineEnd(text, next))
	}
	return next < len(text) && (source.IsDigit(text[next]) || text[next] == '*')
}

// isMiniZinc tells MiniZinc from .wmi by the words from the offset on.
func (r *reader) isMiniZinc(at int) bool {
	lexer := infix.Lexer{Dialect: miniZincDialect(), Text: r.file.Text, At: at}
	first, second := lexer.Next(), lexer.Peek()
	switch {
	case first.Is("bool") || first.Is("weight"):
		return second.Is(":")
	case first.Is("query") || first.Kind == infix.Name && second.Is("="):
		// Only a semicolon, outside the comments of .wmi, tells a file of queries apart.
		lexer.Dialect = r.wmiLanguage().dialect
		for t := lexer.Next(); t.Kind != infix.End; t = lexer.Next() {
			if r.step(); t.Is(";") {
				return true
			}
		}
		return false
	}
	return first.Kind == infix.Symbol && startsItem(first.Text)
}
