// Package polytope integrates a polynomial over one convex polytope, exactly
// or with proven bounds, and solves the linear programs that go with that.
//
// A box cut by one plane or slab has a closed formula (slab.go), and a polytope
// with many facets at each of a few vertices is triangulated (hull.go). Every
// other goes through Brion's theorem: its integral is a sum of one term for each
// vertex, which depends only on the facets that meet there. The terms are
// computed in integers (cone.go) or in pairs of floats (floatcone.go).
//
// Invariants:
//
//   - Every bound is tightened by its own infinitesimal (simplex.go). The
//     tightened polytope is simple, and is not empty exactly when the given one
//     has an interior. So degenerate input needs no case of its own.
//   - Which vertices exist is decided exactly. Floats propose an answer only
//     with an error bound that proves it (filter.go, guess.go).
//   - Vertices at which the same linear forms are tight, at whichever of their
//     two bounds, make up a class. They have the same edges up to sign, and
//     share most of the work.
//   - The cells of a sum are merged before any arithmetic, so that a shared
//     vertex is done once (arrangement.go).
//   - A Polytope and a Sum are immutable and safe for concurrent use. No result
//     depends on the number of jobs.
//
// docs/polytopes.md has the formulas and the argument for the proven bounds.
package polytope
