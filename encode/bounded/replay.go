package bounded

import (
	"errors"
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history"
)

// A Run is a schedule as the interpreter played it.
type Run struct {
	Steps []Step

	// History has an operation for each thread, but for enqueues that failed. An
	// operation's process is its thread, and its times are positions in Steps.
	History *history.History

	// End is the access at which a thread was refused or else panicked, if one did.
	End *program.Access
}

// A Step is a call, a shared access, or the end of an operation.
type Step struct {
	Thread   int              // from 0, in order of call
	Position program.Position // the zero Position for a call or a return
	Action   string           // such as "read q.head: &node#1"
}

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
	run    Run
	moves  []move
	world  program.World
	labels []int // by thread
	ops    []history.Op
	failed []bool // by label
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
	for label, op := range p.ops {
		if !p.failed[label] {
			p.run.History.Add(op)
		}
	}
	return &p.run, nil
}

func (m *Model) play(s Schedule) (*player, error) {
	p := &player{Model: m, run: Run{History: &history.History{}}, world: m.machine.NewWorld(len(m.threads)), labels: make([]int, len(m.threads))}
	for _, turn := range s.turns {
		n, err := int(turn), error(nil)
		switch {
		case p.world.Thread(n) == nil:
			err = p.call(n, m.threads[n].starts[s.starts[n]].arg)
		case p.world.Thread(n).Access().Op.Final():
			err = errors.New("the solver's run moves a thread that the interpreter has ended")
		default:
			p.access(n)
		}
		if err == nil {
			err = p.end(n)
		}
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *player) log(n int, at program.Position, action string) {
	p.run.Steps = append(p.run.Steps, Step{p.labels[n], at, action})
}

func (p *player) call(n int, arg program.Value) (err error) {
	h, method := p.run.History, p.threads[n].method
	p.labels[n] = len(p.ops)
	p.world.Call(p.machine.Begin(n, method, arg))
	op := history.Op{Call: int64(len(p.run.Steps)), Pending: true, Process: h.Processes.Int(int64(p.labels[n]))}
	var action string
	switch method {
	case program.Enqueue:
		op.Kind, action = history.Enq, "call enqueue "+p.machine.Text(arg)
		op.Value, err = h.Values.JSON([]byte(p.machine.Text(arg)))
	case program.Dequeue:
		op.Kind, action = history.Deq, "call dequeue"
	}
	p.ops, p.failed, p.moves = append(p.ops, op), append(p.failed, false), append(p.moves, move{thread: n, call: true})
	p.log(n, program.Position{}, action)
	return err
}

func (p *player) access(n int) {
	a, held := p.world.Thread(n).Access(), p.world.Operand(n)
	step := p.world.Move(n)
	p.moves = append(p.moves, move{thread: n, address: a.Address, accesses: true, writes: step.Writes})
	if !p.readsConstant(a) {
		p.log(n, a.Position, p.machine.Describe(a, held, step))
	}
}

// readsConstant reports whether a only reads what the constructor set for good, such
// as a mask. Such steps would crowd a schedule and explain nothing.
func (p *player) readsConstant(a program.Access) bool {
	c, known := p.cells.ids[a.Address]
	return known && a.Op == program.Read && p.sharing.fixed[c] != 0 && p.initial[c] != 0
}

// end records the end of thread n's operation, if it has come.
func (p *player) end(n int) (err error) {
	a, op := p.world.Thread(n).Access(), &p.ops[p.labels[n]]
	switch a.Op {
	case program.Return:
		op.Pending, op.Return, p.moves[len(p.moves)-1].last = false, int64(len(p.run.Steps)), true
		action := "return"
		switch {
		case op.Kind == history.Enq && !a.OK:
			p.failed[p.labels[n]], action = true, "return: the enqueue failed, and counts as not made"
		case op.Kind == history.Deq && !a.OK:
			action = "return empty"
		case op.Kind == history.Deq:
			action = "return " + p.machine.Text(a.Result)
			op.Value, err = p.run.History.Values.JSON([]byte(p.machine.Text(a.Result)))
		}
		p.log(n, program.Position{}, action)
	case program.Panic, program.Refused:
		if p.run.End == nil || a.Op == program.Refused {
			p.run.End = &a
		}
		p.log(n, a.Position, "panic: "+a.Message)
	}
	return err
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
