package delivery

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// A Summary says what became of the values of a history. It counts copies, as multisets. Which copies
// of a value the lists name is a convention: the last ones.
type Summary struct {
	// Attempted counts the enqueues, with those that failed, and Acknowledged those that returned.
	// Delivered counts the dequeues that took a value.
	Attempted, Acknowledged, Delivered int

	// Missing has the enqueues that were acknowledged, and whose values were never delivered. Unacked
	// has those whose values were, but were neither acked nor drained, in a history with acks or nacks.
	Missing, Unacked []history.Index

	// These are deliveries: of a value beyond the number of its attempts, of one that was never
	// attempted, and of one that was attempted but not acknowledged.
	Duplicated, Unexpected, Recovered []history.Index

	// Late has the delivered values that others overtook, in the order of their enqueues.
	Late []Late

	// End is the empty dequeue that was called last, or negative if there is none, and Ended says that
	// the history ends with it. Lost has those of Missing that were enqueued before it, if it ends the
	// history or a drain, and if Ended those of Unacked too.
	End   history.Index
	Ended bool
	Lost  []history.Index

	// Spoiler is an operation that keeps End from ending the history, or negative if there is none.
	Spoiler history.Index

	// Overtaken counts the missing values that were enqueued before one that came out.
	Overtaken int

	// Pending counts the dequeues that never returned, other than those called after End. Excused is
	// how many of the missing values a linearization needs pending dequeues to have taken.
	Pending, Excused int
}

// A tally counts the operations of one value.
type tally struct {
	attempted, acknowledged, due, delivered, settled int32
	out                                              int32 // 1 if it was delivered before the end
}

// Summarize returns the Summary of h. m, unless nil, is a linearization witness of it.
func Summarize(h *history.History, m witness.Match) Summary {
	s := count(h)
	if m == nil {
		s.judgeOrder(h, witness.Lives(h))
	} else if len(s.Missing) > 0 {
		s.Excused = min(excused(h, m), len(s.Missing))
	}
	return s
}

func (s *Summary) judgeOrder(h *history.History, lives []witness.Life) {
	s.Late = findLate(h, lives)
	newest := -history.Never - 1
	for _, life := range lives {
		if life.Enqueue != witness.Unused && life.Delivery != witness.Unused {
			newest = max(newest, life.Attempted)
		}
	}
	for _, e := range s.Missing {
		s.Overtaken += int(one(h.Ops[e].Return < newest))
	}
}

// count fills in all but Late, Overtaken and Excused.
func count(h *history.History) (s Summary) {
	end := witness.End(h)
	s.End, s.Ended, s.Spoiler = end.Empty, end.IsFinal(), end.Spoiler
	isDue := func(op *history.Op) bool { return op.Return < end.Deadline && (s.Ended || h.Ops[s.End].Drain) }
	tallies, answered := make([]tally, h.Values.Len()), h.Acking
	for _, op := range h.Failed {
		tallies[op.Value].attempted++
	}
	for i := range h.Ops {
		switch op, t := &h.Ops[i], &tallies[h.Ops[i].Value]; {
		case op.Kind == history.Enq:
			t.attempted, t.acknowledged, t.due = t.attempted+1, t.acknowledged+one(!op.Pending), t.due+one(isDue(op))
		case op.Took():
			t.delivered, t.settled, t.out = t.delivered+1, t.settled+one(op.Drain), t.out|one(isDue(op))
		case op.Answers():
			t.settled, answered = t.settled+one(op.Kind == history.Ack), true
		case op.Pending && (s.End < 0 || !h.Ops[s.End].Precedes(*op)):
			s.Pending++
		}
	}
	odd := make([]bool, len(tallies)) // most values are not, and need no sorting
	for v, t := range tallies {
		s.Attempted, s.Acknowledged, s.Delivered = s.Attempted+int(t.attempted), s.Acknowledged+int(t.acknowledged), s.Delivered+int(t.delivered)
		odd[v] = t.delivered != t.acknowledged || answered && t.settled < t.delivered
	}
	if slices.Contains(odd, true) {
		s.listEnqueues(h, tallies, odd, answered)
		s.listDeliveries(h, tallies, odd)
	}
	return s
}

func one(b bool) int32 {
	if b {
		return 1
	}
	return 0
}

func (s *Summary) listEnqueues(h *history.History, tallies []tally, odd []bool, answered bool) {
	ranks := make([]int32, len(tallies))
	for _, e := range h.ByReturn(h.Select(func(op history.Op) bool { return op.Kind == history.Enq && odd[op.Value] })) {
		v := h.Ops[e].Value
		ranks[v]++
		t, rank, lost := tallies[v], ranks[v], false
		switch {
		case rank > t.delivered && rank <= t.acknowledged:
			s.Missing, lost = append(s.Missing, e), rank <= t.due
		case answered && rank > t.settled && rank <= min(t.delivered, max(t.acknowledged, 1)):
			s.Unacked, lost = append(s.Unacked, e), s.Ended && rank <= max(t.due, t.out)
		}
		if lost {
			s.Lost = append(s.Lost, e)
		}
	}
}

func (s *Summary) listDeliveries(h *history.History, tallies []tally, odd []bool) {
	ranks := make([]int32, len(tallies))
	for _, d := range h.ByReturn(h.Select(func(op history.Op) bool { return op.Took() && odd[op.Value] })) {
		v := h.Ops[d].Value
		switch ranks[v]++; {
		case tallies[v].attempted == 0:
			s.Unexpected = append(s.Unexpected, d)
		case ranks[v] > tallies[v].attempted:
			s.Duplicated = append(s.Duplicated, d)
		case ranks[v] > tallies[v].acknowledged:
			s.Recovered = append(s.Recovered, d)
		}
	}
}

// excused counts the values that m gives to pending dequeues, and that could not have stayed in the
// queue instead: a later value came out, or the queue was later found empty.
func excused(h *history.History, m witness.Match) (n int) {
	gone := -history.Never - 1 // what was enqueued before this has left the queue
	for d, e := range m {
		if op := h.Ops[d]; op.Empty() {
			gone = max(gone, op.Call)
		} else if op.Took() {
			gone = max(gone, h.Ops[e].Call)
		}
	}
	for d, e := range m {
		if e >= 0 && h.Ops[d].Pending && h.Ops[e].Return < gone {
			n++
		}
	}
	return n
}
