package queuetest

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// T is the part of *testing.T that the package uses.
type T interface {
	Helper()
	Context() context.Context
	Logf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Enqueue lists the forms that an enqueue function may have. A result of false
// says that the value was refused, and must not come out. An error leaves that
// in doubt, as a time-out does, so the operation stays pending.
type Enqueue interface {
	func(int) | func(int) bool | func(int) error
}

// Options adjusts StressWith. The zero Options is ready to use.
type Options struct {
	// Producers and Consumers are the most goroutines that enqueue and dequeue
	// at once. Each is 4 by default; set 1 for a single producer or consumer.
	Producers, Consumers int

	// Enqueuing ends after Values attempts (300,000 by default) or after
	// Duration (2 seconds), whichever comes first.
	Values   int
	Duration time.Duration

	// Timeout is how long the queue may then go without progress before the
	// test fails (5 seconds).
	Timeout time.Duration

	// Allow lists the kinds of violation that the queue does not promise to
	// avoid. A value that never comes out fails the test regardless.
	Allow []witness.Kind

	// Dir is where the history of a failed test is saved. By default it is the
	// system's temporary folder, which unlike t.TempDir outlives the test.
	Dir string
}

// Stress is StressWith with the zero Options.
func Stress[E Enqueue](t T, enqueue E, dequeue func() (int, bool)) {
	t.Helper()
	StressWith(t, enqueue, dequeue, Options{})
}

// StressWith calls enqueue and dequeue from many goroutines, drains the queue,
// and checks the history. The queue must start empty, and dequeue returns false
// if it finds it so. Either function may block: blocked dequeues are released
// with extra values, some of which may be left in the queue. The values are
// distinct and positive, so no solver is needed.
//
// The test fails, with an explanation and the path of the saved history, unless
// the history is linearizable or has only allowed violations. It also fails if
// the queue panics, gets stuck, loses a value or lets none through.
//
// GOMAXPROCS is raised to at least 4 for the run, so that the operating system
// interrupts operations midway even on one core.
func StressWith[E Enqueue](t T, enqueue E, dequeue func() (int, bool), o Options) {
	t.Helper()
	o, err := o.complete(t.Context())
	if err == nil && (enqueue == nil || dequeue == nil) {
		err = errors.New("enqueue or dequeue is nil")
	}
	if err != nil {
		t.Fatalf("queuetest: %v", err)
		return
	}
	r := &run{Options: o, enqueue: recorded(enqueue), dequeue: dequeue}
	r.stress(t.Context())
	if text, passed := r.judge(t.Context()); passed {
		t.Logf("%s", text)
	} else {
		t.Fatalf("%s", text)
	}
}

// complete fills in the defaults, and refuses bad options before the run.
func (o Options) complete(ctx context.Context) (Options, error) {
	if min(o.Producers, o.Consumers, o.Values) < 0 || min(o.Duration, o.Timeout) < 0 {
		return o, errors.New("an option is negative")
	}
	o.Producers, o.Consumers = cmp.Or(o.Producers, 4), cmp.Or(o.Consumers, 4)
	o.Values = cmp.Or(o.Values, 300_000)
	o.Duration, o.Timeout = cmp.Or(o.Duration, 2*time.Second), cmp.Or(o.Timeout, 5*time.Second)
	_, err := obligations.Check(ctx, new(history.History), obligations.Options{Allow: o.Allow})
	return o, err
}

type client = history.Client[int]

// recorded gives the forms of Enqueue one shape, which reports success.
func recorded[E Enqueue](enqueue E) func(*client, int) bool {
	return func(c *client, v int) bool {
		call := c.StartEnqueue(v)
		switch enqueue := any(enqueue).(type) {
		case func(int):
			enqueue(v)
		case func(int) bool:
			if !enqueue(v) {
				call.Discard()
				return false
			}
		case func(int) error:
			if enqueue(v) != nil {
				return false
			}
		}
		call.Done()
		return true
	}
}
