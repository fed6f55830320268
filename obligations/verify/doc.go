// Package verify decides whether a queue written in Go is linearizable in every
// interleaving of a bounded number of operations.
//
// A mix is a number of enqueues and a number of dequeues, and its size is their sum.
// An obligation is one thing to show of every run: that it has none of the paper's four
// violations and no other fault, or a side condition such as the unwinding assertion, which
// says that the unrolling of the loops holds every run. Two engines decide them. The
// search visits every state of a mix, and also finds hangs and false refusals. The
// formulas leave the schedule to a solver, and clear an obligation if it finds no run
// against it and the unwinding assertion holds.
//
// Sizes are taken in rising order, so a counterexample is a smallest one. An obligation
// holds up to a size only once every mix of that size has cleared it, at each capacity.
// Neither engine is trusted with one of the four violations: the interpreter replays the
// run, and obligations.Check judges the history.
//
// Start with [Package] in verify.go, or with [Test] in a Go test. engine.go picks the engine
// for each size, and verifier.go starts its mixes. For one mix, search.go runs package explore,
// while formulas.go and faults.go put the queries of package bounded. findings.go turns the
// answers into a [Result], waits.go adds the waits that are no fault, and hints.go advice.
// builds.go repeats all that for each way
// in which the compiler may build the code. export.go hands the queries out unsolved.
package verify
