// Package compile builds sentential decision diagrams (SDDs), as defined by
// Darwiche in "SDD: A New Canonical Representation of Propositional Knowledge
// Bases" (IJCAI 2011). It knows nothing of real variables and can be used alone.
//
// A [Vtree] arranges the variables in a binary tree, a [Manager] holds the SDDs
// over one vtree, and a [Node] is a Boolean function in a manager. The vtree
// decides how large an SDD is: variables that constrain each other belong
// close together in it.
//
// # Invariants
//
// A node is a constant, a literal, or a decision at an inner vtree node: a set
// of elements (prime, sub) that stands for the disjunction of "prime and sub".
//
//   - Primes lie under the left child. Subs lie under the right child, or are constants.
//   - The primes are satisfiable, exclusive and exhaustive.
//   - It is compressed: no two subs are equal.
//   - It is trimmed: it is neither {(true, s)} nor {(p, true), (not p, false)}.
//   - It is stored once, with its elements sorted, and shares that storage with
//     its negation. The stored one is false when all variables are.
//
// So each function has exactly one Node, however it was built, and == decides
// equivalence. SDDs are not smooth: a branch may skip variables.
//
// # Concurrency and failure
//
// Shapes and vtrees are immutable. A manager allows many readers or one writer.
// Literal, Position, AsLiteral, Elements, Size, Count, WeightedCount, Cubes,
// Models, Work, Vtree and the Write methods change nothing, so any number
// of goroutines may call them while no other method runs. Separate managers are
// independent, even over one vtree.
//
// An operation that is cancelled or runs out of budget leaves the manager, and
// every node handed out before, intact. The same calls in the same order always
// give the same nodes, listed in the same order, for the same [Manager.Work].
package compile
