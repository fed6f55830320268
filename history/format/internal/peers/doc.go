// Package peers reads and writes the files of three other linearizability checkers.
//
// fastlin and fptlin have a header and an operation a line, and differ in the order
// of the fields, their [Layout]:
//
//	# queue          # queue
//	enq 7 10 20      0 10 20 ENQ 7
//
// To them a return precedes a call at the same time, while to qproof the two overlap,
// so times are changed on the way in and out. Violin has a call or a return a line,
// and an event's time is its position:
//
//	[1] call add(7)
//	[1] return
//
// Start with fastlin.go or violin.go.
package peers
