// Package witness is the trusted core of qproof. Whatever a search or a solver proposes
// is checked here before it is believed, so this package needs no solver and no heuristic.
//
// It holds the definitions of "Aspect-Oriented Linearizability Proofs" (Chakraborty,
// Henzinger, Sezgin and Vafeiadis, LMCS 11(1:20), 2015) as validators that take
// near-linear time:
//
//   - A [Match] says which enqueue each dequeue took its value from.
//   - A witness is a Match that shows a history to be linearizable: see [CheckMatch].
//   - A linearization is the operations in an order that shows the same, with none of
//     the paper's theory: see [CheckLinearization]. [Linearize] makes one from a witness.
//   - A [Violation] is a few operations that rule both out: see [CheckViolation].
//
// Where values repeat, a violation of order or emptiness is a claim about every Match. It is
// checked by counting (count.go), or else by package prefix, which can take longer.
//
// Start at match.go. Every function expects a history that passes Validate.
package witness
