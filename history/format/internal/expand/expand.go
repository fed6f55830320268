package expand

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// An expansion turns calls into operations, in the order of their ids.
type expansion struct {
	*Calls
	in *input.Input
	h  *history.History

	census []*queueCensus
	byKey  map[history.Value]*queueCensus
	open   []*queueCensus // those that a call with no key may still matter to
	id     int32          // of the current call, or idUsed
	nextID int

	keyless      []history.Op // the crashed dequeues with no key
	keylessDrain *history.Op  // the first open call with no key

	err error
}

const idUsed = -1

func (x *expansion) expand(id int32) {
	x.id = id
	switch call := &x.List[id]; {
	case call.Void && call.Kind == history.Enq:
		x.members(int(id), func(m Member) {
			op := call.Op
			op.Value = m.Value
			x.in.AddFailed(x.h, op, m.Queue)
		})
	case call.Void && call.Shape != Drain:
	case call.Shape != Single && call.Kind == history.Deq:
		x.expandTaker(call, x.Contents[id])
	case call.Shape != Single:
		op := call.Op
		for _, m := range x.Contents[id].Members {
			op.Value = m.Value
			x.emit(op, m.Queue)
		}
	case x.lacksKey(call):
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
		x.emit(call.Op, call.Queue)
	}
}

// expandTaker expands a drain, or a batch of dequeues.
func (x *expansion) expandTaker(call *Call, c *Contents) {
	op := call.Op
	op.Pending, op.Role = false, history.Recorded
	for _, m := range c.Members {
		op.Value, op.Return = m.Value, m.By
		x.emit(op, m.Queue)
	}
	switch {
	case c.group != nil && c.group.first == c:
		op.Value, op.Return = history.Null, c.group.ret
		x.emit(op, call.Queue)
	case !call.isOpen():
	case x.lacksKey(call):
		for _, q := range x.open {
			x.crash(call.Op, q)
		}
		x.open, x.keylessDrain = nil, cmp.Or(x.keylessDrain, &call.Op)
	case x.byKey[call.Queue] != nil:
		x.crash(call.Op, x.byKey[call.Queue])
	}
}

// crash adds a pending dequeue for each value that an open call may have taken.
func (x *expansion) crash(op history.Op, q *queueCensus) {
	if q.crashed || op.Call > q.firstOpen {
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
	if x.byKey != nil && op.Took() {
		if q := x.byKey[queue]; q != nil && op.Call <= q.firstOpen && q.left[op.Value] > 0 {
			q.left[op.Value]--
		}
	}
	if x.id == idUsed {
		x.id, x.nextID = int32(x.nextID), x.nextID+1
	}
	x.h.IDs, x.id = append(x.h.IDs, x.id), idUsed
	switch x.err = x.in.CheckRoom(x.nextID); {
	case x.err != nil:
	case x.Keyed:
		x.err = x.in.AddKeyed(x.h, op, queue)
	default:
		x.err = x.in.Add(x.h, op)
	}
}
