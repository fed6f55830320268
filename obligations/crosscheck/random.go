package crosscheck

import (
	"fmt"
	"io"
	"iter"
	"math/rand/v2"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/generate"
)

// Random describes a series of small histories.
type Random struct {
	Count      int
	Seed       uint64
	Operations int // at most

	// Values is how many values enqueues draw from. If it is 0, half of the
	// histories have distinct values, and the rest draw from 1 to 3.
	Values int

	Distinct     bool // no value is enqueued twice, whatever Values says
	NoPending    bool
	NoEmpties    bool
	NoEqualTimes bool
}

// Within returns r without what f cannot hold, and names what it took away.
// It asks the format's writer, so it knows nothing of any one format.
func (r Random) Within(f format.Format) (narrowed Random, without []string) {
	for _, feature := range []struct {
		name   string
		off    *bool
		sample []history.Op
	}{
		{"repeated values", &r.Distinct, []history.Op{enqueue(1, 2), enqueue(3, 4)}},
		{"pending operations", &r.NoPending, []history.Op{enqueue(1, 2), {Kind: history.Deq, Call: 3, Pending: true}}},
		{"empty dequeues", &r.NoEmpties, []history.Op{{Kind: history.Deq, Call: 1, Return: 2}}},
		{"equal times", &r.NoEqualTimes, []history.Op{enqueue(1, 1)}},
	} {
		if !*feature.off && holds(f, feature.sample...) != nil {
			*feature.off, without = true, append(without, feature.name)
		}
	}
	return r, without
}

func enqueue(call, ret int64) history.Op {
	return history.Op{Kind: history.Enq, Call: call, Return: ret}
}

// holds says why f cannot hold ops, whose enqueues all get the same value.
func holds(f format.Format, ops ...history.Op) error {
	h := new(history.History)
	for _, op := range ops {
		if op.Kind == history.Enq {
			op.Value = h.Values.Int(1)
		}
		h.Add(op)
	}
	return format.Write(io.Discard, h, f)
}

// Cases yields the histories. A longer series starts with the shorter one.
func (r Random) Cases() iter.Seq[Case] {
	return func(yield func(Case) bool) {
		for n := range r.Count {
			dice := rand.New(rand.NewPCG(r.Seed, uint64(n)))
			c := generate.SmallConfig{
				Operations: r.Operations, Values: r.Values,
				Pending: !r.NoPending, Empties: !r.NoEmpties, EqualTimes: !r.NoEqualTimes,
			}
			if r.Distinct {
				c.Values = 0
			} else if r.Values == 0 {
				c.Values = [...]int{0, 0, 0, 0, 1, 2, 2, 3}[dice.IntN(8)]
			}
			if !yield(Case{fmt.Sprintf("random history %d of seed %d", n+1, r.Seed), generate.Small(dice, c)}) {
				return
			}
		}
	}
}
