package encode

// A Level says how many of the paper's conditions a Match must meet. Each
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
