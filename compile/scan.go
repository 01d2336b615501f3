package compile

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
)

// A SyntaxError is a fault in a .vtree or .sdd file.
type SyntaxError struct {
	Line, Column int // from 1; the column counts bytes
	Cause        string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Cause) }

// maxField is longer than any keyword or number of the two formats.
const maxField = 24

// A scanner splits a file into lines of fields. It holds one field at a time,
// so a long line costs no memory. The first error sticks, and every later read
// returns a zero value.
type scanner struct {
	in           *bufio.Reader
	ahead        int // the next byte, or -1 at the end
	line, column int // of the next byte
	start        int // the column of the last field
	field        []byte
	err          error
}

func newScanner(r io.Reader) *scanner {
	s := &scanner{in: bufio.NewReader(r), line: 1}
	s.advance()
	for _, b := range []byte("\ufeff") { // a byte-order mark
		if s.ahead != int(b) {
			break
		}
		s.advance()
	}
	return s
}

func (s *scanner) advance() {
	b, err := s.in.ReadByte()
	if s.ahead == '\n' || s.ahead == '\r' && b != '\n' {
		s.line, s.column = s.line+1, 0
	}
	s.ahead = int(b)
	s.column++
	if err != nil {
		s.ahead = -1
		if err != io.EOF && s.err == nil {
			s.err = err
		}
	}
}

func (s *scanner) atLineEnd() bool { return s.ahead == '\n' || s.ahead == '\r' || s.ahead < 0 }
func (s *scanner) atBlank() bool   { return s.ahead == ' ' || s.ahead == '\t' }

// failAt reports a fault at a column of the current line.
func (s *scanner) failAt(column int, format string, args ...any) {
	if s.err == nil {
		s.err = &SyntaxError{s.line, column, fmt.Sprintf(format, args...)}
	}
}

// fail reports a fault in the last field.
func (s *scanner) fail(format string, args ...any) { s.failAt(s.start, format, args...) }

// unexpected reports that the last field is not what was wanted.
func (s *scanner) unexpected(wanted string) {
	switch {
	case len(s.field) > 0:
		s.fail("expected %s, found %q", wanted, s.field)
	case s.ahead < 0:
		s.fail("expected %s, found the end of the file", wanted)
	default:
		s.fail("expected %s, found the end of the line", wanted)
	}
}

// next reads a field of the current line; it is empty if none is left.
func (s *scanner) next() []byte {
	for s.err == nil && s.atBlank() {
		s.advance()
	}
	s.start, s.field = s.column, s.field[:0]
	for s.err == nil && !s.atBlank() && !s.atLineEnd() {
		if len(s.field) == maxField {
			s.fail("the field that starts with %q is too long", s.field)
		}
		s.field = append(s.field, byte(s.ahead))
		s.advance()
	}
	return s.field
}

// keyword returns the first field of the next line that is neither blank nor
// a comment, or "" at the end of the file.
func (s *scanner) keyword() string {
	for s.err == nil && (s.atBlank() || s.atLineEnd() || s.ahead == 'c') && s.ahead >= 0 {
		comment := s.ahead == 'c'
		s.advance()
		for comment && !s.atLineEnd() {
			s.advance()
		}
	}
	return string(s.next())
}

// number reads an integer of at least least.
func (s *scanner) number(wanted string, least int64) int32 {
	n, err := strconv.ParseInt(string(s.next()), 10, 64)
	if err != nil || n < least || n > math.MaxInt32 {
		s.unexpected(wanted)
		return 0
	}
	return int32(n)
}

func (s *scanner) endLine() {
	if len(s.next()) > 0 {
		s.unexpected("the end of the line")
	}
}

// readNodes reads a whole file: the header "format N", then N lines of a kind,
// a new id and whatever node reads. It stores each value in defined, and
// returns the last. N is not trusted with an allocation.
func readNodes[T any](s *scanner, format string, defined map[int32]T, node func(kind string) T) (last T) {
	if s.keyword() != format {
		s.unexpected(strconv.Quote(format))
	}
	count := s.number("the number of nodes", 1)
	s.endLine()
	for i := int32(0); i < count && s.err == nil; i++ {
		kind := s.keyword()
		if kind == "" {
			s.fail("the file ends after %d of its %d nodes", i, count)
		}
		id := s.number("a node id", 0)
		if _, twice := defined[id]; twice {
			s.fail("node %d is defined twice", id)
		}
		last = node(kind)
		defined[id] = last
		s.endLine()
	}
	if s.keyword() != "" {
		s.fail("the file goes on after the %d nodes that it declares", count)
	}
	return last
}

// reference reads the id of a node on an earlier line, and returns its value.
func reference[T any](s *scanner, defined map[int32]T, wanted string) T {
	id := s.number(wanted, 0)
	value, ok := defined[id]
	if !ok {
		s.fail("node %d is not defined on an earlier line", id)
	}
	return value
}
