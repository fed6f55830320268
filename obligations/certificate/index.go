package certificate

import (
	"encoding/json"
	"fmt"

	"github.com/qproof/qproof/history"
)

// An index finds operations by their file-wide ids, and queues by their keys.
type index struct {
	queues     []*history.History
	operations int
	places     map[id]place // nil if ids are positions in the only queue

	broker bool // violations are of at-least-once delivery

	keys  history.Values
	keyed map[history.Value]*history.History
}

// A place is an operation of one of the queues.
type place struct {
	queue int32
	op    history.Index
}

func newIndex(queues []*history.History) (*index, error) {
	x := &index{queues: queues, keyed: map[history.Value]*history.History{}}
	for _, h := range queues {
		if err := h.Validate(); err != nil {
			return nil, err
		}
		x.operations += len(h.Ops)
		if key, err := x.keys.JSON([]byte(h.Queue)); err == nil {
			x.keyed[key] = h
		}
	}
	if len(queues) == 1 && queues[0].IDs == nil {
		return x, nil
	}
	x.places = make(map[id]place, x.operations)
	for q, h := range queues {
		for i := range history.Index(len(h.Ops)) {
			x.places[id(h.ID(i))] = place{int32(q), i}
		}
	}
	if len(x.places) < x.operations {
		return nil, fmt.Errorf("there are %d ids for %d operations", len(x.places), x.operations)
	}
	return x, nil
}

// find returns the operation that some part of a certificate names.
func (x *index) find(part string, i id) (place, error) {
	if x.places == nil && i >= 0 && int(i) < x.operations {
		return place{op: history.Index(i)}, nil
	}
	p, ok := x.places[i]
	if !ok {
		return p, fmt.Errorf("the %s names operation %s, which is not in the history", part, i)
	}
	return p, nil
}

func (x *index) op(p place) history.Op { return x.queues[p.queue].Ops[p.op] }

// queue returns the queue with the given key, or nil.
func (x *index) queue(key json.RawMessage) *history.History {
	v, err := x.keys.JSON(key)
	if err != nil {
		return nil
	}
	return x.keyed[v]
}
