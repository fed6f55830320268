package record

import (
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// KindOf knows the names of a queue's methods. It leaves out push and pop: a
// stack's history must be refused, not judged as a queue's.
func KindOf(name []byte) (_ history.Kind, ok bool) {
	var buffer lex.FoldBuffer
	switch string(buffer.Fold(name)) {
	case "enq", "enqueue", "add", "put", "offer":
		return history.Enq, true
	case "deq", "dequeue", "remove", "get", "poll", "take":
		return history.Deq, true
	}
	return 0, false
}

// A Form says what a record stands for, beyond its Kind.
type Form uint8

// The forms.
const (
	Operation Form = iota // one, or a batch of them
	Drain
	Note
	Skipped
)

// A Verb is what the name of an operation says.
type Verb struct {
	Kind history.Kind
	Form Form
}

// VerbOf is KindOf with the names that only a broker's history has.
func VerbOf(name []byte) (_ Verb, ok bool) {
	if kind, ok := KindOf(name); ok {
		return Verb{Kind: kind}, true
	}
	var buffer lex.FoldBuffer
	switch string(buffer.Fold(name)) {
	case "ack":
		return Verb{Kind: history.Ack}, true
	case "nack", "nak":
		return Verb{Kind: history.Nack}, true
	case "drain":
		return Verb{history.Deq, Drain}, true
	case "note":
		return Verb{Form: Note}, true
	}
	return Verb{}, false
}

// A Vocabulary is the verbs that a format has.
type Vocabulary uint8

// Each vocabulary has the verbs of those before it.
const (
	QueueVerbs  Vocabulary = iota // enq and deq
	AnswerVerbs                   // ack and nack
	AllVerbs                      // drain and note
)

// Parse is VerbOf with the names to skip, and an error for the user.
func (v Vocabulary) Parse(name []byte, skip input.Names) (Verb, error) {
	verb, ok := VerbOf(name)
	switch answers := verb.Kind == history.Ack || verb.Kind == history.Nack; {
	case skip.Has(name):
		if verb.Form == Note && v == AllVerbs { // it has no id to use up
			return Verb{Form: Note}, input.ErrSkip
		}
		return Verb{Form: Skipped}, nil
	case ok && (v == AllVerbs || verb.Form == Operation && (v == AnswerVerbs || !answers)):
		return verb, nil
	}
	others := [...]string{"", ", and a broker also ack and nack", ", and a broker also ack, nack, drain and note"}[v]
	return Verb{}, fmt.Errorf("unsupported operation %s; a queue has enq (or enqueue, add, put, offer) and deq (or dequeue, remove, get, poll, take)%s%s",
		lex.Quote(name), others, SkipAdvice(name))
}

// SkipAdvice returns a clause that tells how to go on without an operation.
func SkipAdvice(name []byte) string {
	if len(name) == 0 {
		return ""
	}
	return fmt.Sprintf("; --skip %s ignores it, which is safe only if it leaves the queue as it is", lex.Quote(name))
}
