package explore

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// Each test of an unknown number is a fresh free choice, so in the search the loop
//
//	for time.Now().After(start) {}
//
// always has a way out, which a real run never takes. Such a hang cannot be told from a wait
// that ends. It is no fault, but it is not ruled out either.

// A guess is the transitions of one thread that are the outcomes of a test of an unknown number.
type guess struct {
	state      int32
	begin, end int32 // in the targets of the hangGraph
	at         program.Position
}

// noteGuess marks the last transitions of a state, from begin on, if they are a thread's guess.
func (s *Search) noteGuess(from *state, number int32, thread int, begin int32) {
	t := from.world.Thread(thread)
	if end := int32(len(s.graph.targets)); end-begin > 1 && t.Op() == program.Scheduled &&
		slices.ContainsFunc(from.world.Moves(thread), func(m program.Move) bool { return m.Guesses }) {
		s.graph.guesses = append(s.graph.guesses, guess{number, begin, end, t.Access().Position})
	}
}

// trap returns, by state, the largest set of owed states in which the numbers could keep a run:
// each guess has an outcome in the set, and every other transition stays in it.
func (g *hangGraph) trap() (inside func(state int32) bool) {
	trapped := make([]bool, len(g.stakes))
	for state, at := range g.stakes {
		trapped[state] = at == owed
	}
	inside = func(state int32) bool { return int(state) < len(trapped) && trapped[state] }
	outside := func(state int32) bool { return !inside(state) }
	// Most transitions lead to later states, so a few sweeps from the last one settle it.
	for changed := true; changed; {
		changed = false
		guesses, end := g.guesses, int32(len(g.targets))
		for state := int32(len(trapped)) - 1; state >= 0; state-- {
			leaves := false
			for ; len(guesses) > 0 && guesses[len(guesses)-1].state == state; guesses = guesses[:len(guesses)-1] {
				last := guesses[len(guesses)-1]
				leaves = leaves || slices.ContainsFunc(g.targets[last.end:end], outside) || !slices.ContainsFunc(g.targets[last.begin:last.end], inside)
				end = last.begin
			}
			if trapped[state] && (leaves || slices.ContainsFunc(g.targets[g.first[state]:end], outside)) {
				trapped[state], changed = false, true
			}
			end = g.first[state]
		}
	}
	return inside
}

// guessedHang returns the place of a guess that is the only way out of some owed states, or nil.
func (g *hangGraph) guessedHang() *program.Position {
	if len(g.guesses) == 0 {
		return nil
	}
	// Without the ways out, the trap has a hang. A guess within that is in the loop, and not before it.
	inside, closed := g.trap(), hangGraph{}
	for state := range int32(len(g.stakes)) {
		if !inside(state) {
			closed.add(noStake)
			continue
		}
		closed.add(owed)
		for _, to := range g.from(state) {
			if inside(to) {
				closed.link(to)
			}
		}
	}
	start, found := closed.firstHangs()[owed]
	if !found {
		return nil
	}
	loop := map[int32]bool{}
	for work := []int32{start}; len(work) > 0; work = work[1:] {
		if !loop[work[0]] {
			loop[work[0]], work = true, append(work, closed.from(work[0])...)
		}
	}
	for _, exit := range g.guesses {
		if loop[exit.state] && slices.ContainsFunc(g.targets[exit.begin:exit.end], func(to int32) bool { return !inside(to) }) {
			return &exit.at
		}
	}
	return nil
}
