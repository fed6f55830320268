package bounded

import (
	"cmp"
	"fmt"
	"slices"
)

// An unrolling is a thread's graph with its cycles opened out.
//
// A path that comes back to a state without having modified memory can be cut
// out of any run, which leaves the same history, so it ends there as a spin.
// Cycles that do modify memory are followed up to the thread's bound.
type unrolling struct {
	*thread
	roots  []*node // by start
	nodes  []*node // in topological order
	events []event
	rounds int
}

// A node is a vertex together with what the unrolling remembers of the way to it.
type node struct {
	*vertex
	trail
	arcs []arc

	// Nodes at one site and round share an event. Events are
	// numbered in program order. It is -1 at the end, and for reading a fixed cell.
	event int
	round int
}

// An event is the access of some nodes, of which a run passes at most one.
type event struct {
	follows bool // it can share the clock of the event before it
}

type trail struct {
	retries   int       // writes since entering this loop
	clean     []*vertex // the heads passed since the last of them, by index
	committed bool
}

// An arc is an edge out of a node. It ends in a node, a spin, or else a cut.
type arc struct {
	*edge
	next  *node
	spins bool
}

func unroll(t *thread, cells sharing) *unrolling {
	type key struct {
		vertex, retries int
		committed       bool
		clean           string
	}
	u, seen := &unrolling{thread: t}, map[key]*node{}
	var visit func(v *vertex, way trail) *node
	visit = func(v *vertex, way trail) *node {
		if v.head {
			at, _ := slices.BinarySearchFunc(way.clean, v, func(a, b *vertex) int { return a.index - b.index })
			way.clean = slices.Insert(slices.Clone(way.clean), at, v)
		}
		k := key{v.index, way.retries, way.committed, ""}
		for _, h := range way.clean {
			k.clean += fmt.Sprint(h.index, " ")
		}
		if n := seen[k]; n != nil {
			return n
		}
		n := &node{vertex: v, trail: way, event: -1}
		seen[k] = n
		for _, e := range v.edges {
			a, next := arc{edge: e}, way.follow(e)
			if a.spins = slices.Contains(next.clean, e.to); !a.spins && next.retries <= t.retries && len(seen) <= mostStates {
				a.next = visit(e.to, next)
			}
			n.arcs = append(n.arcs, a)
		}
		u.nodes = append(u.nodes, n)
		return n
	}
	for _, s := range t.starts {
		u.roots = append(u.roots, visit(s.at, trail{}))
	}
	slices.Reverse(u.nodes)
	u.numberEvents(cells)
	return u
}

// follow returns what is remembered after taking e.
func (way trail) follow(e *edge) trail {
	way.committed = way.committed || e.commits
	switch {
	case e.to.loop != e.from.loop:
		way.retries, way.clean = 0, nil
	case e.modifies():
		way.retries, way.clean = way.retries+1, nil
	case e.role == releases:
		// Others may run while the lock is free, so a round that began with it held
		// cannot be cut out.
		kept := slices.DeleteFunc(slices.Clone(way.clean), func(h *vertex) bool {
			return slices.Contains(h.holds, e.from.cell)
		})
		if len(kept) < len(way.clean) {
			way.retries, way.clean = way.retries+1, kept
		}
	}
	return way
}

func (u *unrolling) numberEvents(cells sharing) {
	var timed []*node
	for _, n := range u.nodes {
		for _, a := range n.arcs {
			if a.next == nil {
				continue
			}
			a.next.round = max(a.next.round, n.round)
			if loopsBack(n.access, a.next.access) {
				a.next.round = max(a.next.round, n.round+1)
			}
		}
		u.rounds = max(u.rounds, n.round)
		held, isFixed := cells.fixed[n.cell]
		if !n.access.Op.Final() && (!isFixed || len(n.edges) != 1 || n.edges[0].read != held) {
			timed = append(timed, n)
		}
	}
	order := func(a, b *node) int { return cmp.Or(a.round-b.round, slices.Compare(a.access.Site, b.access.Site)) }
	slices.SortFunc(timed, order)
	for k, n := range timed {
		if k == 0 || order(timed[k-1], n) != 0 {
			u.events = append(u.events, event{follows: true})
		}
		n.event = len(u.events) - 1
		if !cells.guarded[n.cell] || !n.committed && slices.ContainsFunc(n.edges, func(e *edge) bool { return e.commits }) {
			u.events[n.event].follows = false
		}
	}
}
