package format

import (
	"slices"

	"github.com/qproof/qproof/history"
)

// A queueCensus counts what pending dequeues of one queue could take.
type queueCensus struct {
	queue   history.Value
	left    map[history.Value]int // by value, enqueues that no dequeue so far accounts for
	room    int                   // how many more pending dequeues could each take a value
	crashed bool                  // a crashed drain already stands ready to take all
}

// takeCensus returns the queues that have enqueues, in order of first enqueue. It
// returns nil if no call needs them.
func (r *jepsenRun) takeCensus() (census []*queueCensus) {
	if !slices.ContainsFunc(r.calls, func(c jepsenCall) bool {
		return c.Pending && !c.failed && (c.f == fDrain || r.in.options.Keyed && c.queue == noQueue)
	}) {
		return nil
	}
	byKey := map[history.Value]*queueCensus{}
	for i := range r.calls {
		if call := &r.calls[i]; call.f == fEnqueue && !call.failed {
			q := byKey[call.queue]
			if q == nil {
				q = &queueCensus{queue: call.queue, left: map[history.Value]int{}}
				byKey[call.queue], census = q, append(census, q)
			}
			q.left[call.Value]++
			q.room++
		}
	}
	return census
}

// An expansion turns calls into operations, in order. A call's id goes to its
// first operation, and further ones are numbered from after the last call.
type expansion struct {
	*jepsenRun
	byKey  map[history.Value]*queueCensus
	open   []*queueCensus // those that a call with no key may still matter to
	id     int32          // of the current call, or noCall once it is used
	nextID int
	err    error
}

func (r *jepsenRun) newExpansion() *expansion {
	x := &expansion{jepsenRun: r, nextID: len(r.calls), open: r.takeCensus(), byKey: map[history.Value]*queueCensus{}}
	for _, q := range x.open {
		x.byKey[q.queue] = q
	}
	return x
}

func (x *expansion) expand(id int32) {
	x.id = id
	switch call := &x.calls[id]; {
	case call.f == fDrain:
		x.expandDrain(call, x.drains[id])
	case call.failed:
	case call.queue == noQueue && x.in.options.Keyed:
		// More pending dequeues than enqueues would change no verdict, and the
		// earliest can do all that the later ones can.
		x.open = slices.DeleteFunc(x.open, func(q *queueCensus) bool { return q.room == 0 })
		for _, q := range x.open {
			q.room--
			x.emit(call.Op, q.queue)
		}
	default:
		x.emit(call.Op, call.queue)
	}
}

func (x *expansion) expandDrain(call *jepsenCall, d *drain) {
	if d == nil { // an invoke that only resumes a drain
		return
	}
	op := call.Op
	op.Pending = false
	for _, t := range d.taken {
		op.Value, op.Return = t.value, t.by
		x.emit(op, t.queue)
	}
	switch {
	case d.emptyBy > 0:
		op.Value, op.Return = history.Null, d.emptyBy
		x.emit(op, call.queue)
	case call.failed || !call.Pending:
	case call.queue == noQueue:
		for _, q := range x.open {
			x.crash(call.Op, q)
		}
		x.open = nil
	case x.byKey[call.queue] != nil:
		x.crash(call.Op, x.byKey[call.queue])
	}
}

// crash adds a pending dequeue for each value that a crashed drain may have taken.
func (x *expansion) crash(op history.Op, q *queueCensus) {
	if q.crashed {
		return
	}
	q.crashed, q.room = true, 0
	for _, n := range q.left {
		for range n {
			x.emit(op, q.queue)
		}
	}
}

func (x *expansion) emit(op history.Op, queue history.Value) {
	if x.err != nil {
		return
	}
	if op.Took() {
		if q := x.byKey[queue]; q != nil && q.left[op.Value] > 0 {
			q.left[op.Value]--
		}
	}
	if x.id == noCall {
		x.id, x.nextID = int32(x.nextID), x.nextID+1
	}
	x.h.IDs, x.id = append(x.h.IDs, x.id), noCall
	switch x.err = x.in.room(x.nextID); {
	case x.err != nil:
	case x.in.options.Keyed:
		x.err = x.in.addKeyed(x.h, op, queue)
	default:
		x.err = x.in.add(x.h, op)
	}
}
