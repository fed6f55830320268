package expand

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// A queueCensus counts what pending dequeues of one queue could take.
type queueCensus struct {
	queue     history.Value
	left      map[history.Value]int // by value, enqueues that no dequeue so far accounts for
	room      int                   // how many more pending dequeues could each take a value
	copies    int                   // how many of the crashed dequeues with no key it has a copy of
	until     int64                 // after this, such a dequeue can do it no good
	firstOpen int64                 // the call of its first open drain or batch, which can do all that later ones can
	crashed   bool                  // an open call already stands ready to take all
}

// takeCensus lists the queues that have enqueues, in order of first enqueue, unless
// no call needs them.
func (x *expansion) takeCensus() {
	if !slices.ContainsFunc(x.List, func(c Call) bool { return c.isOpen() || c.Pending && !c.Void && x.lacksKey(&c) }) {
		return
	}
	x.byKey = map[history.Value]*queueCensus{}
	for id := range x.List {
		if call := &x.List[id]; call.Kind == history.Enq && !call.Void {
			x.members(id, x.countEnqueue)
		}
	}
	for id := range x.List {
		call := &x.List[id]
		if call.Kind != history.Deq {
			continue
		}
		if q := x.byKey[call.Queue]; q != nil {
			if q.until = max(q.until, call.Return); call.isOpen() {
				q.firstOpen = min(q.firstOpen, call.Call)
			}
		}
		x.members(id, func(m Member) {
			if q := x.byKey[m.Queue]; q != nil {
				q.until = max(q.until, m.By)
			}
		})
	}
	x.open = slices.Clone(x.census)
}

func (x *expansion) countEnqueue(m Member) {
	q := x.byKey[m.Queue]
	if q == nil {
		q = &queueCensus{queue: m.Queue, left: map[history.Value]int{}, firstOpen: history.Never}
		x.byKey[m.Queue], x.census = q, append(x.census, q)
	}
	q.left[m.Value]++
	q.room++
}

// lacksKey reports whether call names no queue in a file that has several.
func (c *Calls) lacksKey(call *Call) bool { return c.Keyed && call.Queue == input.NoQueue }
