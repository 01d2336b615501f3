// Package ball computes with real numbers that are known only to lie between
// two bounds, at any precision.
//
// One rule covers every operation: the result holds f(x) for each x in the
// operand at which f is defined. Bounds round outward, and every series is cut
// with a proven remainder. A ball may be a half-line or the whole line; the
// whole line is also the answer where an operand reaches outside a function's
// domain, so it reads as "undefined or unknown".
//
// Precision is a request, not a promise: cancellation loses bits. Callers check
// [Ball.Accuracy] and try again with more. Magnitudes past about 2^±16,000,000
// round outward to zero or infinity, which bounds the cost of each operation.
//
// A Ball is immutable, so goroutines may share it. The package keeps no cache.
//
// The elementary functions use the bit-burst method: the argument is cut into
// pieces of doubling length, and the series of each is summed exactly by binary
// splitting (Brent and Zimmermann, Modern Computer Arithmetic, section 4.9).
package ball
