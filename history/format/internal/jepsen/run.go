package jepsen

import (
	"errors"
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/pages"
)

// A run pairs the events of any Jepsen format into calls. An event's time
// is its position. Calls become operations only at the end, since what a drain
// stands for depends on the rest of the file.
type run struct {
	in      *input.Input
	h       *history.History
	time    int64
	calls   []clientCall // by id
	clients []client
	drains  map[int32]*drain // by id
	listed  int              // values in all drains
	pairs   pairCensus
	scratch []byte

	// named has the values by which failures, at these times, said that the queue was empty.
	named   map[int64]history.Value
	doubted bool // a call that may mean an empty queue has had its warning
	strayed bool // so has one that may have its result under another key
}

// A clientCall is pending until it completes. Then it is failed, or an operation.
type clientCall struct {
	history.Op
	queue  history.Value // input.NoQueue if there is no key, or none yet
	f      function
	failed bool

	hasArgument bool // a dequeue or drain was invoked with more than its key
}

// A client has the ids of a process's open calls, or noCall.
type client struct {
	call, drain int32
	abandoned   bool // call was inside a drain that has ended, and may never complete
}

const noCall = -1

func newRun(in *input.Input) *run {
	return &run{in: in, h: new(history.History), drains: map[int32]*drain{}, named: map[int64]history.Value{}}
}

// take adds a client's event.
func (r *run) take(e *event, line int32) error {
	process, err := r.intern(&r.h.Processes, e.process, e.isEDN)
	if err != nil {
		return err
	}
	for int(process) >= len(r.clients) {
		r.clients = append(r.clients, client{call: noCall, drain: noCall})
	}
	r.time++
	if e.typ == typeInvoke {
		return r.invoke(e, process, line)
	}
	return r.complete(e, process, line)
}

func (r *run) invoke(e *event, process history.Value, line int32) error {
	client := &r.clients[process]
	if err := r.in.CheckRoom(len(r.calls) + r.listed + 1); err != nil {
		return err
	}
	call := clientCall{f: e.f, queue: input.NoQueue, Op: history.Op{
		Call: r.time, Process: process, Line: line, Pending: true, Drain: client.drain != noCall,
	}}
	switch {
	case client.call != noCall && !client.abandoned:
		return r.errBusy(client.call)
	case client.drain != noCall && e.f == fDrain && r.drains[client.drain].resumes:
		r.drains[client.drain].resumes, call.failed = false, true
		r.calls = append(r.calls, call)
		return nil
	case client.drain != noCall && e.f != fDequeue:
		return r.errBusy(client.drain)
	case client.drain != noCall:
		call.queue = r.calls[client.drain].queue
	}
	if err := r.readArgument(e, &call); err != nil {
		return err
	}
	if id := int32(len(r.calls)); e.f == fDrain {
		client.drain, client.call, call.Drain, r.drains[id] = id, noCall, true, new(drain)
	} else {
		client.call, client.abandoned = id, false
	}
	if len(r.calls) == cap(r.calls) { // the small steps of append would copy them five times
		r.calls = pages.Grow(r.calls, min(2*len(r.calls)+64, r.in.MaxOperations))
	}
	r.calls = append(r.calls, call)
	return nil
}

func (r *run) errBusy(id int32) error {
	call := &r.calls[id]
	return fmt.Errorf("process %s invokes again, but its %s on line %d has not completed", r.h.Processes.Brief(call.Process), call.f, call.Line)
}

// readArgument gives call its kind, and what it was invoked with.
func (r *run) readArgument(e *event, call *clientCall) error {
	switch e.f {
	case fDequeue, fDrain:
		argument := r.noteKey(e, call)
		if argument == nil {
			argument = e.value
		}
		call.Kind, call.hasArgument = history.Deq, !isNil(argument)
		return nil
	case fEnqueue:
		value, err := r.payload(e, call)
		if err != nil {
			return err
		}
		r.pairs.count(value)
		call.Kind = history.Enq
		if call.Value, err = r.intern(&r.h.Values, value, false); err == nil && call.Value == history.Null {
			return errors.New("an enqueue of nil, which stands for an empty queue; the value must be on the invoke")
		}
		return err
	}
	return fmt.Errorf("unsupported operation %s", e.f)
}

func (r *run) complete(e *event, process history.Value, line int32) error {
	client := &r.clients[process]
	id := client.call
	switch {
	case e.f == fDrain && client.drain != noCall:
		id, client.drain, client.abandoned = client.drain, noCall, true
		return r.completeDrain(e, id, line)
	case id == noCall && e.f == fDequeue && client.drain != noCall:
		return r.completeWithin(e, client.drain)
	case id == noCall && client.drain == noCall:
		return fmt.Errorf("process %s completes a call (%s) that it has not invoked", r.h.Processes.Brief(process), e.f)
	case id == noCall:
		id = client.drain
	}
	call := &r.calls[id]
	if call.f != e.f {
		return fmt.Errorf("the completion is for %s, but the invoke on line %d is for %s", e.f, call.Line, call.f)
	}
	client.call = noCall
	err := r.endCall(e, call)
	if client.drain != noCall && call.Took() {
		d := r.drains[client.drain]
		d.logged = append(d.logged, keyedValue{call.queue, call.Value})
		d.lastLogged = call.Call
	}
	return err
}

// endCall records how an enqueue or a dequeue ended.
func (r *run) endCall(e *event, call *clientCall) error {
	switch {
	case e.typ == typeInfo:
		if e.f == fDequeue {
			r.judgeCrash(e, call)
		}
		return nil
	case e.f == fEnqueue:
		call.failed = e.typ == typeFail
	case !e.f.takes():
		return fmt.Errorf("unsupported operation %s", e.f)
	case e.typ == typeFail:
		value := r.noteKey(e, call)
		if !saysEmpty(e.value) && !saysEmpty(e.reason) && !saysEmpty(value) {
			r.endFailedCall(e, call, value)
		}
	case e.value == nil && e.stray != nil:
		return errStray(e.stray)
	case r.in.Keyed && call.queue != input.NoQueue && lex.At(e.value, 0) != '[' && emptinessOfError(e.value) == surelyEmpty:
	default:
		value, err := r.payload(e, call)
		if err == nil {
			call.Value, err = r.intern(&r.h.Values, value, false)
		}
		if err != nil {
			return err
		}
		if call.Value == history.Null {
			r.judgeStray(e, call)
		}
	}
	call.Return, call.Pending = r.time, false
	if r.in.Keyed && call.queue == input.NoQueue && !call.failed {
		return errNoKey
	}
	return nil
}

// endFailedCall has a call that failed count as an empty dequeue, or as nothing.
// value is nil unless it had a key.
func (r *run) endFailedCall(e *event, call *clientCall, value []byte) {
	if value == nil {
		value, _ = r.asJSON(e.value, e.isEDN) // a failure's value may be anything
	}
	empty, named := r.judgeFailure(e, call, value)
	if empty {
		call.Role, call.Return, r.named[r.time] = history.Inferred, r.time, named
	}
	call.failed = !empty || e.f == fDrain
}

// finish turns the calls into operations, unless reading ended with an error.
func (r *run) finish(err error) (*history.History, error) {
	if err != nil {
		return nil, err
	}
	if !r.in.Keyed && r.pairs.suggestKeys() {
		r.in.Warn(0, errors.New("every value has the form [key value], with few keys; if each key is a queue of its own, use --keyed"))
	}
	if err := r.resolveEmpties(); err != nil {
		return nil, err
	}
	r.groupFinishedDrains()
	out := r.newExpansion()
	r.h.Ops = make([]history.Op, 0, len(r.calls)+r.listed)
	for id := range r.calls {
		if out.expand(int32(id)); out.err != nil {
			return nil, input.AtLine(int(r.calls[id].Line), out.err)
		}
	}
	// These come last so that they change no id that a stored certificate names.
	out.id = noCall
	out.expandEndings()
	out.expandKeyless()
	return r.h, out.err
}
