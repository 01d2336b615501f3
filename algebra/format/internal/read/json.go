package read

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// maxJSONDepth is far above the four levels of a density.
const maxJSONDepth = 100

// A jsonValue is a JSON value with its place.
type jsonValue struct {
	at    int
	token json.Token  // for an array or object, its opening json.Delim
	items []jsonValue // for an object, keys and values by turns
}

func (v jsonValue) is(delimiter json.Delim) bool { return v.token == delimiter }

// parseJSON returns the one value in the current file.
func (r *reader) parseJSON() jsonValue {
	text := strictJSON(r.file.Text)
	d := json.NewDecoder(strings.NewReader(text))
	d.UseNumber()
	v := r.jsonValue(d, text, 0)
	if rest := source.SkipSpace(text, int(d.InputOffset())); rest < len(text) {
		r.fail(rest, "there is more text after the JSON value")
	}
	return v
}

func (r *reader) jsonValue(d *json.Decoder, text string, depth int) jsonValue {
	v := r.jsonToken(d, text)
	if !v.is('[') && !v.is('{') {
		return v
	}
	if depth == maxJSONDepth {
		r.exceed(v.at, "JSON may be nested at most %d deep", maxJSONDepth)
	}
	for d.More() {
		v.items = append(v.items, r.jsonValue(d, text, depth+1))
	}
	r.jsonToken(d, text)
	return v
}

func (r *reader) jsonToken(d *json.Decoder, text string) jsonValue {
	at := len(text) - len(strings.TrimLeft(text[d.InputOffset():], " \t\n,:"))
	r.spendOperands(at, 4) // a value takes that much memory
	token, err := d.Token()
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		r.fail(len(text), "the JSON text is cut short")
	case err != nil && strings.IndexAny(text[at:], "'“”„‘’") == 0:
		r.fail(at, `this is not JSON: a string goes between straight double quotation marks (")`)
	case err != nil:
		r.fail(at, "this is not JSON: %v", err)
	}
	return jsonValue{at: at, token: token}
}

// strictJSON rewrites what JSON forbids between its strings, but people and
// Python put there: pasted spaces and minus signs, and Infinity. Each
// replacement has the length of what it replaces, so offsets stay valid.
func strictJSON(text string) string {
	out := []byte(text)
	for at := 0; at < len(text); {
		rest, size, replacement := text[at:], 1, ""
		switch {
		case rest[0] == '"':
			for size < len(rest) && rest[size] != '"' {
				if size++; rest[size-1] == '\\' {
					size++
				}
			}
			size++
		case strings.HasPrefix(rest, "Infinity"):
			size, replacement = len("Infinity"), `"inf"`
		case strings.HasPrefix(rest, "-Infinity"):
			size, replacement = len("-Infinity"), `"-inf"`
		case rest[0] >= utf8.RuneSelf:
			var c rune
			if c, size = utf8.DecodeRuneInString(rest); source.Plain(c) == ' ' || source.Plain(c) == '-' {
				replacement = string(source.Plain(c))
			}
		}
		if replacement != "" {
			copy(out[at:], strings.Repeat(" ", size-len(replacement))+replacement)
		}
		at += size
	}
	return string(out)
}

// members returns an object's values by key.
func (r *reader) members(v jsonValue, what string) map[string]jsonValue {
	if !v.is('{') {
		r.fail(v.at, "%s must be a JSON object", what)
	}
	members := make(map[string]jsonValue, len(v.items)/2)
	for i := 0; i < len(v.items); i += 2 {
		key := r.jsonString(v.items[i], "a key")
		if _, seen := members[key]; seen {
			r.fail(v.items[i].at, "the key %s occurs twice", source.Quote(key))
		}
		members[key] = v.items[i+1]
	}
	return members
}

func (r *reader) elements(v jsonValue, what string) []jsonValue {
	if !v.is('[') {
		r.fail(v.at, "%s must be a JSON list", what)
	}
	return v.items
}

func (r *reader) jsonString(v jsonValue, what string) string {
	text, ok := v.token.(string)
	if !ok {
		r.fail(v.at, "%s must be a JSON string", what)
	}
	return text
}
