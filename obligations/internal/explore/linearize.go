package explore

import "slices"

// rules are what a linearization must keep to.
type rules struct {
	order   bool // a dequeue returns the oldest value; otherwise values are only counted
	empties bool // a dequeue finds nothing only if the queue is empty
	room    int  // an enqueue is refused only if the queue holds so many values
}

// linearizes reports whether some order of ops keeps to real time and to the rules. A
// pending operation may take effect or not.
func linearizes(ops []outcome, r rules) bool {
	l := linearizer{ops, r, map[position]bool{}}
	return l.from(position{})
}

type linearizer struct {
	ops []outcome
	rules
	failed map[position]bool
}

// A position is the set of operations that have taken effect, and the enqueues whose values
// are in the queue, a byte for each.
type position struct {
	done  uint64
	queue string
}

func (l *linearizer) from(p position) bool {
	// An operation may be next if it began before the first return among the others.
	first := uint8(0)
	for n, o := range l.ops {
		if p.done>>n&1 == 0 && !o.pending() && (first == 0 || o.ended < first) {
			first = o.ended
		}
	}
	if first == 0 || l.failed[p] {
		return first == 0
	}
	for n, o := range l.ops {
		if p.done>>n&1 == 0 && o.began <= first {
			if queue, legal := l.step(p.queue, n); legal && l.from(position{p.done | 1<<n, queue}) {
				return true
			}
		}
	}
	l.failed[p] = true
	return false
}

func (l *linearizer) step(queue string, n int) (next string, legal bool) {
	switch o := l.ops[n]; {
	case o.refused():
		return queue, len(queue) >= l.room
	case o.enqueue:
		first := slices.IndexFunc(l.ops, func(other outcome) bool { return other.enqueue && (other.value == o.value || !l.order) })
		return queue + string(rune(first)), true
	case !o.pending() && !o.ok:
		return queue, queue == "" || !l.empties
	case queue == "":
		return queue, !l.order
	default:
		return queue[1:], o.pending() || !l.order || l.ops[queue[0]].value == o.value
	}
}
