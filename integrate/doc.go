// Package integrate computes weighted model integrals, probabilities and
// expectations, exactly or with proven bounds.
//
// [Compile] turns an [algebra.Problem] into a [Model], which answers any number
// of queries from any number of goroutines. They share its SDD and its integrals.
//
// # Answers
//
// A [Value] is exact, or is proven to lie in its bounds, or is marked an
// [Estimate], which only [Numeric] gives. No float decides an exact answer or a
// bound. The choice between an exact value and bounds depends on the problem and
// the [Options], never on the clock, and the number of jobs changes no answer.
//
// # Errors
//
// Tell errors apart with errors.Is: [algebra.ErrInput], [ErrDiverges],
// [ErrNullEvidence], [ErrNoExactForm], [ErrUndecided], [algebra.ErrLimit], or the
// cause of a context's end. All but the last are an [*algebra.Error], with a
// place where one is known. A model stays usable after any of them.
//
// The method is that of Fuxjaeger and Belle, "Scaling up Probabilistic Inference
// in Linear and Non-Linear Hybrid Domains by Leveraging Knowledge Compilation"
// (2020), with integration carried up the SDD's vtree.
package integrate
