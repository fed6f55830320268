package table

import (
	"bufio"
	"strconv"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/output"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// WriteCSV writes a table with commas.
func WriteCSV(w *bufio.Writer, out *output.Output) error { return writeTable(w, out, ',') }

// WriteTSV writes a table with tabs.
func WriteTSV(w *bufio.Writer, out *output.Output) error { return writeTable(w, out, '\t') }

var kindNames = output.KindNames{history.Enq: "enq", history.Deq: "deq", history.Ack: "ack", history.Nack: "nack"}

// A writer spells the rows of a table.
type writer struct {
	*output.Output
	separator byte
	texts     history.Values // of the notes
}

func writeTable(w *bufio.Writer, out *output.Output, separator byte) error {
	header := "process,op,value,call,return\n"
	if len(out.Lists) > 0 {
		header = "process,op,value,values,call,return\n"
	}
	if out.KeyOf != nil {
		header = "queue," + header
	}
	t := writer{Output: out, separator: separator}
	return kindNames.WriteRecords(w, out, strings.ReplaceAll(header, ",", string(rune(separator))), t.appendRow, t.appendNote)
}

func (t *writer) appendRow(b []byte, i int) []byte {
	op, list := t.Ops[i], t.Lists[history.Index(i)]
	if t.KeyOf != nil {
		b = t.appendKey(b, t.KeyOf[i])
	}
	b = append(appendCell(b, &t.Processes, op.Process), t.separator)
	b = append(append(b, kindNames.Name(op)...), t.separator)
	switch {
	case list != nil:
		b = appendQuoted(append(b, t.separator), string(list.Append(nil, &t.Values)))
	case len(t.Lists) == 0:
		b = appendCell(b, &t.Values, op.Value)
	case op.Kind == history.Deq && op.Pending: // among batches, null says that it is not one
		b = append(append(b, "null"...), t.separator)
	default:
		b = append(appendCell(b, &t.Values, op.Value), t.separator)
	}
	b = append(appendIntCell(append(b, t.separator), op.Call), t.separator)
	if !op.Pending {
		b = appendIntCell(b, op.Return)
	}
	return b
}

func (t *writer) appendNote(b []byte, n int) []byte {
	if t.KeyOf != nil {
		b = t.appendKey(b, t.NoteKeys[n])
	}
	b = append(append(append(b, t.separator), "note"...), t.separator)
	if b = append(appendCell(b, &t.texts, t.texts.String(t.Notes[n].Text)), t.separator); len(t.Lists) > 0 {
		b = append(b, t.separator)
	}
	return append(appendIntCell(b, t.Notes[n].Time), t.separator)
}

func (t *writer) appendKey(b []byte, key history.Value) []byte {
	if key == history.Null {
		b = append(b, "null"...) // an empty cell would name no queue
	} else if key != input.NoQueue {
		b = appendCell(b, &t.Keys, key)
	}
	return append(b, t.separator)
}

func appendQuoted(b []byte, text string) []byte {
	return append(append(append(b, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

// appendIntCell guards what a spreadsheet would show, and save, with an exponent.
func appendIntCell(b []byte, n int64) []byte {
	if n >= 1e11 || n <= -1e10 {
		b = append(b, guard)
	}
	return strconv.AppendInt(b, n, 10)
}

// appendCell writes v so that a spreadsheet neither runs nor changes it. A
// string keeps its JSON quotes, so the cell cannot start as a formula does.
func appendCell(b []byte, table *history.Values, v history.Value) []byte {
	if v == history.Null {
		return b
	}
	if n, ok := table.AsInt(v); ok {
		return appendIntCell(b, n)
	}
	text := table.Text(v)
	switch {
	case text[0] == '"' && isPlainWord(text[1:len(text)-1]):
		return append(b, text[1:len(text)-1]...)
	case text[0] == '"' || text[0] == '[' || text[0] == '{':
		return appendQuoted(b, text)
	}
	return append(append(b, guard), text...)
}

// isPlainWord accepts only lower-case letters: with a digit, as in "mar1", a
// word may become a date.
func isPlainWord(word string) bool {
	switch word {
	case "", "null", "true", "false":
		return false
	}
	return !strings.ContainsFunc(word, func(r rune) bool { return r < 'a' || r > 'z' }) && !mayMeanEmpty([]byte(word))
}
