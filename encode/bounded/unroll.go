package bounded

import (
	"cmp"
	"fmt"
	"slices"
)

// An unrolling is a thread's graph with its cycles opened out.
//
// A path that comes back to a state without having modified memory can be
// dropped from any run, which leaves the same history, so it ends there as a spin.
// Cycles that do modify memory are followed up to the thread's bound.
type unrolling struct {
	*thread
	roots  []*stateCopy // by start
	copies []*stateCopy // in topological order
	events []event
	rounds int
}

// A stateCopy is a localState as reached by the paths that have one pathSummary.
type stateCopy struct {
	*localState
	pathSummary
	out []transitionCopy

	// Copies at one site and round share an event. Events are numbered in program
	// order. It is -1 at the end, and for reading a fixed cell.
	event int
	round int
}

// An event is the access of some state copies, of which a run passes at most one.
type event struct {
	sharesClock bool // it can share the clock of the event before it
}

// A pathSummary is all that the unrolling remembers of the path to a state.
type pathSummary struct {
	retries   int           // writes since entering this loop
	heads     []*localState // the heads passed since the last of them, by index
	committed bool
}

// A transitionCopy is a transition out of a stateCopy. Its next is nil if it closes a
// spin or exceeds the bound.
type transitionCopy struct {
	*transition
	next  *stateCopy
	spins bool
}

func unroll(t *thread, cells sharing) *unrolling {
	type key struct {
		state, retries int
		committed      bool
		heads          string
	}
	u, seen := &unrolling{thread: t}, map[key]*stateCopy{}
	var visit func(ls *localState, way pathSummary) *stateCopy
	visit = func(ls *localState, way pathSummary) *stateCopy {
		if ls.head {
			at, _ := slices.BinarySearchFunc(way.heads, ls, func(a, b *localState) int { return a.index - b.index })
			way.heads = slices.Insert(slices.Clone(way.heads), at, ls)
		}
		k := key{ls.index, way.retries, way.committed, ""}
		for _, h := range way.heads {
			k.heads += fmt.Sprint(h.index, " ")
		}
		if sc := seen[k]; sc != nil {
			return sc
		}
		sc := &stateCopy{localState: ls, pathSummary: way, event: -1}
		seen[k] = sc
		for _, tr := range ls.transitions {
			tc, next := transitionCopy{transition: tr}, way.follow(tr)
			if tc.spins = slices.Contains(next.heads, tr.to); !tc.spins && next.retries <= t.retries && len(seen) <= mostStates {
				tc.next = visit(tr.to, next)
			}
			sc.out = append(sc.out, tc)
		}
		u.copies = append(u.copies, sc)
		return sc
	}
	for _, s := range t.starts {
		u.roots = append(u.roots, visit(s.at, pathSummary{}))
	}
	slices.Reverse(u.copies)
	u.numberEvents(cells)
	return u
}

// follow returns what is remembered after taking tr.
func (way pathSummary) follow(tr *transition) pathSummary {
	way.committed = way.committed || tr.commits
	switch {
	case tr.to.loop != tr.from.loop:
		way.retries, way.heads = 0, nil
	case tr.modifies():
		way.retries, way.heads = way.retries+1, nil
	case tr.role == releases:
		// Others may run while the lock is free, so a round that began with it held
		// cannot be dropped.
		kept := slices.DeleteFunc(slices.Clone(way.heads), func(h *localState) bool {
			return slices.Contains(h.holds, tr.from.cell)
		})
		if len(kept) < len(way.heads) {
			way.retries, way.heads = way.retries+1, kept
		}
	}
	return way
}

func (u *unrolling) numberEvents(cells sharing) {
	var timed []*stateCopy
	for _, sc := range u.copies {
		for _, tc := range sc.out {
			if tc.next == nil {
				continue
			}
			tc.next.round = max(tc.next.round, sc.round)
			if loopsBack(sc.access, tc.next.access) {
				tc.next.round = max(tc.next.round, sc.round+1)
			}
		}
		u.rounds = max(u.rounds, sc.round)
		held, isFixed := cells.fixed[sc.cell]
		if !sc.access.Op.Final() && (!isFixed || len(sc.transitions) != 1 || sc.transitions[0].readID != held) {
			timed = append(timed, sc)
		}
	}
	order := func(a, b *stateCopy) int {
		return cmp.Or(a.round-b.round, slices.Compare(a.access.Site, b.access.Site))
	}
	slices.SortFunc(timed, order)
	for k, sc := range timed {
		if k == 0 || order(timed[k-1], sc) != 0 {
			u.events = append(u.events, event{sharesClock: true})
		}
		sc.event = len(u.events) - 1
		if !cells.guarded[sc.cell] || !sc.committed && slices.ContainsFunc(sc.transitions, func(tr *transition) bool { return tr.commits }) {
			u.events[sc.event].sharesClock = false
		}
	}
}
