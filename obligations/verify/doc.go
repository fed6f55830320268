// Package verify decides whether a queue written in Go is linearizable in every
// interleaving of a bounded number of operations.
//
// A mix is a number of enqueues and a number of dequeues, and its size is their sum.
// An obligation is one thing to show of every run: that it has none of the paper's four
// violations and no panic, or a side condition such as the unwinding assertion, which
// says that the unrolling of the loops holds every run. A mix clears an obligation if
// the solver finds no run against it, and the unwinding assertion holds.
//
// Sizes are taken in rising order, so a counterexample is a smallest one. An obligation
// holds up to a size only once every mix of that size has cleared it, at each capacity.
// The solver is not trusted with a violation: the interpreter replays its run, and
// obligations.Check judges the history.
//
// Start with [Package] in verify.go, or with [Test] in a Go test. verifier.go starts the
// mixes, mix.go and faults.go put the queries of package bounded for one of them, and
// findings.go turns the answers into a [Result]. builds.go repeats that for each way in
// which the compiler may build the code. export.go hands the queries out unsolved.
package verify
