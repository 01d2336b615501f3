package part

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf16"

	"github.com/wmisdd/wmisdd/algebra"
)

const (
	formatName = "wmisdd part"
	version    = 1
)

// The limits of the format.
const (
	MaxCount  = 100_000
	maxDigits = 1_000_000
)

type envelope struct {
	Format  string          `json:"format"`
	Version int             `json:"version"`
	SHA256  string          `json:"sha256"` // of Body, without white space between its tokens
	Body    json.RawMessage `json:"body"`
}

// A Body is the content of a part.
type Body struct {
	Index   int     `json:"part"` // from 1
	Count   int     `json:"of"`
	Problem string  `json:"problem"` // a digest of the problem and the options
	Plan    string  `json:"plan"`    // a digest of the leaves, and of which part has each piece
	Digits  int     `json:"digits"`
	Pieces  []Piece `json:"pieces"`
	Recipe  *Recipe `json:"recipe,omitempty"` // in part 1 only
}

// A Piece is one summand of a leaf. It has an exact value, or proven bounds, or
// an estimate, or an error.
type Piece struct {
	Leaf  int    `json:"leaf"`
	Exact string `json:"exact,omitempty"` // a closed form
	Lower string `json:"lower,omitempty"` // fractions, like all the numbers below
	Upper string `json:"upper,omitempty"`
	Guess string `json:"guess,omitempty"`
	Doubt string `json:"doubt,omitempty"`
	Error *Fault `json:"error,omitempty"`

	Short  string `json:"short,omitempty"`  // why the bounds are wider than was asked
	Grid   string `json:"grid,omitempty"`   // the whole leaf is an integer times this
	Seal   string `json:"seal,omitempty"`   // pieces add up to their leaf only if they agree on this
	Volume string `json:"volume,omitempty"` // NullVolume, UnknownVolume, or empty
}

// A divergent integral counts as 0 where it is multiplied by one over a null
// set. So if a leaf may diverge, each other says whether its cell is null.
const (
	NullVolume    = "zero"
	UnknownVolume = "unknown"
)

// A Recipe is a graph whose nodes are the leaves and then the sums, numbered
// from 0. A sum refers only to earlier nodes.
type Recipe struct {
	Leaves  []int    `json:"leaves"` // how many pieces each has
	Sums    []Sum    `json:"sums,omitempty"`
	Total   Root     `json:"total"`
	Queries []Query  `json:"queries,omitempty"`
	IfZero  []string `json:"if_zero,omitempty"` // the warnings that a total of 0 gets
}

// A Sum is a closed form plus some products.
type Sum struct {
	Constant string    `json:"constant"`
	Products []Product `json:"products,omitempty"`
}

// A Product is a fraction times one or more nodes.
type Product struct {
	Times string `json:"times"`
	Nodes []int  `json:"nodes"`
}

// A Root is an integral that an answer needs, or the reason why it has no node.
type Root struct {
	Node    int    `json:"node"`
	Bounded bool   `json:"bounded,omitempty"` // bounds will do, even if the leaves are exact
	Error   *Fault `json:"error,omitempty"`
}

// A Query is the ratio of two integrals.
type Query struct {
	Name        string `json:"name,omitempty"`
	Text        string `json:"text"`
	Expectation bool   `json:"expectation,omitempty"`
	Place       Place  `json:"place,omitzero"`
	Evidence    Root   `json:"evidence"`
	Numerator   Root   `json:"numerator"`
}

// A Place has the fields of an [algebra.Pos].
type Place struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
	Text   string `json:"text,omitempty"`
}

// A Fault is a stored error.
type Fault struct {
	Kind  string `json:"kind"`
	Cause string `json:"cause"`
	Place Place  `json:"place,omitzero"`
}

// The kinds of Fault.
const (
	BadInput    = "input"
	Limit       = "limit"
	Diverges    = "diverges"
	NoExactForm = "no-exact-form"
	Undecided   = "undecided"
)

func (f *Fault) Error() string { return algebra.Printable(f.Cause) }

// Encode returns a part as one line of JSON.
func Encode(b *Body) ([]byte, error) {
	plain, err := json.Marshal(b)
	if err != nil {
		return nil, err
	}
	// Marshal has escaped what HTML minds. With all else in ASCII, an encoder
	// that passes the text on finds nothing to change, and the checksum holds.
	body := make([]byte, 0, len(plain))
	for _, r := range string(plain) {
		if r < 0x7f {
			body = append(body, byte(r))
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			body = fmt.Appendf(body, `\u%04x`, unit)
		}
	}
	return json.Marshal(envelope{formatName, version, checksum(body), body})
}

func checksum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// Decode reads a part, and checks all that it can without arithmetic.
func Decode(data []byte) (*Body, error) {
	var e envelope
	err := json.Unmarshal(data, &e)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok && syntax.Offset >= int64(len(data)) {
		return nil, errors.New("it is cut short")
	} else if ok {
		return nil, fmt.Errorf("it is not a part: byte %d is not valid JSON", syntax.Offset)
	}
	var compact bytes.Buffer
	switch {
	case err != nil || e.Format != formatName:
		return nil, errors.New("it is not a part")
	case e.Version != version:
		return nil, fmt.Errorf("its format has version %d, and this release reads version %d", e.Version, version)
	case json.Compact(&compact, e.Body) != nil || checksum(compact.Bytes()) != e.SHA256:
		return nil, errors.New("it has been altered: its checksum does not match")
	}
	var b Body
	if err = json.Unmarshal(e.Body, &b); err == nil {
		err = b.check()
	}
	if err != nil {
		return nil, fmt.Errorf("it is malformed: %w", err)
	}
	return &b, nil
}
