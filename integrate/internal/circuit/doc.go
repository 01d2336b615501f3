// Package circuit compiles a problem to an SDD and folds that into a sum of
// products of integrals over single cells.
//
// The support and the weight become one propositional formula. Each of its
// variables has a piecewise function for either value: 1 for a Boolean, the
// indicator of a cell for a predicate, a piece of the weight for a parameter.
// The integrand is then the weighted model count of the formula, with functions
// for weights.
//
// The fold takes that count up the vtree, once for each SDD node. A real is
// closed at its home, the lowest vtree node above all that mentions it. If it
// has few neighbours it is integrated out there; a dense core stays in its
// cells, for package ledger.
//
// Sums with signed terms, such as [not A] = 1 - [A], are much shorter than
// disjoint ones but are sound only where each term is finite. A [mode] says
// which may be used.
package circuit
