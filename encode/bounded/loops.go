package bounded

import "slices"

// findLoops sets each vertex's loop and head.
//
// Every cycle that modifies nothing gets a head. So does each lock on such a
// cycle, because a round can be dropped only from a state outside its locks.
func (g *graph) findLoops() {
	g.findLocks()
	for _, t := range g.threads {
		loops, _ := components(t, func(*edge) bool { return true })
		idle, entries := components(t, func(e *edge) bool { return !e.modifies() })
		for n, v := range t.vertices {
			cyclic := slices.ContainsFunc(v.edges, func(e *edge) bool { return !e.modifies() && idle[e.to.index] == idle[n] })
			v.loop, v.head = loops[n], entries[n] || cyclic && slices.ContainsFunc(v.edges, func(e *edge) bool { return e.role == acquires })
		}
	}
}

// components numbers, from 1, the strongly connected components of the edges
// that keep accepts, by Tarjan's method. It also marks the targets of back edges.
func components(t *thread, keep func(*edge) bool) (component []int, entries []bool) {
	n := len(t.vertices)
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
		for _, e := range t.vertices[v].edges {
			if !keep(e) {
				continue
			}
			w := e.to.index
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
