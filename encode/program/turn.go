package program

import (
	"fmt"
	"slices"
)

// A turn is one way through the Scheduled move of a State: a section, a choice or a go statement.
type turn struct {
	phrase
	waits   bool // the section cannot run yet, and nothing else here counts
	guesses bool // see Move
	touched []Touch
	writes  []write
	spawned []Value
	next    *State
}

type write struct {
	address Address
	initial Value
	Step
}

// A turnTree remembers the turns of a State. They depend only on the cells that they read, and
// which cell is read next depends only on what the earlier ones held. So an inner node has a
// cell and a branch for each value met there, and a leaf has the turns.
type turnTree struct {
	address  Address
	initial  Value
	branches []turnBranch
	turns    []turn
}

type turnBranch struct {
	held Value
	*turnTree
}

func (t *turnTree) branch(held Value) *turnTree {
	for i := range t.branches {
		if t.branches[i].held == held {
			return t.branches[i].turnTree
		}
	}
	t.branches = append(t.branches, turnBranch{held, &turnTree{}})
	return t.branches[len(t.branches)-1].turnTree
}

func (w *World) scheduledMoves(s *State) (moves []Move) {
	for _, t := range w.turnsOf(s) {
		if t.waits {
			continue
		}
		next := w.Clone()
		for i := range t.writes {
			next.write(t.writes[i].address, t.writes[i].initial, t.writes[i].Step)
		}
		next.threads[s.thread] = t.next
		for _, body := range t.spawned {
			next.spawn(body, s.early)
		}
		moves = append(moves, Move{next, t.touched, t.guesses, t.phrase})
	}
	return moves
}

func (w *World) turnsOf(s *State) []turn {
	if s.turns == nil {
		s.turns = &turnTree{}
	}
	node, depth := s.turns, 0
	for ; len(node.branches) > 0; depth++ {
		node = node.branch(w.loadOr(node.address, node.initial))
	}
	if node.turns == nil {
		turns, read := w.findTurns(s)
		for _, a := range read[depth:] {
			node.address, node.initial = a, w.machine.Initial(a)
			node = node.branch(w.Load(a))
		}
		node.turns = turns
	}
	return node.turns
}

// mostTurns bounds the ways through one section.
const mostTurns = 10_000

// findTurns runs s once for each sequence of choices. It also lists the cells that were read.
func (w *World) findTurns(s *State) (turns []turn, read []Address) {
	for choices := []choice{}; ; choices[len(choices)-1].taken++ {
		a := &attempt{world: w.Clone(), choices: choices, reads: read}
		a.run(s, len(turns) == mostTurns)
		turns, read = append(turns, a.turn), a.reads
		// Go on to the next sequence, as an odometer does.
		for choices = a.choices; len(choices) > 0 && choices[len(choices)-1].taken+1 == choices[len(choices)-1].n; {
			choices = choices[:len(choices)-1]
		}
		if len(choices) == 0 || len(turns) > mostTurns {
			return turns, read
		}
	}
}

// An attempt is a turn that the runner is making.
type attempt struct {
	turn
	world   World
	reads   []Address // by this attempt and the earlier ones
	choices []choice  // those to make, and then those made afresh
	made    int
}

// A choice is one of n alternatives.
type choice struct{ taken, n int }

// run executes the instruction at which s stands, with the whole section if it begins one,
// and then the local code after it.
func (a *attempt) run(s *State, tooMany bool) {
	r := &a.world.machine.runner
	r.thaw(s)
	if r.turn = a; tooMany {
		r.refuse(fmt.Sprintf("a step with over %d free choices", mostTurns))
	}
	for steps := 0; !r.stopped && (steps == 0 || r.depth > 0); steps++ {
		if steps == maxLocalSteps {
			r.refuse(fmt.Sprintf("an atomic step of over %d instructions", maxLocalSteps))
		} else {
			r.execute(r.top().instr())
		}
	}
	if r.turn, r.depth = nil, 0; !a.waits {
		r.advance(maxLocalSteps)
		a.next = r.freeze()
	}
}

// read returns what an access finds in its cell.
func (a *attempt) read(access Access) Value {
	if touch := (Touch{access.Op, access.Address}); !slices.Contains(a.touched, touch) {
		a.touched = append(a.touched, touch)
	}
	if access.Op == Store {
		return Value{}
	}
	if !slices.Contains(a.reads, access.Address) {
		a.reads = append(a.reads, access.Address)
	}
	return a.world.Load(access.Address)
}

func (a *attempt) write(at Address, step Step) {
	if step.Writes || len(step.Published) > 0 {
		w := write{at, a.world.machine.Initial(at), step}
		a.writes = append(a.writes, w)
		a.world.write(at, w.initial, step)
	}
}
