package expand

import (
	"cmp"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// A drainGroup is finished drains of one queue that overlap, directly or in a chain.
type drainGroup struct {
	first     *Contents
	call, ret int64
}

// drains returns the ids of the drains, in ascending order.
func (c *Calls) drains() (ids []int32) {
	for id := range c.Contents {
		if c.List[id].Shape == Drain {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

func (c *Calls) groupFinishedDrains() {
	ids := c.drains()
	slices.SortStableFunc(ids, func(a, b int32) int { return cmp.Compare(c.List[a].Call, c.List[b].Call) })
	latest := map[history.Value]*drainGroup{} // by queue
	for _, id := range ids {
		call, d := &c.List[id], c.Contents[id]
		if call.Pending || call.Void {
			continue
		}
		if d.group = latest[call.Queue]; d.group == nil || d.group.ret < call.Call {
			d.group = &drainGroup{first: d, call: call.Call, ret: call.Return}
			latest[call.Queue] = d.group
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

// upTo counts the times that are at most t.
func (l timeline) upTo(t int64) int { return sort.Search(len(l), func(n int) bool { return l[n] > t }) }

// precedesOnly reports whether one of these returns precedes a call at late, but not one
// at early: early <= t < late.
func (l timeline) precedesOnly(late, early int64) bool { return l.before(late) > l.before(early) }

// followsOnly reports whether one of these calls follows the time early, but not the time
// late: early < t <= late.
func (l timeline) followsOnly(early, late int64) bool { return l.upTo(late) > l.upTo(early) }

// endings works out where each drain found its queue empty. It did so before it
// returned, and after it took its values, and so after their enqueues began.
//
// Overlapping drains share one empty dequeue that spans them all. That mostly says
// as much: a queue that is empty stays so until an enqueue or a nack returns, and was
// so since the last dequeue was called. Where not, a drain gets one of its own.
type endings struct {
	*Calls
	byQueue map[history.Value]*traffic
	byValue map[KeyedValue]*copies // nil until it is needed
}

// A traffic is what happens in a queue from the call of the first drain on.
type traffic struct{ enqueueCalls, supplyReturns, takerCalls timeline }

// A copies is what happens to a value in a queue.
type copies struct{ enqueueCalls, takerReturns timeline }

func entry[K comparable, V any](m map[K]*V, key K) *V {
	if m[key] == nil {
		m[key] = new(V)
	}
	return m[key]
}

// newEndings is for drains that are called from the given time on.
func (c *Calls) newEndings(from int64) *endings {
	n := &endings{Calls: c, byQueue: map[history.Value]*traffic{}}
	for id := range c.List {
		call := &c.List[id]
		if call.Call < from && (call.Pending || call.Return < from) || call.Void && call.Shape != Drain {
			continue
		}
		if call.Kind == history.Deq && call.Pending && !call.Void {
			t := entry(n.byQueue, call.Queue)
			t.takerCalls = append(t.takerCalls, call.Call)
		}
		c.members(id, func(m Member) {
			if m.Value != history.Null || call.Shape == Drain {
				entry(n.byQueue, m.Queue).add(call)
			}
		})
	}
	for _, t := range n.byQueue {
		slices.Sort(t.enqueueCalls)
		slices.Sort(t.supplyReturns)
		slices.Sort(t.takerCalls)
	}
	return n
}

// add counts a call that has a value in the queue.
func (t *traffic) add(call *Call) {
	switch call.Kind {
	case history.Enq:
		t.enqueueCalls = append(t.enqueueCalls, call.Call)
	case history.Deq:
		t.takerCalls = append(t.takerCalls, call.Call)
	case history.Ack, history.Nack:
	}
	if !call.Pending && (call.Kind == history.Enq || call.Kind == history.Nack) {
		t.supplyReturns = append(t.supplyReturns, call.Return)
	}
}

func (n *endings) indexValues() {
	n.byValue = map[KeyedValue]*copies{}
	for id := range n.List {
		call := &n.List[id]
		if call.Answers() || call.Void && call.Shape != Drain {
			continue
		}
		n.members(id, func(m Member) {
			if c := entry(n.byValue, m.KeyedValue); call.Kind == history.Enq {
				c.enqueueCalls = append(c.enqueueCalls, call.Call)
			} else {
				c.takerReturns = append(c.takerReturns, m.By)
			}
		})
	}
	for _, c := range n.byValue {
		slices.Sort(c.enqueueCalls)
		slices.Sort(c.takerReturns)
	}
}

// lastSupply bounds the last call among a drain, its logged dequeues, and the enqueues
// of the values that it took. The bounds differ only if a value is enqueued twice.
func (n *endings) lastSupply(call *Call, d *Contents) (earliest, latest int64) {
	if earliest = call.Call; len(d.Logged) > 0 {
		earliest = max(earliest, d.LastLogged)
	}
	if latest = earliest; !entry(n.byQueue, call.Queue).enqueueCalls.followsOnly(earliest, call.Return) {
		return earliest, latest
	}
	if n.byValue == nil {
		n.indexValues()
	}
	own := map[KeyedValue]int{}
	for _, m := range d.Members {
		if m.By == call.Return { // the others are in Logged too
			own[m.KeyedValue]++
		}
	}
	for _, v := range d.Logged {
		own[v]++
	}
	for v, count := range own {
		c := entry(n.byValue, v)
		if inTime := c.enqueueCalls.upTo(call.Return); inTime > 0 && v.Queue == call.Queue {
			// Dequeues that returned before the drain began have used up as many copies.
			needed := min(c.takerReturns.before(call.Call)+count, inTime)
			earliest, latest = max(earliest, c.enqueueCalls[needed-1]), max(latest, c.enqueueCalls[inTime-1])
		}
	}
	return earliest, latest
}

// own returns the empty dequeue that ends a drain, if it needs one of its own.
func (n *endings) own(call *Call, d *Contents) (op history.Op, needed bool) {
	t, keyless := entry(n.byQueue, call.Queue), entry(n.byQueue, input.NoQueue)
	earliest, latest := n.lastSupply(call, d)
	op = call.Op
	if op.Call, op.Pending, op.Role = earliest, false, history.Inferred; t.supplyReturns.precedesOnly(latest, earliest) {
		op.Role = history.Unplaced
	}
	g := d.group
	return op, g == nil || t.supplyReturns.precedesOnly(latest, g.call) ||
		t.takerCalls.followsOnly(call.Return, g.ret) || keyless.takerCalls.followsOnly(call.Return, g.ret)
}

// expandEndings adds the empty dequeues that drains have of their own.
func (x *expansion) expandEndings() {
	ids := x.drains()
	if len(ids) == 0 {
		return
	}
	from := history.Never
	for _, id := range ids {
		from = min(from, x.List[id].Call)
	}
	n := x.newEndings(from)
	for _, id := range ids {
		if call, d := &x.List[id], x.Contents[id]; d.group != nil || call.Role == history.Inferred {
			if op, needed := n.own(call, d); needed {
				x.emit(op, call.Queue)
			}
		}
	}
}
