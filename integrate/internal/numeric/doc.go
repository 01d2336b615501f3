// Package numeric estimates integrals in floating point. It proves nothing.
//
// A cell of up to three dimensions whose bounds are algebraic gets nested Gauss
// quadrature between those bounds (quadrature.go). Any other cell, and any
// problem with too many cells to list, is sampled one variable after another at
// randomly shifted quasi-random points (sample.go).
//
// Invariants:
//
//   - A stated error is meant to be pessimistic. It counts the difference of two
//     rules or the spread of independent replicates, the rounding of bounds, and
//     what the samples are too few to have seen.
//   - Work is limited by a count of operations and not by the clock. The same
//     input and seed give the same estimate, for any number of jobs.
package numeric
