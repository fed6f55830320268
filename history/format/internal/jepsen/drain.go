package jepsen

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/expand"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// A drain is what a call of :drain has besides its Call.
type drain struct {
	*expand.Contents

	// resumes says that the last event was a dequeue's completion with no invoke.
	// Jepsen's first RabbitMQ test follows each of those with the drain's invoke again.
	resumes bool

	crashes bool // a dequeue whose only invoke is the drain's has crashed
}

// completeWithin takes the completion of a dequeue whose only invoke is a drain's.
func (r *run) completeWithin(e *event, id int32) error {
	call, d := r.calls[id], r.drains[id]
	call.Shape = expand.Single
	values, err := r.endCall(e, &call)
	if err != nil {
		return err
	}
	if d.resumes = true; call.Pending { // it may have taken a value, so it is a call of its own
		if d.crashes && r.in.Keyed && call.Queue == input.NoQueue {
			return errors.New("with --keyed, a second dequeue that crashes inside a drain needs a key, or an invoke of its own")
		}
		d.crashes, r.calls = true, append(r.calls, call)
	}
	if call.Pending || call.Void || call.Role == history.Inferred {
		return nil
	}
	d.log(&call, values)
	if len(values) == 0 {
		values = []history.Value{call.Value}
	}
	return r.addMembers(d.Contents, call.Queue, values...)
}

// log notes what a dequeue inside the drain took: the values of a batch, or else its own.
func (d *drain) log(call *expand.Call, batch []history.Value) (took bool) {
	if call.Took() {
		batch = []history.Value{call.Value}
	}
	for _, v := range batch {
		d.Logged = append(d.Logged, expand.KeyedValue{Queue: call.Queue, Value: v})
	}
	return len(batch) > 0
}

func (r *run) completeDrain(e *event, id, line int32) error {
	call, d := &r.calls[id], r.drains[id]
	value, err := r.drainResult(e, call)
	if err != nil {
		return err
	}
	array, isList := arrayOf(value)
	switch {
	case e.typ == typeFail:
		// Jepsen's own checker ignores these values too. They may not have been
		// acknowledged, and so may rightly come out again.
		if call.Void = true; isList && lex.At(array, 1) != ']' {
			r.in.Warn(int(line), errors.New("the drain failed but lists values; they count as still in the queue, or as taken if the type is :info"))
		} else {
			r.endFailedCall(e, call, bytes.Clone(value))
		}
	case e.typ == typeOK && e.value == nil && e.stray != nil:
		err = errStray(e.stray)
	case isList:
		err = r.takeList(d, array, call.Queue)
	case e.typ == typeOK:
		err = d.checkSummary(value)
	}
	if e.typ == typeOK {
		call.Return, call.Pending = r.time, false
	}
	return err
}

// drainResult returns the value of a drain's completion, without its key.
func (r *run) drainResult(e *event, call *expand.Call) ([]byte, error) {
	value, err := r.asJSON(e.value, e.isEDN)
	if _, isList := arrayOf(value); err != nil || !r.in.Keyed || !isList || string(value) == "[]" {
		if err == nil && r.in.Keyed && e.typ == typeOK && call.Queue == input.NoQueue {
			err = errNoKey
		}
		return value, err
	}
	if call.Queue == input.NoQueue && lex.At(value, 1) == '[' {
		return nil, errors.New("with --keyed, a drain must return [key [values]]")
	}
	return r.payload(e, call)
}

// takeList adds the values that a drain returns, less those that only repeat a
// dequeue logged inside it. A value listed more often than logged came out again.
func (r *run) takeList(d *drain, array []byte, queue history.Value) error {
	repeats := make(map[expand.KeyedValue]int, len(d.Logged))
	for _, v := range d.Logged {
		repeats[v]++
	}
	return lex.JSONElements(array, func(element []byte) (err error) {
		v := expand.KeyedValue{Queue: queue}
		if v.Value, err = r.intern(&r.h.Values, element, false); err != nil {
			return err
		}
		if repeats[v] > 0 {
			repeats[v]--
		} else if v.Value != history.Null { // nil is the poll that ended the drain
			return r.addMembers(d.Contents, queue, v.Value)
		}
		return nil
	})
}

// checkSummary accepts a finished drain's value that is not a list, unless it
// could stand for values that the history does not name.
func (d *drain) checkSummary(value []byte) error {
	if n, end := lex.ScanInt(value, 0); end == len(value) {
		if n != int64(len(d.Logged)) {
			return fmt.Errorf("the drain counts %d values, but %d dequeues inside it name one; it must return the values", n, len(d.Logged))
		}
		return nil
	}
	if lex.IsKeyword(bareName(value), "null", "empty", "exhausted", "drained", "done", "ok") {
		return nil
	}
	if len(d.Logged) > 0 && value[0] != '{' || emptinessOfValue(string(value)) == surelyEmpty {
		return nil
	}
	return fmt.Errorf("the drain returns %s; expected the values that it took, or :exhausted", lex.Quote(value))
}
