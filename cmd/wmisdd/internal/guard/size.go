package guard

import (
	"errors"
	"strconv"
	"strings"
)

// A Size is a number of bytes. As a flag it reads "512M", "1.5GB" or "2GiB";
// every unit is a power of 1024, as in Slurm and ulimit.
type Size int64

const (
	units    = "KMGT"
	smallest = 16 << 20 // the runtime alone needs a good part of this
)

// Set parses a size.
func (s *Size) Set(text string) error {
	text = strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(text)), "B"), "I")
	scale := 1.0
	if n := len(text); n > 0 {
		if unit := strings.IndexByte(units, text[n-1]); unit >= 0 {
			text, scale = text[:n-1], float64(int64(1)<<(10*(unit+1)))
		}
	}
	count, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if bytes := count * scale; err == nil && smallest <= bytes && bytes < float64(unlimited/2) {
		*s = Size(bytes)
		return nil
	}
	return errors.New("want a size of 16M or more, such as 500M or 8G")
}

// String gives the size in the largest unit that it fills.
func (s Size) String() string {
	count, unit := float64(s), ""
	for i := 0; i < len(units) && count >= 1024; i++ {
		count, unit = count/1024, units[i:i+1]
	}
	return strings.TrimSuffix(strconv.FormatFloat(count, 'f', 1, 64), ".0") + unit
}

// Type names the flag's argument in help.
func (Size) Type() string { return "size" }
