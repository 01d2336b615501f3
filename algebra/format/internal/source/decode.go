package source

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A CodePage is a guess at the encoding of a file that is not Unicode. The zero
// value is Windows-1252.
type CodePage int

// CodePages is the number of guesses. Between them they turn the letters of
// most code pages into letters, if not always into the right ones.
const CodePages = 5

func (c CodePage) String() string {
	return [CodePages]string{"Windows-1252", "Windows-1251", "Windows-1250", "Shift JIS", "GBK"}[c]
}

// decode returns text in UTF-8, or as Windows-1252 if c does not fit it.
func (c CodePage) decode(text string) string {
	page := [CodePages]encoding.Encoding{nil, charmap.Windows1251, charmap.Windows1250, japanese.ShiftJIS, simplifiedchinese.GBK}[c]
	if page != nil {
		if decoded, err := page.NewDecoder().String(text); err == nil && !strings.ContainsRune(decoded, utf8.RuneError) {
			return decoded
		}
	}
	return fromWindows1252(text)
}

// decode turns a file's bytes into valid UTF-8 whose lines end in '\n'. It
// reports whether it had to use the code page.
func decode(data []byte, page CodePage) (text string, guessed bool) {
	if wide := wideEncoding(data); wide != nil {
		// These decoders replace what they cannot read, and never fail.
		data, _ = wide.NewDecoder().Bytes(data)
	}
	text = string(data)
	if guessed = !utf8.ValidString(text); guessed {
		text = page.decode(text)
	}
	text = strings.TrimLeft(text, "\ufeff")
	text = strings.TrimRight(text, "\x1a") // DOS ends a file with Ctrl-Z
	for _, end := range [...]string{"\r\r\n", "\r\n", "\r", "\u0085", "\u2028", "\u2029"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	return text, guessed
}

// startsWithASCII reports whether data starts with two ASCII characters, such
// as the mark of a comment and a space, in units of the given width that have
// their one non-zero byte at low.
func startsWithASCII(data []byte, width, low int) bool {
	if len(data) < 2*width {
		return false
	}
	for i, b := range data[:2*width] {
		if isText := ' ' <= b && b <= '~' || '\t' <= b && b <= '\r'; i%width == low && !isText || i%width != low && b != 0 {
			return false
		}
	}
	return true
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or else by the
// zero bytes of their ASCII characters.
func wideEncoding(data []byte) encoding.Encoding {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		return little
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		return big
	case len(data)%2 != 0:
		return nil
	case startsWithASCII(data, 4, 0):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case startsWithASCII(data, 4, 3):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case startsWithASCII(data, 2, 0):
		return little
	case startsWithASCII(data, 2, 1):
		return big
	}
	sample := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch units := len(sample) / 2; {
	case zeros[1] > units/2 && zeros[0] < zeros[1]/4:
		return little
	case zeros[0] > units/2 && zeros[1] < zeros[0]/4:
		return big
	}
	return nil
}

// fromWindows1252 reads each byte that is not part of valid UTF-8 as
// Windows-1252. Different bytes stay different, so names in another code page
// look odd but remain distinct.
func fromWindows1252(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(text[0]); r == utf8.RuneError {
				r = rune(text[0])
			}
		}
		out.WriteRune(r)
		text = text[size:]
	}
	return out.String()
}
