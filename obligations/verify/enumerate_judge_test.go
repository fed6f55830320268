package verify_test

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/model"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/verify"
)

// This file has the faults that the enumerator looks for, each as plainly as it is defined.

// noteCrash reports whether the run has come to a panic or to unsupported code.
func (e *enumerator) noteCrash(w world) (crashed bool) {
	for k := range w.Threads() {
		if t := w.Thread(k); t != nil && t.Op() == program.Panic {
			e.faults[verify.Panic], crashed = true, true
		} else if t != nil && t.Op() == program.Refused {
			e.refused, crashed = true, true
		}
	}
	return crashed
}

// noteReturn judges the run when an operation has just returned. No other step can turn a
// linearizable history into one that is not.
func (e *enumerator) noteReturn(w world) {
	h, refusals := e.history(w)
	switch {
	case !oracle.BruteForce(h):
		e.faults[verify.Name(oracle.Kind(h))] = true
	case !fitsRefusals(h, refusals, e.room):
		e.faults[verify.VFull] = true
	case slices.ContainsFunc(h.Ops, history.Op.Took) && !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Pending }):
		e.delivers = true
	}
}

// fitsRefusals tries every order of a history and its refused enqueues, for one in which the
// queue holds room values at each of those.
func fitsRefusals(h *history.History, refusals []history.Op, room int) bool {
	ops := slices.Concat(h.Ops, refusals)
	var from func(left []int, queue model.State) bool
	from = func(left []int, queue model.State) bool {
		for n, i := range left {
			if slices.ContainsFunc(left, func(j int) bool { return !ops[j].Pending && ops[j].Return < ops[i].Call }) {
				continue
			}
			step := model.Outcome{Legal: len(queue) >= room, Next: queue}
			if i < len(h.Ops) {
				step = model.Queue().Step(h, slices.Clone(queue), history.Index(i))
			}
			if step.Legal && from(slices.Delete(slices.Clone(left), n, n+1), step.Next) {
				return true
			}
		}
		return !slices.ContainsFunc(left, func(i int) bool { return !ops[i].Pending })
	}
	all := make([]int, len(ops))
	for i := range all {
		all[i] = i
	}
	return len(refusals) == 0 || from(all, nil)
}

// isOwed reports whether a correct queue would let a pending operation return.
func (e *enumerator) isOwed(w world) bool {
	var waiting [2]bool
	held := 0
	for k, t := range w.threads[:w.started] {
		if !w.returned(k) {
			waiting[t.method] = true
		} else if w.Thread(k).Access().OK {
			held += map[program.Method]int{program.Enqueue: 1, program.Dequeue: -1}[t.method]
		}
	}
	return waiting[program.Dequeue] && (held > 0 || waiting[program.Enqueue]) || waiting[program.Enqueue] && (held < e.room || e.hangsAlone)
}

// noteHangs looks for a world in which a return is owed, and from which no steps lead to one.
func (e *enumerator) noteHangs() {
	var work []int
	for n, ends := range e.ends {
		if ends {
			work = append(work, n)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		for _, n := range e.sources[work[0]] {
			if !e.ends[n] {
				e.ends[n], work = true, append(work, n)
			}
		}
	}
	for n, owed := range e.owed {
		if owed && !e.ends[n] {
			e.faults[verify.Deadlock] = true
		}
	}
}

// history puts the k-th call at time 2k, and a return just before the first call
// that came after it.
func (e *enumerator) history(w world) (h *history.History, refusals []history.Op) {
	h = &history.History{}
	for k, t := range w.threads[:w.started] {
		end := w.Thread(k).Access()
		op := history.Op{Call: int64(2 * k), Return: 2 * mostThreads, Pending: !w.returned(k)}
		if next := slices.IndexFunc(w.threads[:], func(later thread) bool { return later.after>>k&1 == 1 }); next >= 0 {
			op.Return = int64(2*next - 1)
		}
		switch {
		case t.method == program.Enqueue && w.returned(k) && !end.OK:
			refusals = append(refusals, op)
			continue
		case t.method == program.Enqueue:
			op.Kind, op.Value = history.Enq, h.Values.String(e.Text(e.args[t.arg]))
		case t.method == program.Dequeue && w.returned(k) && end.OK:
			op.Kind, op.Value = history.Deq, h.Values.String(e.Text(end.Result))
		case t.method == program.Dequeue:
			op.Kind = history.Deq
		}
		h.Add(op)
	}
	return h, refusals
}
