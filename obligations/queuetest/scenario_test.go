package queuetest_test

import (
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/qproof/qproof/obligations/queuetest"
)

type (
	calls    = []queuetest.Call
	scenario = queuetest.Scenario[int]
	maker    = func() (func(int) bool, func() (int, bool))
)

func enqueue(value int, after ...int) queuetest.Call {
	return queuetest.Call{Enqueue: true, Value: value, After: after}
}

func dequeue(after ...int) queuetest.Call { return queuetest.Call{After: after} }

func numbers() []int { return []int{1, 2, 3, 4, 5, 6} }

// blocking makes a sound queue of one slot, whose calls wait.
func blocking() (func(int) bool, func() (int, bool)) {
	c := make(channel, 1)
	return func(v int) bool { c.send(v); return true }, c.receive
}

// refusing makes a sound queue of one slot, whose calls do not wait.
func refusing() (func(int) bool, func() (int, bool)) {
	c := make(channel, 1)
	return c.offer, func() (int, bool) {
		select {
		case v := <-c:
			return v, true
		default:
			return 0, false
		}
	}
}

// oneProducer makes a blocking queue that panics if enqueues overlap.
func oneProducer() (func(int) bool, func() (int, bool)) {
	var busy atomic.Bool
	send, receive := blocking()
	return func(v int) bool {
		if busy.Swap(true) {
			panic("two producers")
		}
		defer busy.Store(false)
		defer runtime.Gosched()
		return send(v)
	}, receive
}

func TestReplayPassesSoundQueues(t *testing.T) {
	for name, c := range map[string]struct {
		new   maker
		calls calls
	}{
		"dequeues wait":      {blocking, calls{enqueue(0), dequeue(), dequeue(), dequeue(1)}},
		"enqueues wait":      {blocking, calls{enqueue(0), enqueue(1), enqueue(2), dequeue()}},
		"refusals when full": {refusing, calls{enqueue(0), enqueue(1), dequeue(), dequeue()}},
		"one producer":       {oneProducer, calls{enqueue(0), dequeue(), dequeue(1), enqueue(1, 0, 2)}},
	} {
		t.Run(name, func(t *testing.T) {
			queuetest.Replay(t, scenario{New: c.new, Values: numbers, Calls: c.calls, Room: 1, Duration: 100 * time.Millisecond})
		})
	}
}

func TestReplayOnce(t *testing.T) {
	made := 0
	queuetest.Replay(t, scenario{
		New:    func() (func(int) bool, func() (int, bool)) { made++; return blocking() },
		Values: numbers, Calls: calls{enqueue(0), dequeue(0), dequeue(1)}, Room: 1, Timeout: time.Second,
	})
	if made != 1 {
		t.Errorf("made %d queues, want 1", made)
	}
}

func TestReplayFaultsAndWhatAllowsThem(t *testing.T) {
	with := func(dequeue func() (int, bool)) maker {
		return func() (func(int) bool, func() (int, bool)) { return func(int) bool { return true }, dequeue }
	}
	for kind, c := range map[string]struct {
		new   maker
		calls calls
	}{
		"VWit":     {with(func() (int, bool) { return 0, false }), calls{enqueue(0), dequeue(0)}},
		"Panic":    {with(func() (int, bool) { panic("broken") }), calls{enqueue(0), dequeue(0)}},
		"Deadlock": {with(make(channel).receive), calls{enqueue(0), dequeue(0)}},
		"VFull":    {refusing, calls{enqueue(0), enqueue(1, 0)}},
	} {
		t.Run(kind, func(t *testing.T) {
			s, fake := scenario{New: c.new, Values: numbers, Calls: c.calls, Room: 2, Dir: t.TempDir()}, &fakeT{}
			if kind == "Deadlock" {
				s.Timeout = 50 * time.Millisecond
			}
			if queuetest.Replay(fake, s); !strings.Contains(fake.failure, "("+kind+")") {
				t.Errorf("got the failure %q", fake.failure)
			}
			s.Allow = []string{kind}
			queuetest.Replay(t, s)
		})
	}
}

func TestReplayRefusesBadScenarios(t *testing.T) {
	for want, s := range map[string]scenario{
		"lacks New":              {},
		"1 to 32 calls":          {New: blocking, Values: numbers},
		"enqueues value 9":       {New: blocking, Values: numbers, Calls: calls{enqueue(9)}},
		"not an earlier call":    {New: blocking, Values: numbers, Calls: calls{dequeue(0)}},
		`no kind of fault "Odd"`: {New: blocking, Values: numbers, Calls: calls{dequeue()}, Allow: []string{"Odd"}},
		"the constructor failed": {New: func() (func(int) bool, func() (int, bool)) { return nil, nil }, Values: numbers, Calls: calls{dequeue()}},
	} {
		fake := &fakeT{}
		if queuetest.Replay(fake, s); !strings.Contains(fake.failure, want) {
			t.Errorf("got the failure %q, want one with %q", fake.failure, want)
		}
	}
}
