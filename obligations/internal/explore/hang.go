package explore

import "slices"

// A stake says what it would mean if the pending operations of a state never returned.
type stake uint8

const (
	noStake      stake = iota // there are none, or they may wait
	owed                      // a Deadlock
	waitsOnEmpty              // no fault, but a dequeue waits that would report empty if it were alone
	waitsOnFull               // the same for an enqueue that would be refused
)

// stakeOf says that a return is owed if a queue that held the values of a state's history would
// let one of its pending operations return: a dequeue if there is a value, and an enqueue if there
// is room. If both kinds wait, one of them is owed, even on a queue with no room at all.
func (s *Search) stakeOf(at *state) stake {
	var enqueues, dequeues bool
	for thread, c := range at.calls {
		if c.began > 0 && c.ended == 0 {
			enqueues, dequeues = enqueues || thread < s.Mix.Enqueues, dequeues || thread >= s.Mix.Enqueues
		}
	}
	if !enqueues && !dequeues || at.crashed() {
		return noStake
	} else if enqueues && (dequeues || s.NeverWaitsForRoom) {
		return owed
	}
	switch held := holding(s.outcomes(at)); {
	case dequeues && held > 0, enqueues && held < s.Room:
		return owed
	case dequeues && s.ReportsEmpty:
		return waitsOnEmpty
	case enqueues && s.ReportsFull:
		return waitsOnFull
	}
	return noStake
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

// A hangGraph has the transitions, other than calls, of the states that have something at stake.
// A hang is a set of those states that no transition leaves: a terminal strongly connected
// component. A single state is one if every thread waits, and a cycle if some spin.
type hangGraph struct {
	stakes  []stake // by state, for those that have been expanded
	first   []int32 // by state: where its targets begin
	targets []int32
	guesses []guess // in the order of their targets
}

// add begins the transitions of the next state.
func (g *hangGraph) add(at stake) {
	g.stakes, g.first = append(g.stakes, at), append(g.first, int32(len(g.targets)))
}

func (g *hangGraph) link(to int32) { g.targets = append(g.targets, to) }

func (g *hangGraph) from(state int32) []int32 {
	if int(state)+1 == len(g.first) {
		return g.targets[g.first[state]:]
	}
	return g.targets[g.first[state]:g.first[state+1]]
}

// firstHangs returns, for each stake, the first state that is part of a hang. No operation
// returns within a hang, so all its states have the same stake. It is Tarjan's algorithm.
func (g *hangGraph) firstHangs() map[stake]int32 {
	first := map[stake]int32{}
	const finished = -1
	depths := make([]int32, len(g.stakes)) // the place on the stack, from 1
	var stack []int32
	// visit returns the least depth that a state leads to, and whether it leads out of its component.
	var visit func(state int32) (least int32, leaves bool)
	visit = func(state int32) (least int32, leaves bool) {
		if int(state) >= len(g.stakes) || g.stakes[state] == noStake || depths[state] == finished {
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
		if !leaves {
			if old, found := first[g.stakes[state]]; !found || slices.Min(component) < old {
				first[g.stakes[state]] = slices.Min(component)
			}
		}
		for _, member := range component {
			depths[member] = finished
		}
		stack = stack[:depth-1]
		return depth, true
	}
	for state := range g.stakes {
		visit(int32(state))
	}
	return first
}
