package main

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestMergeReadsPartsAsWindowsSavesThem(t *testing.T) {
	part := wmisdd(t, "real x in [0, 1] weight x^2", "solve", "-", "--shard", "1/1").stdout
	for _, e := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
		saved, err := e.NewEncoder().String(strings.ReplaceAll(part, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		if got := wmisdd(t, saved, "merge", "-"); got.status != 0 || !strings.Contains(got.stdout, "(rational: 1/3)") {
			t.Errorf("%v: got %+v", e, got)
		}
	}
}
