package source

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// ErrLongNumber reports a numeral past [MaxDigits].
var ErrLongNumber = fmt.Errorf("a number may have at most %d digits, and an exponent up to that size", MaxDigits)

// ParseNumber returns the exact value of a signed decimal such as -1.5e-3, or
// of a fraction of two of them, and the number of digits that it takes to
// write that value without an exponent.
func ParseNumber(text string) (value *big.Rat, digits int, err error) {
	top, bottom, isFraction := strings.Cut(Unpaste(text), "/")
	value, digits, err = parseDecimal(top)
	if err == nil && isFraction {
		divisor, more, divisorErr := parseDecimal(bottom)
		if err = divisorErr; err == nil {
			if divisor.Sign() == 0 {
				return nil, 0, fmt.Errorf("%s divides by zero", Quote(text))
			}
			return value.Quo(value, divisor), digits + more, nil
		}
	}
	if !errors.Is(err, strconv.ErrSyntax) {
		return value, digits, err
	}
	if _, _, err := parseDecimal(strings.Replace(top, ",", ".", 1)); err == nil && !isFraction {
		return nil, 0, fmt.Errorf("%s has a decimal comma: write a point, and no separator between thousands", Quote(text))
	}
	return nil, 0, fmt.Errorf("%s is not a number", Quote(text))
}

// parseDecimal checks the syntax itself, as big.Rat also takes hexadecimal,
// underscores and exponents of any size.
func parseDecimal(text string) (*big.Rat, int, error) {
	mantissa, exponentText := text, "0"
	if e := strings.IndexAny(text, "eE"); e >= 0 {
		mantissa, exponentText = text[:e], text[e+1:]
	}
	whole, fraction, _ := strings.Cut(unsigned(mantissa), ".")
	digits := len(whole) + len(fraction)
	if digits == 0 || !allDigits(whole) || !allDigits(fraction) || unsigned(exponentText) == "" || !allDigits(unsigned(exponentText)) {
		return nil, 0, strconv.ErrSyntax
	}
	exponent, err := strconv.Atoi(exponentText)
	if err != nil || digits > MaxDigits || exponent > MaxDigits || exponent < -MaxDigits {
		return nil, 0, ErrLongNumber
	}
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return new(big.Rat).SetInt64(n), digits, nil
	}
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		return nil, 0, strconv.ErrSyntax
	}
	return value, digits + max(exponent, -exponent), nil
}

func unsigned(text string) string {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[1:]
	}
	return text
}

func allDigits(text string) bool {
	for i := range len(text) {
		if !IsDigit(text[i]) {
			return false
		}
	}
	return true
}

// IsDigit reports whether c is one of 0 to 9.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// LooksNumeric reports whether a word starts as a number does.
func LooksNumeric(word string) bool {
	word = strings.TrimPrefix(unsigned(Unpaste(word)), ".")
	return word != "" && IsDigit(word[0])
}
