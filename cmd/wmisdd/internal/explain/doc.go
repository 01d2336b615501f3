// Package explain takes a problem through the pipeline of Fuxjaeger and Belle
// (2020) in a form for people to read: predicates, bounds, SDD, models, integrals.
//
// Models are total assignments, so they are disjoint and their values add up to
// the problem's. Each value is that of the problem with the model for its
// support, found by package integrate. The work is limited by counts and never
// by the clock, so the same input gives the same explanation.
package explain
