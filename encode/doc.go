// Package encode turns questions about a history into formulas, and the solver's models
// back into a Match or a violation. Formulas hold no text from the history, and every
// encoding handles pending operations.
//
// In a FIFO queue the k-th dequeue to take a value takes the k-th enqueue. That k is the
// rank of both. Real time confines each operation's rank to a narrow span, which [Ranks]
// works out, so a few consecutive ranks can be stated alone. If such a formula is
// unsatisfiable, no Match of the whole history exists.
//
// Each encoding has the files that start with its name:
//
//   - [Mapping] is the paper's own form, with a variable for each pair that the Match may
//     have. Start here, with [Level].
//   - [Query] asks for one of the four violations.
//   - [Window] has a variable for "operation i has a rank below k", for a range of k. It is
//     linear in size.
//   - [Band] is Mapping for a range of ranks, with the pairs cut down by counting. It is
//     the quickest to refute.
//
// They share ranks.go, times.go and unary.go. The packages below this one encode programs.
package encode
