package explore

import (
	"slices"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
)

// replay plays the transitions that lead to a state once more, and writes them down.
func (s *Search) replay(number int32, kind Kind) (*bounded.Run, error) {
	var path []label
	for ; number > 0; number = s.origins[number].parent {
		path = append(path, s.origins[number].label)
	}
	log := bounded.NewTranscript(s.Machine, s.size())
	at := s.initial(log)
	for _, l := range slices.Backward(path) {
		thread := int(l.thread)
		if at.world.Thread(thread) == nil {
			at = s.call(&at, thread, l.arg, log)
		}
		if moves := at.world.Moves(thread); len(moves) > 0 {
			at = s.after(&at, thread, moves[l.move], log)
		}
	}
	run, err := log.Run()
	if kind == Deadlock {
		run.Stuck, run.Held = stuck(&at.world, log), holding(s.outcomes(&at))
	}
	return run, err
}

func stuck(w *program.World, log *bounded.Transcript) (all []bounded.Step) {
	for thread := range w.Threads() {
		if t := w.Thread(thread); t != nil && !t.Op().Final() {
			action := "goes round a loop for ever"
			if len(w.Moves(thread)) == 0 {
				action = w.Waiting(thread)
			}
			all = append(all, bounded.Step{Thread: log.Label(thread), Position: t.Access().Position, Action: action})
		}
	}
	slices.SortFunc(all, func(a, b bounded.Step) int { return a.Thread - b.Thread })
	return all
}

// logMove writes down a move, unless it only reads what the constructor set for good, such
// as a mask. Such steps would crowd a schedule and explain nothing.
func (s *Search) logMove(log *bounded.Transcript, w *program.World, thread int, move program.Move) {
	a := w.Thread(thread).Access()
	if a.Op == program.Read && s.cells.constant(a.Address) && s.Initial(a.Address) != (program.Value{}) {
		return
	}
	if move.Guesses {
		log.Guess(a.Position)
	}
	if action := w.Describe(thread, move); action != "" {
		log.Step(thread, a.Position, action)
	}
}
