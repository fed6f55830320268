// Package bounded unrolls a few concurrent operations of a Go queue into SMT.
//
// The interpreter in package program is the only semantics. This package runs it to
// map out what each operation can do, and the solver only chooses among those paths.
// So a formula needs Booleans and a clock for each access, and no bit-vectors.
//
// # Terms
//
// A mix is a number of enqueues and a number of dequeues. Each operation is a thread. A
// run is one interleaving of their shared accesses, or the beginning of one. A cell is
// one word of shared memory, and a site is a place in the code, with its call stack.
//
// A local state is a thread just before a shared access, or at its end. A transition is
// that access for one value read, with the local code after it. They make up the
// thread's state graph, which has a cycle wherever the code retries.
//
// An unrolling is that graph without cycles. It has a copy of a state for each way of
// reaching it that matters, such as the number of retries, and copies of the
// transitions between them. A spin is a cycle that modifies nothing. Dropping it from a
// run keeps the history, so the unrolling ends there. Other cycles are followed up to a
// bound.
//
// An event is a thread's access at one site in one round. All the state copies that
// stand for it share one clock, as a run passes at most one of them.
//
// The unwinding assertion says that no run leaves the unrolling: none reads a value for
// which there is no transition, and none exceeds a bound. A run that does is said to
// escape.
//
// A thread commits at its first write that is not followed by a retry, or else when it
// returns. Threads of one method are interchangeable, so they are made to commit in
// order.
//
// A [Model] is the unrollings of one mix. It is not a solver.Model, which is an answer
// to one of its queries.
//
// # Stages
//
//	graph.go      state graphs, extended one transition at a time
//	simulate.go   random runs, which find most transitions and prove nothing
//	arguments.go  the values to enqueue
//	locks.go      which cells are locks, so that taking one modifies nothing
//	loops.go      the cycles of a graph
//	sharing.go    cells that are constant or guarded, and so need no clock
//	unroll.go     from a graph to its unrolling
//	threads.go    the formula: a path and clocks for each thread
//	memory.go     the formula: each read sees the latest write
//	symmetry.go   the formula: the order of commits
//	unwinding.go  the query for a run that escapes; learn.go adds that run
//	query.go      the other queries, with aspects.go, blocking.go and race.go
//	replay.go     from the solver's run to a history, through the interpreter alone
//	transcript.go a run in words, for the search of package explore too
//
// Start with model.go. A caller makes a Model, and passes the answers of [Model.Escape]
// to [Model.Learn] until there is none. The other queries then speak of every run.
//
// The package is for qproof's own use. Package verify is its public face, and shows
// [Mix], [Race] and [Step] in its results.
package bounded
