// Package expr holds functions on the unit box in a normal form that makes
// their behaviour on the faces through the origin plain to see, and evaluates
// them in the numbers of package arith.
//
// A Term is a rational coefficient times powers of atoms. An atom is a
// variable, a constant, a sum of terms, an elementary function of a term, or
// one of two binders: the root of an equation in a bound variable, and the
// mean of a term over one. In the normal form,
//
//   - the terms of a sum share no factor, and the least power of each variable
//     among them is 0, so 2*x - x^2 is x * (2 - x);
//   - small products inside a sum are multiplied out, and the first coefficient is 1;
//   - a product has at most one exponential;
//   - |g|^r and the sign of g are kept apart unless the sign of g is known.
//
// Every variable lies between 0 and 1. Rewriting keeps a term's value at almost
// all points where it is defined, and may define it at more. Terms that look
// equal are equal; equal terms need not look so.
//
// Each atom carries a span, an interval that holds its values wherever on the
// box it is defined. Spans only ever shrink.
//
// A Graph and its terms belong to one goroutine. Only Sum polls for a stop;
// between other operations, callers watch Graph.Work.
package expr
