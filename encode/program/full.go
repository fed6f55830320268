package program

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A Fullness is what a queue does when one thread goes on enqueueing.
type Fullness uint8

// The ways to be full.
const (
	NeverFull  Fullness = iota // it kept all the values that it could be given
	Guarded                    // it refuses the value, or waits until a dequeue makes room
	Faulty                     // it has code to refuse, wait or grow, and yet panics or loses order
	Panics                     // it runs off the end of its storage, or calls panic
	Overwrites                 // it accepts every value and keeps only so many
	Hangs                      // it waits, and dequeues do not let it go on
)

// trusts reports whether f is the way of a queue that trusts its clients to keep within its capacity.
func (f Fullness) trusts() bool { return f == Panics || f == Overwrites }

// mostFill is how many values are enqueued to find out whether a queue gets full.
const mostFill = 130

// flowEdges is a set of control-flow edges, each from one instruction to the next.
type flowEdges map[[2]*ir.Instr]bool

// fillUp returns how many values a new queue holds, and what it does with more. If that
// is Guarded, refuses tells an enqueue that returns from one that waits.
func (c *loneClient) fillUp() (room int, full Fullness, refuses bool) {
	stages := []*loneClient{c} // by the number of values enqueued
	for room < mostFill {
		next, known := stages[room].fork(), len(c.visited)
		end := next.runAlone(Enqueue, c.Element(room+1))
		if end.waits() {
			end = next.insist()
		}
		// A panic on a new path is a fault in the code for a full queue, unless it is deliberate.
		switch overruns := len(c.visited) == known || end.instr().Op == ir.Panic; {
		case end.succeeds():
			stages, room = append(stages, next), room+1
		case end.access.Op == Panic && overruns && !hasGuard(stages):
			return room, Panics, false
		case end.access.Op == Panic:
			return room, Faulty, false
		case end.access.Op == Refused:
			return room, NeverFull, false
		case end.waits() && next.hangs(room+1):
			return room, Hangs, false
		default:
			return room, Guarded, end.fails()
		}
	}
	inOrder, kept := stages[room].drain(room)
	if inOrder {
		return room, NeverFull, false
	}
	for room = 0; ; room++ {
		if inOrder, _ = stages[room+1].drain(room + 1); !inOrder {
			break
		}
	}
	// A queue that only overwrites keeps no more values than it has room for.
	if kept > room+1 || c.hasGrown(room) || hasGuard(stages[:room+1]) {
		return room, Faulty, false
	}
	return room, Overwrites, false
}

// drain dequeues n times from a copy of the queue. It reports whether the first n
// elements came out in order, and how many different ones came out at all.
func (c *loneClient) drain(n int) (inOrder bool, kept int) {
	c, inOrder = c.fork(), true
	seen := map[Value]bool{}
	for k := 1; k <= n; k++ {
		end := c.runAlone(Dequeue, Value{})
		if !end.succeeds() {
			return false, len(seen)
		}
		v := end.access.Result
		if v.Data {
			seen[v] = true
		}
		inOrder = inOrder && (v == c.Element(k) || c.Text(v) == c.Text(c.Element(k)))
	}
	return inOrder, len(seen)
}

// hasGrown reports whether an operation has made an array far larger than room.
func (c *loneClient) hasGrown(room int) bool {
	return slices.ContainsFunc(c.objects[len(c.heap.Objects):], func(o sharedObject) bool { return o.layout.Count > int64(4*room+8) })
}

// hasGuard reports whether the enqueue has a test for being full that did not fire in
// time. The stages are the queue with 0, 1 and so on up to all the values it holds.
func hasGuard(stages []*loneClient) bool {
	if len(stages) < 3 {
		return false
	}
	room, full := len(stages)-1, stages[len(stages)-1]

	// "tail+1 == head", with no modulo, fires only once the head has left slot 0.
	moved := stages[1].fork()
	moved.runAlone(Dequeue, Value{})
	for range room + 1 {
		end := moved.runAlone(Enqueue, moved.Element(1))
		if end.fails() || end.waits() {
			return true
		} else if !end.succeeds() {
			break
		}
	}

	// "count > size" for "count >= size" fires when the counters go one step further.
	counters, beyond := counters(stages), full.fork()
	for a, step := range counters {
		beyond.store(a, ir.Integer(full.Load(a).Bits+step))
	}
	if end := beyond.runAlone(Enqueue, beyond.Element(1)); end.fails() || end.waits() {
		return true
	}

	// Any other test fires for some value of a counter. Only a refusal counts here,
	// since counters that disagree can make a sound lock wait.
	for a := range counters {
		t := full.cellType(a)
		for n := -int64(room + 1); n <= int64(room+1); n++ { // a reversed test needs a negative one
			for _, stage := range []*loneClient{stages[0], full} {
				c := stage.fork()
				if c.store(a, ir.Integer(t.Wrap(n))); c.runAlone(Enqueue, c.Element(1)).fails() {
					return true
				}
			}
		}
	}
	return false
}

// counters returns the integer cells that each of the first two enqueues changes,
// with the first change.
func counters(stages []*loneClient) map[Address]int64 {
	found := map[Address]int64{}
	for _, changed := range stages[1].memory {
		a := changed.address
		held := []Value{stages[0].Load(a), stages[1].Load(a), stages[2].Load(a)}
		if held[0] != held[1] && held[1] != held[2] && stages[0].cellType(a).Kind == ir.Int && !slices.ContainsFunc(held, func(v Value) bool { return v.Data }) {
			found[a] = held[1].Bits - held[0].Bits
		}
	}
	return found
}
