package record

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// A span is a record that is not one plain operation. Until Finish, it has a place
// in the history for each of its values, or one if it has none. So its times and keys
// are dealt with as all others are.
type span struct {
	first, end int32 // in History.Ops
	Verb

	// doubted marks a dequeue that has "values", and is well-formed without. That
	// is a batch only in a file that surely has batches or the like; see settleDoubts.
	doubted bool
	ignored bool // it is one dequeue after all
}

// batches is what a Builder knows of its spans.
type batches struct {
	spans   []span
	notes   []string        // the text of each Note
	noteKey []history.Value // its queue, or input.NoQueue
	skipped int

	sure bool // some record cannot be read as one enqueue or dequeue

	// The lines of the first records that have "values" beside a value, and
	// that are pending dequeues with neither.
	twoValues, unsaid int32
}

// IsPlain reports whether r is one operation with a value, and needs only Add.
func (b *Builder) IsPlain(r *Record) bool {
	return r.Form == Operation && r.Fields&ValuesField == 0 && !b.Input.Batches
}

// AddAny is Add for a record that may be a batch, a drain or a note, or be skipped.
// list is its JSON under "values", or nil.
func (b *Builder) AddAny(r *Record, list []byte, line int32) error {
	switch r.Form {
	case Skipped:
		first := int32(len(b.History.Ops))
		b.spans, b.skipped = append(b.spans, span{first: first, end: first, Verb: r.Verb}), b.skipped+1
		return b.Input.CheckRoom(len(b.History.Ops) + b.skipped)
	case Note:
		return b.addNote(r, list, line)
	case Operation, Drain:
	}
	hasValue, isNull := r.Value.Kind != NullToken, list == nil || string(list) == "null"
	// Whether the record would be an enqueue or a dequeue if "values" were any other key.
	whole := r.Form == Operation && (hasValue || r.Kind == history.Deq && (!r.Returned || r.Fields&(ValueField|BlankValueField) != 0))
	switch {
	case list != nil && (hasValue || whole && !isNull && list[0] != '['):
		if !isNull && !isEmptyList(list) {
			b.twoValues = cmp.Or(b.twoValues, line)
		}
		fallthrough
	case list == nil, isNull && r.Kind == history.Deq && r.Fields&ValueField != 0:
		return b.addByValue(r, line)
	case !isNull && list[0] != '[':
		return fmt.Errorf(`"values" must be a JSON list such as [1,"a"], not %s`, lex.Quote(list))
	case isNull:
		list = []byte("[]")
	}
	return b.addList(r, nil, list, line, whole && !b.Input.Batches && (!b.Input.Keyed || r.Fields&QueueField != 0))
}

func isEmptyList(list []byte) bool { return list[0] == '[' && list[jsontext.SkipSpace(list, 1)] == ']' }

// addByValue adds a record that goes by its value, which may be a list that stands for a batch.
func (b *Builder) addByValue(r *Record, line int32) error {
	if r.Form == Operation && !b.Input.Batches {
		return b.Add(r, line)
	}
	var key []byte
	list, isNull := r.Value.Text, r.Value.Kind == NullToken
	if r.Value.Kind == JSONToken && b.Input.Keyed && r.Fields&QueueField == 0 {
		pair, err := jsontext.Canonical(nil, list)
		if err != nil {
			return err
		}
		key, list, _ = lex.CutPair(pair)
		isNull = string(list) == "null"
	}
	switch {
	case lex.At(list, 0) == '[' && r.Value.Kind == JSONToken:
		return b.addList(r, key, list, line, false)
	case lex.At(list, 0) == '[':
		return fmt.Errorf(`%s is no JSON list, such as [1,"a"]`, lex.Quote(list))
	case r.Kind == history.Deq && (!r.Returned || r.Form == Drain && isNull):
		return b.addList(r, key, []byte("[]"), line, false)
	case r.Form == Drain:
		return errors.New(`the drain must list what it took, as in "values":[1,2]`)
	}
	return b.Add(r, line)
}

// addList adds a span with the elements of a JSON list. key, unless nil, is the
// key of them all.
func (b *Builder) addList(r *Record, key, list []byte, line int32, doubted bool) error {
	member, first := *r, len(b.History.Ops)
	add := func(text []byte) error {
		if key != nil {
			text = slices.Concat([]byte("["), key, []byte(","), text, []byte("]"))
		}
		member.Value = Token{}
		if _, err := member.Value.ScanJSON(text, 0); err != nil {
			return err
		}
		return b.place(&member, line, true)
	}
	err := lex.JSONElements(list, func(text []byte) error {
		if string(text) != "null" {
			return add(text)
		} else if r.Form == Drain || doubted { // as in Jepsen, it is the poll that ended the drain
			return nil
		}
		return ErrNullInBatch
	})
	switch {
	case err != nil:
		return err
	case len(b.History.Ops) > first:
	case r.Kind == history.Deq:
		err = add([]byte("null"))
	default:
		member.Form, b.sure = Skipped, true
		return b.AddAny(&member, nil, line)
	}
	b.spans, b.sure = append(b.spans, span{first: int32(first), end: int32(len(b.History.Ops)), Verb: r.Verb, doubted: doubted}), b.sure || !doubted
	return err
}

// ErrNullInBatch refuses a batch such as [1, null].
var ErrNullInBatch = errors.New("the batch has null in it, which stands for an empty queue; a dequeue that found none has an empty list")

func (b *Builder) addNote(r *Record, list []byte, line int32) (err error) {
	text, err := r.Value.plainText()
	if r.Value.Kind == NullToken && list != nil {
		text = string(bytes.Join(bytes.Fields(list), []byte(" ")))
	} else if r.Value.Kind == NullToken {
		return errors.New(`the note has no "value", which holds its text`)
	}
	key := input.NoQueue
	if err == nil && r.Fields&QueueField != 0 {
		key, err = r.Queue.Intern(&b.Input.Keys, &b.Input.Budget)
	}
	if err = cmp.Or(err, b.Input.Budget.Spend(len(text))); err != nil {
		return err
	}
	first := int32(len(b.History.Ops))
	b.spans, b.sure = append(b.spans, span{first: first, end: first + 1, Verb: r.Verb}), true
	b.notes, b.noteKey = append(b.notes, text), append(b.noteKey, key)
	var moment Record
	moment.Call = r.Call
	return b.place(&moment, line, false)
}

// SuggestBatches warns if a dequeue of h returns a list that is never enqueued, but that starts
// with a value that is. It reports whether it did.
func SuggestBatches(in *input.Input, h *history.History) bool {
	if in.Batches || h.Values.Size() == 0 {
		return false
	}
	enqueued := make([]bool, h.Values.Len())
	for i := range h.Ops {
		if op := &h.Ops[i]; op.Kind == history.Enq {
			enqueued[op.Value] = true
		}
	}
	d := slices.IndexFunc(h.Ops, func(op history.Op) bool {
		return op.Took() && !enqueued[op.Value] && h.Values.Text(op.Value)[0] == '[' && h.Values.Text(op.Value) != "[]"
	})
	if d < 0 {
		return false
	}
	list := h.Values.Text(h.Ops[d].Value)
	end, _ := jsontext.Skip([]byte(list), 1) // it is canonical
	for v, is := range enqueued {
		if is && h.Values.Text(history.Value(v)) == list[1:end] {
			in.Warn(int(h.Ops[d].Line), fmt.Errorf("%s is never enqueued, but its first element is; if a dequeue returns several values, use --batches", h.Values.Brief(h.Ops[d].Value)))
			return true
		}
	}
	return false
}
