// Package source turns the bytes of a file, however it was saved, into text
// with places, and holds what all readers share: numerals, white space, pasted
// characters and the limits on input.
package source

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/wmisdd/wmisdd/algebra"
)

// A File is a named text: valid UTF-8 whose lines end in '\n'.
// It is not safe for concurrent use.
type File struct {
	Name, Text string
	// Guessed tells that the bytes were not Unicode, so the code page was used.
	Guessed bool

	lines []int // the offset of each line
	// The last place asked for. Counting on from there keeps the places of a
	// file that is one long line linear in its size.
	offset, line, column int

	outer *File // for the content of a JSON string, the file that holds it
	start int   // and the offset there of its first character
}

// Decode returns the file with the given content.
func Decode(name string, data []byte, page CodePage) *File {
	f := &File{Name: name}
	f.Text, f.Guessed = decode(data, page)
	return f
}

// Unquoted returns a file for text, the value of the JSON string whose opening
// quotation mark is at the offset. Its places are places in f.
func (f *File) Unquoted(offset int, text string) *File {
	return &File{Name: f.Name, Text: text, outer: f, start: offset + 1}
}

// Pos returns the place of an offset.
func (f *File) Pos(offset int) algebra.Pos {
	if f.outer != nil {
		return f.outer.Pos(f.start + escapedLength(f.outer.Text[f.start:], offset))
	}
	if f.lines == nil {
		f.lines = make([]int, 0, strings.Count(f.Text, "\n")+2)
		for at := 0; at <= len(f.Text); at = LineEnd(f.Text, at) + 1 {
			f.lines = append(f.lines, at)
		}
		f.lines = append(f.lines, len(f.Text)+1)
	}
	if offset >= len(f.Text) {
		// The end of a file is shown after its last word, not on an empty line.
		offset = len(strings.TrimRight(f.Text, " \t\n"))
	}
	for offset > 0 && offset < len(f.Text) && !utf8.RuneStart(f.Text[offset]) {
		offset--
	}
	line, _ := slices.BinarySearch(f.lines, offset+1)
	if line != f.line {
		f.offset, f.line, f.column = f.lines[line-1], line, 1
	}
	if offset >= f.offset {
		f.column += utf8.RuneCountInString(f.Text[f.offset:offset])
	} else {
		f.column -= utf8.RuneCountInString(f.Text[offset:f.offset])
	}
	f.offset = offset
	return algebra.Pos{File: f.Name, Line: line, Column: f.column, Text: f.Text[f.lines[line-1] : f.lines[line]-1]}
}

// escapedLength returns the length of the JSON text that spells n bytes.
func escapedLength(raw string, n int) (length int) {
	for n > 0 && length < len(raw) {
		switch rest := raw[length:]; {
		case rest[0] != '\\':
			length, n = length+1, n-1
		case len(rest) < 6 || rest[1] != 'u':
			length, n = length+2, n-1
		default:
			unit, _ := strconv.ParseUint(rest[2:6], 16, 16) // the JSON decoder has checked it
			size := utf8.RuneLen(rune(unit))
			if utf16.IsSurrogate(rune(unit)) {
				size = 2
			}
			length, n = length+6, n-size
		}
	}
	return length
}
