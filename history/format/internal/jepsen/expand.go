package jepsen

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// A queueCensus counts what pending dequeues of one queue could take.
type queueCensus struct {
	queue   history.Value
	left    map[history.Value]int // by value, enqueues that no dequeue so far accounts for
	room    int                   // how many more pending dequeues could each take a value
	copies  int                   // how many of the crashed dequeues with no key it has a copy of
	until   int64                 // after this, such a dequeue can do it no good
	crashed bool                  // a crashed drain already stands ready to take all
}

// takeCensus returns the queues that have enqueues, in order of first enqueue. It
// returns nil if no call needs them.
func (r *run) takeCensus() (census []*queueCensus) {
	if !slices.ContainsFunc(r.calls, func(c clientCall) bool {
		return c.Pending && !c.failed && (c.f == fDrain || r.in.Keyed && c.queue == input.NoQueue)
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
	for i := range r.calls {
		if q := byKey[r.calls[i].queue]; q != nil && r.calls[i].f.takes() {
			q.until = max(q.until, r.calls[i].Return)
		}
	}
	for _, d := range r.drains {
		for _, v := range d.taken {
			if q := byKey[v.queue]; q != nil {
				q.until = max(q.until, v.by)
			}
		}
	}
	return census
}

// An expansion turns calls into operations, in order. A call's id goes to its
// first operation, and further ones are numbered from after the last call.
type expansion struct {
	*run
	census []*queueCensus
	byKey  map[history.Value]*queueCensus
	open   []*queueCensus // those that a call with no key may still matter to
	id     int32          // of the current call, or noCall once it is used
	nextID int

	keyless      []history.Op // the crashed dequeues with no key
	keylessDrain *history.Op  // the first such drain

	err error
}

func (r *run) newExpansion() *expansion {
	x := &expansion{run: r, nextID: len(r.calls), census: r.takeCensus(), byKey: map[history.Value]*queueCensus{}}
	x.open = slices.Clone(x.census)
	for _, q := range x.census {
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
	case call.queue == input.NoQueue && x.in.Keyed:
		op := call.Op
		if len(x.census) > 1 {
			op.Role, x.keyless = history.Shared, append(x.keyless, op)
		}
		// On its own, a queue has no use for more pending dequeues than enqueues.
		x.open = slices.DeleteFunc(x.open, func(q *queueCensus) bool { return q.room == 0 })
		for _, q := range x.open {
			q.room, q.copies = q.room-1, q.copies+1
			x.emit(op, q.queue)
		}
	default:
		x.emit(call.Op, call.queue)
	}
}

func (x *expansion) expandDrain(call *clientCall, d *drain) {
	if d == nil { // an invoke that only resumes a drain
		return
	}
	op := call.Op
	op.Pending, op.Role = false, history.Recorded
	for _, t := range d.taken {
		op.Value, op.Return = t.value, t.by
		x.emit(op, t.queue)
	}
	switch {
	case d.group != nil && d.group.first == d:
		op.Value, op.Return = history.Null, d.group.ret
		x.emit(op, call.queue)
	case call.failed || !call.Pending:
	case call.queue == input.NoQueue:
		for _, q := range x.open {
			x.crash(call.Op, q)
		}
		x.open, x.keylessDrain = nil, cmp.Or(x.keylessDrain, &call.Op)
	case x.byKey[call.queue] != nil:
		x.crash(call.Op, x.byKey[call.queue])
	}
}

// crash adds a pending dequeue for each value that a crashed drain may have taken.
func (x *expansion) crash(op history.Op, q *queueCensus) {
	if q.crashed {
		return
	}
	q.crashed, q.room, q.until = true, 0, min(q.until, op.Call)
	for _, n := range q.left {
		for range n {
			x.emit(op, q.queue)
		}
	}
}

// expandKeyless gives each queue the crashed calls with no key that it had no room
// for. It may need them, since the earlier ones may have gone to other queues.
func (x *expansion) expandKeyless() {
	if len(x.keyless) == 0 {
		return
	}
	for _, q := range x.census {
		if x.keylessDrain != nil {
			op := *x.keylessDrain
			op.Role = history.Inferred
			x.crash(op, q)
		}
		for _, op := range x.keyless[q.copies:] {
			if op.Call < q.until && x.err == nil {
				op.Role = history.Shared
				x.emit(op, q.queue)
			}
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
	switch x.err = x.in.CheckRoom(x.nextID); {
	case x.err != nil:
	case x.in.Keyed:
		x.err = x.in.AddKeyed(x.h, op, queue)
	default:
		x.err = x.in.Add(x.h, op)
	}
}
