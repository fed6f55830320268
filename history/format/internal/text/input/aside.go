package input

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// AddFailed records an enqueue that did not happen. queue may be NoQueue.
func (in *Input) AddFailed(h *history.History, op history.Op, queue history.Value) {
	if op.Pending {
		op.Return = history.Never
	}
	h.Failed, in.failedKeys = append(h.Failed, op), append(in.failedKeys, queue)
}

// AddNote records a note. If queue is NoQueue, it belongs to every queue. What a
// terminal would act on is escaped in its text, as in JSON.
func (in *Input) AddNote(h *history.History, n history.Note, queue history.Value) {
	var text strings.Builder
	for _, r := range n.Text {
		if unicode.IsGraphic(r) {
			text.WriteRune(r)
		} else {
			quoted := jsontext.AppendString(nil, string(r))
			text.Write(quoted[1 : len(quoted)-1])
		}
	}
	n.Text = text.String()
	h.Notes, in.noteKeys = append(h.Notes, n), append(in.noteKeys, queue)
}

// shareFailed gives each failed enqueue to its queue. byKey has nil for a queue in which
// nothing happened.
func (in *Input) shareFailed(all *history.History, byKey []*history.History, values, processes *Copier) {
	for n, op := range all.Failed {
		if h := byKey[in.failedKeys[n]]; h != nil {
			op.Value, op.Process = values.To(&h.Values, op.Value), processes.To(&h.Processes, op.Process)
			h.Failed = append(h.Failed, op)
		}
	}
}

// shareNotes gives each queue its own notes, and those that name no queue.
func (in *Input) shareNotes(all *history.History, byKey []*history.History) error {
	var common []history.Note
	warned := false
	for n, note := range all.Notes {
		switch key := in.noteKeys[n]; {
		case key == NoQueue:
			common = append(common, note)
		case byKey[key] != nil:
			byKey[key].Notes = append(byKey[key].Notes, note)
		case !warned:
			warned = true
			in.Warn(int(note.Line), errors.New("the note names a queue that has no operations, and is left out"))
		}
	}
	copied := 0
	for _, h := range byKey {
		switch {
		case h == nil:
		case h.Notes == nil:
			h.Notes = slices.Clip(common)
		default:
			if copied += len(common); in.CheckRoom(copied) != nil {
				return errors.New("the notes that name no queue are too many to give to each; --max-ops raises the limit")
			}
			h.Notes = append(h.Notes, common...)
			slices.SortStableFunc(h.Notes, func(a, b history.Note) int { return int(a.Line - b.Line) })
		}
	}
	return nil
}
