package program

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A Fullness is what a queue does when one thread goes on enqueueing.
type Fullness uint8

// The ways to be full. The last two are those of a queue that trusts its clients to
// keep within its capacity.
const (
	NeverFull  Fullness = iota // it kept all the values that it could be given
	Guarded                    // it refuses the value, or waits
	Faulty                     // it has code to refuse, wait or grow, and yet panics or loses order
	Panics                     // it runs off the end of its storage, or calls panic
	Overwrites                 // it accepts every value and keeps only so many
)

// mostFill is how many values are enqueued to find out whether a queue gets full.
const mostFill = 130

// paths is a set of steps from one instruction to the next.
type paths map[[2]*ir.Instr]bool

// fill returns how many values a new queue holds, and what it does with more.
func (c *loneClient) fill() (room int, full Fullness) {
	stages := []*loneClient{c} // by the number of values enqueued
	for room < mostFill {
		next, known := stages[room].fork(), len(c.visited)
		end := next.call(Enqueue, c.Element(room+1))
		// A panic on a new path is a fault in the code for a full queue, unless it is deliberate.
		switch overruns := len(c.visited) == known || end.instr().Op == ir.Panic; {
		case end.succeeds():
			stages, room = append(stages, next), room+1
		case end.access.Op == Panic && overruns && !hasGuard(stages):
			return room, Panics
		case end.access.Op == Panic:
			return room, Faulty
		case end.access.Op == Refused:
			return room, NeverFull
		default:
			return room, Guarded
		}
	}
	inOrder, kept := stages[room].drain(room)
	if inOrder {
		return room, NeverFull
	}
	for room = 0; ; room++ {
		if inOrder, _ = stages[room+1].drain(room + 1); !inOrder {
			break
		}
	}
	// A queue that only overwrites keeps no more values than it has room for.
	if kept > room+1 || c.hasGrown(room) || hasGuard(stages[:room+1]) {
		return room, Faulty
	}
	return room, Overwrites
}

// drain dequeues n times from a copy of the queue. It reports whether the first n
// elements came out in order, and how many different ones came out at all.
func (c *loneClient) drain(n int) (inOrder bool, kept int) {
	c, inOrder = c.fork(), true
	seen := map[Value]bool{}
	for k := 1; k <= n; k++ {
		end := c.call(Dequeue, Value{})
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

	// A test that forgets to wrap around fires once the head has moved.
	moved := stages[1].fork()
	moved.call(Dequeue, Value{})
	for range room + 1 {
		end := moved.call(Enqueue, moved.Element(1))
		if end.fails() || end.waits() {
			return true
		} else if !end.succeeds() {
			break
		}
	}

	// A test that is off by one fires when the counters have gone one step further.
	counters, beyond := counters(stages), full.fork()
	for cell, step := range counters {
		beyond.store(cell, ir.Integer(full.load(cell).Bits+step))
	}
	if end := beyond.call(Enqueue, beyond.Element(1)); end.fails() || end.waits() {
		return true
	}

	// Any other test fires for some value of a counter. Only a refusal counts here,
	// since counters that disagree can make a sound lock wait.
	for cell := range counters {
		t := full.cellType(full.addresses[cell])
		for n := -int64(room + 1); n <= int64(room+1); n++ { // a reversed test needs a negative one
			for _, stage := range []*loneClient{stages[0], full} {
				c := stage.fork()
				if c.store(cell, ir.Integer(t.Wrap(n))); c.call(Enqueue, c.Element(1)).fails() {
					return true
				}
			}
		}
	}
	return false
}

// counters returns the numbers of the integer cells that each of the first two enqueues changes,
// with the first change.
func counters(stages []*loneClient) map[int]int64 {
	found := map[int]int64{}
	for cell, a := range stages[0].addresses {
		held := []Value{stages[0].load(cell), stages[1].load(cell), stages[2].load(cell)}
		if held[0] != held[1] && held[1] != held[2] && stages[0].cellType(a).Kind == ir.Int && !slices.ContainsFunc(held, func(v Value) bool { return v.Data }) {
			found[cell] = held[1].Bits - held[0].Bits
		}
	}
	return found
}
