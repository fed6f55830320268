package encode

import (
	"slices"

	"github.com/qproof/qproof/history"
)

// copies says which copy of its value each operation can be.
//
// Two operations of one kind and value whose calls and returns are in the same
// order may as well keep it. So an operation has a narrow span of places among
// the enqueues of its value, or among the completed dequeues of it. The j-th such
// dequeue takes the j-th enqueue, or a later one if pending dequeues took some.
type copies struct {
	enqs, deqs [][]history.Index // by value, then by call
	pending    []history.Index   // dequeues, by call
	places     []span            // by operation
	slack      []int32           // by dequeue: the most copies that pending dequeues can have taken before it
	spare      []int32           // by enqueue: the most copies called up to it that no completed dequeue needs
}

func newCopies(h *history.History) *copies {
	c := &copies{
		enqs: byValue(h, h.ByCall(h.Select(isEnqueue))), deqs: byValue(h, h.ByCall(h.Select(history.Op.Took))),
		pending: h.ByCall(h.Select(isPendingDequeue)),
		places:  make([]span, len(h.Ops)), slack: make([]int32, len(h.Ops)), spare: make([]int32, len(h.Ops)),
	}
	for v := range c.enqs {
		c.place(h, c.enqs[v])
		byReturn := c.place(h, c.deqs[v])
		// A copy that has gone must not be missed by any later dequeue.
		spare, enqs := len(c.enqs[v])-len(byReturn), c.enqs[v]
		for k, d := range slices.Backward(byReturn) {
			called := calledBy(h, enqs, h.Ops[d].Return)
			c.setSpare(enqs[called:], spare)
			spare, enqs = min(spare, called-(k+1)), enqs[:called]
			c.slack[d] = int32(min(spare, calledBy(h, c.pending, h.Ops[d].Return)))
		}
		c.setSpare(enqs, spare)
	}
	return c
}

func (c *copies) setSpare(enqs []history.Index, spare int) {
	for _, e := range enqs {
		c.spare[e] = int32(spare)
	}
}

// place sets the places of operations that are in order of call, and returns them
// in order of return. One comes after those that are earlier in both orders, and
// before those that are later in both.
func (c *copies) place(h *history.History, byCall []history.Index) []history.Index {
	for p, i := range byCall {
		c.places[i].hi = int32(p)
	}
	byReturn := h.ByReturn(slices.Clone(byCall))
	seen := make([]int32, len(byCall)+1) // a Fenwick tree over the order of calls
	for q, i := range byReturn {
		p, earlier := c.places[i].hi, int32(0)
		for n := p; n > 0; n -= n & -n {
			earlier += seen[n]
		}
		for n := p + 1; int(n) < len(seen); n += n & -n {
			seen[n]++
		}
		c.places[i] = span{earlier, p + int32(q) - earlier}
	}
	return byReturn
}
