// Package theorem words what a pass on Go source is about and what it leaves out, alike
// for every command and format.
//
// A pass has a subject ("on one queue of int"), exceptions that end its verdict line
// ("; the queue reserves zero, so ..."), and notes that go below. [Statement], in
// theorem.go, gives those for values and methods, and [Sizes] gives them for capacities.
// Each is also the JSON form of the same facts, so text and JSON cannot disagree.
package theorem
