// Package symbolic integrates over one non-linear cell exactly, as far as it
// can, and hands back what is left in as few variables as it can.
//
// Variables go one at a time. Atoms are factored and solved for the variable,
// with a case for each sign of a divisor or discriminant; the cell falls into
// slabs between one lower and one upper bound; and an antiderivative is taken
// across each slab. The last variable needs only real root isolation, so its
// atoms may have any degree.
//
// Integrands and bounds are functions: sums of rational functions times powers
// of generators, which are roots, logarithms, arctangents, exponentials, sines,
// cosines and pi. These invariants make the result exact:
//
//   - Every statement about a cell holds almost everywhere on it.
//   - The argument of a root is positive on the cell where it was made, and
//     cells only shrink or lose variables that the root does not hold.
//   - Nothing is divided by, and no case is split on, a function that has not
//     been shown to differ from zero.
//   - A slab is cut wherever its integrand or antiderivative is singular, and the
//     values at its ends are limits, found from series with a known order of error.
//   - Iterated integrals equal the integral only if that converges absolutely.
//     So the weight is shown to be bounded on a bounded box, or to have one sign,
//     or to lie below a weight that converges; or else its signs are taken apart.
//
// The reduction of poles is Hermite's, with roots and exponentials as further
// factors.
package symbolic
