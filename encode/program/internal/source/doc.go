// Package source loads a Go package, finds the queue in it, and wraps the queue in
// three functions of a fixed shape, in SSA form. Those are the drivers: New, Enq and
// Deq. Later stages see only them, and need not know that this queue's dequeue is
// "Pop() (int, error)" and that one's is "Take(*int) bool".
//
// [Load] goes through these steps, and source.go is the place to start:
//
//  1. List the files of the package and of its imports (pattern.go, listing.go and
//     gocmd.go). That is all that the go command is used for, so nothing is compiled
//     and a cold build cache costs nothing.
//  2. Parse and type-check them (check.go). The parts of the standard library that
//     could never be lowered are stripped of their function bodies first (strip.go).
//  3. Find the queue (find.go): a type (rank.go), a pair of methods or channels
//     (methods.go, operation.go and status.go), a constructor (constructor.go) and any
//     type arguments (generics.go). Each choice narrows a list of candidates by one
//     preference after another, and a tie is an error that names the flag which would
//     settle it. The constructor's arguments are supplied (arguments.go and sizes.go), or
//     are in the user's expression (expression.go). docs/finding-the-queue.md has the rules.
//  4. Write the drivers as Go source, and check them as one more file (driver.go and
//     spelling.go). The same code can be written for a test (harness.go and samples.go).
//  5. Put each statement in the compiler's order of evaluation, with package order, and
//     build the SSA form (build.go).
//
// A client is code that uses the queue. A verdict must say what a client could do that
// the drivers do not, so a [Driver] also lists the other methods and the settable fields
// (uncovered.go), and the values that a client can obtain from the package (exports.go).
package source
