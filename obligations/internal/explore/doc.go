// Package explore decides a few operations of a Go queue by visiting every state that they
// can reach. It needs no solver and no bound on loops, since a loop that gets nowhere comes
// back to a state already seen. Unlike the formulas of package bounded, it runs goroutines
// and channels, and finds hangs.
//
// A state is a [program.World] with the history so far. Of that, only the results and which
// operations came wholly before which are kept. States that differ only in names are one.
// And of two that differ only in real-time order, the one with less of it can be dropped.
//
// A transition is one visible access with the invisible ones after it. An access is
// invisible if no other thread could tell that it had been made sooner. A call is made with
// its operation's first visible access, and a return with the last. That only shortens
// operations, and a history that is not linearizable stays so when they are shortened.
//
// Nothing here is trusted with one of the paper's four violations: obligations.Check names
// it. A pass rests on the search, so tests hold it to an enumerator with no reduction.
//
//	search.go     the breadth-first search; start here
//	step.go       the transitions of one state
//	seen.go       the states that need no second visit
//	visible.go    which accesses are invisible
//	judge.go      the faults of a history; linearize.go looks for a linearization
//	hang.go       states from which an operation can never return
//	guess.go      those from which it can only if an unknown number lets it
//	race.go       data races
//	blocking.go   whether the queue is purely blocking
//	replay.go     from a state to the run that leads there, in words
package explore
