package program_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/encode/program/testdata/primitives"
)

// mostStates is far more than any small program needs, unless a model's states are not canonical.
const mostStates = 20_000

// eachWorld visits every state of one dequeue and its goroutines, up to its end or a panic.
// The dequeue is thread 1. moves counts the ways on from w.
func eachWorld(t *testing.T, p *program.Program, capacity int, visit func(m *program.Machine, w *program.World, moves int)) {
	t.Helper()
	m, err := p.StartScheduled(capacity)
	if err != nil {
		t.Fatal(err)
	}
	first := m.NewWorld(2)
	first.Call(m.Begin(1, program.Dequeue, program.Value{}))
	seen := map[string]bool{first.Key(): true}
	for work := []program.World{first}; len(work) > 0; work = work[1:] {
		w, moves := &work[0], 0
		for thread := 1; thread < w.Threads() && ending(w) == nil; thread++ {
			for _, move := range w.Moves(thread) {
				if moves++; !seen[move.World.Key()] {
					seen[move.World.Key()], work = true, append(work, move.World)
				}
			}
		}
		if visit(m, w, moves); len(seen) > mostStates {
			t.Fatalf("there are over %d states", mostStates)
		}
	}
}

// ending returns the failure of any thread, or else the return of the dequeue, or nil.
func ending(w *program.World) *program.Access {
	for thread := w.Threads() - 1; thread > 0; thread-- {
		if a := w.Thread(thread).Access(); a.Op.Final() && (a.Op != program.Return || thread == 1) {
			return &a
		}
	}
	return nil
}

// endings returns, in order, how a dequeue can end in any schedule.
func endings(t *testing.T, p *program.Program, capacity int) []string {
	t.Helper()
	all := map[string]bool{}
	eachWorld(t, p, capacity, func(m *program.Machine, w *program.World, moves int) {
		switch end := ending(w); {
		case moves > 0:
		case end == nil:
			all["stuck"] = true
		case end.Op == program.Return:
			all[strings.Trim(strings.TrimPrefix(m.Text(end.Result), `{"constant":`), `\"}`)] = true
		case end.Op == program.Panic:
			all["panic"] = true
		default:
			all["refused: "+end.Message] = true
		}
	})
	return slices.Sorted(maps.Keys(all))
}

// compiledOutcome runs a case once. It is stuck if it outlasts the patience.
func compiledOutcome(c primitives.Case, patience time.Duration) string {
	done := make(chan string, 1)
	go func() {
		outcome := "panic"
		defer func() { _ = recover(); done <- outcome }()
		outcome = c.Run()
	}()
	select {
	case outcome := <-done:
		return outcome
	case <-time.After(patience):
		return "stuck"
	}
}

func TestPrimitivesAgreeWithDocumentationAndCompiledGo(t *testing.T) {
	t.Parallel()
	p := load(t, "./testdata/primitives")
	for n, c := range primitives.Cases() {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			modelled := endings(t, p, n)
			if want := slices.Sorted(strings.FieldsSeq(strings.Replace(c.Want, "fatal", "panic", 1))); !slices.Equal(modelled, want) {
				t.Errorf("the model gives %q, and the documentation %q", modelled, want)
			}
			if strings.Contains(c.Want, "fatal") {
				return
			}
			runs, patience := 50, time.Minute
			if slices.Contains(modelled, "stuck") {
				runs, patience = 2, 5*time.Millisecond
			}
			for range runs {
				if got := compiledOutcome(c, patience); !slices.Contains(modelled, got) {
					t.Fatalf("compiled Go gives %q, and the model only %q", got, modelled)
				}
			}
		})
	}
}
