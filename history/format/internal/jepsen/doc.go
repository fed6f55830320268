// Package jepsen reads and writes Jepsen's histories, in EDN, JSON, the columns of
// history.txt, and the lines of jepsen.log.
//
// All four are lists of events. An event has a process, a function (:enqueue,
// :dequeue or :drain), a value and a type. The type :invoke opens a call. Then :ok
// completes it, :fail says that it did not happen, and :info that it crashed, which
// leaves it pending. An event's time is its position. A run pairs events into calls.
//
// A drain takes values until it finds the queue empty. It is expanded into a dequeue
// for each value, and an empty dequeue, its ending. A drain that crashed becomes a
// pending dequeue for each value that it may have taken. With keys, each value has
// the form [key value], and each key names a queue.
//
// Start with event.go and run.go. stream.go and text.go find the events in the
// file. empty.go decides which results mean an empty queue, and expand.go turns
// calls into operations.
package jepsen
