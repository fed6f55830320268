// Package history describes what the clients of a FIFO queue did and saw.
//
// A [History] is a set of operations. Each [Op] has a call time and a return time, and
// one precedes another if it returns before the other is called. One that never returned
// is pending. Values are numbered by a table, [Values], so that checkers compare integers.
//
// Start at history.go. To get a History, read a file with package format, or let a
// [Recorder] watch a running queue. Package obligations judges it.
package history
