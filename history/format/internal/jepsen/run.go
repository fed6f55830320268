package jepsen

import (
	"errors"
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/expand"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/pages"
)

// A run pairs the events of any Jepsen format into calls. An event's time
// is its position. Calls become operations only at the end, since what a drain
// stands for depends on the rest of the file.
type run struct {
	in       *input.Input
	h        *history.History
	time     int64
	calls    []expand.Call // by id; each is pending until it completes
	clients  []client
	drains   map[int32]*drain           // by id
	contents map[int32]*expand.Contents // by id, for drains and batches
	listed   int                        // values in all of those
	notes    int
	pairs    pairCensus
	scratch  []byte

	// named has the values by which failures, at these times, said that the queue was empty.
	named   map[int64]history.Value
	doubted bool // a call that may mean an empty queue has had its warning
	strayed bool // so has one that may have its result under another key
}

// A client has the ids of a process's open calls, or noCall.
type client struct {
	call, drain int32
	abandoned   bool // call was inside a drain that has ended, and may never complete
}

const noCall = -1

func newRun(in *input.Input) *run {
	return &run{in: in, h: new(history.History), drains: map[int32]*drain{}, contents: map[int32]*expand.Contents{}, named: map[int64]history.Value{}}
}

// take adds an event. It returns input.ErrSkip for one that is no client's.
func (r *run) take(e *event, line int32) error {
	switch {
	case e.f == fNemesis:
		return r.note(e, line)
	case e.f == fSkipped && e.typ == typeInvoke:
		r.calls = append(r.calls, expand.Call{Void: true})
		return r.in.CheckRoom(len(r.calls) + r.listed)
	case e.f == fSkipped:
		return nil
	}
	process, err := r.intern(&r.h.Processes, e.process, e.isEDN)
	if err != nil {
		return err
	}
	for int(process) >= len(r.clients) {
		r.clients = append(r.clients, client{call: noCall, drain: noCall})
	}
	if c := r.clients[process]; e.typ == typeInfo && (e.f == fAck || e.f == fNack) && c.call == noCall && !isInteger(bareName(e.process)) {
		return r.note(e, line) // a nemesis by another name
	}
	r.tick(e)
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
	call := expand.Call{Queue: input.NoQueue, Op: history.Op{
		Kind: kindOfF[e.f], Call: r.time, Process: process, Line: line, Pending: true, Drain: client.drain != noCall && e.f == fDequeue,
	}}
	switch {
	case client.call != noCall && !client.abandoned:
		return r.errBusy(client.call)
	case client.drain != noCall && e.f == fDrain && r.drains[client.drain].resumes:
		r.drains[client.drain].resumes, call.Void = false, true
		r.calls = append(r.calls, call)
		return nil
	case client.drain != noCall && (e.f == fEnqueue || e.f == fDrain):
		return r.errBusy(client.drain)
	case call.Drain:
		call.Queue = r.calls[client.drain].Queue
	}
	if err := r.readArgument(e, &call); err != nil {
		return err
	}
	if id := int32(len(r.calls)); e.f == fDrain {
		client.drain, client.call, call.Drain, call.Shape = id, noCall, true, expand.Drain
		r.contents[id] = new(expand.Contents)
		r.drains[id] = &drain{Contents: r.contents[id]}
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
	return fmt.Errorf("process %s invokes again, but its %s on line %d has not completed", r.h.Processes.Brief(call.Process), functionOf(call), call.Line)
}

// readArgument gives call, which is to be the next, what it was invoked with.
func (r *run) readArgument(e *event, call *expand.Call) error {
	if call.Kind == history.Deq {
		argument := r.noteKey(e, call)
		if argument == nil {
			argument = e.value
		}
		call.HasArgument = !isNil(argument)
		return nil
	}
	value, err := r.payload(e, call)
	if err != nil {
		return err
	}
	if e.f == fEnqueue && !r.in.Batches {
		r.pairs.count(value)
	}
	switch batch, err := r.readValue(call, value); {
	case err != nil:
		return err
	case batch != nil:
		return r.makeBatch(int32(len(r.calls)), call, batch)
	case call.Value == history.Null:
		return fmt.Errorf("%s of nil, which stands for an empty queue; the value must be on the invoke", input.An(call.Kind))
	}
	return nil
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
	if functionOf(call) != e.f {
		return fmt.Errorf("the completion is for %s, but the invoke on line %d is for %s", e.f, call.Line, functionOf(call))
	}
	client.call = noCall
	batch, err := r.endCall(e, call)
	if call.Void && e.f != fDequeue {
		call.Line = line // a report points at the :fail
	}
	if client.drain != noCall && r.drains[client.drain].log(call, batch) {
		r.drains[client.drain].LastLogged = call.Call
	}
	if err == nil && len(batch) > 0 {
		return r.makeBatch(id, call, batch)
	}
	return err
}

// endCall records how a call other than a drain ended. It returns the values of a
// batch of dequeues.
func (r *run) endCall(e *event, call *expand.Call) (batch []history.Value, _ error) {
	switch {
	case e.typ == typeInfo:
		if e.f == fDequeue {
			r.judgeCrash(e, call)
		}
		return nil, nil
	case e.f != fDequeue:
		call.Void = e.typ == typeFail
	case e.typ == typeFail:
		value := r.noteKey(e, call)
		if !saysEmpty(e.value) && !saysEmpty(e.reason) && !saysEmpty(value) {
			r.endFailedCall(e, call, value)
		}
	case e.value == nil && e.stray != nil:
		return nil, errStray(e.stray)
	case r.in.Keyed && call.Queue != input.NoQueue && lex.At(e.value, 0) != '[' && emptinessOfError(e.value) == surelyEmpty:
	default:
		value, err := r.payload(e, call)
		if err == nil {
			batch, err = r.readValue(call, value)
		}
		if err != nil {
			return nil, err
		}
		if call.Value == history.Null && len(batch) == 0 {
			r.judgeStray(e, call)
		}
	}
	call.Return, call.Pending = r.time, false
	if r.in.Keyed && call.Queue == input.NoQueue && !call.Void {
		return nil, errNoKey
	}
	return batch, nil
}

// endFailedCall has a call that failed count as an empty dequeue, or as nothing.
// value is nil unless it had a key.
func (r *run) endFailedCall(e *event, call *expand.Call, value []byte) {
	if value == nil {
		value, _ = r.asJSON(e.value, e.isEDN) // a failure's value may be anything
	}
	empty, named := r.judgeFailure(e, call, value)
	if empty {
		call.Role, call.Return, r.named[r.time] = history.Inferred, r.time, named
	}
	call.Void = !empty || e.f == fDrain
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
	if r.in.Batches {
		r.openPendingDequeues()
	}
	calls := expand.Calls{List: r.calls, Contents: r.contents, Keyed: r.in.Keyed}
	return r.h, calls.Expand(r.in, r.h)
}
