package jepsen

import (
	"bufio"
	"iter"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/jepsen/edn"
	"github.com/qproof/qproof/history/format/internal/output"
)

// WriteEDN writes a map a line.
func WriteEDN(w *bufio.Writer, out *output.Output) error {
	return write(w, out, spelling{"{:process ", ", :type :", ", :f :", ", :value ", "}\n", edn.FromJSON})
}

// WriteJSON writes an object a line.
func WriteJSON(w *bufio.Writer, out *output.Output) error {
	asIs := func(dst, value []byte) []byte { return append(dst, value...) }
	return write(w, out, spelling{`{"process":`, `,"type":"`, `","f":"`, `","value":`, "}\n", asIs})
}

// WriteText writes the columns of history.txt.
func WriteText(w *bufio.Writer, out *output.Output) error {
	return write(w, out, spelling{"", "\t:", "\t:", "\t", "\n", edn.FromJSON})
}

// A spelling is the text before each field of an event, and after the last.
type spelling struct {
	process, typ, f, value, end string
	fromJSON                    func(dst, value []byte) []byte
}

var kindNames = output.KindNames{history.Enq: "enqueue", history.Deq: "dequeue"}

// assignProcesses gives each operation a process that has no other call open, and
// is not used again after a crash. It keeps the history's own if they are such.
func assignProcesses(h *history.History, events iter.Seq2[history.Index, bool]) []int64 {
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

func write(w *bufio.Writer, out *output.Output, s spelling) error {
	if err := kindNames.Check(out.History); err != nil {
		return err
	}
	events := output.Events(out.History)
	processes := assignProcesses(out.History, events)
	var value []byte
	appendAs := func(b []byte, i history.Index, process int64, typ string, kind history.Kind) []byte {
		value = appendEventValue(value[:0], out, i, typ == "ok" || kind == history.Enq)
		b = strconv.AppendInt(append(b, s.process...), process, 10)
		for _, text := range [...]string{s.typ, typ, s.f, kindNames[kind], s.value} {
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

// appendEventValue appends an event's value as JSON.
func appendEventValue(b []byte, out *output.Output, i history.Index, returned bool) []byte {
	v := out.Ops[i].Value
	if out.Ops[i].Kind == history.Deq && !returned {
		v = history.Null
	}
	if out.Queues == 1 {
		return output.AppendValue(b, &out.Values, v)
	}
	b = append(output.AppendValue(append(b, '['), &out.Keys, out.KeyOf[i]), ',')
	return append(output.AppendValue(b, &out.Values, v), ']')
}
