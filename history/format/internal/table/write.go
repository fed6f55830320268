package table

import (
	"bufio"
	"strconv"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/output"
)

// WriteCSV writes a table with commas.
func WriteCSV(w *bufio.Writer, out *output.Output) error { return writeTable(w, out, ',') }

// WriteTSV writes a table with tabs.
func WriteTSV(w *bufio.Writer, out *output.Output) error { return writeTable(w, out, '\t') }

var kindNames = output.KindNames{history.Enq: "enq", history.Deq: "deq", history.Ack: "ack", history.Nack: "nack"}

func writeTable(w *bufio.Writer, out *output.Output, separator byte) error {
	header := "process,op,value,call,return\n"
	if out.KeyOf != nil {
		header = "queue," + header
	}
	header = strings.ReplaceAll(header, ",", string(rune(separator)))
	return kindNames.WriteLines(w, out.History, header, func(b []byte, i int) []byte { return appendRow(b, out, i, separator) })
}

func appendRow(b []byte, out *output.Output, i int, separator byte) []byte {
	op := out.Ops[i]
	if out.KeyOf != nil {
		if out.KeyOf[i] == history.Null {
			b = append(b, "null"...) // an empty cell would name no queue
		}
		b = append(appendCell(b, &out.Keys, out.KeyOf[i]), separator)
	}
	b = append(appendCell(b, &out.Processes, op.Process), separator)
	b = append(append(b, kindNames[op.Kind]...), separator)
	b = append(appendCell(b, &out.Values, op.Value), separator)
	b = append(appendIntCell(b, op.Call), separator)
	if !op.Pending {
		b = appendIntCell(b, op.Return)
	}
	return b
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
		return append(append(append(b, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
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
