package jepsen

import (
	"bufio"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/expand"
	"github.com/qproof/qproof/history/format/internal/jepsen/edn"
	"github.com/qproof/qproof/history/format/internal/output"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// WriteEDN writes a map a line.
func WriteEDN(w *bufio.Writer, out *output.Output) error {
	return write(w, out, spelling{"{:process ", ", :type :", ", :f :", ", :value ", ", :time ", "}\n", ":nemesis", edn.FromJSON})
}

// WriteJSON writes an object a line.
func WriteJSON(w *bufio.Writer, out *output.Output) error {
	asIs := func(dst, value []byte) []byte { return append(dst, value...) }
	return write(w, out, spelling{`{"process":`, `,"type":"`, `","f":"`, `","value":`, `,"time":`, "}\n", `"nemesis"`, asIs})
}

// WriteText writes the columns of history.txt.
func WriteText(w *bufio.Writer, out *output.Output) error {
	return write(w, out, spelling{"", "\t:", "\t:", "\t", "", "\n", ":nemesis", edn.FromJSON})
}

// A spelling is the text before each field of an event, and after the last.
type spelling struct {
	process, typ, f, value, time, end string // time is empty if events have none
	nemesis                           string
	fromJSON                          func(dst, value []byte) []byte
}

var kindNames = output.KindNames{history.Enq: "enqueue", history.Deq: "dequeue", history.Ack: "ack", history.Nack: "nack"}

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

// A writer spells the events of an Output.
type writer struct {
	*output.Output
	spelling
	w     *bufio.Writer
	value []byte // the JSON of the next event

	origin        int64  // the reading that becomes :time 0
	spare         []byte // a process that is no call's
	notes, failed int    // how many are written
}

func write(w *bufio.Writer, out *output.Output, s spelling) error {
	if err := kindNames.Check(out.History); err != nil {
		return err
	}
	// A drain that crashed lists its values on an :info, which stands where a return would.
	ending := history.History{Ops: out.Ops, Processes: out.Processes}
	if len(out.Lists) > 0 {
		ending.Ops = slices.Clone(out.Ops)
	}
	for i, list := range out.Lists {
		if op := &ending.Ops[i]; op.Pending && len(list.Values) > 0 {
			op.Pending, op.Return = false, list.By
		}
	}
	events := output.Events(&ending)
	processes := assignProcesses(&ending, events)
	j := writer{Output: out, spelling: s, w: w, spare: strconv.AppendInt(nil, unusedProcess(processes), 10)}
	j.setOrigin(&ending)
	var process []byte
	last := int64(0)
	for i, isCall := range events {
		op, typ := ending.Ops[i], "ok"
		if last = op.Return; isCall {
			typ, last = "invoke", op.Call
		} else if out.Ops[i].Pending {
			typ = "info"
		}
		j.catchUp(func(t int64) bool { return t < last })
		j.setValue(i, !isCall)
		process = strconv.AppendInt(process[:0], processes[i], 10)
		if err := j.event(process, typ, kindNames.Name(op), last); err != nil {
			return err
		}
		if isCall && op.Pending {
			_ = j.event(process, "info", kindNames.Name(op), last) // w keeps an error
		}
	}
	j.catchUp(func(int64) bool { return true })
	// An enqueue that failed changes no verdict, but shows that its value is one.
	for _, v := range j.takenForEmpty() {
		j.fail(v.Queue, v.Value, last)
	}
	return nil
}

func unusedProcess(processes []int64) (p int64) {
	used := map[int64]bool{}
	for _, q := range processes {
		used[q] = true
	}
	for used[p] {
		p++
	}
	return p
}

// setOrigin leaves :time out unless the clock has a unit, and all its readings fit.
func (j *writer) setOrigin(h *history.History) {
	if j.Clock.Unit <= 0 {
		j.time = ""
		return
	}
	first, last := history.Never, expand.LastTime(h)
	for _, op := range slices.Concat(h.Ops, j.Failed) {
		first, last = min(first, op.Call), max(last, op.Call)
	}
	for _, n := range j.Notes {
		first, last = min(first, n.Time), max(last, n.Time)
	}
	most := math.MaxInt64 / int64(j.Clock.Unit)
	if first, last = j.Clock.Reading(first), j.Clock.Reading(last); first < 0 || last > most {
		j.time = ""
	} else if j.Clock.UTC { // Jepsen's times count from the start of the test
		j.origin = first
	}
}

// event writes an event with j.value.
func (j *writer) event(process []byte, typ, f string, t int64) error {
	b := append(append(j.w.AvailableBuffer(), j.process...), process...)
	for _, text := range [...]string{j.typ, typ, j.f, f, j.spelling.value} {
		b = append(b, text...)
	}
	if b = j.fromJSON(b, j.value); j.time != "" {
		b = strconv.AppendInt(append(b, j.time...), (j.Clock.Reading(t)-j.origin)*int64(j.Clock.Unit), 10)
	}
	_, err := j.w.Write(append(b, j.end...))
	return err
}

// catchUp writes the notes and the failed enqueues that are due, in the order of time.
func (j *writer) catchUp(due func(t int64) bool) {
	for {
		note, fail := j.notes < len(j.Notes) && due(j.Notes[j.notes].Time), j.failed < len(j.Failed) && due(j.Failed[j.failed].Call)
		switch {
		case note && (!fail || j.Notes[j.notes].Time < j.Failed[j.failed].Call):
			j.value = jsontext.AppendString(j.value[:0], j.Notes[j.notes].Text)
			_ = j.event([]byte(j.nemesis), "info", "note", j.Notes[j.notes].Time) // w keeps an error
			j.notes++
		case fail:
			j.fail(j.FailedKeys[j.failed], j.Failed[j.failed].Value, j.Failed[j.failed].Call)
			j.failed++
		default:
			return
		}
	}
}

func (j *writer) fail(key, v history.Value, t int64) {
	j.value = j.appendKeyed(j.value[:0], key, func(b []byte) []byte { return output.AppendValue(b, &j.Values, v) })
	for _, typ := range [...]string{"invoke", "fail"} {
		_ = j.event(j.spare, typ, kindNames[history.Enq], t) // w keeps an error
	}
}

// takenForEmpty returns each value that is dequeued but never enqueued, and that
// the reader would therefore take for a report of an empty queue.
func (j *writer) takenForEmpty() (values []expand.KeyedValue) {
	seen := make([]bool, j.Values.Len())
	for _, ops := range [...][]history.Op{j.Ops, j.Failed} {
		for _, op := range ops {
			seen[op.Value] = seen[op.Value] || op.Kind == history.Enq
		}
	}
	for i, op := range j.Ops {
		taken := []history.Value{op.Value}
		if list := j.Lists[history.Index(i)]; list != nil {
			taken = list.Values
		}
		for _, v := range taken {
			if op.Kind == history.Deq && !seen[v] {
				if seen[v] = true; emptinessOfValue(j.Values.Brief(v)) != notEmpty {
					values = append(values, expand.KeyedValue{Queue: j.key(history.Index(i)), Value: v})
				}
			}
		}
	}
	return values
}

func (j *writer) key(i history.Index) history.Value {
	if j.KeyOf == nil {
		return input.NoQueue
	}
	return j.KeyOf[i]
}

// setValue sets the value of a call's invoke, or of its completion.
func (j *writer) setValue(i history.Index, completed bool) {
	j.value = j.appendKeyed(j.value[:0], j.key(i), func(b []byte) []byte {
		switch op := &j.Ops[i]; {
		case op.Kind == history.Deq && !completed:
			return append(b, "null"...)
		case op.Drain:
			return j.Lists[i].Append(b, &j.Values)
		default:
			return output.AppendValue(b, &j.Values, op.Value)
		}
	})
}

// appendKeyed appends a value, with its key if there are several queues.
func (j *writer) appendKeyed(b []byte, key history.Value, appendValue func([]byte) []byte) []byte {
	if j.Queues == 1 {
		return appendValue(b)
	}
	b = append(output.AppendValue(append(b, '['), &j.Keys, key), ',')
	return append(appendValue(b), ']')
}
