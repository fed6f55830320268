// Package jepsen reads and writes Jepsen's histories, in EDN, JSON, the columns of
// history.txt, and the lines of jepsen.log.
//
// All four are lists of events. An event has a process, a function (:enqueue,
// :dequeue, :drain, :ack or :nack), a value and a type. :invoke opens a call. Then :ok
// completes it, :fail says that it did not happen, and :info that it crashed, which
// leaves it pending. An event's time is its position. A run pairs events into calls.
//
// A drain takes values until it finds the queue empty. With keys, each value has the
// form [key value], and each key names a queue. The events of the nemesis, which injects
// faults, become notes.
//
// Start with event.go and run.go. stream.go and text.go find the events in the
// file. empty.go decides which results mean an empty queue. The package expand then
// turns calls into operations.
package jepsen
