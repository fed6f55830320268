package model

import "github.com/qproof/qproof/history"

// A Model is the sequential behaviour of a collection that starts empty.
type Model struct {
	// Name is what reports call the collection, such as "queue".
	Name string

	// Step runs operation i of h. Like append, it may reuse the memory of s, so a
	// caller that needs s again must pass a copy.
	Step func(h *history.History, s State, i history.Index) Outcome
}

// A State is what a collection holds: the operations that put its values in, in an
// order that is the Model's own. The nil State is empty.
type State []history.Index

// An Outcome is what one operation does to a State.
type Outcome struct {
	// Legal says that the collection gives the result that the history records. A
	// pending operation records none, so any will do. An operation of a kind that the
	// collection does not have is never legal.
	Legal bool

	// Found is the operation that put in the value which this one comes upon, whether
	// or not that is the value recorded. Otherwise it is Empty or Unread.
	Found history.Index

	// Next is the State afterwards, if the step is Legal.
	Next State
}

// What an operation has Found, if no value.
const (
	Empty  history.Index = -1 // it looked for a value, and there was none
	Unread history.Index = -2 // it did not look, as an enqueue does not
)
