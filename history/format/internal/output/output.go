package output

import (
	"bufio"
	"fmt"
	"iter"
	"strconv"

	"github.com/qproof/qproof/history"
)

// KindNames gives a format's name for each kind of operation that it can hold.
type KindNames []string

// Check refuses a history with an operation of any other kind.
func (names KindNames) Check(h *history.History) error {
	for i, op := range h.Ops {
		if int(op.Kind) >= len(names) || names[op.Kind] == "" {
			return fmt.Errorf("the format cannot hold the kind of operation at %s", h.Where(history.Index(i)))
		}
	}
	return nil
}

// WriteLines writes the header, and then a line for each operation of h, unless
// names lacks the kind of one.
func (names KindNames) WriteLines(w *bufio.Writer, h *history.History, header string, appendLine func(b []byte, i int) []byte) error {
	err := names.Check(h)
	if err == nil {
		_, err = w.WriteString(header)
	}
	for i := 0; i < len(h.Ops) && err == nil; i++ {
		_, err = w.Write(append(appendLine(w.AvailableBuffer(), i), '\n'))
	}
	return err
}

// WriteRecords is WriteLines for a format that has notes. Each goes before the first
// operation that is called after it.
func (names KindNames) WriteRecords(w *bufio.Writer, out *Output, header string, appendCall, appendNote func(b []byte, i int) []byte) error {
	n := 0
	err := names.WriteLines(w, out.History, header, func(b []byte, i int) []byte {
		for ; n < len(out.Notes) && out.Notes[n].Time < out.Ops[i].Call; n++ {
			b = append(appendNote(b, n), '\n')
		}
		return appendCall(b, i)
	})
	for ; n < len(out.Notes) && err == nil; n++ {
		_, err = w.Write(append(appendNote(w.AvailableBuffer(), n), '\n'))
	}
	return err
}

// Name returns the name of an operation, which may be a drain.
func (names KindNames) Name(op history.Op) string {
	if op.Drain {
		return "drain"
	}
	return names[op.Kind]
}

// Append appends l as JSON.
func (l *List) Append(dst []byte, table *history.Values) []byte {
	dst = append(dst, '[')
	for n, v := range l.Values {
		if n > 0 {
			dst = append(dst, ',')
		}
		dst = AppendValue(dst, table, v)
	}
	return append(dst, ']')
}

// AppendValue appends v as JSON.
func AppendValue(dst []byte, table *history.Values, v history.Value) []byte {
	if n, ok := table.AsInt(v); ok {
		return strconv.AppendInt(dst, n, 10)
	}
	return append(dst, table.Text(v)...)
}

// Events yields each operation at its call (true) and at its return (false). At
// equal times the call goes first, so that the two still overlap.
func Events(h *history.History) iter.Seq2[history.Index, bool] {
	byCall := h.ByCall(indexes(len(h.Ops)))
	byReturn := h.ByReturn(h.Select(func(op history.Op) bool { return !op.Pending }))
	return func(yield func(history.Index, bool) bool) {
		calls, returns := byCall, byReturn
		for more := true; more && len(calls)+len(returns) > 0; {
			if len(calls) == 0 || len(returns) > 0 && h.Ops[returns[0]].Precedes(h.Ops[calls[0]]) {
				more, returns = yield(returns[0], false), returns[1:]
			} else {
				more, calls = yield(calls[0], true), calls[1:]
			}
		}
	}
}
