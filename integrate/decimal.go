package integrate

import (
	"cmp"
	"encoding/json"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

// Decimals returns v to some significant digits, and its bounds rounded outward.
// Zero digits means those that were asked for. An estimate has no bounds. Digits
// that the bounds or the estimate's error leave open are cut, all but about two.
func (v Value) Decimals(digits int) (decimal, lower, upper string) {
	digits = cmp.Or(min(max(digits, 0), maxDigits), v.digits, defaultDigits)
	middle := v.middle()
	if v.kind == Estimate {
		return spell(middle, meaningful(digits, middle, v.doubt), nearest), "", ""
	}
	lo, hi := middle, middle
	if v.kind != Rational {
		lo, hi = v.lo, v.hi
		digits = meaningful(digits, middle, poly.FromBig(hi).Sub(poly.FromBig(lo)).Big())
	}
	return spell(middle, digits, nearest), spell(lo, digits, down), spell(hi, digits, up)
}

// meaningful returns how many digits of x are worth showing, given its uncertainty.
func meaningful(digits int, x, width *big.Rat) int {
	if width.Sign() == 0 {
		return digits
	} else if x.Sign() == 0 {
		return min(digits, 2)
	}
	return min(digits, max(magnitude(x)-magnitude(width), 0)+3)
}

// magnitude returns log10 |x| to within 1, for an x other than 0.
func magnitude(x *big.Rat) int {
	return int(math.Floor(float64(x.Num().BitLen()-x.Denom().BitLen()) * math.Log10(2)))
}

// String returns the exact form of v if that is short, and otherwise decimals that show its kind.
func (v Value) String() string {
	const short = 60
	if text, ok := v.Exact(); ok && len(text) <= short {
		return text
	}
	decimal, lower, upper := v.Decimals(0)
	if v.kind == Estimate {
		return "about " + decimal + " ± " + spell(v.doubt, 2, up)
	}
	return "[" + lower + ", " + upper + "]"
}

// MarshalJSON writes an object of strings: "kind" and "decimal"; "exact" for a
// rational or closed form; "error" for an estimate, and else "lower" and "upper";
// and "warning" if there is one.
func (v Value) MarshalJSON() ([]byte, error) {
	var out struct {
		Kind    string `json:"kind"`
		Exact   string `json:"exact,omitempty"`
		Decimal string `json:"decimal"`
		Lower   string `json:"lower,omitempty"`
		Upper   string `json:"upper,omitempty"`
		Error   string `json:"error,omitempty"`
		Warning string `json:"warning,omitempty"`
	}
	out.Kind, out.Warning = v.kind.String(), v.warning
	out.Exact, _ = v.Exact()
	if out.Decimal, out.Lower, out.Upper = v.Decimals(0); v.kind == Estimate {
		out.Error = spell(v.doubt, 2, up)
	}
	return json.Marshal(out)
}

type rounding int

const (
	down rounding = iota - 1
	nearest
	up
)

// scaled returns a positive x as y * 10^offset. The offset is 0 unless the power of
// ten would be slow to form exactly; y is then rounded, in the direction of mode.
func scaled(x *big.Rat, digits int, mode rounding) (y *big.Rat, offset int) {
	const maxExact = 100_000
	offset = magnitude(x) / 2 * 2
	if max(offset, -offset) <= maxExact {
		return x, 0
	}
	prec := uint(bitsFor(digits) + 128)
	half := ball.FromRat(big.NewRat(10, 1), prec).Pow(big.NewRat(int64(-offset/2), 1))
	lo, hi, finite := ball.FromRat(x, prec).Mul(half).Mul(half).Bounds()
	if !finite || lo.Sign() <= 0 {
		return x, 0
	} else if mode == up {
		return hi, offset
	}
	return lo, offset
}

// spell rounds x to some significant digits.
func spell(x *big.Rat, digits int, mode rounding) string {
	if x.Sign() == 0 {
		return "0"
	}
	sign := ""
	if x.Sign() < 0 {
		sign, mode = "-", -mode
	}
	x, offset := scaled(new(big.Rat).Abs(x), digits, mode)
	// The guess of the exponent is corrected until x / 10^exponent has just enough digits.
	exponent := magnitude(x) - digits + 1
	var whole, rest, num, den big.Int
	for {
		num.Set(x.Num())
		den.Set(x.Denom())
		scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil)
		if exponent > 0 {
			den.Mul(&den, scale)
		} else {
			num.Mul(&num, scale)
		}
		whole.QuoRem(&num, &den, &rest)
		length := len(strings.TrimLeft(whole.String(), "0"))
		if length == digits {
			break
		}
		exponent += length - digits
	}
	inexact := rest.Sign() > 0
	if mode == up && inexact || mode == nearest && rest.Lsh(&rest, 1).Cmp(&den) >= 0 {
		whole.Add(&whole, big.NewInt(1))
	}
	text := whole.String()
	point := len(text) + exponent + offset // digits before the decimal point
	text = strings.TrimRight(text, "0")
	switch {
	case point < -4 || point > digits && (inexact || point > 21):
		if len(text) > 1 {
			text = text[:1] + "." + text[1:]
		}
		return sign + text + "e" + strconv.Itoa(point-1)
	case point <= 0:
		return sign + "0." + strings.Repeat("0", -point) + text
	case point >= len(text):
		return sign + text + strings.Repeat("0", point-len(text))
	}
	return sign + text[:point] + "." + text[point:]
}
