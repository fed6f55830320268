package jepsen

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

type keyedValue struct{ queue, value history.Value }

// A drain is what a call of :drain has besides its clientCall.
type drain struct {
	taken  []drained    // what came out, and has no call of its own
	logged []keyedValue // what came out in dequeues that were logged inside

	// resumes says that the last event was a dequeue's completion with no invoke.
	// Jepsen's first RabbitMQ test follows each of those with the drain's invoke again.
	resumes bool

	lastLogged int64 // when the last of the dequeues in logged was invoked
	crashes    bool  // a dequeue whose only invoke is the drain's has crashed

	group *drainGroup // nil unless the drain finished
}

// A drainGroup is finished drains of one queue that overlap, directly or in a chain.
type drainGroup struct {
	first     *drain
	call, ret int64
}

type drained struct {
	keyedValue
	by int64
}

// completeWithin takes the completion of a dequeue whose only invoke is a drain's.
func (r *run) completeWithin(e *event, id int32) error {
	call, d := r.calls[id], r.drains[id]
	if err := r.endCall(e, &call); err != nil {
		return err
	}
	if d.resumes = true; call.Pending { // it may have taken a value, so it is a call of its own
		if d.crashes && r.in.Keyed && call.queue == input.NoQueue {
			return errors.New("with --keyed, a second dequeue that crashes inside a drain needs a key, or an invoke of its own")
		}
		call.f, d.crashes = fDequeue, true
		r.calls = append(r.calls, call)
	}
	if call.Pending || call.failed || call.Role == history.Inferred {
		return nil
	}
	if call.Took() {
		d.logged = append(d.logged, keyedValue{call.queue, call.Value})
	}
	return r.addTaken(d, keyedValue{call.queue, call.Value})
}

func (r *run) addTaken(d *drain, v keyedValue) error {
	d.taken, r.listed = append(d.taken, drained{v, r.time}), r.listed+1
	return r.in.CheckRoom(r.listed)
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
		if call.failed = true; isList && lex.At(array, 1) != ']' {
			r.in.Warn(int(line), errors.New("the drain failed but lists values; they count as still in the queue, or as taken if the type is :info"))
		} else {
			r.endFailedCall(e, call, bytes.Clone(value))
		}
	case e.typ == typeOK && e.value == nil && e.stray != nil:
		err = errStray(e.stray)
	case isList:
		err = r.takeList(d, array, call.queue)
	case e.typ == typeOK:
		err = d.checkSummary(value)
	}
	if e.typ == typeOK {
		call.Return, call.Pending = r.time, false
	}
	return err
}

// drainResult returns the value of a drain's completion, without its key.
func (r *run) drainResult(e *event, call *clientCall) ([]byte, error) {
	value, err := r.asJSON(e.value, e.isEDN)
	if _, isList := arrayOf(value); err != nil || !r.in.Keyed || !isList || string(value) == "[]" {
		if err == nil && r.in.Keyed && e.typ == typeOK && call.queue == input.NoQueue {
			err = errNoKey
		}
		return value, err
	}
	if call.queue == input.NoQueue && lex.At(value, 1) == '[' {
		return nil, errors.New("with --keyed, a drain must return [key [values]]")
	}
	return r.payload(e, call)
}

// takeList adds the values that a drain returns, less those that only repeat a
// dequeue logged inside it. A value listed more often than logged came out again.
func (r *run) takeList(d *drain, array []byte, queue history.Value) error {
	repeats := make(map[keyedValue]int, len(d.logged))
	for _, v := range d.logged {
		repeats[v]++
	}
	for i := 1; array[i] != ']'; {
		end, err := jsontext.Skip(array, i)
		if err != nil {
			return err
		}
		v := keyedValue{queue: queue}
		if v.value, err = r.intern(&r.h.Values, array[i:end], false); err != nil {
			return err
		}
		if repeats[v] > 0 {
			repeats[v]--
		} else if v.value != history.Null { // nil is the poll that ended the drain
			if err := r.addTaken(d, v); err != nil {
				return err
			}
		}
		if i = end; array[i] == ',' {
			i++
		}
	}
	return nil
}

// checkSummary accepts a finished drain's value that is not a list, unless it
// could stand for values that the history does not name.
func (d *drain) checkSummary(value []byte) error {
	if n, end := lex.ScanInt(value, 0); end == len(value) {
		if n != int64(len(d.logged)) {
			return fmt.Errorf("the drain counts %d values, but %d dequeues inside it name one; it must return the values", n, len(d.logged))
		}
		return nil
	}
	if lex.IsKeyword(bareName(value), "null", "empty", "exhausted", "drained", "done", "ok") {
		return nil
	}
	if len(d.logged) > 0 && value[0] != '{' || emptinessOfValue(string(value)) == surelyEmpty {
		return nil
	}
	return fmt.Errorf("the drain returns %s; expected the values that it took, or :exhausted", lex.Quote(value))
}

func (r *run) groupFinishedDrains() {
	latest := map[history.Value]*drainGroup{} // by queue
	for id := range r.calls {
		call := &r.calls[id]
		if call.f != fDrain || call.Pending || call.failed {
			continue
		}
		d := r.drains[int32(id)]
		if d.group = latest[call.queue]; d.group == nil || d.group.ret < call.Call {
			d.group = &drainGroup{first: d, call: call.Call}
			latest[call.queue] = d.group
		}
		d.group.ret = max(d.group.ret, call.Return)
	}
}
