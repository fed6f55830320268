package explore

import (
	"slices"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
)

// A state is a World with its history. The enqueues are the first threads, and the dequeues
// follow. The threads of a method are called in order.
type state struct {
	world    program.World
	calls    []call // by thread; shared between states until it changes
	returned bool   // the transition to here ended an operation
}

// A call is one operation's part of the history. Time is counted in epochs, from 1, and a
// new epoch begins when a call follows a return. So a came before b just if a.ended is not
// 0, and is less than b.began.
type call struct {
	began, ended uint8 // 0 if it has not
	arg          uint16
	effect       uint32 // see blocking.go
}

func (c call) tag(method program.Method) uint64 { return uint64(c.effect)<<8 | uint64(method) }

// A label names a transition: which thread moves, with which argument if this is its call,
// and by which of its Moves.
type label struct{ thread, arg, move uint16 }

func (s *Search) method(thread int) program.Method {
	if thread < s.Mix.Enqueues {
		return program.Enqueue
	}
	return program.Dequeue
}

func (s *Search) argument(thread int, arg uint16) program.Value {
	if thread < s.Mix.Enqueues {
		return s.arguments[thread][arg]
	}
	return program.Value{}
}

// choices returns how many arguments a thread may be called with.
func (s *Search) choices(thread int) uint16 {
	if thread < s.Mix.Enqueues {
		return uint16(len(s.arguments[thread]))
	}
	return 1
}

func (at *state) reaches(end program.Op) bool {
	for thread := range at.world.Threads() {
		if t := at.world.Thread(thread); t != nil && t.Op() == end {
			return true
		}
	}
	return false
}

func (at *state) crashed() bool { return at.reaches(program.Panic) || at.reaches(program.Refused) }

func (at *state) setCall(thread int, c call) {
	if at.calls[thread] != c {
		at.calls = slices.Clone(at.calls)
		at.calls[thread] = c
	}
}

// epoch returns the current epoch, and whether an operation has returned in it.
func (at *state) epoch() (now uint8, over bool) {
	var ended uint8
	for _, c := range at.calls {
		now, ended = max(now, c.began), max(ended, c.ended)
	}
	return now, ended == now
}

func (s *Search) initial(log *bounded.Transcript) state {
	at := state{world: s.NewWorld(s.size()), calls: make([]call, s.size())}
	for thread := s.size(); thread < at.world.Threads(); thread++ {
		s.found.Scheduled = true
		s.finish(&at, thread, log)
	}
	return at
}

// callable returns the next thread of a method to be called, and how many from there on may
// be called before any other operation returns.
func (s *Search) callable(at *state, method program.Method) (next, count int) {
	end, limit := s.Mix.Enqueues, s.Mix.Producers
	if method == program.Dequeue {
		next, end, limit = end, s.size(), s.Mix.Consumers
	}
	if limit == 0 {
		limit = end
	}
	for ; next < end && at.calls[next].began > 0; next++ {
		if at.calls[next].ended == 0 {
			limit--
		}
	}
	return next, min(limit, end-next)
}

// successors yields the states that one transition of a thread leads to.
func (s *Search) successors(from *state, thread int, yield func(state, label)) {
	if from.world.Thread(thread) != nil {
		moved := s.moves(from, thread, func(next state, move uint16) {
			s.noteSpin(from, &next, thread)
			yield(next, label{uint16(thread), 0, move})
		})
		if !moved {
			s.noteWait(from, thread)
		}
		return
	}
	if next, count := s.callable(from, s.method(thread)); next != thread || count == 0 {
		return
	}
	for arg := range s.choices(thread) {
		called := s.call(from, thread, arg, nil)
		if !s.moves(&called, thread, func(next state, move uint16) { yield(next, label{uint16(thread), arg, move}) }) {
			yield(called, label{uint16(thread), arg, 0}) // it has returned, or waits at once
		}
	}
}

// A start is an operation at its first visible access. Before that it can only have read
// what never changes, so it is the same in every World.
type start struct{ begun, poised *program.State }

func (s *Search) start(thread int, arg uint16) start {
	key := label{thread: uint16(thread), arg: arg}
	known, ok := s.starts[key]
	if !ok {
		alone := state{world: s.NewWorld(s.size()), calls: make([]call, s.size())}
		known.begun = s.Begin(thread, s.method(thread), s.argument(thread, arg))
		alone.world.Call(known.begun)
		s.coast(&alone, thread, nil)
		known.poised = alone.world.Thread(thread)
		s.starts[key] = known
	}
	return known
}

// call starts an operation, and takes it to its first visible access.
func (s *Search) call(from *state, thread int, arg uint16, log *bounded.Transcript) state {
	now, over := from.epoch()
	if over {
		now++
	}
	next := state{world: from.world.Clone(), calls: from.calls}
	next.setCall(thread, call{began: now, arg: arg})
	if log == nil {
		next.world.Call(s.start(thread, arg).poised)
	} else {
		log.Call(thread, s.method(thread), s.argument(thread, arg))
		next.world.Call(s.start(thread, arg).begun)
		s.coast(&next, thread, log)
	}
	next.end(thread, log)
	return next
}

// moves yields the states after each move of a running thread, and reports whether it has any.
func (s *Search) moves(from *state, thread int, yield func(next state, move uint16)) bool {
	moves := from.world.Moves(thread)
	for n, move := range moves {
		yield(s.after(from, thread, move, nil), uint16(n))
	}
	return len(moves) > 0
}

// after completes the transition that begins with a move.
func (s *Search) after(from *state, thread int, move program.Move, log *bounded.Transcript) state {
	next, moving := state{world: move.World, calls: from.calls}, from.world.Thread(thread)
	if log != nil {
		s.logMove(log, &from.world, thread, move)
	}
	s.found.Scheduled = s.found.Scheduled || from.world.NeedsScheduler(thread)
	if moving.Op() == program.Scheduled {
		s.cells.noteTouches(&next.world, move.Touched)
		s.noteSection(&next, thread, move.Touched)
	} else if s.tracksEffect(moving, thread) {
		s.noteWrite(&next, thread, moving.Address(), from.world.Operand(thread))
	}
	s.finish(&next, thread, log)
	for spawned := from.world.Threads(); spawned < next.world.Threads(); spawned++ {
		s.finish(&next, spawned, log)
	}
	return next
}

func (s *Search) finish(at *state, thread int, log *bounded.Transcript) {
	s.coast(at, thread, log)
	at.end(thread, log)
}

// mostCoast bounds the invisible accesses of a transition, as they may go round a loop for
// ever. The next is then made like a visible one.
const mostCoast = 256

// coast makes a thread's invisible accesses.
func (s *Search) coast(at *state, thread int, log *bounded.Transcript) {
	for steps := 0; s.cells.invisible(&at.world, at.world.Thread(thread)) && steps < mostCoast; steps++ {
		if log != nil {
			s.logMove(log, &at.world, thread, at.world.Moves(thread)[0])
		}
		moving := at.world.Thread(thread)
		if !s.tracksEffect(moving, thread) {
			at.world.Move(thread)
			continue
		}
		old := at.world.Operand(thread)
		at.world.Move(thread)
		s.noteWrite(at, thread, moving.Address(), old)
	}
}

// end records the return of a thread's operation, if it has come.
func (at *state) end(thread int, log *bounded.Transcript) {
	t := at.world.Thread(thread)
	if log != nil {
		log.Reach(thread, t.Access())
	}
	if t.Op() == program.Return && thread < len(at.calls) {
		now, _ := at.epoch()
		c := at.calls[thread]
		at.setCall(thread, call{began: c.began, ended: now, arg: c.arg})
		at.returned = true
	}
}
