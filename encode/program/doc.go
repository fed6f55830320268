// Package program interprets a queue written in ordinary Go, one access to shared
// memory at a time. docs/go-subset.md lists what is supported and how it is modelled.
//
// [Load] lowers the source to an IR, and [Program.Start] runs the constructor. That
// gives a [Machine], which does not hold the memory that threads then share: its caller
// tells [Machine.Step] what a cell holds, and is told what is written. The same code
// thus serves to play one schedule, in a [World], and to map out all that a thread could
// do in any schedule.
//
// # Terms
//
// A cell is one word of memory, and an object is a block of cells. Each operation is a
// thread. An object is private to the thread that made it until a pointer to it is
// written to shared memory, which publishes it. Only accesses to shared cells are steps.
// A [State] is a thread between two steps.
//
// A client is the code that calls the queue. Its values carry a data mark, so the
// interpreter notices an inspection: any use of one other than copying it. A marker is a
// value of the queue's own that it compares with them, such as io.EOF for a used slot.
//
// # Where to read
//
//	program.go, build.go   loading, and the other ways a compiler may build the code
//	choice.go              what was taken for the queue; arguments.go tries out a guess
//	machine.go, access.go  Begin and Step; start here
//	world.go, move.go      shared memory with its threads; fingerprint.go hashes it
//	schedule.go, turn.go   goroutines, free choices and the atomic steps of primitives
//	runner.go              the loop over instructions; state.go freezes it into a State
//	arithmetic.go, slice.go, interface.go, tuple.go
//	                       local instructions
//	float.go, unknown.go   floats, and numbers such as a clock's reading
//	panic.go               panics on their way to a handler
//	unsupported.go         the list of what would be refused
//	memory.go, perform.go  loads, stores, atomics and mutexes; private.go publishes
//	globals.go             package variables and their initialisers
//	element.go             the values that a client enqueues; compound.go for structs
//	inspection.go          how code looks at them; marker.go and obtainable.go
//	                       decide whether a client can get a marker
//	sequential.go          one call at a time, from which scope.go, capacity.go and
//	                       full.go learn what a verdict is to cover; release.go tells a
//	                       wait for room from a hang
//	span.go, span_*.go     the constructor for a whole range of capacities, for the prover
//	harness.go             Go source that calls the compiled queue in the same way
//	name.go, text.go       cells and values in words
//
// Users need Load, [Options], [Program] and the types in a verdict, such as [Choice],
// [Scope] and [Position]. Machine, World and all that steps them are for qproof's own use.
package program
