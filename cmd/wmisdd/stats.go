package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/wmisdd/wmisdd/integrate"
)

// statistics are what --stats prints.
type statistics struct {
	Reading time.Duration `json:"reading_ns"`
	integrate.Stats
}

// String lists each figure under its name in JSON. It is empty for nil.
func (s *statistics) String() string {
	if s == nil {
		return ""
	}
	encoded, err := json.Marshal(s)
	if err != nil {
		panic(err) // there are only finite numbers in it
	}
	var text strings.Builder
	text.WriteString("stats\n")
	// Tokens come in the order of the fields, which a map would lose.
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.UseNumber()
	var name string
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		switch token := token.(type) {
		case string:
			name = strings.ReplaceAll(token, "_", " ")
		case json.Number:
			figure := token.String()
			name, isTime := strings.CutSuffix(name, " ns")
			if n, err := token.Int64(); err == nil && isTime {
				figure = fmt.Sprintf("%.3fs", time.Duration(n).Seconds())
			}
			fmt.Fprintf(&text, "  %-16s %10s\n", name, figure)
		}
	}
	return text.String()
}
