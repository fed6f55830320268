package queuetest_test

import (
	"errors"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/queuetest"
)

type locked struct {
	mu    sync.Mutex
	items []int
}

func (q *locked) push(v int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.items = append(q.items, v)
}

func (q *locked) head(remove int) (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.items) == 0 {
		return 0, false
	}
	v := q.items[0]
	q.items = q.items[remove:]
	return v, true
}

func (q *locked) pop() (int, bool) { return q.head(1) }

// peekThenPop is right for one consumer. Two can return the same value.
func (q *locked) peekThenPop() (int, bool) {
	v, ok := q.head(0)
	if ok {
		runtime.Gosched()
		q.pop()
	}
	return v, ok
}

type channel chan int

func (c channel) send(v int)           { c <- v }
func (c channel) receive() (int, bool) { return <-c, true }

func (c channel) offer(v int) bool {
	select {
	case c <- v:
		return true
	default:
		return false
	}
}

func TestCorrectQueuesPass(t *testing.T) {
	o := queuetest.Options{Values: 2000}
	for _, size := range []int{0, 1, 64} {
		c, d := make(channel, size), make(channel, size)
		queuetest.StressWith(t, c.send, c.receive, o)
		queuetest.StressWith(t, d.offer, d.receive, o)
	}
	q := new(locked)
	queuetest.StressWith(t, func(v int) error {
		if v%3 > 0 {
			q.push(v)
		}
		if v%3 < 2 {
			return errors.New("timed out")
		}
		return nil
	}, q.pop, o)
}

func TestSingleProducerAndConsumer(t *testing.T) {
	var in, out sync.Mutex
	alone := func(side *sync.Mutex) (leave func()) {
		if !side.TryLock() {
			panic("two at once")
		}
		return side.Unlock
	}
	c := make(channel, 1)
	queuetest.StressWith(t,
		func(v int) { defer alone(&in)(); c.send(v) },
		func() (int, bool) { defer alone(&out)(); return c.receive() },
		queuetest.Options{Producers: 1, Consumers: 1, Values: 2000})
}

func TestAllowedKinds(t *testing.T) {
	q := new(locked)
	twice := func(v int) { q.push(v); q.push(v) }
	queuetest.StressWith(t, twice, q.pop, queuetest.Options{Values: 500, Allow: []witness.Kind{witness.VRepet}})
}

func TestRaceIsCaughtAndSaved(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	fake, q := new(fakeT), new(locked)
	queuetest.StressWith(fake, q.push, q.peekThenPop, queuetest.Options{Dir: t.TempDir()})
	h, err := format.ReadFile(t.Context(), fake.saved(), format.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, fake.failure)
	}
	r, err := obligations.Check(t.Context(), h, obligations.Options{})
	if err != nil || r.Violation == nil || r.Violation.Kind != witness.VRepet || !strings.Contains(fake.failure, h.Describe(r.Violation.Ops[0])) {
		t.Errorf("the file gives %v, %v, and the test said:\n%s", r.Violation, err, fake.failure)
	}
	if n := runtime.GOMAXPROCS(0); n != 1 {
		t.Errorf("GOMAXPROCS is left at %d", n)
	}
}

func TestFailures(t *testing.T) {
	q, c, never := new(locked), make(channel, 8), make(channel)
	defer close(never)
	dropping := func(enqueue func(int)) func(int) bool {
		return func(v int) bool {
			if v != 100 {
				enqueue(v)
			}
			return true
		}
	}
	for _, test := range []struct {
		want    string
		enqueue func(int) bool
		dequeue func() (int, bool)
	}{
		{"lost: 1 of", dropping(q.push), q.pop},
		{"lost: 1 of", dropping(c.send), c.receive},
		{"nothing got through", func(int) bool { return false }, new(locked).pop},
		{"panicked: broken", func(int) bool { panic("broken") }, new(locked).pop},
		{"ended its goroutine", func(int) bool { runtime.Goexit(); return true }, new(locked).pop},
		{"an enqueue did not return", func(int) bool { <-never; return true }, new(locked).pop},
		{"a dequeue did not return", func(int) bool { return true }, never.receive},
	} {
		fake := new(fakeT)
		queuetest.StressWith(fake, test.enqueue, test.dequeue, queuetest.Options{
			Values: 100, Duration: time.Second, Timeout: time.Second / 2, Dir: t.TempDir(),
			Allow: []witness.Kind{witness.VOrd, witness.VWit},
		})
		if !strings.Contains(fake.failure, test.want) || fake.saved() == "" {
			t.Errorf("want %q and a file, got:\n%s", test.want, fake.failure)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, o := range []queuetest.Options{{Consumers: -1}, {Allow: []witness.Kind{"typo"}}} {
		fake, q := new(fakeT), new(locked)
		queuetest.StressWith(fake, q.push, q.pop, o)
		if !strings.HasPrefix(fake.failure, "queuetest: ") {
			t.Errorf("%+v: got %q", o, fake.failure)
		}
	}
}

func TestLinksNoHeavyDependency(t *testing.T) {
	deps, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, heavy := range []string{"x/tools", "porcupine", "urfave"} {
		if strings.Contains(string(deps), heavy) {
			t.Errorf("the package links %s", heavy)
		}
	}
}
