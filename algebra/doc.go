// Package algebra describes weighted model integration problems: Boolean and
// real variables, terms, formulas, and the [Problem] that ties them together.
//
// Terms and formulas are immutable and hash-consed by the [Builder] that made
// them: two expressions of one Builder are == exactly when they have the same
// structure, and a shared subexpression is stored once. An expression may only
// be combined with others of the same Builder. A Builder is safe for
// concurrent use.
//
// Constructors never fail. They fold constants of moderate size and drop
// neutral operands, but neither reorder nor flatten, so an expression keeps the
// shape that its author gave it. What has no value, such as a division by
// zero, is kept as written; the solver objects only if it matters on the
// support.
//
// Package format reads problems from files and writes them back.
package algebra
