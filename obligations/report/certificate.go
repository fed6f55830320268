package report

import (
	"bufio"
	"cmp"
	"slices"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// linearization returns the ids of all the operations in one order that suits
// every queue and respects real time.
func (q Queues) linearization() ([]int32, error) {
	type point struct {
		time int64
		id   int32
	}
	ids, points := make([]int32, 0, q.operations()), []point(nil)
	for _, c := range q {
		order, err := witness.Linearize(c.History, c.Result.Match)
		if err != nil {
			return nil, err
		}
		time := -history.Never - 1
		for _, i := range order {
			if ids = append(ids, int32(c.History.ID(i))); len(q) > 1 {
				time = max(time, c.History.Ops[i].Call)
				points = append(points, point{time, ids[len(ids)-1]})
			}
		}
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.time, b.time) })
	for n, p := range points {
		ids[n] = p.id
	}
	return ids, nil
}

// writeWitness writes the two keys that are as long as the history, without
// holding their text in memory. Flush reports any error.
func (q Queues) writeWitness(b *bufio.Writer, linearization []int32) {
	_, _ = b.WriteString(`,"match":[`)
	open := "["
	for _, c := range q {
		for d, e := range c.Result.Match {
			if e == witness.Unused {
				continue
			}
			text := strconv.AppendInt(append(b.AvailableBuffer(), open...), int64(c.History.ID(history.Index(d))), 10)
			if text = append(text, ','); e == witness.Bottom {
				text = append(text, "null"...)
			} else {
				text = strconv.AppendInt(text, int64(c.History.ID(e)), 10)
			}
			_, _ = b.Write(append(text, ']'))
			open = ",["
		}
	}
	_, _ = b.WriteString(`],"linearization":[`)
	comma := ""
	for _, id := range linearization {
		_, _ = b.Write(strconv.AppendInt(append(b.AvailableBuffer(), comma...), int64(id), 10))
		comma = ","
	}
	_ = b.WriteByte(']')
}
