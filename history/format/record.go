package format

import (
	"github.com/qproof/qproof/history"
)

// A record is one operation, in a format that gives its call and return together.
type record struct {
	value, process, queue token
	interval
	kind history.Kind
	keys key // those that the record has
}

// A builder makes a history of records.
type builder struct {
	in     *input
	h      *history.History
	clock  clock
	extras *extraKeys
	naming naming
}

func newBuilder(in *input) *builder {
	return &builder{in: in, h: new(history.History), extras: newExtraKeys()}
}

func (b *builder) add(r *record, line int32) (err error) {
	op := history.Op{Line: line, Kind: r.kind}
	if err := b.clock.stamp(&op, len(b.h.Ops), &r.interval); err != nil {
		return err
	}
	// A pending dequeue may have taken any value. What it names can only be a key.
	if r.kind != history.Deq || r.returned || b.in.Keyed {
		if op.Value, err = r.value.intern(&b.h.Values, &b.in.values); err != nil {
			return err
		}
	}
	if op.Process, err = r.process.intern(&b.h.Processes, &b.in.values); err != nil {
		return err
	}
	if r.keys&queueKey == 0 {
		return b.in.add(b.h, op)
	}
	queue, err := r.queue.intern(&b.in.queues, &b.in.values)
	if err != nil {
		return err
	}
	return b.in.addKeyed(b.h, op, queue)
}

// finish returns the history, unless reading ended with an error.
func (b *builder) finish(err error) (*history.History, error) {
	if err == nil {
		err = b.extras.finish(b.in, b.h)
	}
	if err != nil {
		return nil, err
	}
	if err = b.clock.finish(b.in, b.h); err == nil {
		b.naming.doubt(b.in, b.h)
	}
	return b.h, err
}
