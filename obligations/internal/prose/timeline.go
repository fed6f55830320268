package prose

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/qproof/qproof/history"
)

// WriteTimeline draws operations as bars, one a line in order of call. Only the
// order of times is to scale. The middle of a long list is left out.
func WriteTimeline(b *bufio.Writer, h *history.History, ops []history.Index) {
	WriteTimelineAs(b, h, ops, h.Describe)
}

// WriteTimelineAs is like WriteTimeline, with other words for the operations.
func WriteTimelineAs(b *bufio.Writer, h *history.History, ops []history.Index, describe func(history.Index) string) {
	const most = 24
	ops = h.ByCall(slices.Clone(ops))
	omitted := len(ops) - most
	if omitted > 0 {
		ops = slices.Delete(ops, most/2, most/2+omitted)
	}
	var rows [][3]string
	var widths [3]int
	for _, i := range ops {
		row := [3]string{h.Where(i), lane(h, h.Ops[i].Process), describe(i)}
		for n, cell := range row {
			widths[n] = max(widths[n], utf8.RuneCountInString(cell))
		}
		rows = append(rows, row)
	}
	columns, end := columns(h, ops)
	for n, row := range rows {
		if omitted > 0 && n == most/2 {
			fmt.Fprintf(b, "  ... %d more ...\n", omitted)
		}
		for n, cell := range row {
			if widths[n] > 0 {
				fmt.Fprintf(b, "  %-*s", widths[n], cell)
			}
		}
		fmt.Fprintf(b, " %s\n", bar(h.Ops[ops[n]], columns, end))
	}
}

// lane names a process.
func lane(h *history.History, p history.Value) string {
	if p == history.Null {
		return ""
	}
	if n, ok := h.Processes.AsInt(p); ok {
		return "p" + strconv.FormatInt(n, 10)
	}
	return h.Processes.Brief(p)
}

// columns places the times of ops, and returns a column past them all.
func columns(h *history.History, ops []history.Index) (at map[int64]int, end int) {
	const crowd = 8
	var times []int64
	calls := map[int64]bool{}
	for _, i := range ops {
		op := h.Ops[i]
		times, calls[op.Call] = append(times, op.Call), true
		if !op.Pending {
			times = append(times, op.Return)
		}
	}
	slices.Sort(times)
	at = map[int64]int{}
	for _, t := range slices.Compact(times) {
		at[t] = end
		if end += 2; calls[t] && len(ops) <= crowd {
			end++
		}
	}
	return at, end
}

func bar(op history.Op, at map[int64]int, end int) string {
	start := strings.Repeat(" ", at[op.Call]) + "|"
	switch {
	case op.Pending:
		return start + strings.Repeat("-", end-at[op.Call]) + "..."
	case op.Call == op.Return:
		return start
	}
	return start + strings.Repeat("-", at[op.Return]-at[op.Call]-1) + "|"
}
