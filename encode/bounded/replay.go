package bounded

import (
	"errors"
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// A move is what one turn of a schedule did.
type move struct {
	thread           int
	call, last       bool // it began, or ended, the operation
	address          program.Address
	accesses, writes bool
}

// A player runs a schedule in the interpreter, with no help from the graph.
type player struct {
	*Model
	transcript *Transcript
	moves      []move
	world      program.World
}

// Replay plays s in the interpreter, rearranged to switch threads less often.
func (m *Model) Replay(s Schedule) (*Run, error) {
	m.using.Lock()
	defer m.using.Unlock()
	p, err := m.play(s)
	if err != nil {
		return nil, err
	}
	if p, err = m.play(Schedule{s.starts, fewerSwitches(p.moves)}); err != nil {
		return nil, err
	}
	return p.transcript.Run()
}

func (m *Model) play(s Schedule) (*player, error) {
	p := &player{Model: m, transcript: NewTranscript(m.machine, len(m.threads)), world: m.machine.NewWorld(len(m.threads))}
	for _, turn := range s.turns {
		n := int(turn)
		switch {
		case p.world.Thread(n) == nil:
			p.call(n, m.threads[n].starts[s.starts[n]].arg)
		case p.world.Thread(n).Access().Op.Final():
			return nil, errors.New("the solver's run moves a thread that the interpreter has ended")
		default:
			p.access(n)
		}
		next := p.world.Thread(n).Access()
		p.transcript.Reach(n, next)
		p.moves[len(p.moves)-1].last = next.Op == program.Return
	}
	return p, nil
}

func (p *player) call(n int, arg program.Value) {
	p.world.Call(p.machine.Begin(n, p.threads[n].method, arg))
	p.transcript.Call(n, p.threads[n].method, arg)
	p.moves = append(p.moves, move{thread: n, call: true})
}

func (p *player) access(n int) {
	a, held := p.world.Thread(n).Access(), p.world.Operand(n)
	step := p.world.Move(n)
	p.moves = append(p.moves, move{thread: n, address: a.Address, accesses: true, writes: step.Writes})
	if !p.readsConstant(a) {
		p.transcript.Step(n, a.Position, p.machine.Describe(a, held, step))
	}
}

// readsConstant reports whether a only reads what the constructor set for good, such
// as a mask. Such steps would crowd a schedule and explain nothing.
func (p *player) readsConstant(a program.Access) bool {
	c, known := p.cells.ids[a.Address]
	return known && a.Op == program.Read && p.sharing.fixed[c] != 0 && p.initial[c] != 0
}

// fewerSwitches reorders moves so that each thread runs on for as long as it can.
// Moves that conflict keep their order, as does a return with any later call, so
// each read sees the same value and operations overlap no more than before.
func fewerSwitches(moves []move) []uint8 {
	moves = slices.Clone(moves)
	// next returns where thread t's next move is, if it can be made now.
	next := func(moves []move, t int) (int, bool) {
		k := slices.IndexFunc(moves, func(m move) bool { return m.thread == t })
		return k, k >= 0 && !slices.ContainsFunc(moves[:k], func(earlier move) bool {
			m := moves[k]
			return m.call && earlier.last || m.accesses && earlier.accesses && m.address == earlier.address && (m.writes || earlier.writes)
		})
	}
	var turns []uint8
	for len(moves) > 0 {
		// The first move that is not a call can be made, after its own call at most.
		t := moves[max(0, slices.IndexFunc(moves, func(m move) bool { return m.accesses || m.last }))].thread
		for k, ok := next(moves, t); ok; k, ok = next(moves, t) {
			turns, moves = append(turns, uint8(t)), slices.Delete(moves, k, k+1)
		}
	}
	return turns
}
