package witness

import (
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/model"
)

// A Match maps each dequeue to the enqueue whose value it took. It has an entry
// for every operation of its history.
//
// A Match also completes the history, as the paper's definitions need. A pending
// operation that it uses returns after all others, and the rest are dropped.
type Match []history.Index

const (
	// Bottom is the Match of a dequeue that found the queue empty.
	Bottom = model.Empty
	// Unused is the Match of an enqueue, and of a pending dequeue that is dropped.
	Unused = model.Unread
)

// NewMatch returns the Match of h that maps only the empty dequeues.
func NewMatch(h *history.History) Match {
	m := make(Match, len(h.Ops))
	for i, op := range h.Ops {
		m[i] = Unused
		if op.Empty() {
			m[i] = Bottom
		}
	}
	return m
}

// Safe checks that m is a safe mapping: every dequeue takes an enqueue of the
// value it returned, and no two take the same one.
func Safe(h *history.History, m Match) error {
	if len(m) != len(h.Ops) {
		return fmt.Errorf("not safe: the Match is for %d operations, but the history has %d", len(m), len(h.Ops))
	}
	taken := make([]bool, len(m))
	for i, e := range m {
		d, op := history.Index(i), h.Ops[i]
		switch {
		case e == Unused && (op.Kind == history.Enq || op.Kind == history.Deq && op.Pending):
		case e == Unused:
			return broken(h, "not safe: %s has no match", d)
		case op.Kind != history.Deq:
			return broken(h, "not safe: %s has a match, but is no dequeue", d)
		case e == Bottom && op.Took():
			return broken(h, "not safe: %s is matched as if it found the queue empty", d)
		case e == Bottom:
		case !has(h, e) || h.Ops[e].Kind != history.Enq:
			return broken(h, "not safe: the match of %s is no enqueue", d)
		case !op.Pending && op.Value != h.Ops[e].Value:
			return broken(h, "not safe: %s is matched to %s, which has another value", d, e)
		case taken[e]:
			return broken(h, "not safe: %s is matched to two dequeues", e)
		default:
			taken[e] = true
		}
	}
	return nil
}

// Ordered checks that m is an ordered mapping: it is safe, no dequeue precedes
// its enqueue, and no value overtakes another.
func Ordered(h *history.History, m Match) error {
	_, err := ordered(h, m)
	return err
}

func ordered(h *history.History, m Match) (*Lifetimes, error) {
	if err := Safe(h, m); err != nil {
		return nil, err
	}
	life := NewLifetimes(h, m)
	for i, e := range m {
		if e < 0 {
			continue
		}
		d := history.Index(i)
		if h.Ops[d].Precedes(h.Ops[e]) {
			return nil, broken(h, "not ordered: %s returns before its match, %s, is called", d, e)
		}
		if older, ok := life.Overtaken(d); ok {
			return nil, broken(h, "not ordered: %s takes %s, although %s came first and is not yet being dequeued", d, e, older)
		}
	}
	return life, nil
}

// CheckMatch checks that m is a linearization witness: it is ordered, and every
// empty dequeue has a moment when no value is alive. A history is linearizable
// exactly when it has such a Match.
func CheckMatch(h *history.History, m Match) error {
	_, err := witnessed(h, m)
	return err
}

func witnessed(h *history.History, m Match) (*Lifetimes, error) {
	life, err := ordered(h, m)
	if err != nil {
		return nil, err
	}
	if covered := life.Covered(); len(covered) > 0 {
		return nil, broken(h, "not a linearization witness: the queue is never empty during %s", covered[0])
	}
	return life, nil
}

func has(h *history.History, i history.Index) bool { return 0 <= i && int(i) < len(h.Ops) }

// broken returns an error in which each %s of format names one of ops.
func broken(h *history.History, format string, ops ...history.Index) error {
	names := make([]any, len(ops))
	for n, i := range ops {
		names[n] = fmt.Sprintf("operation %d (%s)", h.ID(i), h.Describe(i))
	}
	return fmt.Errorf(format, names...)
}
