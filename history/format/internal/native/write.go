package native

import (
	"bufio"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/output"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/internal/jsontext"
)

var kindNames = output.KindNames{history.Enq: "enq", history.Deq: "deq", history.Ack: "ack", history.Nack: "nack"}

// Write writes an object a line.
func Write(w *bufio.Writer, out *output.Output) error {
	return kindNames.WriteRecords(w, out, "",
		func(b []byte, i int) []byte { return appendRecord(b, out, i) },
		func(b []byte, n int) []byte { return appendNote(b, out, n) })
}

func appendRecord(b []byte, h *output.Output, i int) []byte {
	op := h.Ops[i]
	b = append(b, '{')
	if h.KeyOf != nil {
		b = append(output.AppendValue(append(b, `"queue":`...), &h.Keys, h.KeyOf[i]), ',')
	}
	if op.Process != history.Null {
		b = append(output.AppendValue(append(b, `"process":`...), &h.Processes, op.Process), ',')
	}
	b = append(append(append(b, `"op":"`...), kindNames.Name(op)...), '"')
	// A pending dequeue has no result. Among batches, null says that it is not one.
	if list := h.Lists[history.Index(i)]; list != nil {
		b = list.Append(append(b, `,"values":`...), &h.Values)
	} else if op.Kind != history.Deq || !op.Pending || len(h.Lists) > 0 {
		b = output.AppendValue(append(b, `,"value":`...), &h.Values, op.Value)
	}
	b = strconv.AppendInt(append(b, `,"call":`...), op.Call, 10)
	if !op.Pending {
		b = strconv.AppendInt(append(b, `,"return":`...), op.Return, 10)
	}
	return append(b, '}')
}

func appendNote(b []byte, h *output.Output, n int) []byte {
	b = append(b, '{')
	if h.NoteKeys[n] != input.NoQueue {
		b = append(output.AppendValue(append(b, `"queue":`...), &h.Keys, h.NoteKeys[n]), ',')
	}
	b = jsontext.AppendString(append(b, `"op":"note","value":`...), h.Notes[n].Text)
	return append(strconv.AppendInt(append(b, `,"call":`...), h.Notes[n].Time, 10), '}')
}
