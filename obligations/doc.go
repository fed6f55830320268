// Package obligations decides whether a history of a FIFO queue is linearizable.
//
// [Check] picks a route, which is one way to judge a history, and has the trusted core in
// package witness confirm the route's answer before it returns it as a [Result]. The
// routes themselves are in internal packages, one for each data type.
//
// Start at check.go. [CheckAll] is for a file that records several queues.
package obligations
