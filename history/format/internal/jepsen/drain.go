package jepsen

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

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

// A timeline is some times, in ascending order.
type timeline []int64

// before counts the times below t.
func (l timeline) before(t int64) int {
	n, _ := slices.BinarySearch(l, t)
	return n
}

// between reports whether some time lies strictly between from and to.
func (l timeline) between(from, to int64) bool { return l.before(to) > l.before(from+1) }

// endings works out where each drain found its queue empty. It did so before it
// returned, and after it took its values, and so after their enqueues began.
//
// Overlapping drains share one empty dequeue that spans them all. That mostly says
// as much: a queue that is empty stays so until an enqueue returns, and was so
// since the last dequeue was called. Where not, a drain gets one of its own.
type endings struct {
	*run
	byQueue map[history.Value]*traffic
	byValue map[keyedValue]*copies // nil until it is needed
}

// A traffic is what happens in a queue.
type traffic struct{ enqueueCalls, enqueueReturns, takerCalls timeline }

// A copies is what happens to a value in a queue.
type copies struct{ enqueueCalls, takerReturns timeline }

func entry[K comparable, V any](m map[K]*V, key K) *V {
	if m[key] == nil {
		m[key] = new(V)
	}
	return m[key]
}

func (r *run) newEndings() *endings {
	n := &endings{run: r, byQueue: map[history.Value]*traffic{}}
	for id := range r.calls {
		call := &r.calls[id]
		switch t := entry(n.byQueue, call.queue); {
		case call.f == fDrain && r.drains[int32(id)] != nil:
			if call.Pending && !call.failed {
				t.takerCalls = append(t.takerCalls, call.Call)
			}
			for _, v := range r.drains[int32(id)].taken {
				if t := entry(n.byQueue, v.queue); len(t.takerCalls) == 0 || t.takerCalls[len(t.takerCalls)-1] != call.Call {
					t.takerCalls = append(t.takerCalls, call.Call)
				}
			}
		case call.failed:
		case call.f == fEnqueue:
			if t.enqueueCalls = append(t.enqueueCalls, call.Call); !call.Pending {
				t.enqueueReturns = append(t.enqueueReturns, call.Return)
			}
		case call.f.takes() && (call.Pending || call.Took()):
			t.takerCalls = append(t.takerCalls, call.Call)
		}
	}
	for _, t := range n.byQueue {
		slices.Sort(t.enqueueReturns)
		slices.Sort(t.takerCalls)
	}
	return n
}

func (n *endings) indexValues() {
	n.byValue = map[keyedValue]*copies{}
	for id := range n.calls {
		call := &n.calls[id]
		if call.f == fDrain && n.drains[int32(id)] != nil {
			for _, v := range n.drains[int32(id)].taken {
				c := entry(n.byValue, v.keyedValue)
				c.takerReturns = append(c.takerReturns, v.by)
			}
		} else if call.Value != history.Null && !call.failed {
			if c := entry(n.byValue, keyedValue{call.queue, call.Value}); call.f == fEnqueue {
				c.enqueueCalls = append(c.enqueueCalls, call.Call)
			} else if call.f.takes() {
				c.takerReturns = append(c.takerReturns, call.Return)
			}
		}
	}
	for _, c := range n.byValue {
		slices.Sort(c.takerReturns)
	}
}

// lastSupply bounds the last call among a drain, its logged dequeues, and the enqueues
// of the values that it took. The bounds differ only if a value is enqueued twice.
func (n *endings) lastSupply(call *clientCall, d *drain) (earliest, latest int64) {
	earliest = max(call.Call, d.lastLogged)
	if latest = earliest; !n.byQueue[call.queue].enqueueCalls.between(earliest, call.Return) {
		return earliest, latest
	}
	if n.byValue == nil {
		n.indexValues()
	}
	own := map[keyedValue]int{}
	for _, v := range d.taken {
		if v.by == call.Return { // the others are in logged too
			own[v.keyedValue]++
		}
	}
	for _, v := range d.logged {
		own[v]++
	}
	for v, count := range own {
		c := entry(n.byValue, v)
		if inTime := c.enqueueCalls.before(call.Return); inTime > 0 && v.queue == call.queue {
			// Dequeues that returned before the drain began have used up as many copies.
			needed := min(c.takerReturns.before(call.Call)+count, inTime)
			earliest, latest = max(earliest, c.enqueueCalls[needed-1]), max(latest, c.enqueueCalls[inTime-1])
		}
	}
	return earliest, latest
}

// own returns the empty dequeue that ends a drain, if it needs one of its own.
func (n *endings) own(call *clientCall, d *drain) (op history.Op, needed bool) {
	t, keyless := n.byQueue[call.queue], entry(n.byQueue, input.NoQueue)
	earliest, latest := n.lastSupply(call, d)
	op = call.Op
	if op.Call, op.Pending, op.Role = earliest, false, history.Inferred; t.enqueueReturns.between(earliest, latest) {
		op.Role = history.Unplaced
	}
	g := d.group
	return op, g == nil || t.enqueueReturns.between(g.call, latest) ||
		t.takerCalls.between(call.Return, g.ret) || keyless.takerCalls.between(call.Return, g.ret)
}

// expandEndings adds the empty dequeues that drains have of their own.
func (x *expansion) expandEndings() {
	if len(x.drains) == 0 {
		return
	}
	n := x.newEndings()
	for id := range x.calls {
		call := &x.calls[id]
		if call.f != fDrain {
			continue
		}
		if d := x.drains[int32(id)]; d != nil && (d.group != nil || call.Role == history.Inferred) {
			if op, needed := n.own(call, d); needed {
				x.emit(op, call.queue)
			}
		}
	}
}
