package output

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/expand"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// A List is the values of a batch or a drain.
type List struct {
	Values []history.Value
	By     int64 // when those of a pending dequeue or drain were out
}

// A call is what is written as one: an operation, or with a list a batch or a drain.
type call struct {
	history.Op
	id   int32
	list *List
}

// A regrouping undoes what the package expand does, for one queue.
type regrouping struct {
	h               *history.History
	batches, drains bool  // which to look for
	last            int64 // the By of every pending list; Never if each may have its own
}

// A source tells the calls of a file apart.
type source struct {
	call    int64
	line    int32
	process history.Value
}

func sourceOf(op history.Op) source { return source{op.Call, op.Line, op.Process} }

// batchEnd returns the end of the batch that starts at ops[0]: the operations that come
// from one line, and differ only in their values.
func batchEnd(ops []history.Op) int {
	first, n := ops[0], 1
	for ; n < len(ops) && first.Line > 0 && !first.Drain && !first.Empty(); n++ {
		op := ops[n]
		if op.Value = first.Value; op != first || ops[n].Empty() {
			break
		}
	}
	return n
}

func hasBatch(h *history.History) bool {
	for i := range h.Ops {
		if batchEnd(h.Ops[i:]) > 1 {
			return true
		}
	}
	return false
}

// calls returns the calls of the history. A history does not say where its drains began and
// ended, so they are guessed, and ok is false unless they expand to the same operations.
func (r regrouping) calls() (calls []call, ok bool) {
	var empties []call
	takers := map[source]int{} // where in calls each drain, and each batch of dequeues, is
	calls = make([]call, 0, len(r.h.Ops))
	guessed := false
	for i, n := 0, 0; i < len(r.h.Ops); i += n {
		c := call{Op: r.h.Ops[i], id: int32(r.h.ID(history.Index(i)))}
		if n = 1; r.batches {
			n = batchEnd(r.h.Ops[i:])
		}
		c.Drain = c.Drain && r.drains
		open := c.Kind == history.Deq && c.Pending
		guessed = guessed || c.Drain || open && n > 1
		switch {
		case c.Drain && c.Empty():
			empties = append(empties, c)
			continue
		case !c.Drain && n == 1:
			calls = append(calls, c)
			continue
		}
		at, known := takers[sourceOf(c.Op)]
		if !known || !c.Drain && !open || calls[at].Drain != c.Drain {
			at, c.list = len(calls), &List{By: c.Return}
			if calls = append(calls, c); c.Kind == history.Deq {
				takers[sourceOf(c.Op)] = at
			}
		}
		if open {
			calls[at].Pending, calls[at].Return = true, history.Never
			continue
		}
		for _, op := range r.h.Ops[i : i+n] {
			calls[at].list.Values = append(calls[at].list.Values, op.Value)
		}
	}
	if !guessed {
		return calls, true
	}
	calls = r.endDrains(calls, empties)
	return calls, r.expandsBack(calls)
}

// endDrains uses the empty dequeues of the drains. A drain that none spans did not finish.
// One that ends none of the drains in calls belongs to a drain that took nothing.
func (r regrouping) endDrains(calls, empties []call) []call {
	slices.SortStableFunc(empties, func(a, b call) int { return cmp.Compare(a.Call, b.Call) })
	reach := make([]int64, len(empties)) // the latest return so far
	for n, e := range empties {
		if reach[n] = e.Return; n > 0 {
			reach[n] = max(reach[n], reach[n-1])
		}
	}
	began, ended, own := map[int64]bool{}, map[int64]bool{}, map[source]bool{}
	finish := func(c call) {
		began[c.Call], ended[c.Return], own[source{c.Return, c.Line, c.Process}] = true, true, true
	}
	for i := range calls {
		c := &calls[i]
		if c.Drain && !c.Pending {
			if n := sort.Search(len(empties), func(n int) bool { return empties[n].Call > c.Return }); n > 0 && reach[n-1] >= c.Return {
				finish(*c)
			} else {
				c.Pending, c.Return = true, history.Never
			}
		}
		if c.list != nil && r.last != history.Never {
			c.list.By = r.last
		}
	}
	// A drain's own ending says more of it than the one that it shares.
	for _, shared := range [...]bool{false, true} {
		for _, e := range empties {
			known := own[source{e.Return, e.Line, e.Process}]
			if shared {
				known = began[e.Call] && ended[e.Return]
			}
			if (e.Role == history.Recorded) == shared && !known {
				e.list = new(List)
				calls = append(calls, e)
				finish(e)
			}
		}
	}
	slices.SortStableFunc(calls, func(a, b call) int { return cmp.Compare(a.id, b.id) })
	return calls
}

// expandsBack reports whether a reader would make the history's dequeues of calls.
func (r regrouping) expandsBack(calls []call) bool {
	file := expand.Calls{List: make([]expand.Call, len(calls)), Contents: map[int32]*expand.Contents{}}
	for id, c := range calls {
		c.Role = history.Recorded
		read := &file.List[id]
		if *read = (expand.Call{Op: c.Op, Queue: input.NoQueue}); c.list == nil {
			continue
		}
		if read.Value, read.Shape = history.Null, expand.Batch; c.Drain {
			read.Shape = expand.Drain
		}
		contents, by := new(expand.Contents), c.Return
		if c.Pending {
			by = c.list.By
		}
		for _, v := range c.list.Values {
			contents.Members = append(contents.Members, expand.Member{KeyedValue: expand.KeyedValue{Queue: input.NoQueue, Value: v}, By: by})
		}
		file.Contents[int32(id)] = contents
	}
	var back history.History
	err := file.Expand(&input.Input{Options: input.Options{MaxOperations: math.MaxInt32}}, &back)
	return err == nil && slices.Equal(r.essence(r.h), r.essence(&back))
}

// essence returns what a verdict can depend on, of the dequeues that regrouping guesses at.
func (r regrouping) essence(h *history.History) (ops []history.Op) {
	answered := hasAnswers(h) // then no verdict asks when a drain ended
	for _, op := range h.Ops {
		if op.Drain = op.Drain && r.drains; op.Kind == history.Deq && (op.Drain || op.Pending) {
			if op.Line, op.Process = 0, history.Null; op.Role != history.Unplaced || answered {
				op.Role = history.Recorded
			}
			ops = append(ops, op)
		}
	}
	slices.SortFunc(ops, func(a, b history.Op) int {
		return cmp.Or(cmp.Compare(a.Call, b.Call), cmp.Compare(a.Return, b.Return), cmp.Compare(a.Value, b.Value), cmp.Compare(a.Role, b.Role))
	})
	return ops
}

func hasAnswers(h *history.History) bool { return slices.ContainsFunc(h.Ops, history.Op.Answers) }
