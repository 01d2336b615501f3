// Package abstraction turns formulas over reals into propositional ones, and
// rewrites their atoms as bounds on one variable. These are the first two steps
// of Fuxjaeger and Belle, "Scaling up Probabilistic Inference in Linear and
// Non-Linear Hybrid Domains by Leveraging Knowledge Compilation" (2020).
//
// A [Table] lifts if, abs, min and max out of atoms, clears quotients and
// factors what remains. Each factor becomes a [Predicate], form < limit. A form
// has coprime integer coefficients, a positive leading one and no constant
// term, so all spellings of an atom and of its negation share one predicate,
// and the predicates on one form are ordered by their limits.
//
// A subterm that is not a polynomial, such as sin(x) or pi, becomes a symbol:
// a polynomial variable past all the reals.
//
// Every rewriting holds almost everywhere, which is all that an integral sees.
// So < and <= agree, and an equality is false unless its sides are the same
// function on a region. Where symbols hide whether they are, that tie gets a
// predicate of its own.
//
// [Separate] rewrites a predicate as bounds, with a case for each sign of the
// divisor, and [Order] chooses variables that keep predicates separable.
package abstraction
