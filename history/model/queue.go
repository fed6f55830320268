package model

import "github.com/qproof/qproof/history"

// Queue returns the model of an unbounded FIFO queue. Its State has the oldest value first.
func Queue() Model { return Model{Name: "queue", Step: stepQueue} }

func stepQueue(h *history.History, s State, i history.Index) Outcome {
	switch op := &h.Ops[i]; op.Kind {
	case history.Enq:
		return Outcome{Legal: true, Found: Unread, Next: append(s, i)}
	case history.Deq:
		if len(s) == 0 {
			return Outcome{Legal: !op.Took(), Found: Empty, Next: s}
		}
		return Outcome{Legal: op.Pending || op.Value == h.Ops[s[0]].Value, Found: s[0], Next: s[1:]}
	}
	return Outcome{Found: Unread}
}
