package keyless

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/verdict"
)

// A Judge says whether a queue passes. If it cannot tell, doubt says why.
type Judge func(*history.History) (passes bool, doubt string)

// A Choice is a way to share out the keyless dequeues.
type Choice struct {
	// Queues has each of them in one queue. If some queue fails even with all of them,
	// every queue keeps them all.
	Queues []*history.History

	// Rivals is set if each queue could pass, but not all at once. It has the positions
	// of those that need such a dequeue, any of which could be the one that fails.
	Rivals []int

	// Doubt is set if there may be a Choice that lets all pass, and none was found. Queues
	// are then as they were given, and a pass that rests on a keyless dequeue shows nothing.
	Doubt string
}

// Assign gives each keyless dequeue to one of the queues, so that all pass if that can be
// done. calls is witness.SharedCalls of the queues. It goes by the first of the judges, and
// by each later and more lenient one only if no Choice suits the one before.
func Assign(ctx context.Context, queues []*history.History, calls []int64, judges ...Judge) Choice {
	var a *assignment
	var found prospect
	for _, judge := range judges {
		a = &assignment{ctx: ctx, judge: judge, queues: queues, calls: calls, owner: slices.Repeat([]int{nobody}, len(calls))}
		if found = a.find(); found == possible || a.doubt != "" {
			break
		}
	}
	choice := Choice{Queues: slices.Clone(queues)}
	if a.doubt != "" && found != possible {
		choice.Doubt = a.doubt
		return choice
	}
	for q, h := range queues {
		choice.Queues[q] = h.Share(func(call int64) bool { return found == hopeless || a.owner[a.number(call)] == q })
	}
	if found == impossible {
		for _, n := range a.needy {
			choice.Rivals = append(choice.Rivals, n.queue)
		}
	}
	return choice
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
	ctx    context.Context
	judge  Judge
	queues []*history.History
	calls  []int64
	owner  []int  // by call: a queue, or nobody
	needy  []need // the queues that fail with no call, as they stand before any is given
	effort int    // how many more operations the search may look at
	doubt  string // why a failure to find an assignment proves nothing
}

type need struct{ queue, urgency int }

const nobody = -1

func (a *assignment) number(call int64) int {
	n, _ := slices.BinarySearch(a.calls, call)
	return n
}

func (a *assignment) fails(h *history.History) bool {
	const overhead = 50 // what a check costs besides its operations
	a.effort -= len(h.Ops) + overhead
	passes, doubt := a.judge(h)
	a.doubt = cmp.Or(a.doubt, doubt)
	return !passes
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
		a.doubt, starved = verdict.WhyStopped(a.ctx), 0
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
