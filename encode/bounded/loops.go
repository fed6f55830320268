package bounded

import "slices"

// findLoops sets each state's loop and head.
//
// Every cycle that modifies nothing gets a head. So does each lock on such a
// cycle, because a round can be dropped only from a state outside its locks.
func (g *graph) findLoops() {
	g.findLocks()
	for _, t := range g.threads {
		loops, _ := components(t, func(*transition) bool { return true })
		idle, entries := components(t, func(tr *transition) bool { return !tr.modifies() })
		for n, ls := range t.states {
			cyclic := slices.ContainsFunc(ls.transitions, func(tr *transition) bool { return !tr.modifies() && idle[tr.to.index] == idle[n] })
			ls.loop, ls.head = loops[n], entries[n] || cyclic && slices.ContainsFunc(ls.transitions, func(tr *transition) bool { return tr.role == acquires })
		}
	}
}

// components numbers, from 1, the strongly connected components of the transitions
// that keep accepts, by Tarjan's method. It also marks the targets of back edges.
func components(t *thread, keep func(*transition) bool) (component []int, entries []bool) {
	n := len(t.states)
	component, entries = make([]int, n), make([]bool, n)
	order, low, active := make([]int, n), make([]int, n), make([]bool, n)
	var stack []int
	visited := 0
	var visit func(v int)
	visit = func(v int) {
		visited++
		order[v], low[v], active[v] = visited, visited, true
		base := len(stack)
		stack = append(stack, v)
		for _, tr := range t.states[v].transitions {
			if !keep(tr) {
				continue
			}
			w := tr.to.index
			if order[w] == 0 {
				visit(w)
			}
			if component[w] == 0 {
				low[v] = min(low[v], low[w])
			}
			entries[w] = entries[w] || active[w]
		}
		if active[v] = false; low[v] == order[v] {
			for _, w := range stack[base:] {
				component[w] = order[v]
			}
			stack = stack[:base]
		}
	}
	for v := range n {
		if order[v] == 0 {
			visit(v)
		}
	}
	return component, entries
}
