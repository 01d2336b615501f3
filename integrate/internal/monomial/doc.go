// Package monomial integrates, in closed form, over cells whose atoms each
// compare two monomials.
//
// A real x is split into its sign and u = log|x|. An atom then becomes a few
// cases, each with parity conditions on the signs and at most one linear
// constraint on the u. A weight that is a sum of terms x^a * log(x)^k becomes a
// sum of exponentials of linear forms times polynomials, and such sums are closed
// under integration between linear bounds. The logarithms of constants are
// symbols beside the u, so linear forms and polynomials have rational
// coefficients throughout.
//
// A [Function] is a sum of pieces, each an integrand on a cell. Cells may overlap;
// equal ones are one pointer, and their pieces merge. Every identity holds almost
// everywhere. Floating point only proposes which cells are empty and which
// constraints are idle, and settles signs under a proven error bound.
//
// [Integrate] and [Cost] may run concurrently. A [Space] and its functions belong
// to one goroutine.
package monomial
