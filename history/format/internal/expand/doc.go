// Package expand turns the calls that a file records into operations.
//
// Most calls are one operation. A batch is one for each of its values, all with the
// call's interval. A drain takes values until it finds the queue empty: it is a dequeue
// for each value, and an empty dequeue, its ending. A drain or a batch of dequeues that
// never returned is open: it may have taken any number of values, and becomes a pending
// dequeue for each that it could have.
//
// A call's id is its position, and goes to its first operation. Further operations are
// numbered from after the last call.
//
// Start with calls.go. expand.go makes the operations, census.go counts what an open
// call may have taken, and ending.go finds where a drain ended.
package expand
