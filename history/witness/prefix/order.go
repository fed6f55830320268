package prefix

import (
	"slices"

	"github.com/qproof/qproof/history"
)

// None is no operation.
const None history.Index = -1

// An Order is a history, arranged for building its queue order.
type Order struct {
	h          *history.History
	enqs, deqs side

	empties []history.Index // by call
	urgent  []history.Index // urgent[k] returns first among empties[k:]

	// The pending operations by call: a list for the dequeues, and one for the enqueues of each
	// value that has any. list gives that of a value, or 0.
	crashed [][]history.Index
	list    []int32
}

// NewOrder arranges h. Without empties it leaves the empty dequeues out, so that getting through
// is having an ordered mapping.
func NewOrder(h *history.History, empties bool) *Order {
	o := &Order{
		h:    h,
		enqs: newSide(h, h.Select(func(op history.Op) bool { return op.Kind == history.Enq && !op.Pending })),
		list: make([]int32, h.Values.Len()), crashed: make([][]history.Index, 1),
	}
	o.deqs = newSide(h, o.enqs.likelyOrder(h, h.Select(history.Op.Took)))
	if empties {
		o.empties = h.ByCall(h.Select(history.Op.Empty))
	}
	o.urgent = slices.Clone(o.empties)
	for k := len(o.urgent) - 2; k >= 0; k-- {
		if later := o.urgent[k+1]; h.Ops[later].Return <= h.Ops[o.urgent[k]].Return {
			o.urgent[k] = later
		}
	}
	for _, i := range h.ByCall(h.Select(func(op history.Op) bool { return op.Pending })) {
		v := h.Ops[i].Value
		if v != history.Null && o.list[v] == 0 {
			o.list[v], o.crashed = int32(len(o.crashed)), append(o.crashed, nil)
		}
		o.crashed[o.list[v]] = append(o.crashed[o.list[v]], i)
	}
	return o
}

// A Prefix is the beginning of a queue order.
type Prefix struct {
	Used
	Served   int32   // how many of the empty dequeues, in order of call
	LastCall int64   // of the used dequeues
	Spent    []int32 // how many of each list of pending operations; shared, so never modified
}

// Used is the completed operations of a Prefix.
type Used struct{ enqs, deqs set }

// Size returns how many there are.
func (u Used) Size() int { return u.enqs.size() + u.deqs.size() }

// A Move is one more pair, and the Prefix that it makes.
type Move struct {
	Enq, Deq history.Index
	Prefix
}

// Start returns the Prefix that has no pair.
func (o *Order) Start() Prefix {
	p := Prefix{LastCall: -history.Never - 1, Spent: make([]int32, len(o.crashed))}
	o.serve(&p)
	return p
}

// Due returns the dequeue, empty or not, that returns first among those that p has yet to use
// or serve. It is None if p is through.
func (o *Order) Due(p *Prefix) (_ history.Index, returns int64) {
	d := &o.deqs.ops[p.deqs.first]
	if int(p.Served) < len(o.empties) {
		if empty := o.urgent[p.Served]; d.index == None || o.h.Ops[empty].Return <= d.ret {
			return empty, o.h.Ops[empty].Return
		}
	}
	return d.index, d.ret
}

// serve passes the empty dequeues for which p can be the cut.
func (o *Order) serve(p *Prefix) {
	until := min(o.enqs.ops[p.enqs.first].ret, o.deqs.ops[p.deqs.first].ret)
	for int(p.Served) < len(o.empties) && max(p.LastCall, o.h.Ops[o.empties[p.Served]].Call) <= until {
		p.Served++
	}
}

// Moves appends moves of which one gets p through, if any does. The package comment says why.
func (o *Order) Moves(moves []Move, p *Prefix) []Move {
	e, d, first := &o.enqs.ops[p.enqs.first], &o.deqs.ops[p.deqs.first], len(moves)
	_, deqLimit := o.Due(p)
	enqLimit, harmless := min(e.ret, deqLimit), history.Never
	if int(p.Served) < len(o.empties) {
		harmless = max(p.LastCall, o.h.Ops[o.empties[p.Served]].Call)
	}

	if d.index != None && d.call <= deqLimit {
		partner, best := o.enqs.partner(p.enqs, d.value, enqLimit)
		if partner != pending || o.canSpend(p, d.value, enqLimit) {
			moves = append(moves, o.pair(p, partner, p.deqs.first))
		}
		if best && d.call <= harmless {
			return moves
		}
	}
	for limit := deqLimit; e.index != None && e.call <= enqLimit; {
		partner, best := o.deqs.partner(p.deqs, e.value, limit)
		if partner == pending {
			if o.canSpend(p, history.Null, limit) {
				moves = append(moves, o.pair(p, p.enqs.first, pending))
			}
			break
		}
		call := o.deqs.ops[partner].call
		if best && call <= harmless {
			moves = moves[:first]
		}
		if moves = append(moves, o.pair(p, p.enqs.first, partner)); call <= harmless {
			break
		}
		limit = call - 1
	}
	return moves
}

// canSpend reports whether a pending enqueue of v, or for Null a pending dequeue, is unused
// and is called by limit.
func (o *Order) canSpend(p *Prefix, v history.Value, limit int64) bool {
	list := o.list[v]
	return (list > 0 || v == history.Null) && int(p.Spent[list]) < len(o.crashed[list]) &&
		o.h.Ops[o.crashed[list][p.Spent[list]]].Call <= limit
}

// pair returns the Move that uses two positions, of which one may be pending.
func (o *Order) pair(p *Prefix, enq, deq int32) Move {
	m := Move{Prefix: *p}
	spend := func(list int32) history.Index {
		m.Spent = slices.Clone(p.Spent)
		m.Spent[list]++
		return o.crashed[list][p.Spent[list]]
	}
	if enq == pending {
		m.Enq = spend(o.list[o.deqs.ops[deq].value])
	} else {
		m.Enq, m.enqs = o.enqs.ops[enq].index, p.enqs.with(enq)
	}
	if deq == pending {
		m.Deq = spend(0)
		m.LastCall = max(p.LastCall, o.h.Ops[m.Deq].Call)
	} else {
		m.Deq, m.deqs = o.deqs.ops[deq].index, p.deqs.with(deq)
		m.LastCall = max(p.LastCall, o.deqs.ops[deq].call)
	}
	o.serve(&m.Prefix)
	return m
}

// Heads returns completed enqueues whose values could be at the head of the queue after p, and
// the first unused one of v, or None. It is only for explanations, and does not look far.
func (o *Order) Heads(p *Prefix, v history.Value) (heads []history.Index, ofValue history.Index) {
	const far = 64
	_, deqLimit := o.Due(p)
	for at := p.enqs.first; at < min(p.enqs.first+far, int32(len(o.enqs.ops)-1)); at++ {
		if !p.enqs.has(at) && o.enqs.ops[at].call <= min(o.enqs.ops[p.enqs.first].ret, deqLimit) {
			heads = append(heads, o.enqs.ops[at].index)
		}
	}
	if at, _ := o.enqs.partner(p.enqs, v, history.Never); at != pending {
		return heads, o.enqs.ops[at].index
	}
	return heads, None
}
