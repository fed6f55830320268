package witness

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness/prefix"
)

// A Kind is one of the four ways in which a history can fail.
type Kind string

// The kinds, under the paper's names.
const (
	VFresh Kind = "VFresh" // a dequeue returned a value that nobody had enqueued
	VRepet Kind = "VRepet" // a value came out more often than it went in
	VOrd   Kind = "VOrd"   // a value overtook an older one
	VWit   Kind = "VWit"   // a dequeue reported empty, but the queue never was
)

// Kinds returns the four kinds. Where several apply, the first is reported.
func Kinds() []Kind { return []Kind{VFresh, VRepet, VOrd, VWit} }

// A Violation points at the operations that show a history is not linearizable.
// It is a claim about the whole history, not about those operations alone.
type Violation struct {
	Kind Kind

	// Ops holds, in any order:
	//
	//	VFresh  the dequeue, and perhaps enqueues of its value
	//	VRepet  two or more dequeues of one value, and perhaps enqueues of it
	//	VOrd    two enqueues, a dequeue of the later, and perhaps that of the earlier
	//	VWit    the empty dequeue, the enqueues that cover it, and perhaps their dequeues
	//
	// Where values repeat, VOrd says that no Match is ordered, and VWit that none is a
	// witness. Their Ops then only show where to look, and must have a dequeue.
	Ops []history.Index
}

// ErrRepeatedValues says that a violation can be neither confirmed nor rejected. Where values
// repeat, VOrd and VWit are claims about every possible Match, and those can be too many.
var ErrRepeatedValues = errors.New("with repeated values, this kind of violation has no short certificate")

// CheckViolation checks that h has the violation v, and so is not linearizable. Where values
// repeat, VOrd and VWit usually take near-linear time too, but can take [Patience].
func CheckViolation(h *history.History, v Violation) error {
	var enqueues, dequeues []history.Index
	for _, i := range v.Ops {
		switch {
		case !has(h, i):
			return errors.New("the violation names an operation that is not in the history")
		case h.Ops[i].Kind == history.Enq:
			enqueues = append(enqueues, i)
		case h.Ops[i].Kind == history.Deq:
			dequeues = append(dequeues, i)
		default:
			return broken(h, "the violation names %s, which a queue does not have", i)
		}
	}
	switch {
	case !slices.Contains(Kinds(), v.Kind):
		return fmt.Errorf("%q is no kind of violation", v.Kind)
	case len(slices.Compact(slices.Sorted(slices.Values(v.Ops)))) < len(v.Ops):
		return errors.New("the violation names an operation twice")
	case v.Kind == VFresh || v.Kind == VRepet:
		return checkSupply(h, v, dequeues)
	case !h.Distinct():
		return checkEveryMatch(h, v.Kind, dequeues)
	case v.Kind == VOrd:
		return checkVOrd(NewLifetimes(h, Forced(h)), h.ByReturn(enqueues), dequeues)
	}
	return checkVWit(NewLifetimes(h, Forced(h)), h.ByReturn(enqueues), dequeues)
}

// Patience returns how many prefixes of the queue order CheckViolation tries at most.
func Patience(h *history.History) int { return 100_000_000 + 100*len(h.Ops) }

// checkEveryMatch checks VOrd or VWit among repeated values: by counting if that will do, and
// otherwise by exhausting the ways to begin the queue order.
func checkEveryMatch(h *history.History, kind Kind, dequeues []history.Index) error {
	if len(dequeues) == 0 {
		return fmt.Errorf("not %s: it names no dequeue", kind)
	} else if kind == VWit && !slices.ContainsFunc(h.Ops, history.Op.Empty) {
		return errors.New("not VWit: no dequeue found the queue empty")
	} else if _, found := FindBacklog(h, kind, false); found {
		return nil
	}
	left := Patience(h)
	switch prefix.NewOrder(h, kind == VWit).Exhaust(func(*prefix.Prefix) bool { left--; return left >= 0 }) {
	case prefix.Refuted:
		return nil
	case prefix.Possible:
		return fmt.Errorf("not %s: some Match avoids it", kind)
	}
	return ErrRepeatedValues
}

// checkSupply checks VFresh and VRepet by counting, which is right for repeated
// values too: by the time the last of the dequeues returned, their value had
// come out more often than its enqueues had been called.
func checkSupply(h *history.History, v Violation, dequeues []history.Index) error {
	if len(dequeues) == 0 {
		return fmt.Errorf("not %s: it names no dequeue", v.Kind)
	}
	d := h.ByReturn(dequeues)[len(dequeues)-1]
	last, in, out := h.Ops[d], 0, 0
	for _, op := range h.Ops {
		switch {
		case op.Value != last.Value:
		case op.Kind == history.Enq && op.Call <= last.Return:
			in++
		case op.Kind == history.Deq && op.Return <= last.Return:
			out++
		}
	}
	switch not := "not " + string(v.Kind) + ": "; {
	case !last.Took():
		return broken(h, not+"%s returned no value", d)
	case slices.ContainsFunc(v.Ops, func(i history.Index) bool { return h.Ops[i].Value != last.Value }):
		return errors.New(not + "its operations differ in value")
	case v.Kind == VFresh && len(dequeues) != 1:
		return errors.New(not + "it must name one dequeue")
	case v.Kind == VRepet && len(dequeues) < 2:
		return errors.New(not + "it must name two dequeues or more")
	case v.Kind == VFresh && in > 0:
		return broken(h, not+"an enqueue of its value is called before %s returns", d)
	case out <= in:
		return broken(h, not+"there are enqueues enough for %s and the dequeues before it", d)
	}
	return nil
}

func checkVOrd(l *Lifetimes, enqueues, dequeues []history.Index) error {
	if len(enqueues) != 2 {
		return errors.New("not VOrd: it must name two enqueues")
	}
	h, older, newer := l.h, enqueues[0], enqueues[1]
	dequeues = slices.DeleteFunc(dequeues, func(d history.Index) bool { return d == l.taker[older] })
	switch {
	case !h.Ops[older].Precedes(h.Ops[newer]):
		return broken(h, "not VOrd: %s overlaps %s", older, newer)
	case len(dequeues) != 1 || h.Ops[dequeues[0]].Value != h.Ops[newer].Value:
		return broken(h, "not VOrd: it must name one dequeue of %s, and no unrelated one", newer)
	case !l.outlives(older, h.Ops[dequeues[0]].Return):
		return broken(h, "not VOrd: %s may take the older value before %s returns", l.taker[older], dequeues[0])
	}
	return nil
}

func checkVWit(l *Lifetimes, enqueues, dequeues []history.Index) error {
	h, takers := l.h, map[history.Index]bool{}
	for _, e := range enqueues {
		takers[l.taker[e]] = true
	}
	dequeues = slices.DeleteFunc(dequeues, func(d history.Index) bool { return takers[d] })
	if len(dequeues) != 1 || !h.Ops[dequeues[0]].Empty() {
		return errors.New("not VWit: it must name one empty dequeue, and no unrelated one")
	}
	empty := h.Ops[dequeues[0]]
	t := empty.Call // some value is alive at all times from the call until t
	for _, e := range enqueues {
		if h.Ops[e].Return >= t {
			break
		}
		if l.outlives(e, empty.Return) {
			return nil
		}
		t = max(t, h.Ops[l.taker[e]].Call)
	}
	return broken(h, "not VWit: its enqueues leave a moment of %s uncovered", dequeues[0])
}
