package jepsen

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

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
