// Package part is the stored form of one part of the work on a problem, and the
// arithmetic that puts the parts together.
//
// The work is a list of leaves: integrals, or sums of them. A leaf comes in one
// or more pieces, and each piece belongs to one part. The first part also holds
// the [Recipe], which says how sums of products of the leaves make the answers.
//
// A part that one release wrote must open in every later one. So this package
// knows nothing of how the work is divided or done, and a change to the meaning
// of a field needs a new version, with the old reader kept. docs/cluster.md
// describes the format.
//
// Nothing that [Decode] returns can make a [Tally] panic.
package part
