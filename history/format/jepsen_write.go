package format

import (
	"bufio"
	"iter"
	"strconv"

	"github.com/qproof/qproof/history"
)

// A jepsenSpelling is the text before each field of an event, and after the last.
type jepsenSpelling struct {
	process, typ, f, value, end string
	fromJSON                    func(dst, value []byte) []byte
}

var jepsenNames = kindNames{history.Enq: "enqueue", history.Deq: "dequeue"}

// eventsOf yields each operation at its call (true) and at its return (false). At
// equal times the call goes first, so that the two still overlap.
func eventsOf(h *history.History) iter.Seq2[history.Index, bool] {
	byCall := h.ByCall(indexes(h))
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

// jepsenProcesses gives each operation a process that has no other call open, and
// is not used again after a crash. It keeps the history's own if they are such.
func jepsenProcesses(h *history.History, events iter.Seq2[history.Index, bool]) []int64 {
	processes, busy := make([]int64, len(h.Ops)), make([]bool, h.Processes.Len())
	for i, isCall := range events {
		p := h.Ops[i].Process
		n, fit := h.Processes.AsInt(p)
		if !fit || isCall && busy[p] {
			return freshProcesses(len(h.Ops), events)
		}
		processes[i], busy[p] = n, isCall
	}
	return processes
}

func freshProcesses(n int, events iter.Seq2[history.Index, bool]) []int64 {
	var idle []int64
	processes, next := make([]int64, n), int64(0)
	for i, isCall := range events {
		switch {
		case !isCall:
			idle = append(idle, processes[i])
		case len(idle) > 0:
			processes[i], idle = idle[len(idle)-1], idle[:len(idle)-1]
		default:
			processes[i], next = next, next+1
		}
	}
	return processes
}

func writeJepsen(w *bufio.Writer, out *output, s jepsenSpelling) error {
	if err := jepsenNames.check(out.History); err != nil {
		return err
	}
	events := eventsOf(out.History)
	processes := jepsenProcesses(out.History, events)
	var value []byte
	appendAs := func(b []byte, i history.Index, process int64, typ string, kind history.Kind) []byte {
		value = appendJepsenValue(value[:0], out, i, typ == "ok" || kind == history.Enq)
		b = strconv.AppendInt(append(b, s.process...), process, 10)
		for _, text := range [...]string{s.typ, typ, s.f, jepsenNames[kind], s.value} {
			b = append(b, text...)
		}
		return append(s.fromJSON(b, value), s.end...)
	}
	appendEvent := func(b []byte, i history.Index, typ string) []byte {
		return appendAs(b, i, processes[i], typ, out.Ops[i].Kind)
	}
	for i, isCall := range events {
		b := w.AvailableBuffer()
		if !isCall {
			b = appendEvent(b, i, "ok")
		} else if b = appendEvent(b, i, "invoke"); out.Ops[i].Pending {
			b = appendEvent(b, i, "info")
		}
		if _, err := w.Write(b); err != nil {
			return err
		}
	}
	// An enqueue that failed changes no verdict, but shows that its value is one.
	for _, d := range takenForEmpty(out.History) {
		b := appendAs(w.AvailableBuffer(), d, processes[d], "invoke", history.Enq)
		if _, err := w.Write(appendAs(b, d, processes[d], "fail", history.Enq)); err != nil {
			return err
		}
	}
	return nil
}

// takenForEmpty returns a dequeue of each value that is never enqueued, and that
// the reader would therefore take for a report of an empty queue.
func takenForEmpty(h *history.History) (dequeues []history.Index) {
	seen := make([]bool, h.Values.Len())
	for _, op := range h.Ops {
		seen[op.Value] = seen[op.Value] || op.Kind == history.Enq
	}
	for d, op := range h.Ops {
		if !seen[op.Value] && emptinessOfValue(h.Values.Brief(op.Value)) != notEmpty {
			dequeues = append(dequeues, history.Index(d))
		}
		seen[op.Value] = true
	}
	return dequeues
}

// appendJepsenValue appends an event's value as JSON.
func appendJepsenValue(b []byte, out *output, i history.Index, returned bool) []byte {
	v := out.Ops[i].Value
	if out.Ops[i].Kind == history.Deq && !returned {
		v = history.Null
	}
	if out.count == 1 {
		return appendValue(b, &out.Values, v)
	}
	b = append(appendValue(append(b, '['), &out.queues, out.queueOf[i]), ',')
	return append(appendValue(b, &out.Values, v), ']')
}
