package queuetest

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// A Scenario is a few calls on a new queue. qproof verify --test writes one for a counterexample.
type Scenario[E any] struct {
	// New makes an empty queue. Its enqueue returns false if it refuses the value, and
	// its dequeue if it finds none. Either may block. Both are nil if the constructor fails.
	New func() (enqueue func(E) bool, dequeue func() (E, bool))

	// Values returns the values for one queue. Those that no call enqueues release
	// dequeues that rightly wait, so there should be a spare one for each dequeue.
	Values func() []E

	Calls []Call

	// Room is how many values a new queue accepts. While it holds fewer, an enqueue
	// must neither be refused nor wait.
	Room int

	// Duration is how long to go on repeating the calls, each time on a new queue and
	// from several goroutines. If it is 0, one goroutine makes them once.
	Duration time.Duration

	// Timeout is how long a call that ought to return may take (5 seconds by default).
	Timeout time.Duration

	// Allow lists the kinds of fault that do not count, by the names that verify gives them.
	Allow []string

	// Dir is as in [Options].
	Dir string
}

// A Call is an enqueue or a dequeue.
type Call struct {
	Enqueue bool
	Value   int   // for an enqueue, an index in the scenario's Values
	After   []int // the indexes of earlier calls that return before this one begins
}

// The faults that a history does not show.
const (
	panics       = "Panic"
	deadlock     = "Deadlock"
	falseRefusal = "VFull"
)

// mostCalls lets a uint64 hold a set of calls, with one more to release each.
const mostCalls = 32

// Replay makes the calls of s on the compiled queue. The test fails if their history is not
// linearizable, a call panics, an enqueue is refused though the queue is never full, or a call
// does not return though the queue has a value or room for it.
//
// Calls that may overlap do so only as the machine happens to schedule them, so a pass
// shows no more than that the fault did not occur. GOMAXPROCS is raised as in [StressWith].
func Replay[E any](t T, s Scenario[E]) {
	t.Helper()
	if err := s.validate(); err != nil {
		t.Fatalf("queuetest: %v", err)
		return
	}
	s.Timeout = cmp.Or(s.Timeout, 5*time.Second)
	r := newReplay(t.Context(), s)
	if r.run(); r.failure.Load() != nil {
		t.Fatalf("%s", *r.failure.Load())
	} else if err := t.Context().Err(); err != nil {
		t.Fatalf("the run was cut short: %v", err)
	} else {
		t.Logf("no fault in %d runs of the scenario", r.rounds.Load())
	}
}

func (s Scenario[E]) validate() error {
	switch {
	case s.New == nil || s.Values == nil:
		return errors.New("the scenario lacks New or Values")
	case len(s.Calls) == 0 || len(s.Calls) > mostCalls:
		return fmt.Errorf("a scenario must have 1 to %d calls", mostCalls)
	case s.Room < 0 || min(s.Duration, s.Timeout) < 0:
		return errors.New("a number in the scenario is negative")
	}
	for _, name := range s.Allow {
		if !isAspect(name) && name != panics && name != deadlock && name != falseRefusal {
			return fmt.Errorf("there is no kind of fault %q to allow", name)
		}
	}
	values := len(s.Values())
	for n, c := range s.Calls {
		if c.Enqueue && (c.Value < 0 || c.Value >= values) {
			return fmt.Errorf("call %d enqueues value %d, and there are %d", n, c.Value, values)
		}
		for _, earlier := range c.After {
			if earlier < 0 || earlier >= n {
				return fmt.Errorf("call %d comes after %d, which is not an earlier call", n, earlier)
			}
		}
	}
	return nil
}
