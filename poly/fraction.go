package poly

import "context"

// A Fraction is an immutable rational function in lowest terms. Its denominator
// has coprime integer coefficients and a positive leading one, so equal
// functions have equal parts. The zero value is 0.
type Fraction struct {
	num, den Poly // den is zero only in the zero value
}

// NewFraction returns num / den in lowest terms. It panics if den is zero, and
// fails only when ctx ends first; the error is then the context's cause.
func NewFraction(ctx context.Context, num, den Poly) (Fraction, error) {
	if den.IsZero() {
		panic("poly: division by zero")
	}
	common, err := GCD(ctx, num, den)
	if err != nil {
		return Fraction{}, err
	}
	c, den := den.over(common).Primitive()
	return Fraction{num.over(common).Scale(c.Inv()), den}, nil
}

// Num returns the numerator.
func (f Fraction) Num() Poly { return f.num }

// Denom returns the denominator.
func (f Fraction) Denom() Poly {
	if f.den.IsZero() {
		return Const(Int(1))
	}
	return f.den
}

// String returns f in the .wmi language, with variables named x0, x1, ...
func (f Fraction) String() string {
	num, den := f.num.String(), f.den.String()
	if f.den.Degree() <= 0 {
		return num
	}
	if f.num.Len() > 1 {
		num = "(" + num + ")"
	}
	if f.den.Len() > 1 || len(f.den.Vars()) > 1 {
		den = "(" + den + ")"
	}
	return num + "/" + den
}
