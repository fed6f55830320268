package view

import (
	"math/bits"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
)

const (
	fewOps        = 60 // so many can be seen at once in the lanes, and need no overview
	mostIntervals = 300
	opsAnInterval = 8 // at least, on average, or the charts would be noise
)

// An overview cuts a whole run into equal intervals of its clock. Each list has a
// number for each interval. An operation counts where it returns, except in the
// latencies, where it counts where it is called.
type overview struct {
	Enqueued  []int `json:"enqueued"`
	Delivered []int `json:"delivered"` // without drains, whose spike would flatten the rest
	Backlog   []int `json:"backlog"`   // values accepted and not yet delivered, at the interval's end

	// Latencies are in readings of the clock, or -1 where there is none.
	Median  []float32 `json:"median"`
	Slowest []float32 `json:"slowest"`

	// These are sparse, and count calls. They always have mostIntervals, to be precise.
	Notes     map[int]int   `json:"notes"`
	Violation map[int]int   `json:"violation"`
	Marks     []map[int]int `json:"marks"` // as in the Timeline
	Fine      int           `json:"fine"`  // mostIntervals
}

// interval returns which of n equal intervals a reading is in.
func (c clock) interval(reading int64, n int) int {
	if offset := uint64(reading - c.Start); offset < c.Length {
		high, low := bits.Mul64(offset, uint64(n))
		k, _ := bits.Div64(high, low, c.Length)
		return int(k)
	}
	return n - 1
}

// newOverview also returns the slowest operation of each interval.
func newOverview(r *run, c clock, s obligations.Summary) (o *overview, slowest []history.Index) {
	n := int(max(1, min(mostIntervals, uint64(len(r.Ops)/opsAnInterval), c.Length)))
	o = &overview{Notes: map[int]int{}, Marks: []map[int]int{}, Fine: mostIntervals}
	interval := func(t int64) int { return c.interval(r.Clock.Reading(t), n) }
	o.countTraffic(r, s, n, interval)
	slowest = o.measureLatency(r, n, interval)

	fine := func(t int64) int { return c.interval(r.Clock.Reading(t), mostIntervals) }
	calls := func(ops []history.Index) map[int]int {
		counts := map[int]int{}
		for _, i := range ops {
			counts[fine(r.Ops[i].Call)]++
		}
		return counts
	}
	for _, note := range r.Notes {
		o.Notes[fine(note.Time)]++
	}
	for _, m := range r.marks {
		o.Marks = append(o.Marks, calls(m.ops))
	}
	o.Violation = calls(r.culprits)
	return o, slowest
}

func (o *overview) countTraffic(r *run, s obligations.Summary, n int, interval func(int64) int) {
	o.Enqueued, o.Delivered, o.Backlog = make([]int, n), make([]int, n), make([]int, n)
	for i := range r.Ops {
		if op := &r.Ops[i]; op.Kind == history.Enq && !op.Pending {
			o.Enqueued[interval(op.Return)]++
		} else if op.Took() && op.Drain {
			o.Backlog[interval(op.Return)]--
		} else if op.Took() {
			o.Delivered[interval(op.Return)]++
		}
	}
	// These deliveries took nothing that was counted in.
	for _, d := range slices.Concat(s.Duplicated, s.Unexpected, s.Recovered) {
		o.Backlog[interval(r.Ops[d].Return)]++
	}
	backlog := 0
	for k := range o.Backlog {
		backlog += o.Backlog[k] + o.Enqueued[k] - o.Delivered[k]
		o.Backlog[k] = max(backlog, 0) // a value can be out before its enqueue returns
	}
}

// measureLatency leaves out drains, which take as long as there are values.
func (o *overview) measureLatency(r *run, n int, interval func(int64) int) (slowest []history.Index) {
	o.Median, o.Slowest = slices.Repeat([]float32{-1}, n), slices.Repeat([]float32{-1}, n)
	latencies, worst := make([][]float32, n), make([]history.Index, n)
	for i := range r.Ops {
		op := &r.Ops[i]
		if op.Pending || op.Drain || op.Role != history.Recorded {
			continue
		}
		call, k := r.Clock.Reading(op.Call), interval(op.Call)
		latency := float32(uint64(max(r.Clock.Reading(op.Return), call) - call))
		if latencies[k] = append(latencies[k], latency); latency > o.Slowest[k] {
			o.Slowest[k], worst[k] = latency, history.Index(i)
		}
	}
	for k, all := range latencies {
		if len(all) > 0 {
			slices.Sort(all)
			o.Median[k], slowest = all[len(all)/2], append(slowest, worst[k])
		}
	}
	return slowest
}
