package format

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// split turns all that a codec has read into one history for each queue.
func (in *input) split(all *history.History) ([]*history.History, error) {
	if in.Keyed && in.queueOf == nil {
		if err := in.unpair(all); err != nil {
			return nil, err
		}
	}
	if in.queueOf == nil {
		all.IDs = unlessPositions(all.IDs)
		return []*history.History{all}, nil
	}
	groups, err := in.group(all)
	if err != nil {
		return nil, err
	}
	// Each queue has tables of its own, so a value counts once for each that has it.
	copies := budget{most: in.MaxValueBytes}
	values, processes := newCopier(&all.Values, &copies), newCopier(&all.Processes, &copies)
	queues := make([]*history.History, len(groups))
	for q, group := range groups {
		h := &history.History{
			Ops:   make([]history.Op, len(group)),
			IDs:   make([]int32, len(group)),
			Queue: in.queues.Text(in.queueOf[group[0]]),
		}
		for n, i := range group {
			op := all.Ops[i]
			if op.Pending && op.Took() {
				op.Value = history.Null // it was kept in case it named the queue
			}
			op.Value, op.Process = values.to(&h.Values, op.Value), processes.to(&h.Processes, op.Process)
			h.Ops[n], h.IDs[n] = op, int32(all.ID(i))
		}
		h.IDs, queues[q] = unlessPositions(h.IDs), h
	}
	return queues, cmp.Or(values.err, processes.err)
}

// group lists the operations of each queue, in order of first appearance.
func (in *input) group(all *history.History) ([][]history.Index, error) {
	var groups [][]history.Index
	number := make([]int32, in.queues.Len()) // from 1
	for i, op := range all.Ops {
		if i >= len(in.queueOf) || in.queueOf[i] == noQueue {
			return nil, atLine(int(op.Line), errors.New("the operation names no queue, but others in the file do"))
		}
		n := &number[in.queueOf[i]]
		if *n == 0 {
			if len(groups) == maxQueues {
				return nil, atLine(int(op.Line), errManyQueues)
			}
			groups = append(groups, nil)
			*n = int32(len(groups))
		}
		groups[*n-1] = append(groups[*n-1], history.Index(i))
	}
	return groups, nil
}

// unpair takes each value of the form [key value] apart.
func (in *input) unpair(all *history.History) error {
	var values history.Values
	in.queueOf = make([]history.Value, len(all.Ops))
	for i := range all.Ops {
		op := &all.Ops[i]
		key, value, ok := cutPair([]byte(all.Values.Text(op.Value)))
		var err error
		switch {
		case op.Value == history.Null:
			err = errors.New("with --keyed, an empty or pending dequeue must name its queue with the value [key, null]")
		case !ok:
			err = fmt.Errorf("with --keyed, a value must have the form [key, value], not %s", all.Values.Brief(op.Value))
		case op.Kind == history.Enq && string(value) == "null":
			err = errEnqueueNull
		default:
			if in.queueOf[i], err = in.queues.JSON(key); err == nil {
				op.Value, err = values.JSON(value)
			}
		}
		if err != nil {
			return atLine(int(op.Line), err)
		}
	}
	all.Values = values
	return nil
}

// cutPair splits canonical JSON, if it is an array of two.
func cutPair(text []byte) (first, second []byte, ok bool) {
	if text[0] != '[' {
		return nil, nil, false
	}
	comma, err := jsontext.Skip(text, 1)
	if err != nil || text[comma] != ',' {
		return nil, nil, false
	}
	end, err := jsontext.Skip(text, comma+1)
	if err != nil || text[end] != ']' {
		return nil, nil, false
	}
	return text[1:comma], text[comma+1 : end], true
}

func unlessPositions(ids []int32) []int32 {
	for i, id := range ids {
		if int(id) != i {
			return ids
		}
	}
	return nil
}

// A copier moves values from one table into others.
type copier struct {
	from   *history.Values
	latest []copied // by value in from
	budget *budget
	err    error
}

type copied struct {
	table *history.Values
	value history.Value
}

func newCopier(from *history.Values, b *budget) *copier {
	return &copier{from: from, latest: make([]copied, from.Len()), budget: b}
}

// to returns the number in table of the value v.
func (c *copier) to(table *history.Values, v history.Value) history.Value {
	latest := &c.latest[v]
	if v == history.Null || latest.table == table {
		return latest.value
	}
	latest.table = table
	if n, ok := c.from.AsInt(v); ok {
		latest.value = table.Int(n)
	} else if c.err == nil {
		latest.value, c.err = internJSON(table, []byte(c.from.Text(v)), c.budget)
	}
	return latest.value
}
