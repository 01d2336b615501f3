// Package arith has the four kinds of number in which enclosures are computed.
//
//   - Interval has float64 ends, and bounds a function over a box.
//   - Rect is a rectangle of complex numbers, and proves a function analytic.
//   - Double is a ball of some 100 bits, for values at quadrature nodes.
//   - Big does the same at any precision, far more slowly.
//
// The result of each operation holds the exact result for all numbers in its
// operands. Exponents are kept apart from the floats, so nothing overflows or
// underflows. Only the correctly rounded operations of IEEE 754 are trusted:
// the functions of package math supply guesses, which are then corrected with
// a proven remainder. Products whose rounding matters are wrapped in a
// conversion, which forbids the compiler to fuse them with an addition.
//
// All values are immutable.
package arith

// A Number is a set of numbers that is closed, by widening, under the
// elementary functions. Log and Sqrt are for operands that came from Abs, or
// that are otherwise known not to be negative.
type Number[T any] interface {
	Add(T) T
	Mul(T) T
	Neg() T
	Square() T
	Inv() T
	Abs() T
	Signum() T
	Sqrt() T
	Exp() T
	Log() T
	Sin() T
	Cos() T
	Atan() T
}

// A Precise is a Number that is meant to stay narrow.
type Precise[T any] interface {
	Number[T]
	// Mid returns a single number in or near the set.
	Mid() T
	// Widen adds every number that is no larger in size than one of the interval.
	Widen(Interval) T
	// Interval returns an interval that holds the set.
	Interval() Interval
}
