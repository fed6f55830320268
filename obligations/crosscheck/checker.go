package crosscheck

import (
	"context"
	"runtime"
	"runtime/metrics"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/verdict"
	"github.com/qproof/qproof/obligations/peer"
	"github.com/qproof/qproof/solver"
)

// An Outcome is what became of giving one history to one checker.
type Outcome string

// The outcomes. Only the first two are verdicts, and so can disagree.
const (
	Linearizable    Outcome = verdict.Linearizable
	NotLinearizable Outcome = verdict.NotLinearizable
	TimedOut        Outcome = "timed-out" // it ran out of time or memory, or gave up
	Crashed         Outcome = "crashed"
	Unclear         Outcome = "unclear" // its output matched both patterns, or neither
	Skipped         Outcome = "skipped" // its format cannot hold the history
)

func (o Outcome) isVerdict() bool { return o == Linearizable || o == NotLinearizable }

func outcomeOf(linearizable bool) Outcome {
	if linearizable {
		return Linearizable
	}
	return NotLinearizable
}

type answer struct {
	outcome Outcome
	detail  string              // why there is no verdict
	result  *obligations.Result // the evidence, if one of qproof's routes decided
}

var outOfTime = answer{outcome: TimedOut, detail: "the time limit was reached"}

// A checker returns an error only if there is no point in going on.
type checker struct {
	name  string
	check func(context.Context, *history.History) (answer, error)
}

const commandName = "command"

func newCheckers(o Options) ([]checker, error) {
	checkers := []checker{route(obligations.Auto, o.Solver), route(obligations.SMT, o.Solver), {"porcupine", askPorcupine}}
	if o.Command == nil {
		return checkers, nil
	}
	return append(checkers, checker{commandName, o.Command.check}), o.Command.validate()
}

func route(engine obligations.Engine, pool *solver.Pool) checker {
	return checker{"qproof " + string(engine), func(ctx context.Context, h *history.History) (answer, error) {
		r, err := obligations.Check(ctx, h, obligations.Options{Engine: engine, Solver: pool})
		switch {
		case err != nil:
			return answer{outcome: Crashed, detail: err.Error()}, nil
		case r.Verdict == obligations.Unknown:
			return answer{outcome: TimedOut, detail: r.Reason}, nil
		}
		return answer{outcome: outcomeOf(r.Verdict == obligations.Linearizable), result: &r}, nil
	}}
}

func askPorcupine(ctx context.Context, h *history.History) (answer, error) {
	watched, stop := context.WithCancel(ctx)
	defer stop()
	go watchHeap(watched, stop)
	linearizable, decided := peer.Porcupine(watched, h)
	if decided {
		return answer{outcome: outcomeOf(linearizable)}, nil
	}
	runtime.GC() // or its leavings would count against the next history
	if ctx.Err() != nil {
		return outOfTime, nil
	}
	return answer{outcome: TimedOut, detail: "the memory limit was reached"}, nil
}

// watchHeap calls stop if the heap grows by too much before ctx ends. On a long
// history Porcupine can fill the memory well within its time limit.
func watchHeap(ctx context.Context, stop func()) {
	const room = 2 << 30
	ticker := time.NewTicker(50 * time.Millisecond)
	defer ticker.Stop()
	sample, least := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}, ^uint64(0)
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			metrics.Read(sample)
			heap := sample[0].Value.Uint64()
			if least = min(least, heap); heap-least > room {
				stop()
			}
		}
	}
}
