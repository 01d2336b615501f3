package source

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/wmisdd/wmisdd/poly"
)

// ErrLongNumber reports a numeral past [MaxDigits].
var ErrLongNumber = fmt.Errorf("a number may have at most %d digits, and an exponent up to that size", MaxDigits)

// ParseNumber returns the exact value of a signed decimal such as -1.5e-3, or
// of a fraction of two of them, and the number of digits that it takes to
// write that value without an exponent.
func ParseNumber(text string) (value poly.Rat, digits int, err error) {
	top, bottom, isFraction := strings.Cut(Unpaste(text), "/")
	value, digits, err = parseDecimal(top)
	if err == nil && isFraction {
		divisor, more, divisorErr := parseDecimal(bottom)
		if err = divisorErr; err == nil {
			if divisor.Sign() == 0 {
				return poly.Rat{}, 0, fmt.Errorf("%s divides by zero", Quote(text))
			}
			return value.Quo(divisor), digits + more, nil
		}
	}
	if !errors.Is(err, strconv.ErrSyntax) {
		return value, digits, err
	}
	if _, _, err := parseDecimal(strings.Replace(top, ",", ".", 1)); err == nil && !isFraction {
		return poly.Rat{}, 0, fmt.Errorf("%s has a decimal comma: write a point, and no separator between thousands", Quote(text))
	}
	return poly.Rat{}, 0, fmt.Errorf("%s is not a number", Quote(text))
}

// parseDecimal checks the syntax itself, as big.Rat also takes hexadecimal,
// underscores and exponents of any size.
func parseDecimal(text string) (poly.Rat, int, error) {
	mantissa, exponentText := text, "0"
	if e := strings.IndexAny(text, "eE"); e >= 0 {
		mantissa, exponentText = text[:e], text[e+1:]
	}
	whole, fraction, _ := strings.Cut(unsigned(mantissa), ".")
	digits := len(whole) + len(fraction)
	if digits == 0 || !allDigits(whole) || !allDigits(fraction) || unsigned(exponentText) == "" || !allDigits(unsigned(exponentText)) {
		return poly.Rat{}, 0, strconv.ErrSyntax
	}
	exponent, err := strconv.Atoi(exponentText)
	if err != nil || digits > MaxDigits || exponent > MaxDigits || exponent < -MaxDigits {
		return poly.Rat{}, 0, ErrLongNumber
	}
	if digits <= wordDigits && exponent == 0 {
		return shortDecimal(mantissa), digits, nil
	}
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		return poly.Rat{}, 0, strconv.ErrSyntax
	}
	return poly.FromBig(value), digits + max(exponent, -exponent), nil
}

// wordDigits is the number of digits that always fit an int64.
const wordDigits = 18

// shortDecimal returns the value of a well-formed decimal of at most wordDigits.
func shortDecimal(text string) poly.Rat {
	num, den, scale := int64(0), int64(1), int64(1)
	for _, c := range unsigned(text) {
		if c == '.' {
			scale = 10
		} else {
			num, den = num*10+int64(c-'0'), den*scale
		}
	}
	if text[0] == '-' {
		num = -num
	}
	return poly.Frac(num, den)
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
