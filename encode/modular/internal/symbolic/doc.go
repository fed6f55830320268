// Package symbolic turns each method of a queue into a graph of steps over integers, by
// symbolic execution of the IR. Every run of the program is a run of the graphs, unless it
// takes a step that is marked as a fault of [SoundSteps].
//
// # Terms
//
// A [Cell] is a shared variable that operations write, or one field of all the elements of
// an array. The nodes of a linked queue are numbered as they are shared, and so are an array
// too. What the constructor leaves and no operation writes is a setting, and reads as a
// constant or as [CapacityVar] plus one.
//
// A [Point] is a place just before an access to a cell, and its locals are the integers that
// a thread there carries. A [Step] leads from one point to the next: one shared access and
// the local code after it. It has a guard, writes, and the indices of the elements that it
// visits; a slot is a position in that list. A fault is a step that must never be possible,
// and names the [Goal] that it breaks. A coin is a variable that nothing constrains, for a
// choice that the model leaves open.
//
// An enqueued value is only a code: [Null], [V1], [V2] or [Other]. A box is an object that
// holds a copy of one and never changes, and a sentinel is a constant that the queue stores
// in place of a value. A dequeue takes a value at the first step after which it is bound to
// return it, which is the paper's prophecy.
//
// # Critical sections
//
// By Lipton's reduction, a critical section is one step if all its accesses but one commute
// with those of every other thread. So no point is inside one, and a mutex needs no state.
//
// # Overflow
//
// The steps compute with unbounded integers, which is right as long as no result leaves the
// range of its type. That is assumed only of a counter: a number that starts far from the edge
// of its type and moves by small steps, so that it takes very many to get there. For every
// other result, leaving the range is a fault of SoundSteps.
//
// # Common memory
//
// Every queue of a package shares the memory that exists before the constructor runs. If any
// constructor or operation writes an object there, then another queue may do so at any moment.
// A read of a number in it finds anything, and nothing else may be read.
//
// # Tickets
//
// An enqueue may take a ticket from a counter and hand it back:
//
//	if i := q.back.Add(1) - 1; i >= len(q.items) {
//		q.back.Add(-1)
//		return false
//	}
//
// That the counter never drops below an index in use depends on how many threads are about to
// hand one back, and no invariant of one thread can count them. So a ghost cell, which is only
// in the proof, holds the counter less that number, and such a thread knows that the two differ.
//
// # Where to read
//
// graph.go has the result. [Explore], in queue.go, makes the graphs over again until it learns
// no more about memory (memory.go). path.go runs one step, forking at each open test, and
// point.go ends it. execute.go dispatches on the instruction, to a file for each construct:
// access.go, arithmetic.go, slice.go, lock.go, interface.go, body.go (calls), publish.go (boxes
// and nodes) and sentinel.go. Support for more of Go belongs there, and a pass over the finished
// graphs in Queue.complete. capacity.go and constructor.go follow the constructor.
package symbolic
