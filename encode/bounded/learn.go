package bounded

import (
	"context"
	"fmt"

	"github.com/qproof/qproof/encode/program"
)

// Limits on what Learn will add. A loop that counts, or that writes on every
// round, has no bound, and must be given up somewhere.
const (
	deepest    = 256    // rounds of a loop on the way to a new state
	mostStates = 50_000 // of all threads together
)

func firstDepth(mix Mix) int { return 2*mix.size() + 8 }

func mostRetries(mix Mix) int { return 4*mix.size() + 4 }

func (g *graph) tooLarge() bool { return g.size > mostStates }

// An UnboundedError says that the runs of a Mix could not be exhausted.
type UnboundedError struct {
	Position program.Position // in the loop that was given up
	Rounds   int              // how far it was followed; 0 if there were too many states
}

func (e *UnboundedError) Error() string {
	if e.Rounds == 0 {
		return fmt.Sprintf("the operations have more than %d local states, and more still at %s", mostStates, e.Position)
	}
	return fmt.Sprintf("the loop at %s can go on after %d rounds that each change something", e.Position, e.Rounds)
}

// Learn extends m with a run that answers the Escape query. It returns
// an *UnboundedError if that would pass the limits.
func (m *Model) Learn(ctx context.Context, e Escaped) error {
	t, position := m.threads[e.thread], e.at.access.Position
	switch {
	case m.tooLarge():
		return &UnboundedError{position, 0}
	case e.exceedsBound && t.retries >= mostRetries(m.mix):
		return &UnboundedError{position, t.retries}
	case e.exceedsBound:
		t.retries += 1 + t.retries/m.mix.size()
	case e.at.depth > deepest:
		return &UnboundedError{position, deepest}
	case e.at.depth > m.depthLimit:
		m.depthLimit = min(deepest, 4*m.depthLimit)
	}
	before, s := m.discoveries, m.simulate(e.schedule.starts)
	for _, n := range e.schedule.turns {
		s.move(int(n), false)
	}
	if !e.exceedsBound && m.discoveries == before {
		return fmt.Errorf("the solver's run leaves the known states at %s, but the interpreter's does not", position)
	}
	m.corpus = append(m.corpus, s.Schedule)
	m.explore(ctx)
	return ctx.Err()
}

// Settle shrinks a Model that could not be exhausted to a size at which faults
// are quick to find. Queries then speak of only some runs.
func (m *Model) Settle(ctx context.Context) {
	m.restart(ctx)
	m.explore(ctx)
}
