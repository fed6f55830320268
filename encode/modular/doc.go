// Package modular proves a queue correct for any number of threads.
//
// The proof is thread-modular: an invariant speaks of the shared state and of one
// arbitrary thread, and must survive a step by any other. So its size does not depend on
// how many threads there are. The work passes through three types:
//
//   - A [Queue] has each method as a graph of symbolic steps. A constructor may make queues
//     of different kinds, as when a capacity of 0 means that there is no limit. Each kind
//     is a part, with graphs and proofs of its own.
//   - A [System] is one of the paper's programs, in which any number of threads take those
//     steps, as Horn clauses over unknown invariants. Each of its goals forbids some steps.
//   - A [Proof] has the invariants, as conjunctions of lemmas: short disjunctions of
//     comparisons, from templates that know nothing of any queue.
//
// A [Certificate] states proofs as one script that any solver can re-check, so the search
// for invariants need not be trusted.
//
// This package is only the face. Below internal, read symbolic (the steps), horn (the
// clauses) and infer (the search), in that order; linear is the arithmetic that they share.
// docs/prove.md describes the method and the code that it can follow.
package modular
