package search

import "github.com/qproof/qproof/history"

// A class tells apart the three lists that each value has. The pending dequeues,
// whose value is Null, are the crashed list of that value.
type class int

const (
	enqueued class = iota
	dequeued
	crashed
	classes
)

// lists holds the unused operations of each value and class in order of call,
// doubly linked so that a removal can be undone. Heads follow the operations.
type lists struct {
	next, prev []history.Index
	heads      history.Index
}

func newLists(h *history.History) lists {
	n := len(h.Ops) + int(classes)*h.Values.Len()
	l := lists{make([]history.Index, n), make([]history.Index, n), history.Index(len(h.Ops))}
	for head := l.heads; int(head) < n; head++ {
		l.next[head], l.prev[head] = head, head
	}
	for _, i := range h.ByCall(h.Select(func(op history.Op) bool { return !op.Empty() })) {
		op := h.Ops[i]
		c := [...]class{history.Enq: enqueued, history.Deq: dequeued}[op.Kind]
		if op.Pending {
			c = crashed
		}
		head := l.head(op.Value, c)
		l.prev[i], l.next[i] = l.prev[head], head
		l.restore(i)
	}
	return l
}

func (l *lists) head(v history.Value, c class) history.Index {
	return l.heads + history.Index(v)*history.Index(classes) + history.Index(c)
}

func (l *lists) first(v history.Value, c class) history.Index { return l.after(l.head(v, c)) }

func (l *lists) after(i history.Index) history.Index {
	if l.next[i] >= l.heads {
		return none
	}
	return l.next[i]
}

func (l *lists) remove(i history.Index) { l.next[l.prev[i]], l.prev[l.next[i]] = l.next[i], l.prev[i] }

func (l *lists) restore(i history.Index) { l.next[l.prev[i]], l.prev[l.next[i]] = i, i }
