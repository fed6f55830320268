// Package search looks for a Match of a history whose values repeat.
//
// It builds the Match in queue order, one pair of an enqueue and a dequeue at each rank.
// Nothing here is trusted: a Match that it finds goes to the validator, and its failure is
// no verdict, only a hint of where to look.
//
// [Find], in search.go, goes depth first, which is quick however many clients there are.
// moves.go has its argument for trying so few pairs. But it is slow to undo an early waste of a
// pending operation, so [Beam] keeps the thriftiest prefixes of each size side by side.
package search
