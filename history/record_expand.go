package history

import (
	"fmt"
	"math"
	"slices"
)

// An expansion turns the calls that a Recorder logged for one queue into operations.
// Most calls are one operation, and a batch is one for each value. The rest depends on
// the whole history, and is added last: see endings and takers.
type expansion struct {
	*History
	drains []finishedDrain
	doubts []doubt
}

// A finishedDrain took the values in Ops[from:to], and then found the queue empty.
type finishedDrain struct {
	empty    Op
	from, to int
}

// A doubt is a pending batch dequeue or drain, which may have taken up to most values
// besides those that it recorded.
type doubt struct {
	taker Op
	most  int
}

// expand fills h with the operations of entries, which are in the order of their calls.
func expand[T any](h *History, entries []entry[T]) error {
	h.Ops = make([]Op, 0, len(entries))
	x := expansion{History: h}
	var values []Value
	for i := range entries {
		e := &entries[i]
		if e.state == discarded {
			continue
		}
		var err error
		if values, err = e.appendValues(values[:0], &h.Values); err != nil {
			return fmt.Errorf("%s by client %d: %w", e.kind, e.client, err)
		}
		op := Op{Kind: e.kind, Call: e.call, Return: e.ret, Pending: e.pending(), Drain: e.form == drain, Process: h.Processes.Int(int64(e.client))}
		switch {
		case e.kind == Deq && e.form != single:
			x.addBatchDequeue(op, values, e.state == returned, e.most)
		case e.state == failed && e.kind == Enq:
			h.Failed = appendEach(h.Failed, op, values)
		case e.state == failed:
		case e.kind == Deq && !e.hasValue:
			h.Add(op)
		default:
			h.Ops = appendEach(h.Ops, op, values)
		}
	}
	x.finish()
	return nil
}

func (e *entry[T]) appendValues(dst []Value, table *Values) ([]Value, error) {
	if e.hasValue {
		v, err := ValueOf(table, e.value)
		return append(dst, v), err
	}
	for _, element := range e.batch {
		v, err := ValueOf(table, element)
		if err != nil {
			return nil, err
		}
		dst = append(dst, v)
	}
	return dst, nil
}

// appendEach appends a copy of op for each value.
func appendEach(ops []Op, op Op, values []Value) []Op {
	if op.Pending {
		op.Return = Never
	}
	for _, op.Value = range values {
		ops = append(ops, op)
	}
	return ops
}

// addBatchDequeue adds what op took. Even if op is pending, those values were out by its
// Return, which is when it was last heard of.
func (x *expansion) addBatchDequeue(op Op, took []Value, done bool, most int) {
	from, known := len(x.Ops), op
	known.Pending = false
	x.Ops = appendEach(x.Ops, known, took)
	switch {
	case op.Pending:
		if op.Return = Never; most <= 0 {
			most = math.MaxInt
		}
		x.doubts = append(x.doubts, doubt{op, max(most-len(took), 0)})
	case done && op.Drain:
		x.drains = append(x.drains, finishedDrain{op, from, len(x.Ops)})
	case done && len(took) == 0:
		x.Add(op)
	}
}

func (x *expansion) finish() {
	if len(x.drains)+len(x.doubts) == 0 {
		return
	}
	x.Ops = append(x.Ops, slices.Concat(x.endings(), x.takers())...)
	sorted := make([]Op, len(x.Ops))
	for n, i := range x.ByCall(x.Select(func(Op) bool { return true })) {
		sorted[n] = x.Ops[i]
	}
	x.Ops = sorted
}

// endings returns the empty dequeue that ends each finished drain. It came after the
// drain's values, and so after their enqueues began. Of a value that was enqueued twice,
// only the first call is certain. If the choice could matter, the ending is Unplaced.
func (x *expansion) endings() (empties []Op) {
	if len(x.drains) == 0 {
		return nil
	}
	calls, returns := make([][]int64, x.Values.Len()), []int64(nil) // of the enqueues, in order
	for _, op := range x.Ops {
		if op.Kind == Enq {
			calls[op.Value], returns = append(calls[op.Value], op.Call), append(returns, op.Return)
		}
	}
	slices.Sort(returns)
	before := func(times []int64, t int64) int {
		n, _ := slices.BinarySearch(times, t)
		return n
	}
	plain := !slices.ContainsFunc(x.Ops, Op.Answers) // only linearizability asks which copy it was
	for _, d := range x.drains {
		empty, latest := d.empty, d.empty.Call
		for _, op := range x.Ops[d.from:d.to] {
			if inTime := before(calls[op.Value], empty.Return+1); inTime > 0 {
				empty.Call, latest = max(empty.Call, calls[op.Value][0]), max(latest, calls[op.Value][inTime-1])
			}
		}
		if plain && before(returns, empty.Call) < before(returns, latest) {
			empty.Role = Unplaced
		}
		empties = append(empties, empty)
	}
	return empties
}

// takers returns the pending dequeues that the doubts stand for. Together they need not
// outnumber the enqueues, and the earliest serve best, since a pending dequeue can do all
// that a later one can. Nor is one needed for a value that was enqueued once, and had come
// out before the first doubt began.
func (x *expansion) takers() (pending []Op) {
	if len(x.doubts) == 0 {
		return nil
	}
	copies, out := make([]int, x.Values.Len()), make([]bool, x.Values.Len())
	for _, op := range x.Ops {
		if op.Kind == Enq {
			copies[op.Value]++
		} else if op.Took() && op.Precedes(x.doubts[0].taker) {
			out[op.Value] = true
		}
	}
	room := 0
	for v, n := range copies {
		if n > 1 || !out[v] {
			room += n
		}
	}
	for _, d := range x.doubts {
		// One always stays, so that the history shows the call.
		n := min(d.most, max(room-len(pending), 1))
		pending = append(pending, slices.Repeat([]Op{d.taker}, n)...)
	}
	return pending
}
