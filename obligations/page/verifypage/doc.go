// Package verifypage presents the verification of Go source as one self-contained
// HTML page, with a counterexample's timeline and its schedule beside the source.
//
// Start at verifypage.go.
package verifypage
