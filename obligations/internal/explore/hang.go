package explore

import "slices"

// isOwed reports whether a queue that held the values of a state's history would let one of
// its pending operations return: a dequeue if there is a value, and an enqueue if there is
// room. If both kinds wait, one of them is owed, even on a queue with no room at all.
func (s *Search) isOwed(at *state) bool {
	var enqueues, dequeues bool
	for thread, c := range at.calls {
		if c.began > 0 && c.ended == 0 {
			enqueues, dequeues = enqueues || thread < s.Mix.Enqueues, dequeues || thread >= s.Mix.Enqueues
		}
	}
	if enqueues == dequeues {
		return enqueues
	}
	held := holding(s.outcomes(at))
	return dequeues && held > 0 || enqueues && held < s.Room
}

// holding returns how many more values have been accepted than have come out. One that
// comes out twice, or that no enqueue was given, does not count.
func holding(ops []outcome) (held int) {
	var taken uint64 // by enqueue
	for _, o := range ops {
		if o.enqueue && o.ok {
			held++
		}
		for n, e := range ops {
			if !o.enqueue && o.ok && e.enqueue && !e.refused() && e.value == o.value && taken>>n&1 == 0 {
				taken, held = taken|1<<n, held-1
				break
			}
		}
	}
	return held
}

// A hangGraph has the transitions, other than calls, of the states in which a return is owed.
// A hang is a set of those states that no transition leaves: a terminal strongly connected
// component. A single state is one if every thread waits, and a cycle if some spin.
type hangGraph struct {
	owed    []bool  // by state, for those that have been expanded
	first   []int32 // by state: where its targets begin
	targets []int32
}

// add begins the transitions of the next state.
func (g *hangGraph) add(owed bool) {
	g.owed, g.first = append(g.owed, owed), append(g.first, int32(len(g.targets)))
}

func (g *hangGraph) link(to int32) { g.targets = append(g.targets, to) }

func (g *hangGraph) from(state int32) []int32 {
	if int(state)+1 == len(g.first) {
		return g.targets[g.first[state]:]
	}
	return g.targets[g.first[state]:g.first[state+1]]
}

// firstHang returns the first state that is part of a hang. It is Tarjan's algorithm.
func (g *hangGraph) firstHang() (first int32, found bool) {
	const finished = -1
	depths := make([]int32, len(g.owed)) // the place on the stack, from 1
	var stack []int32
	// visit returns the least depth that a state leads to, and whether it leads out of its component.
	var visit func(state int32) (least int32, leaves bool)
	visit = func(state int32) (least int32, leaves bool) {
		if int(state) >= len(g.owed) || !g.owed[state] || depths[state] == finished {
			return int32(len(stack)) + 1, true
		} else if depths[state] > 0 {
			return depths[state], false
		}
		stack = append(stack, state)
		depth := int32(len(stack))
		depths[state], least = depth, depth
		for _, to := range g.from(state) {
			low, out := visit(to)
			least, leaves = min(least, low), leaves || out
		}
		if least < depth {
			return least, leaves
		}
		component := stack[depth-1:]
		if start := slices.Min(component); !leaves && (!found || start < first) {
			first, found = start, true
		}
		for _, member := range component {
			depths[member] = finished
		}
		stack = stack[:depth-1]
		return depth, true
	}
	for state := range g.owed {
		visit(int32(state))
	}
	return first, found
}
