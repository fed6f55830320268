package crosscheck

import (
	"context"
	"slices"

	"github.com/qproof/qproof/history"
)

// A shrinker makes a history smaller and plainer while something holds of it.
type shrinker struct {
	ctx      context.Context
	h        *history.History
	persists func(*history.History) bool
}

// shrink returns the smallest history it finds before ctx ends.
func shrink(ctx context.Context, h *history.History, persists func(*history.History) bool) *history.History {
	s := shrinker{ctx, h, persists}
	for s.tidy(); s.dropValues() || s.dropRuns() || s.dropPair(); {
		s.tidy()
	}
	return s.h
}

// adopt makes h the current history, if it will do.
func (s *shrinker) adopt(h *history.History) bool {
	ok := len(h.Ops) > 0 && s.ctx.Err() == nil && s.persists(h)
	if ok {
		s.h = h
	}
	return ok
}

// drop tries the history without the operations that unwanted picks.
func (s *shrinker) drop(unwanted func(i int, op history.Op) bool) bool {
	var ops []history.Op
	for i, op := range s.h.Ops {
		if !unwanted(i, op) {
			ops = append(ops, op)
		}
	}
	return len(ops) < len(s.h.Ops) && s.adopt(withOps(s.h, ops))
}

// dropValues drops all operations on ever smaller ranges of values. That keeps
// enqueues with their dequeues, which is how a long history gets short.
func (s *shrinker) dropValues() (dropped bool) {
	count := history.Value(s.h.Values.Len())
	for size := count / 2; size > 0; size /= 2 {
		for from := history.Value(0); from < count && s.ctx.Err() == nil; from += size {
			dropped = s.drop(func(_ int, op history.Op) bool { return from <= op.Value && op.Value < from+size }) || dropped
		}
		if dropped {
			break // to renumber what is left
		}
	}
	return dropped
}

// dropRuns drops ever shorter runs of operations, down to single ones.
func (s *shrinker) dropRuns() (dropped bool) {
	for size := len(s.h.Ops) / 2; size > 0; size /= 2 {
		for end := len(s.h.Ops); end > 0 && s.ctx.Err() == nil; end -= size {
			dropped = s.drop(func(i int, _ history.Op) bool { return end-size <= i && i < end }) || dropped
		}
	}
	return dropped
}

// dropPair drops an enqueue with a dequeue that may have taken its value.
func (s *shrinker) dropPair() bool {
	for e, enq := range s.h.Ops {
		for d := 0; enq.Kind == history.Enq && d < len(s.h.Ops) && s.ctx.Err() == nil; d++ {
			deq := s.h.Ops[d]
			if deq.Kind == history.Deq && (deq.Pending || deq.Value == enq.Value) &&
				s.drop(func(i int, _ history.Op) bool { return i == e || i == d }) {
				return true
			}
		}
	}
	return false
}

// tidy tries changes that keep the true verdict. Each is still put to the test,
// since a faulty checker may care for them.
func (s *shrinker) tidy() {
	for _, change := range []func(*history.History) *history.History{inCallOrder, withSmallTimes, withSmallValues} {
		if s.ctx.Err() != nil {
			return
		}
		if h := change(s.h); !slices.Equal(h.Ops, s.h.Ops) || h.Values.Len() != s.h.Values.Len() {
			s.adopt(h)
		}
	}
}

// withOps returns a history of ops that shares the tables of h, and is no longer
// part of any file.
func withOps(h *history.History, ops []history.Op) *history.History {
	return &history.History{Ops: ops, Values: h.Values, Processes: h.Processes}
}

func everyOp(h *history.History) []history.Index {
	return h.Select(func(history.Op) bool { return true })
}

func inCallOrder(h *history.History) *history.History {
	var ops []history.Op
	for _, i := range h.ByCall(everyOp(h)) {
		ops = append(ops, h.Ops[i])
	}
	return withOps(h, ops)
}

// withSmallTimes replaces times by their ranks, so equal ones stay equal.
func withSmallTimes(h *history.History) *history.History {
	var times []int64
	for _, op := range h.Ops {
		times = append(times, op.Call, op.Return)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	rank := func(t int64) int64 {
		n, _ := slices.BinarySearch(times, t)
		return int64(n + 1)
	}
	ops := slices.Clone(h.Ops)
	for i := range ops {
		if ops[i].Call = rank(ops[i].Call); !ops[i].Pending {
			ops[i].Return = rank(ops[i].Return)
		}
	}
	return withOps(h, ops)
}

// withSmallValues numbers the values from 1 as they appear.
func withSmallValues(h *history.History) *history.History {
	small := &history.History{Processes: h.Processes}
	names := map[history.Value]history.Value{history.Null: history.Null}
	for _, op := range h.Ops {
		if _, named := names[op.Value]; !named {
			names[op.Value] = small.Values.Int(int64(len(names)))
		}
		op.Value = names[op.Value]
		small.Add(op)
	}
	return small
}
