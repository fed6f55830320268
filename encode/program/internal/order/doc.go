// Package order rewrites type-checked syntax so that go/ssa evaluates it in the
// order of the Go compiler.
//
// The language fixes the order of the calls in a statement, but not when a
// variable beside them is read. In
//
//	return q.items[q.head], q.advance()
//
// go/ssa reads from left to right, while the compiler makes the call first. It
// moves every call, and a few other kinds of operand, into a temporary variable
// ahead of the statement, and evaluates what remains at the end:
//
//	t := q.advance()
//	return q.items[q.head], t
//
// Each such move is a step, and the steps of a statement are its plan. A call
// overtakes a read if the read comes first in the source and last in the plan. This
// package takes the steps of those statements only in which a call overtakes the read
// of something that it could change, or an operation that may panic.
//
// A [Site] reports such a read. It is sure if every build makes the read after the
// call. Where that depends on the build, as on inlining or the race detector, the
// caller can flip the site to get the other order.
//
// Start with plan.go, which says which operands get a step. call.go, map.go and types.go
// do the same for calls, maps and conversions to interfaces, and variables.go says what a
// call could change. statement.go and select.go find room for the steps in each kind of
// statement, and syntax.go writes them. The files in testdata show the results.
package order
