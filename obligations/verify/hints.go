package verify

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// withHints adds to a result what may lead a user from its counterexample to the real fault.
// The search behind them is brief, and a hint that it cannot settle is left out.
func withHints(ctx context.Context, p *program.Program, o Options, r Result) Result {
	if r.Counterexample != nil {
		r.Hints = append(doubts(r), hints(ctx, p, o, r.Counterexample)...)
	}
	return r
}

// doubts says what the counterexample of r takes for granted that a real client may not bring about.
func doubts(r Result) (all []string) {
	if r.Scope.Guessed {
		all = append(all, fmt.Sprintf("The arguments in %s are a guess, and the fault may be due to them. Give the whole call with --new.", r.Queue.Call))
	}
	if at := r.Counterexample.Guess; at != nil {
		all = append(all, fmt.Sprintf("This run compares an unknown number, such as a clock's reading, a random number or the CPU count, at %s. "+
			"Each comparison is decided afresh, so it may be that no single value gives this run.", at))
	}
	return all
}

func hints(ctx context.Context, p *program.Program, o Options, c *Counterexample) (all []string) {
	if c.Kind == Panic && c.Ops == 1 && len(c.Calls) == 1 && !c.Calls[0].Enqueue {
		all = append(all, "A dequeue panics on an empty queue with no other call under way. That is a precondition, "+
			"which concurrent callers cannot check for themselves. Name a dequeue that reports empty with --deq, "+
			"or look past this with --allow Panic.")
	}
	all = append(all, overlapHints(ctx, p, o, c)...)
	if c.Kind == VWit || c.Kind == VFull {
		all = append(all, "Many rings report empty or full while another call is half done. If that is by design, "+
			"look for worse faults with --allow VWit,VFull.")
	}
	if c.Kind == Deadlock {
		all = append(all, "To look past hangs for wrong results, use --allow Deadlock.")
	}
	return all
}

// overlaps reports whether two calls of one method are under way at once.
func (c *Counterexample) overlaps(enqueues bool) bool {
	calls := slices.DeleteFunc(slices.Clone(c.Calls), func(call Call) bool { return call.Enqueue != enqueues })
	for n := 1; n < len(calls); n++ {
		if before := calls[n-1]; before.Pending || before.Return > calls[n].Call {
			return true
		}
	}
	return false
}

// overlapHints tries the queue with one producer, with one consumer, and if the fault
// survives each of those, with both limits.
func overlapHints(ctx context.Context, p *program.Program, o Options, c *Counterexample) (all []string) {
	try := func(producer, consumer bool) (left *Counterexample) {
		limited, needs, flags := o, []string{}, []string{}
		if producer {
			limited.Producers, needs, flags = 1, append(needs, "two producers"), append(flags, "--producers 1")
		}
		if consumer {
			limited.Consumers, needs, flags = 1, append(needs, "two consumers"), append(flags, "--consumers 1")
		}
		limited.Engine, limited.Progress, limited.brief = Search, nil, true
		r, err := oneBuild(ctx, p, limited)
		if err != nil || r.Bounds.Cleared < c.Ops {
			return cmp.Or(r.Counterexample, c)
		}
		then := fmt.Sprint("there is none in runs of up to ", prose.Plural(r.Bounds.Cleared, "operation"))
		if other := r.Counterexample; other != nil {
			then = fmt.Sprintf("there is still one: %s with %d operations", other.Kind, other.Ops)
		}
		hint := fmt.Sprintf("With %s %s.", strings.Join(flags, " "), then)
		if len(all) > 0 && producer && consumer {
			all[len(all)-1] += " " + hint
		} else {
			all = append(all, fmt.Sprintf("A violation of this size needs %s at once. %s", strings.Join(needs, " or "), hint))
		}
		return r.Counterexample
	}
	withProducer, withConsumer := c, c
	if c.overlaps(true) {
		withProducer = try(true, false)
	}
	if c.overlaps(false) {
		withConsumer = try(false, true)
	}
	if withProducer != nil && withProducer.overlaps(false) && withConsumer != nil && withConsumer.overlaps(true) {
		try(true, true)
	}
	return all
}
