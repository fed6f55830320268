// Package crosscheck runs histories through several checkers and compares their
// verdicts: qproof's routes, Porcupine, and any program. It shrinks a history on
// which they differ, and says who is right.
//
// A trial is one history put to every checker. Its ruling rests on validated evidence or
// on brute force where it can, and never on a majority. Start at crosscheck.go, and then
// trial.go.
package crosscheck
