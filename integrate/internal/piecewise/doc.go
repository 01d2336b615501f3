// Package piecewise computes with piecewise polynomial functions of the reals
// in a box, and integrates reals out of them exactly.
//
// A [Function] is a sum of terms, each a polynomial times the indicator of a
// [Cell]. Cells may overlap and terms may be negative, but no two terms share a
// cell: merging them is what keeps repeated integrals from being done twice.
//
// A cell confines each of some forms to an open interval. Forms are hash-consed
// in a [Space], and an end that the box already implies is left out. Boundaries
// are null sets, so functions are defined almost everywhere.
//
// A real with a finite range is averaged over it, not summed. So a real that a
// term does not mention needs no work, and the volume of the box comes in once,
// at the end.
//
// Everything is immutable, apart from the caches of a Space, which are locked.
// The order of terms never depends on how work was spread.
package piecewise
