package queuetest

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/report"
)

// A referee judges rounds for one goroutine. A few calls have only so many histories, so
// it remembers those that passed, and most rounds cost a look-up.
type referee[E any] struct {
	*replay[E]
	passed map[string]bool
	calls  []outcome
	key    []byte
}

func (r *replay[E]) newReferee() *referee[E] {
	return &referee[E]{replay: r, passed: map[string]bool{}}
}

func isAspect(name string) bool { return slices.Contains(witness.Kinds(), witness.Kind(name)) }

// judge fails the replay if the calls of a round so far have a fault.
func (j *referee[E]) judge(in *round[E]) {
	j.calls, j.key = in.outcomes(j.calls[:0]), j.key[:0]
	for _, o := range j.calls {
		j.key = append(j.key, byte(o.began), byte(o.ended), byte(o.value), flag(o.enqueue), flag(o.ok))
	}
	if j.passed[string(j.key)] {
		return
	}
	if fault := j.fault(in); fault != "" {
		j.fail(fault)
	} else {
		j.passed[string(j.key)] = true
	}
}

func flag(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// fault returns what to tell the user of j.calls, or "" if they pass.
func (j *referee[E]) fault(in *round[E]) string {
	var allow []witness.Kind
	for _, name := range j.Allow {
		if isAspect(name) {
			allow = append(allow, witness.Kind(name))
		}
	}
	h := in.history(j.calls)
	result, err := obligations.Check(j.ctx, h, obligations.Options{Allow: allow})
	if err != nil || !result.Accepted {
		var b strings.Builder
		if err = cmp.Or(err, report.Check{File: "history", History: h, Result: result, Err: err}.WriteText(&b, report.Options{})); err != nil {
			fmt.Fprintf(&b, "cannot check the history: %v\n", err)
		}
		return b.String() + saved(j.Dir, h)
	}
	if empties := !j.allows(string(witness.VWit)); !j.allows(falseRefusal) && canCount(j.calls, 0, empties) && !canCount(j.calls, j.Room, empties) {
		return fmt.Sprintf("an enqueue was refused, although the queue has room for %d and was never full (%s)\n%s", j.Room, falseRefusal, in.describe(j.calls))
	}
	return ""
}

// canCount reports whether the calls can take effect in an order that keeps to real time, and in
// which an enqueue is refused only while the queue holds room values. If empties is set, a
// dequeue finds nothing only while it holds none. A pending call may take effect or not.
func canCount(calls []outcome, room int, empties bool) bool {
	failed := map[uint64]bool{}
	var from func(done uint64, held int) bool
	from = func(done uint64, held int) bool {
		var deadline uint32 // the first return among the rest
		for n, o := range calls {
			if done>>n&1 == 0 && !o.pending() && (deadline == 0 || o.ended < deadline) {
				deadline = o.ended
			}
		}
		if deadline == 0 || failed[done] {
			return deadline == 0
		}
		for n, o := range calls {
			change, legal := 1, true
			switch {
			case o.refused():
				change, legal = 0, held >= room
			case !o.enqueue && !o.ok && !o.pending():
				change, legal = 0, held == 0 || !empties
			case !o.enqueue:
				change, legal = -1, held > 0
			}
			if done>>n&1 == 0 && o.began < deadline && legal && from(done|1<<n, held+change) {
				return true
			}
		}
		failed[done] = true
		return false
	}
	return from(0, 0)
}

// history leaves out the enqueues that were refused.
func (r *round[E]) history(calls []outcome) *history.History {
	h := &history.History{}
	for _, o := range slices.DeleteFunc(byStart(calls), outcome.refused) {
		op := history.Op{
			Kind: history.Deq, Call: int64(o.began), Return: int64(o.ended), Pending: o.pending(),
			Process: h.Processes.Int(int64(o.call)), Line: int32(len(h.Ops) + 1),
		}
		if o.enqueue {
			op.Kind = history.Enq
		}
		if o.enqueue || o.ok {
			label := r.label(o)
			if n, err := strconv.ParseInt(label, 10, 64); err == nil && reflect.TypeFor[E]().Kind() != reflect.String {
				op.Value = h.Values.Int(n)
			} else {
				op.Value = h.Values.String(label)
			}
		}
		h.Add(op)
	}
	return h
}

func byStart(calls []outcome) []outcome {
	return slices.SortedFunc(slices.Values(calls), func(a, b outcome) int { return cmp.Compare(a.began, b.began) })
}

// label names the value of a call: an integer or a string by itself, and any other by its place.
func (r *round[E]) label(o outcome) string {
	switch v := r.valueOf(o); {
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.Kind() == reflect.String:
		return v.String()
	case o.value >= 0:
		return fmt.Sprint("item", o.value+1)
	case v.IsZero():
		return "zero"
	}
	return "another value"
}

// describe writes a line for each call, with the times of its start and its end.
func (r *round[E]) describe(calls []outcome) string {
	var b strings.Builder
	for _, o := range byStart(calls) {
		name, result := "dequeue", "found nothing"
		if o.enqueue {
			name, result = "enqueue "+r.label(o), "refused"
		}
		if o.ok && o.enqueue {
			result = "accepted"
		} else if o.ok {
			result = "took " + r.label(o)
		}
		if o.pending() {
			fmt.Fprintf(&b, "  p%d  %s, from time %d: has not returned\n", o.call, name, o.began)
		} else {
			fmt.Fprintf(&b, "  p%d  %s, from time %d to %d: %s\n", o.call, name, o.began, o.ended, result)
		}
	}
	return b.String()
}
