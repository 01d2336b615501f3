// Package ledger keeps the integrals over single cells that a problem comes down
// to, and evaluates sums of products of them.
//
// A [Number] is such an expression, not yet evaluated. Integrals are split into
// independent parts and hash-consed, so each is done once for all the queries of
// a model. Each goes to the kernel that suits it: elimination or the polytope
// kernel for a linear cell, and otherwise the monomial kernel, symbolic
// integration, and proven quadrature for whatever those leave.
//
// Numbers are immutable and may be evaluated concurrently. What has been learnt
// about an integral is kept under its own lock, and only when it is complete.
package ledger
