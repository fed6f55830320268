// Package delivery answers a broker tester's questions: which values were lost, duplicated or late,
// and whether a history keeps to at-least-once delivery. It only counts and sorts, so it takes
// O(n log n) and is never undecided.
//
// summary.go counts as Jepsen's total-queue checker does, order.go finds the values that were
// overtaken, and judge.go names the violations, which witness.CheckDelivery then confirms.
package delivery
