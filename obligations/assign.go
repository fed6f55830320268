package obligations

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// assign gives each crashed dequeue that named no queue to one of the queues, so
// that all pass if that can be done. Once those it returns are checked, conclude
// amends their Results with what the choice means for them.
func assign(ctx context.Context, queues []*history.History, calls []int64, o Options) (_ []*history.History, conclude func([]Result)) {
	a := newAssignment(ctx, queues, calls, Options{Solver: o.Solver})
	found := a.find()
	if found != possible && a.doubt == "" && len(o.Allow) > 0 {
		a = newAssignment(ctx, queues, calls, Options{Solver: o.Solver, Allow: o.Allow})
		found = a.find()
	}
	if a.doubt != "" && found != possible {
		return slices.Clone(queues), a.withdraw
	}
	settled := make([]*history.History, len(queues))
	for q, h := range queues {
		settled[q] = h.Share(func(call int64) bool { return found == hopeless || a.owner[a.number(call)] == q })
	}
	if found == impossible {
		return settled, a.annotate
	}
	return settled, func([]Result) {}
}

// A prospect says whether some assignment lets every queue pass.
type prospect int

const (
	possible   prospect = iota
	impossible          // each queue could pass, but not all at once
	hopeless            // some queue fails even with all the calls
)

// An assignment hands out the calls from the earliest on. A queue is never worse
// off for another call or an earlier one, so its urgency is one number: the last
// call n such that it passes with what it has, and all calls from n on.
type assignment struct {
	ctx     context.Context
	options Options
	queues  []*history.History
	calls   []int64
	owner   []int  // by call: a queue, or nobody
	needy   []need // the queues that fail with no call, as they stand before any is given
	effort  int    // how many more operations the search may look at
	doubt   string // why a failure to find an assignment proves nothing
}

type need struct{ queue, urgency int }

const nobody = -1

func newAssignment(ctx context.Context, queues []*history.History, calls []int64, o Options) *assignment {
	return &assignment{ctx: ctx, options: o, queues: queues, calls: calls, owner: slices.Repeat([]int{nobody}, len(calls))}
}

func (a *assignment) number(call int64) int {
	n, _ := slices.BinarySearch(a.calls, call)
	return n
}

func (a *assignment) fails(h *history.History) bool {
	const overhead = 50 // what a check costs besides its operations
	a.effort -= len(h.Ops) + overhead
	r, _ := Check(a.ctx, h, a.options) // an error is also r.Reason
	a.doubt = cmp.Or(a.doubt, r.Reason)
	return !r.Accepted
}

// urgency returns that of queue q, or from-1 if it is below from. It is the number
// of calls if the queue needs no more.
func (a *assignment) urgency(q, from int) int {
	failsFrom := func(first int) bool {
		return a.fails(a.queues[q].Share(func(call int64) bool { n := a.number(call); return n >= first || a.owner[n] == q }))
	}
	if !failsFrom(len(a.calls)) {
		return len(a.calls)
	}
	return from + sort.Search(len(a.calls)-from, func(k int) bool { return failsFrom(from + k) }) - 1
}

// give hands call n to needs[k], and returns the needs that are left, most urgent first.
func (a *assignment) give(n int, needs []need, k int) []need {
	q := needs[k].queue
	a.owner[n] = q
	return a.withNeed(slices.Delete(slices.Clone(needs), k, k+1), need{q, a.urgency(q, n+1)})
}

func (a *assignment) withNeed(needs []need, n need) []need {
	if n.urgency == len(a.calls) {
		return needs
	}
	return slices.Insert(needs, sort.Search(len(needs), func(k int) bool { return needs[k].urgency > n.urgency }), n)
}

// find fills in owner. If no assignment will do, it leaves the greedy one.
func (a *assignment) find() prospect {
	for q := range a.queues {
		if a.needy = a.withNeed(a.needy, need{q, a.urgency(q, 0)}); len(a.needy) > 0 && a.needy[0].urgency < 0 {
			return hopeless
		}
	}
	starved, at := a.greedy()
	if starved == nobody {
		a.handOutRest(0)
		return possible
	}
	a.handOutRest(starved)
	rivals := make([]*history.History, len(a.needy))
	for k, n := range a.needy {
		rivals[k] = a.queues[n.queue]
	}
	if witness.TooFew(rivals, a.calls[:at], a.fails) || witness.TooFew(rivals, a.calls, a.fails) {
		return impossible
	}
	const mostEffort = 20_000_000
	greedy := a.owner
	a.owner, a.effort = slices.Repeat([]int{nobody}, len(a.calls)), mostEffort
	if a.search(0, a.needy) {
		a.handOutRest(0)
		return possible
	}
	a.owner = greedy
	return impossible
}

// greedy gives each call to the most urgent queue. It returns the first queue that
// is left to fail, or nobody, and how many calls had been given by then.
func (a *assignment) greedy() (starved, at int) {
	starved = nobody
	for n, needs := 0, a.needy; len(needs) > 0 && a.ctx.Err() == nil; {
		if needs[0].urgency >= n {
			needs, n = a.give(n, needs, 0), n+1
			continue
		}
		if starved == nobody {
			starved, at = needs[0].queue, n
		}
		needs = needs[1:]
	}
	if a.ctx.Err() != nil {
		a.doubt, starved = Stopped(a.ctx).Reason, 0
	}
	return starved, at
}

// search tries every way to hand out the calls from n on. Greed can fail where an
// empty dequeue needs either one call early or two calls later.
func (a *assignment) search(n int, needs []need) bool {
	if len(needs) == 0 || needs[0].urgency < n {
		return len(needs) == 0
	}
	for k := range needs {
		if a.effort < 0 || a.ctx.Err() != nil {
			a.doubt = cmp.Or(a.doubt, "there are too many ways to share out the crashed dequeues that name no queue")
			break
		}
		if a.search(n+1, a.give(n, needs, k)) {
			return true
		}
		if needs[0].urgency == n { // no other queue can have this call
			break
		}
	}
	a.owner[n] = nobody
	return false
}

// handOutRest gives the calls that no queue needs to q, so that reports still show them.
func (a *assignment) handOutRest(q int) {
	for n, owner := range a.owner {
		if owner == nobody {
			a.owner[n] = q
		}
	}
}

// withdraw takes back the passes, which counted on every call for every queue.
func (a *assignment) withdraw(results []Result) {
	for q, r := range results {
		if r.Accepted && !a.queues[q].Settled() {
			results[q] = Result{Verdict: Unknown, Reason: a.doubt}
		}
	}
}

// annotate says of each violation that another queue could have had it instead.
func (a *assignment) annotate(results []Result) {
	for _, n := range a.needy {
		for k := range results[n.queue].Aspects {
			if aspect := &results[n.queue].Aspects[k]; k >= ord && aspect.Status == Violated && !aspect.Allowed {
				aspect.Note = "here or in another queue: the crashed dequeues with no key are too few for all"
			}
		}
	}
}
