// Package linear is the prover's normal form for linear integer arithmetic.
//
// Every value in a proof is an integer: numbers, indices, program counters and the codes
// of enqueued values. An [Expr] is a sum in a canonical order, so x+1+y and y+x+1 are the
// same, and their difference is the constant 0. A [Literal] compares an Expr with zero, and
// a [Guard] is a conjunction of literals.
//
// That is enough to substitute, and to see most contradictions without a solver. The
// reasoning is sound but incomplete: a guard knows only its own literals and constant
// ones, so x < 1 does not tell it that x < 2. Arithmetic is in int64 and unchecked; callers
// keep far from its edges with [Expr.SafeIn64Bits].
//
// The package writes no SMT-LIB. A [Translator] turns its values into terms of solver/term.
// Start with expr.go.
package linear
