// Package search looks for a Match of a history whose values repeat.
//
// It builds the Match in queue order, one pair of an enqueue and a dequeue at
// each rank, depth first. Nothing here is trusted: a Match that it finds goes
// to the validator, and its failure is no verdict, only a hint of where to look.
//
// Start at search.go. moves.go has the argument for trying so few pairs.
package search
