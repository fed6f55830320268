// Package oracle judges small histories straight from the definitions, for tests and
// cross-checks. [BruteForce] tries every order of the operations on the sequential model,
// which is all that it shares with the checkers that it is compared with. Porcupine, in
// package peer, has a model of its own.
//
// Start at oracle.go. [Kind] names the first violation, and [Every] lists all histories of
// a few operations.
package oracle
