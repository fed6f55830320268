package history

import "slices"

// A Role says how an operation came to be in a history. Only drains, and
// Jepsen's crashed dequeues with no key, give any but Recorded.
type Role uint8

// The roles.
const (
	// Recorded is an operation as the file has it.
	Recorded Role = iota

	// Inferred is a dequeue that follows from other events, such as the empty one
	// that ends a drain. A certificate may leave it out.
	Inferred

	// Unplaced is an Inferred empty dequeue that must also come after the values
	// that its process has drained by its return. Its call cannot say so, as those
	// values were enqueued more than once.
	Unplaced

	// Shared is a pending dequeue that named no queue. Each queue that it may have
	// taken from has a copy with the same Call, and only one may take effect.
	Shared
)

// Settled reports whether h can be judged by its operations' times and values
// alone: none of them is Unplaced or Shared.
func (h *History) Settled() bool {
	return !slices.ContainsFunc(h.Ops, func(op Op) bool { return op.Role == Unplaced || op.Role == Shared })
}

// Share returns h with only the Shared operations whose Call keep accepts, which
// become its own. The two histories have the same ids, and the same tables.
func (h *History) Share(keep func(call int64) bool) *History {
	own := *h
	own.Ops, own.IDs = make([]Op, 0, len(h.Ops)), make([]int32, 0, len(h.Ops))
	for i, op := range h.Ops {
		if op.Role == Shared {
			if op.Role = Recorded; !keep(op.Call) {
				continue
			}
		}
		own.Ops, own.IDs = append(own.Ops, op), append(own.IDs, int32(h.ID(Index(i))))
	}
	return &own
}
