// Package encode turns questions about a history into formulas, and their models
// back into witnesses. It offers four encodings:
//
//   - [Mapping] is the paper's own form, with a variable for the Match.
//   - [Query] asks for one of the four violations.
//   - [Ranks] asks for each operation's place in the queue. It is linear in
//     size, and any [Window] of it can refute a history by itself.
//   - [Band] is the paper's form for a stretch of ranks, with the choices cut down
//     by counting. It is the quickest to refute.
//
// All handle pending operations. Formulas hold no text from the history.
package encode

// A Level is a rung of the paper's ladder of conditions on a Match. Each
// includes those before it.
type Level int

// The levels, weakest first.
const (
	Safe    Level = iota // each dequeue takes its own enqueue of the value it returned
	Causal               // no dequeue precedes its enqueue: the first ordering condition
	Ordered              // no value overtakes another: the second
	Witness              // each empty dequeue has a moment when no value is alive
)

// String returns the level's name in lower case.
func (l Level) String() string {
	return [...]string{"safe", "causal", "ordered", "witness"}[l]
}
