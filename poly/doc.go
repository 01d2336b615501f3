// Package poly is exact arithmetic over the rationals: numbers, sparse
// multivariate polynomials, rational functions and real roots.
//
// Every value is immutable, so goroutines may share it, and every zero value
// is the number 0. Small integers live in machine words and large ones in
// math/big; callers never see which.
//
// Values are canonical. A [Rat] is in lowest terms with a positive
// denominator. A [Poly] is a list of integer terms in descending lexicographic
// order (variable 0 is the most significant), none of them zero, over one
// positive denominator that shares no factor with all of them. So two values
// are mathematically equal exactly when Equal says so, and exactly when their
// keys are equal. Do not compare them with ==.
//
// Ring operations take no context: their cost follows from the sizes of their
// operands, which a caller can check first.
//
// Package ball has intervals with proven rounding, and package closed has
// constants such as log(2) and sqrt(3) in a normal form.
package poly
