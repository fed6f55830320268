package encode

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// copies says which copy of its value each operation can be.
//
// An operation's place is its number among the enqueues of its value, or among the
// completed dequeues of it. If enq a [1,4] and enq a [2,3] overlap, and enq a [5,6] follows,
// the first two have places 0 to 1 and the third has place 2. Band.fits has the argument.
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
		// When the k-th dequeue returns, counting from 0, k+1 of the enqueues called by then
		// are needed. Pending dequeues cannot have taken more than the rest, then or earlier.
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

// fits reports whether counting lets dequeue d take enqueue e of its value. A band has no
// variable for any other pair, so a refutation is sound only if this holds: a history that
// has a Match has one in which every pair fits.
//
// Take a linearization. If two operations of one kind and value have call(x) <= call(y)
// and return(x) <= return(y), but y comes first, exchange them: each one's moment lies in
// the other's interval, so it is still a linearization. When no such two are left, number
// the enqueues of the value in its order, and likewise its completed dequeues. Each number
// lies in that operation's places. Copies leave in the order in which they came, so
//
//	number(e) = number(d) + lost
//
// where lost counts the copies that pending dequeues took before d, and 0 <= lost <=
// slack[d]. So places[e] meets places[d] with slack[d] added at the top.
//
// The tables count the reopened dequeue as if it had its recorded value, which it may not.
// Each way in which that shifts the sum by one widens the span by one.
func (b *Band) fits(d, e history.Index) bool {
	place := b.copies.places[d]
	place.hi += b.copies.slack[d]
	if b.reopened != witness.Unused {
		op, reopened := b.h.Ops[d], b.h.Ops[b.reopened]
		if !op.Precedes(reopened) {
			place.hi++ // it may take a copy before d does
		}
		if reopened.Value == op.Value && (b.copies.slack[d] < 0 || len(b.copies.pending) > 0) {
			place.hi++ // it may leave its copy, so the slack was one too small
		}
		if reopened.Value == op.Value && reopened.Call <= op.Call {
			place.lo-- // it may have been counted ahead of d, and now takes another value
		}
	}
	return place.meets(b.copies.places[e]) && b.inTime(d, e)
}

// inTime reports whether real time lets d and e have one rank, with e first.
func (b *Band) inTime(d, e history.Index) bool {
	return b.ranks.spans[d].meets(b.ranks.spans[e]) && !b.h.Ops[d].Precedes(b.h.Ops[e])
}
