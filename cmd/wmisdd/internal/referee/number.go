package referee

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxExponent is far past any floating-point format in use, and keeps 10^n cheap.
const maxExponent = 100_000

// A numeral is a decimal, with Fortran's D allowed for E, or a quotient of two.
const (
	decimal = `(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?`
	numeral = `[-+]?` + decimal + `(?:/` + decimal + `)?`
)

// ParseNumber returns exactly the number that a decimal or a fraction spells.
func ParseNumber(text string) (*big.Rat, error) {
	text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	if !regexp.MustCompile(`^` + numeral + `$`).MatchString(text) {
		return nil, fmt.Errorf("%.40q is not a number such as 0.25, 2.5e-1 or 1/4", text)
	}
	var parts []*big.Rat
	for part := range strings.SplitSeq(strings.ReplaceAll(strings.ToLower(text), "d", "e"), "/") {
		if _, exponent, ok := strings.Cut(part, "e"); ok {
			if n, err := strconv.Atoi(exponent); err != nil || n > maxExponent || n < -maxExponent {
				return nil, fmt.Errorf("the exponent of %.40q is past %d", text, maxExponent)
			}
		}
		r, ok := new(big.Rat).SetString(part)
		if !ok {
			return nil, fmt.Errorf("%.40q is too long", text)
		}
		parts = append(parts, r)
	}
	if len(parts) == 1 {
		return parts[0], nil
	}
	if parts[1].Sign() == 0 {
		return nil, fmt.Errorf("%.40q divides by zero", text)
	}
	return parts[0].Quo(parts[0], parts[1]), nil
}

// lastNumber returns the last numeral, NaN or infinity in a program's output.
// Digits that end a word, as in x1 or float64, are no number, and neither are
// the codes that colour a terminal.
func lastNumber(output string) string {
	colour := regexp.MustCompile("\x1b\\[[0-9;?]*[a-zA-Z]")
	token := regexp.MustCompile(`(?i)(` + numeral + `|[-+]?(?:nan|inf|infinity)\b)|[\pL_][\pL\d_]*`)
	for _, line := range slices.Backward(strings.Split(output, "\n")) {
		line = strings.ReplaceAll(colour.ReplaceAllString(line, ""), "−", "-")
		for _, match := range slices.Backward(token.FindAllStringSubmatch(line, -1)) {
			if match[1] != "" {
				return match[1]
			}
		}
	}
	return ""
}

// claimedError returns the number on the last line that has "estimated error:", if any.
func claimedError(output string) *big.Rat {
	const label = "estimated error:"
	start := strings.LastIndex(output, label)
	if start < 0 {
		return nil
	}
	line, _, _ := strings.Cut(output[start+len(label):], "\n")
	claim, _ := ParseNumber(lastNumber(line)) // what is no number claims nothing
	return claim
}
