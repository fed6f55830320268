package record

import (
	"errors"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/expand"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// Finish returns the history, unless reading ended with an error.
func (b *Builder) Finish(err error) (*history.History, error) {
	if err == nil {
		err = b.Extras.finish(b.Input, b.History)
	}
	if err == nil {
		err = b.Clock.Finish(b.Input, b.History, b.Naming.unit(b.Input))
	}
	if err == nil {
		err = b.settleDoubts()
	}
	if err != nil {
		return nil, err
	}
	b.takeNotes()
	b.Naming.warn(b.Input, b.History)
	return b.History, b.expandSpans()
}

// settleDoubts decides what "values" means in a record that is well-formed without it.
// In a file with nothing else that is a broker's, it is a key like any other.
func (b *Builder) settleDoubts() error {
	if b.twoValues == 0 && !slices.ContainsFunc(b.spans, func(s span) bool { return s.doubted }) {
		return nil
	}
	if b.sure || b.Input.Batches || slices.ContainsFunc(b.History.Ops, history.Op.Answers) {
		if b.twoValues != 0 {
			return input.AtLine(int(b.twoValues), errors.New(`the operation must have either a "value", or a JSON list as its "values"`))
		}
		return nil
	}
	if b.twoValues != 0 {
		b.Input.Warn(int(b.twoValues), errors.New(`"values" is ignored, since the operation has a "value"; a batch has only "values", with a JSON list`))
	}
	warned := false
	for n := range b.spans {
		if s := &b.spans[n]; s.doubted {
			op := &b.History.Ops[s.first]
			if !warned && (op.Pending || op.Value != history.Null) {
				warned = true
				b.Input.Warn(int(op.Line), errors.New(`"values" is ignored, since the dequeue is well-formed without it and the file has no other batch; --batches reads it as one`))
			}
			s.ignored, op.Value = true, history.Null
		}
	}
	return nil
}

// takeNotes moves the notes out of the operations.
func (b *Builder) takeNotes() {
	if len(b.notes) == 0 {
		return
	}
	h, in := b.History, b.Input
	for in.KeyOf != nil && len(in.KeyOf) < len(h.Ops) {
		in.KeyOf = append(in.KeyOf, input.NoQueue)
	}
	var taken, moved int32 // the operations before moved are in their final places
	moveUpTo := func(end int32) {
		if copy(h.Ops[moved-taken:], h.Ops[moved:end]); in.KeyOf != nil {
			copy(in.KeyOf[moved-taken:], in.KeyOf[moved:end])
		}
	}
	others := b.spans[:0]
	for _, s := range b.spans {
		if s.Form != Note {
			s.first, s.end = s.first-taken, s.end-taken
			others = append(others, s)
			continue
		}
		op := h.Ops[s.first]
		in.AddNote(h, history.Note{Text: b.notes[taken], Time: op.Call, Line: op.Line}, b.noteKey[taken])
		moveUpTo(s.first)
		taken, moved = taken+1, s.end
	}
	moveUpTo(int32(len(h.Ops)))
	if b.spans, h.Ops = others, h.Ops[:len(h.Ops)-int(taken)]; in.KeyOf != nil {
		in.KeyOf = in.KeyOf[:len(h.Ops)]
	}
}

// expandSpans gives the spans their operations, and all operations their ids.
func (b *Builder) expandSpans() error {
	h, in := b.History, b.Input
	if len(b.spans) == 0 || len(h.Ops) == 0 {
		return nil
	}
	if err := in.SettleKeys(h); err != nil {
		return err
	}
	calls := expand.Calls{List: make([]expand.Call, 0, len(h.Ops)+b.skipped), Contents: map[int32]*expand.Contents{}, Keyed: in.KeyOf != nil}
	last, next := expand.LastTime(h), int32(0)
	addSingles := func(end int32) {
		for ; next < end; next++ {
			call := expand.Call{Op: h.Ops[next], Queue: in.Key(int(next))}
			if call.Pending && call.Took() {
				call.Value = history.Null // it was kept in case it named the queue
			}
			calls.List = append(calls.List, call)
		}
	}
	takesSeveral := false
	for _, s := range b.spans {
		addSingles(s.first)
		switch {
		case s.Form == Skipped:
			calls.List = append(calls.List, expand.Call{Void: true})
		case s.ignored:
			addSingles(s.first + 1)
		default:
			if err := b.addCall(&calls, s, last); err != nil {
				return err
			}
			takesSeveral = takesSeveral || s.Verb == Verb{Kind: history.Deq} && s.end-s.first > 1
		}
		next = s.end
	}
	addSingles(int32(len(h.Ops)))
	if takesSeveral && b.unsaid != 0 {
		in.Warn(int(b.unsaid), errors.New(`the pending dequeue counts as taking at most one value; give it "values" as [] if it may have taken more, or else "value" as null`))
	}
	h.Ops, in.KeyOf = h.Ops[:0], nil
	return calls.Expand(in, h)
}

// addCall adds the batch or drain in s. What one that is pending lists was out by the time last.
func (b *Builder) addCall(calls *expand.Calls, s span, last int64) error {
	call := expand.Call{Op: b.History.Ops[s.first], Queue: b.Input.Key(int(s.first)), Shape: expand.Batch}
	if call.Value = history.Null; s.Form == Drain {
		call.Shape, call.Drain = expand.Drain, true
	}
	contents := &expand.Contents{Members: make([]expand.Member, 0, s.end-s.first)}
	for i := s.first; i < s.end; i++ {
		v := expand.KeyedValue{Queue: b.Input.Key(int(i)), Value: b.History.Ops[i].Value}
		if v.Queue != call.Queue && (call.Drain || call.Pending && call.Kind == history.Deq) {
			return input.AtLine(int(call.Line), errors.New("with --keyed, the values of a drain or a pending dequeue must all have one key"))
		}
		// A dequeue that returned no value from a queue found it empty.
		if v.Value != history.Null || !call.Drain && !call.Pending {
			contents.Members = append(contents.Members, expand.Member{KeyedValue: v, By: min(call.Return, last)})
		}
	}
	calls.Contents[int32(len(calls.List))], calls.List = contents, append(calls.List, call)
	return nil
}
