package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"github.com/qproof/qproof/history"
)

func isViolin(head []byte) bool {
	line, _ := firstLine(head)
	if _, verb, _ := splitEvent(line); isKeyword(verb, "call") || isKeyword(verb, "return") {
		return true
	}
	for line := range bytes.Lines(head) {
		if _, ok := objectName(trim(line)); ok {
			return true
		}
	}
	return false
}

// A violinLog pairs each return with its call. An event's time is its position.
type violinLog struct {
	in     *input
	h      *history.History
	time   int64
	latest []history.Index // for each id v, at v-1, the last call with that id
}

func readViolin(in *input) (*history.History, error) {
	isHeader := func(line []byte) bool { _, ok := objectName(line); return ok }
	if err := in.skipTitle(isHeader, func(line []byte) bool { return line[0] == '[' }); err != nil {
		return nil, err
	}
	log := violinLog{in: in, h: new(history.History)}
	if err := readLines(in, parseEvent, log.merge); err != nil {
		return nil, err
	}
	// Ids that are reused name threads. Ids that are not name only operations,
	// and a lane for each would hide the picture.
	if h := log.h; len(log.latest) == len(h.Ops) {
		h.Processes = history.Values{}
		for i := range h.Ops {
			h.Ops[i].Process = history.Null
		}
	}
	return log.h, nil
}

func (l *violinLog) merge(e *event, line int32) error {
	if e.role == headerLine && len(l.h.Ops) > 0 {
		return errors.New("a second log starts here; a file must hold one history")
	}
	if e.role == headerLine {
		return errSkip
	}
	id, err := e.id.intern(&l.h.Processes, &l.in.values)
	if err != nil {
		return err
	}
	l.time++
	if e.role == callLine {
		return l.call(e, id, line)
	}
	return l.finish(e, id)
}

// pending returns the call with the given id that has not returned, or nil.
func (l *violinLog) pending(id history.Value) *history.Op {
	if int(id) <= len(l.latest) && l.h.Ops[l.latest[id-1]].Pending {
		return &l.h.Ops[l.latest[id-1]]
	}
	return nil
}

func (l *violinLog) call(e *event, id history.Value, line int32) error {
	if op := l.pending(id); op != nil {
		return fmt.Errorf("id %.60s is called again, but its call on line %d has not returned", l.h.Processes.Text(id), op.Line)
	}
	value, err := e.value.intern(&l.h.Values, &l.in.values)
	if err != nil {
		return err
	}
	if int(id) > len(l.latest) {
		l.latest = append(l.latest, 0)
	}
	l.latest[id-1] = history.Index(len(l.h.Ops))
	return l.in.add(l.h, history.Op{Call: l.time, Value: value, Process: id, Line: line, Kind: e.kind, Pending: true})
}

func (l *violinLog) finish(e *event, id history.Value) (err error) {
	op := l.pending(id)
	switch {
	case op == nil:
		return fmt.Errorf("id %.60s returns, but has no open call", l.h.Processes.Text(id))
	case op.Kind == history.Enq && e.hasValue:
		// Any other result might say that the queue refused the value.
		if !isKeyword(e.value.text, "ok") && !isKeyword(e.value.text, "true") {
			return fmt.Errorf("the enqueue on line %d returns a result other than ok or true", op.Line)
		}
	case op.Kind == history.Deq && !e.hasValue:
		return fmt.Errorf("the dequeue on line %d returns nothing; write \"return empty\" if the queue was empty", op.Line)
	case op.Kind == history.Deq:
		op.Value, err = e.value.intern(&l.h.Values, &l.in.values)
	}
	op.Return, op.Pending = l.time, false
	return err
}

var violinNames = kindNames{history.Enq: "add", history.Deq: "remove"}

// writeViolin spells values as JSON, which keeps apart the string "empty" and
// an empty queue, or "1" and 1. An operation's id is its index plus one.
func writeViolin(w *bufio.Writer, h *history.History) error {
	if err := violinNames.check(h); err != nil {
		return err
	}
	_, _ = w.WriteString("# @object queue\n") // w keeps an error
	for i, isCall := range eventsOf(h) {
		line := strconv.AppendInt(append(w.AvailableBuffer(), '['), int64(i)+1, 10)
		if _, err := w.Write(append(appendEvent(append(line, "] "...), h, h.Ops[i], isCall), '\n')); err != nil {
			return err
		}
	}
	return nil
}

func appendEvent(b []byte, h *history.History, op history.Op, isCall bool) []byte {
	switch {
	case isCall:
		if b = append(append(b, "call "...), violinNames[op.Kind]...); op.Kind == history.Enq {
			b = append(appendValue(append(b, '('), &h.Values, op.Value), ')')
		}
		return b
	case op.Empty():
		return append(b, "return empty"...)
	case op.Took():
		return appendValue(append(b, "return "...), &h.Values, op.Value)
	}
	return append(b, "return"...)
}
