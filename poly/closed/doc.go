// Package closed is exact arithmetic on constants such as 5 + 8*log(2),
// 3*2^(1/3) and pi/4 - atan(1/2).
//
// A Number is immutable, so goroutines may share it. It is a sorted sum of
// terms, each a rational other than zero times a sorted product of powers of
// atoms. The atoms of the normal form are
//
//   - radicals b^e, with 0 < e < 1, and logarithms log(b). The integers b of one
//     Number are pairwise coprime, and none is a perfect power. Small primes are
//     divided out; what remains is split by GCDs only, and never factored;
//   - pi;
//   - arctangents of rationals, split along the small Gaussian primes.
//
// Such radicals are linearly independent over the rationals (Besicovitch, 1940),
// so a sum of them is 0, or rational, only if it is written so. For products of
// logarithms and pi the same would follow from Schanuel's conjecture. No result
// rests on that: IsZero and Rat report only what has cancelled, and Sign proves
// its answer with intervals.
//
// Every other constant, such as exp(1), sin(2), a nested radical or the
// reciprocal of a sum, is an opaque atom. Equal opaque atoms merge, but most
// identities between different ones go unseen.
//
// The text of a Number does not depend on the order of the additions and
// multiplications that made it, unless it holds opaque atoms, or an integer with
// two prime factors above 16,384 that one order splits and the other does not.
package closed
