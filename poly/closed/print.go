package closed

import (
	"strings"

	"github.com/wmisdd/wmisdd/poly"
)

// String returns x as a constant term of the .wmi language, which [Parse] reads.
func (x Number) String() string {
	if x.IsZero() {
		return "0"
	}
	var out strings.Builder
	for _, f := range x.fractions() {
		if len(f.divisors) == 0 || len(f.numerator.terms) == 1 {
			for _, t := range f.numerator.terms {
				writeTerm(&out, t)
			}
		} else {
			// A long divisor is written once, not once for each term above it.
			writeSign(&out, 1)
			out.WriteString("(" + f.numerator.String() + ")")
		}
		for _, p := range f.divisors {
			if p.exponent.Neg().IsOne() {
				out.WriteString("/(" + p.text + ")")
			} else {
				out.WriteString("*" + p.String())
			}
		}
	}
	return out.String()
}

func writeSign(out *strings.Builder, sign int) {
	switch {
	case out.Len() > 0 && sign < 0:
		out.WriteString(" - ")
	case out.Len() > 0:
		out.WriteString(" + ")
	case sign < 0:
		out.WriteString("-")
	}
}

func writeTerm(out *strings.Builder, t term) {
	writeSign(out, t.coef.Sign())
	var above []string
	below := ""
	for _, p := range t.powers {
		if p.exponent.Sign() < 0 && p.kind != kindExp {
			below += "/" + power{p.atom, p.exponent.Neg()}.String()
		} else {
			above = append(above, p.String())
		}
	}
	if size := t.coef.Abs(); !size.IsOne() || len(above) == 0 {
		above = append([]string{size.String()}, above...)
	}
	out.WriteString(strings.Join(above, "*") + below)
}

// String returns p as a factor of a product.
func (p power) String() string {
	var text string
	switch p.kind {
	case kindExp:
		return "exp(" + p.arg.scale(p.exponent).String() + ")"
	case kindRadical, kindPi:
		text = p.text
	case kindLogInteger, kindLog:
		text = "log(" + p.text + ")"
	case kindAtan:
		text = "atan(" + p.text + ")"
	case kindSin:
		text = "sin(" + p.text + ")"
	case kindCos:
		text = "cos(" + p.text + ")"
	case kindGroup:
		text = "(" + p.text + ")"
	}
	switch {
	case p.exponent.IsOne():
		return text
	case p.exponent.Equal(poly.Frac(1, 2)) && p.kind == kindGroup:
		return "sqrt" + text
	case p.exponent.Equal(poly.Frac(1, 2)):
		return "sqrt(" + text + ")"
	case p.exponent.IsInt() && p.exponent.Sign() > 0:
		return text + "^" + p.exponent.String()
	}
	return text + "^(" + p.exponent.String() + ")"
}
