package encode

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/solver"
)

// scarce is the most spare copies of a value that are worth counting.
const scarce = 4

// enqueues says what becomes of each enqueue of v that the band touches. One of
// its takers in the band takes it, or a dequeue outside, or none that completes.
func (b *Band) enqueues(v history.Value, takers map[history.Index][]solver.Term, outside []history.Index) {
	f, h := b.Formula, b.h
	freed := 0 // by the reopened dequeue
	if b.reopened >= 0 && h.Ops[b.reopened].Value == v {
		freed = 1
	}
	surplus := len(b.copies.enqs[v]) - len(b.copies.deqs[v]) + freed
	left := []solver.Term{solver.True} // a tally
	var earlyTakes count               // of the enqueues, by dequeues before the band
	for _, e := range b.copies.enqs[v] {
		fates, op := takers[e], h.Ops[e]
		if fates == nil && b.early(e) {
			earlyTakes.sure++
		}
		if fates == nil && (b.early(e) || b.late(e)) {
			continue
		}
		lastReturn, early, firstCall, late := b.beyond(e, outside)
		if early {
			fates = append(fates, f.Bool(name(h, "taken_earlier", e)))
			b.plane.gone(op.Call, lastReturn, fates[len(fates)-1])
			earlyTakes.add(f, fates[len(fates)-1])
		}
		if late && !op.Pending {
			fates = append(fates, f.Bool(name(h, "taken_later", e)))
			b.plane.stays(op.Return, firstCall, fates[len(fates)-1])
		}
		if spare := int(b.copies.spare[e]) + freed; spare > 0 && !op.Pending {
			holds := f.Bool(name(h, "left", e))
			fates, b.lost = append(fates, holds), append(b.lost, pair{enq: e, holds: holds})
			if spare <= scarce && len(b.copies.pending) > 0 {
				if left = tally(f, left, holds, scarce+1); spare+1 < len(left) {
					f.Clause(left[spare+1].Not())
				}
			}
		}
		if f.AtMostOne(fates...); !op.Pending {
			f.Clause(fates...)
		}
	}
	// Each earlier dequeue takes one of those, and only pending ones take the rest.
	var wanted count
	for _, d := range outside {
		if b.early(d) {
			wanted.sure++
		}
	}
	wanted.atMost(f, &earlyTakes, 0)
	earlyTakes.atMost(f, &wanted, max(0, min(surplus, len(b.copies.pending))))
}

// beyond returns the last return of the dequeues before the band that could take
// e, if there are any, and the first call of those after it.
func (b *Band) beyond(e history.Index, outside []history.Index) (lastReturn int64, early bool, firstCall int64, late bool) {
	lastReturn = -history.Never - 1
	for _, d := range outside {
		switch op := b.h.Ops[d]; {
		case b.ranks.spans[d].lo > b.ranks.spans[e].hi:
			return lastReturn, early, 0, false
		case !b.fits(d, e):
		case b.early(d):
			lastReturn, early = max(lastReturn, op.Return), true
		default:
			return lastReturn, early, op.Call, true
		}
	}
	return lastReturn, early, 0, false
}

// losses gives the enqueues that are left, in order of return, to the pending
// dequeues in order of call. Those before the band are not counted.
func (b *Band) losses() {
	h, pending := b.h, b.copies.pending
	slices.SortStableFunc(b.lost, func(x, y pair) int { return cmp.Compare(h.Ops[x.enq].Return, h.Ops[y.enq].Return) })
	inTime := calledBy(h, pending, b.firstCall()) // these hold up nothing in the band
	if len(b.lost) <= inTime {
		return
	}
	atLeast := []solver.Term{solver.True}
	for _, p := range b.lost {
		atLeast = tally(b.Formula, atLeast, p.holds, len(pending)+1)
		for n := inTime + 1; n < len(atLeast); n++ {
			if n > len(pending) {
				b.plane.staysForEver(h.Ops[p.enq].Return, atLeast[n])
			} else {
				b.plane.stays(h.Ops[p.enq].Return, h.Ops[pending[n-1]].Call, atLeast[n])
			}
		}
	}
}

// firstCall returns the first call of the completed dequeues in the band.
func (b *Band) firstCall() int64 {
	first := history.Never
	for n, op := range b.h.Ops {
		if d := history.Index(n); op.Kind == history.Deq && !op.Pending && !b.early(d) {
			first = min(first, op.Call)
		}
	}
	return first
}

// empties gives each empty dequeue of the band a moment: its call, or a time
// within it at which some life may end.
func (b *Band) empties() {
	f, ends := b.Formula, b.plane.ends()
	moments := map[int64]solver.Term{}
	moment := func(t int64) solver.Term {
		if _, ok := moments[t]; !ok {
			moments[t] = f.Bool("")
			b.plane.gone(t, t, moments[t])
		}
		return moments[t]
	}
	for _, d := range b.h.Select(history.Op.Empty) {
		op := b.h.Ops[d]
		if lo, hi := b.ranks.Span(d); lo > hi {
			f.Clause(b.claim(d).Not())
		} else if lo <= b.to && b.from <= hi {
			some := []solver.Term{b.claim(d).Not(), moment(op.Call)}
			for k, _ := slices.BinarySearch(ends, op.Call); k < len(ends) && ends[k] <= op.Return; k++ {
				some = append(some, moment(ends[k]))
			}
			f.Clause(some...)
		}
	}
}
