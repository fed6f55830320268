// Package prove shows that a queue written in Go is linearizable for any number of
// threads and operations, with no invariant from the user.
//
// A bounded pass with package verify comes first, since only that can show a fault. Then
// package modular states each obligation as a goal of a system of Horn clauses, and
// infers invariants. A goal is open while no invariant implies it. The invariants and
// their conditions are written as an SMT-LIB script, the certificate. Nothing is proved
// until the solver finds that very text unsatisfiable, so the inference is not trusted.
//
// Start with [Package] in prove.go. search.go decides which systems to try, and within
// which limit on enqueues. statement.go words the theorem, with its limits and assumptions.
package prove
