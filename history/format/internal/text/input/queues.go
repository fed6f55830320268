package input

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// NoQueue stands in KeyOf for an operation that names no queue.
const NoQueue history.Value = -1

// AddKeyed is like Add, for an operation on the queue with the given key in in.Keys.
func (in *Input) AddKeyed(h *history.History, op history.Op, queue history.Value) error {
	if queue > maxQueues {
		return errManyQueues
	}
	for len(in.KeyOf) < len(h.Ops) {
		in.KeyOf = append(in.KeyOf, NoQueue)
	}
	in.KeyOf = append(in.KeyOf, queue)
	return in.Add(h, op)
}

// Key returns the key of operation i, or NoQueue.
func (in *Input) Key(i int) history.Value {
	if i < len(in.KeyOf) {
		return in.KeyOf[i]
	}
	return NoQueue
}

// SettleKeys sees to it that either every operation has a key, or none.
func (in *Input) SettleKeys(all *history.History) error {
	if in.Keyed && in.KeyOf == nil {
		return in.unpair(all)
	}
	for i := 0; in.KeyOf != nil && i < len(all.Ops); i++ {
		if in.Key(i) == NoQueue {
			return AtLine(int(all.Ops[i].Line), errors.New("the operation names no queue, but others in the file do"))
		}
	}
	return nil
}

// Split turns all that a codec has read into one history for each queue.
func (in *Input) Split(all *history.History) ([]*history.History, error) {
	if err := in.SettleKeys(all); err != nil {
		return nil, err
	}
	if in.KeyOf == nil {
		all.IDs = unlessPositions(all.IDs)
		return []*history.History{all}, nil
	}
	groups, err := in.group(all)
	if err != nil {
		return nil, err
	}
	// Each queue has tables of its own, so a value counts once for each that has it.
	copies := Budget{Most: in.MaxValueBytes}
	values, processes := NewCopier(&all.Values, &copies), NewCopier(&all.Processes, &copies)
	queues, byKey := make([]*history.History, len(groups)), make([]*history.History, in.Keys.Len())
	for q, group := range groups {
		h := &history.History{
			Ops:   make([]history.Op, len(group)),
			IDs:   make([]int32, len(group)),
			Queue: in.Keys.Text(in.KeyOf[group[0]]),
			Clock: all.Clock,
		}
		for n, i := range group {
			op := all.Ops[i]
			if op.Pending && op.Took() {
				op.Value = history.Null // it was kept in case it named the queue
			}
			op.Value, op.Process = values.To(&h.Values, op.Value), processes.To(&h.Processes, op.Process)
			h.Ops[n], h.IDs[n] = op, int32(all.ID(i))
		}
		h.IDs, queues[q], byKey[in.KeyOf[group[0]]] = unlessPositions(h.IDs), h, h
	}
	in.shareFailed(all, byKey, values, processes)
	return queues, cmp.Or(values.Err, processes.Err, in.shareNotes(all, byKey))
}

// group lists the operations of each queue, in order of first appearance.
func (in *Input) group(all *history.History) ([][]history.Index, error) {
	var groups [][]history.Index
	number := make([]int32, in.Keys.Len()) // from 1
	for i, op := range all.Ops {
		n := &number[in.KeyOf[i]]
		if *n == 0 {
			if len(groups) == maxQueues {
				return nil, AtLine(int(op.Line), errManyQueues)
			}
			groups = append(groups, nil)
			*n = int32(len(groups))
		}
		groups[*n-1] = append(groups[*n-1], history.Index(i))
	}
	return groups, nil
}

// unpair takes each value of the form [key value] apart.
func (in *Input) unpair(all *history.History) error {
	var values history.Values
	in.KeyOf = make([]history.Value, len(all.Ops))
	for i := range all.Ops {
		op := &all.Ops[i]
		key, value, ok := lex.CutPair([]byte(all.Values.Text(op.Value)))
		var err error
		switch {
		case op.Value == history.Null:
			err = errors.New("with --keyed, an empty or pending dequeue must name its queue with the value [key, null], as must a drain that took nothing")
		case !ok:
			err = fmt.Errorf("with --keyed, a value must have the form [key, value], not %s", all.Values.Brief(op.Value))
		case op.Kind != history.Deq && string(value) == "null":
			err = ErrNull(op.Kind)
		default:
			if in.KeyOf[i], err = in.Keys.JSON(key); err == nil {
				op.Value, err = values.JSON(value)
			}
		}
		if err != nil {
			return AtLine(int(op.Line), err)
		}
	}
	all.Values = values
	return nil
}

func unlessPositions(ids []int32) []int32 {
	for i, id := range ids {
		if int(id) != i {
			return ids
		}
	}
	return nil
}

// A Copier moves values from one table into others.
type Copier struct {
	from   *history.Values
	latest []copied // by value in from
	budget *Budget
	Err    error
}

type copied struct {
	table *history.Values
	value history.Value
}

// NewCopier returns a Copier that charges b for the copies.
func NewCopier(from *history.Values, b *Budget) *Copier {
	return &Copier{from: from, latest: make([]copied, from.Len()), budget: b}
}

// To returns the number in table of the value v.
func (c *Copier) To(table *history.Values, v history.Value) history.Value {
	latest := &c.latest[v]
	if v == history.Null || latest.table == table {
		return latest.value
	}
	latest.table = table
	if n, ok := c.from.AsInt(v); ok {
		latest.value = table.Int(n)
	} else if c.Err == nil {
		latest.value, c.Err = InternJSON(table, []byte(c.from.Text(v)), c.budget)
	}
	return latest.value
}
