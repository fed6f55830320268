// Package infer finds invariants that satisfy the clauses of a horn.System. It need not be
// trusted, since its result is re-checked as a certificate.
//
// A template is a literal over a predicate's parameters, such as head <= k. A lemma is a
// disjunction of up to three templates, and a candidate is a lemma that is true of every state
// seen so far. Houdini would assume all candidates and drop those that a clause refutes, but
// there are too many to list. So this search starts with none, and where a clause fails:
//
//   - If a candidate excludes the state before the step, it becomes a spare. A solver's model
//     gives values to variables that have no bearing on the clause, and lemmas that rule out only
//     those would have to be proved in turn. So a spare comes into use only if it is in a minimal
//     unsat core of the clause.
//   - If none does, the state after the step is as good as reachable. It counts as seen, and the
//     lemmas that it refutes go. If the clause is a fault, its goal is left open.
//
// Random runs supply the first states. At the end, only the lemmas that the goals need are kept.
//
// Start with [Search], in infer.go. The templates are made in candidates.go, which is where a new
// shape of invariant belongs.
package infer
