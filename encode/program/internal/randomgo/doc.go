// Package randomgo writes random Go functions, for tests that hold the interpreter
// against the compiler, and the IR to its invariants. A seed always gives the same one.
//
// The functions draw on the whole supported subset. Most of the calls in them change
// nearly every variable, so a read that is made at the wrong moment alters the result.
//
// Start with grammar.go, which lists the constructs as templates. randomgo.go expands
// them, and prelude.go.txt has the code that the functions share.
package randomgo
