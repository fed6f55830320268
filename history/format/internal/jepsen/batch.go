package jepsen

import (
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/expand"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// readValue gives call the value that JSON spells. If that is a batch, it returns
// the elements instead, as a slice that is not nil.
func (r *run) readValue(call *expand.Call, value []byte) (batch []history.Value, err error) {
	if r.in.Batches {
		if array, isList := arrayOf(value); isList {
			return r.readBatch(array)
		}
	}
	call.Value, err = r.intern(&r.h.Values, value, false)
	return nil, err
}

func (r *run) readBatch(array []byte) ([]history.Value, error) {
	batch := []history.Value{}
	err := lex.JSONElements(array, func(element []byte) error {
		v, err := r.intern(&r.h.Values, element, false)
		if batch = append(batch, v); err == nil && v == history.Null {
			return record.ErrNullInBatch
		}
		return err
	})
	return batch, err
}

// makeBatch turns call, which has the given id, into a batch of values.
func (r *run) makeBatch(id int32, call *expand.Call, values []history.Value) error {
	call.Shape, r.contents[id] = expand.Batch, new(expand.Contents)
	return r.addMembers(r.contents[id], call.Queue, values...)
}

func (r *run) addMembers(c *expand.Contents, queue history.Value, values ...history.Value) error {
	for _, v := range values {
		c.Members = append(c.Members, expand.Member{KeyedValue: expand.KeyedValue{Queue: queue, Value: v}, By: r.time})
	}
	r.listed += len(values)
	return r.in.CheckRoom(r.listed)
}

// openPendingDequeues has each dequeue that never completed count as a batch of any size.
func (r *run) openPendingDequeues() {
	for id := range r.calls {
		if call := &r.calls[id]; call.Kind == history.Deq && call.Shape == expand.Single && call.Pending && !call.Void {
			call.Shape, r.contents[int32(id)] = expand.Batch, new(expand.Contents)
		}
	}
}

// batchAdvice returns a clause for an error about a dequeue's result, if that may be a batch.
func (r *run) batchAdvice(result string) string {
	if _, isList := arrayOf([]byte(result)); isList && !r.in.Batches {
		return "; if dequeues return lists of values, use --batches"
	}
	return ""
}

// takesStrangeList reports whether a dequeue returns a list of values that is not itself
// enqueued. The history then fails, whatever [] means in it.
func (r *run) takesStrangeList(enqueued []bool) bool {
	for i := range r.calls {
		if op := &r.calls[i].Op; op.Took() && !enqueued[op.Value] {
			if text := r.h.Values.Brief(op.Value); text[0] == '[' && !isHollow(text) {
				return true
			}
		}
	}
	return false
}
