package bounded

import (
	"errors"
	"slices"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

func TestEveryMissingTransitionIsFound(t *testing.T) {
	t.Parallel()
	m := unwound(t, sample(t, "michaelscott"), oneEach)
	for _, tr := range slices.Collect(m.allTransitions) {
		all := tr.from.transitions
		tr.from.transitions = slices.DeleteFunc(slices.Clone(all), func(other *transition) bool { return other == tr })
		m.unroll()
		q := m.Escape()
		if model := solve(t, q); model == nil {
			t.Errorf("the assertion holds without a transition at %s", tr.from.access.Position)
		} else if e := must(q.Escaped(model)); e.at != tr.from || e.exceedsBound {
			t.Errorf("a transition is missing at %s, but the run escapes at %s", tr.from.access.Position, e.at.access.Position)
		}
		tr.from.transitions = all
	}
}

// reachable returns the states of every schedule, found with no help from the graph.
func reachable(m *Model) map[*program.State]bool {
	first, states := m.machine.NewWorld(len(m.threads)), map[*program.State]bool{}
	for _, t := range m.threads {
		first.Call(t.starts[0].at.state)
	}
	seen := map[string]bool{}
	for work := []program.World{first}; len(work) > 0; work = work[1:] {
		for n := range m.threads {
			next := work[0].Clone()
			states[next.Thread(n)] = true
			if next.Move(n); !seen[next.Key()] {
				seen[next.Key()], work = true, append(work, next)
			}
		}
	}
	return states
}

func TestLearningAloneFindsEveryState(t *testing.T) {
	for _, name := range []string{"michaelscott", "vyukov", "spinpoll"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// With no simulation, each transition has to come from the solver.
			m := &Model{mix: oneEach, machine: must(sample(t, name).Start(4))}
			m.graph = newGraph(m.machine, m.mix, m.arguments, nil, nil)
			for {
				m.findLoops()
				m.unroll()
				q := m.Escape()
				model := solve(t, q)
				if model == nil {
					break
				}
				e := must(q.Escaped(model))
				s, before := m.simulate(e.schedule.starts), m.discoveries
				for _, n := range e.schedule.turns {
					s.move(int(n), false)
				}
				if m.discoveries == before {
					t.Fatalf("the escape at %s is not real", e.at.access.Position)
				}
			}
			want := reachable(m)
			for s := range want {
				if m.threads[0].byState[s] == nil && m.threads[1].byState[s] == nil {
					t.Errorf("the graphs lack a state at %s", s.Access().Position)
				}
			}
			if got := len(m.threads[0].states) + len(m.threads[1].states); got != len(want) {
				t.Errorf("the graphs have %d states, and the runs %d", got, len(want))
			}
		})
	}
}

func TestLearnRaisesABound(t *testing.T) {
	t.Parallel()
	m := unwound(t, code{"q.x.Store(1); q.x.Store(1)", "for q.x.Swap(0) == 1 {}"}.load(t), oneEach)
	m.threads[1].retries = 0
	m.unroll()
	q := m.Escape()
	model := solve(t, q)
	if model == nil || !must(q.Escaped(model)).exceedsBound {
		t.Fatal("no run exceeds a bound of no writes")
	}
	if err := unwind(t, m); err != nil || m.Rounds() != 2 {
		t.Errorf("got %d further rounds and the error %v, want one for each store", m.Rounds(), err)
	}
}

func TestEndlessLoopIsUnbounded(t *testing.T) {
	t.Parallel()
	m := simulated(t, code{deq: "for { q.y.Store(1); q.y.Store(2) }"}.load(t), Mix{Dequeues: 1})
	err := unwind(t, m)
	if e, ok := errors.AsType[*UnboundedError](err); !ok || e.Position.Line != 8 || e.Rounds < mostRetries(m.mix) {
		t.Errorf("got the error %v", err)
	}
}
