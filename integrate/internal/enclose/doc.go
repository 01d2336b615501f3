// Package enclose bounds the integral of any weight over any cell, with proof.
//
// The integral is kept as a sum of pieces. Each piece is an integral over the
// unit box, perhaps still cut by some conditions, with bounds on its value. The
// pieces with the widest bounds are refined, always by an exact identity or by
// a quadrature with a proven remainder:
//
//   - A condition that is monotone in some variable bounds that variable by a
//     function of the others. Stretching the part between its bounds over the
//     unit interval removes the condition, and leaves conditions on fewer
//     variables (after R. Saye's quadrature for implicitly defined volumes).
//   - Singular points are moved to faces through the origin, and taken apart by
//     changes of variable until they are powers and logarithms of single variables.
//   - A piece with no conditions left, and a weight that is analytic but for
//     such factors, goes to a Gauss-Legendre or interpolatory rule. The error
//     follows from a bound on the weight in the complex plane.
//   - Whatever fits none of these is cut in two.
//
// Floats choose among these steps, but no bound depends on the choice being
// good. docs/bounds.md gives the whole argument.
//
// Work is counted in operations, not time, so a call that is not cancelled
// always gives the same result. Calls share nothing and may run concurrently.
package enclose
