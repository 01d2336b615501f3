package read

import (
	"slices"
	"strings"

	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// Where lrs does not know the number of rows, it writes stars in its place.
const (
	openStars = "*****"
	openCount = -1
)

// isCountOpen reports whether the next words are lrs's "***** COLUMNS TYPE".
func (m *matrix) isCountOpen() bool {
	if !strings.HasPrefix(m.text[m.at:], openStars) {
		return false
	}
	w := *m.wordScanner
	return strings.Trim(w.next(), "*") == "" && source.LooksNumeric(w.next()) && isNumberType(w.next())
}

func isNumberType(word string) bool {
	return slices.Contains([]string{"integer", "rational", "real"}, strings.ToLower(word))
}

func (m *matrix) readCDD() {
	var linearities []wordScanner // each at its count
	for m.skipComments(); !beginsMatrix(m.text, m.at); m.skipComments() {
		if m.done() {
			m.failFile(m.file.Name, `a cdd file needs a line "begin", and the numbers of rows and columns after it`)
		}
		// As in cdd, a keyword counts anywhere in the free text.
		switch word := strings.ToLower(source.Unpaste(m.next())); {
		case word == "v-representation" || word == "v" && strings.EqualFold(m.peek(), "representation"):
			m.isVertices = true
		case word == "nonnegative" && m.startsLine(m.last):
			m.fail(m.last, `the option "nonnegative" is not supported here; add the rows`)
		default:
			linearities = m.addLinearity(linearities, word)
		}
	}
	m.next()
	count := m.readSizes()
	if kind := m.next(); !isNumberType(kind) {
		m.fail(m.last, `expected "integer", "rational" or "real", found %s`, source.Quote(kind))
	}
	m.readRows(count)
	if word := m.wanted(`"end"`); !strings.EqualFold(word, "end") {
		m.fail(m.last, `expected "end" after %s of %d numbers, found %s`, counted(len(m.rows), "row"), m.columns, source.Quote(word))
	}
	for m.skipComments(); !m.done(); m.skipComments() {
		word := strings.ToLower(m.next())
		if word == "project" || word == "nonnegative" || word == "begin" {
			m.fail(m.last, "the option %s is not supported here", source.Quote(m.text[m.last:source.LineEnd(m.text, m.last)]))
		}
		linearities = m.addLinearity(linearities, word)
	}
	for _, w := range linearities {
		m.readLinearity(&w)
	}
}

// addLinearity keeps the place after a word that announces equations, to be read
// once the rows are known. With no count after it, the word is part of a title.
func (m *matrix) addLinearity(places []wordScanner, word string) []wordScanner {
	if (word == "linearity" || word == "equality" || word == "partial_enum") && source.LooksNumeric(m.peek()) {
		m.limitStatements(m.last, len(places))
		return append(places, *m.wordScanner)
	}
	return places
}
