package history_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

var atLeastOnce = obligations.Options{Guarantee: obligations.AtLeastOnce}

// tick lets the clock move on, so that what comes next follows what came before.
func tick() {
	for start := time.Now(); time.Since(start) == 0; {
		runtime.Gosched()
	}
}

func recorded[T any](t *testing.T, r *history.Recorder[T]) *history.History {
	t.Helper()
	h, err := r.History()
	if err == nil {
		err = h.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	return h
}

// violation returns the kind of h's violation, or "" if it is accepted.
func violation(t *testing.T, h *history.History, o obligations.Options) witness.Kind {
	t.Helper()
	r, err := obligations.Check(t.Context(), h, o)
	if err != nil || r.Verdict == obligations.Unknown {
		t.Fatalf("%v %s\n%s", err, r.Reason, describe(h))
	} else if r.Accepted {
		return ""
	}
	return r.Violation.Kind
}

func throughFile(t *testing.T, h *history.History) *history.History {
	t.Helper()
	var file bytes.Buffer
	err := format.Write(&file, h, format.JSONL)
	if err == nil {
		h, err = format.Read(t.Context(), &file, "saved", format.Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func describe(h *history.History) string {
	var ops []string
	for i, op := range h.Ops {
		if ops = append(ops, h.Describe(history.Index(i))); op.Pending && op.Kind != history.Deq {
			ops[i] += "?"
		}
	}
	return strings.Join(ops, ", ")
}

type step = func(*history.Client[int])

func enq(v ...int) step  { return func(c *history.Client[int]) { c.StartEnqueueBatch(v...).Done() } }
func deq(v int) step     { return func(c *history.Client[int]) { c.StartDequeue().Took(v) } }
func ack(v ...int) step  { return func(c *history.Client[int]) { c.StartAck(v...).Done() } }
func nack(v ...int) step { return func(c *history.Client[int]) { c.StartNack(v...).Done() } }

type batchCall = history.BatchCall[int]

var done, fail, inDoubt, unfinished = batchCall.Done, batchCall.Fail, batchCall.InDoubt, func(batchCall) {}

func drain(end func(batchCall), v ...int) step {
	return func(c *history.Client[int]) { take(c.StartDrain(), end, v) }
}

func fetch(most int, end func(batchCall), v ...int) step {
	return func(c *history.Client[int]) { take(c.StartDequeueBatch(most), end, v) }
}

func take(call batchCall, end func(batchCall), values []int) {
	for _, v := range values {
		call.Took(v)
	}
	end(call)
}

func record(t *testing.T, steps []step) *history.History {
	t.Helper()
	var r history.Recorder[int]
	c := r.Client()
	for _, s := range steps {
		s(c)
		tick()
	}
	return recorded(t, &r)
}

func TestRecordedCallsBecomeOperations(t *testing.T) {
	for want, steps := range map[string][]step{
		"enq 1, enq 2, ack 1, ack 2, nack 3":           {enq(1, 2), enq(), ack(1, 2), ack(), nack(3)},
		"deq -> 1, deq -> 2, deq -> empty":             {fetch(5, done, 1, 2), fetch(5, fail), fetch(5, done)},
		"drain -> 1, drain -> empty, drain -> 2":       {drain(done, 1), drain(fail), drain(fail, 2)},
		"enq 1, enq 2, enq 3, deq -> 1, deq -> ?":      {enq(1, 2, 3), fetch(2, inDoubt, 1)},
		"enq 1, enq 2, deq -> 1, drain -> ?":           {enq(1, 2), deq(1), drain(unfinished)},
		"enq 1, enq 2, deq -> ?, deq -> ?, drain -> ?": {enq(1, 2), fetch(1<<30, inDoubt), drain(inDoubt)},
		"enq 1?, ack 1?, deq -> ?": {func(c *history.Client[int]) {
			enqueue, answer, dequeue := c.StartEnqueue(1), c.StartAck(1), c.StartDequeue()
			enqueue.InDoubt()
			answer.InDoubt()
			dequeue.InDoubt()
			enqueue.Done()
			answer.Fail()
			dequeue.Empty()
			c.StartEnqueue(2).Fail()
			c.StartNack(2).Fail()
			c.StartDequeue().Fail()
		}},
	} {
		if got := describe(record(t, steps)); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestVerdictsOnRecordedCalls(t *testing.T) {
	plain := obligations.Options{}
	for name, c := range map[string]struct {
		options obligations.Options
		steps   []step
		want    witness.Kind
	}{
		"a batch has no order":                 {plain, []step{enq(1, 2), deq(2), deq(1), enq(3), enq(4), fetch(2, done, 4, 3)}, ""},
		"batches have one":                     {plain, []step{enq(1), enq(2), fetch(2, done, 2), fetch(2, done, 1)}, witness.VOrd},
		"a short batch does not mean empty":    {plain, []step{enq(1), enq(2), fetch(5, done, 1)}, ""},
		"a pending batch takes up to its size": {plain, []step{enq(1, 2), fetch(2, inDoubt), drain(done)}, ""},
		"and no more":                          {plain, []step{enq(1, 2, 3), fetch(2, inDoubt, 1), drain(done)}, witness.VWit},
		"a drain has no order":                 {plain, []step{enq(1), enq(2), drain(done, 2, 1)}, ""},
		"a drain leaves nothing":               {plain, []step{enq(1), enq(2), drain(done, 1)}, witness.VWit},
		"unless it failed":                     {plain, []step{enq(1), enq(2), drain(fail, 1)}, ""},
		"a failed drain takes no more":         {plain, []step{enq(1), enq(2), drain(fail, 1), drain(done)}, witness.VWit},
		"a pending drain takes any values":     {plain, []step{enq(1, 1, 2), drain(inDoubt, 2), enq(3), drain(done)}, ""},
		"but excuses no loss by a broker":      {atLeastOnce, []step{enq(1), drain(inDoubt), drain(done)}, witness.Lost},
		"nor is it an end":                     {atLeastOnce, []step{enq(1), drain(unfinished)}, ""},
		"it may have had first deliveries":     {atLeastOnce, []step{enq(1, 2), enq(3), drain(inDoubt), deq(3), deq(2), deq(1)}, ""},
		"what is drained needs no ack":         {atLeastOnce, []step{enq(1, 2), deq(1), ack(1), deq(2), nack(2), drain(done, 2)}, ""},
		"what is nacked must come again":       {atLeastOnce, []step{enq(1), deq(1), nack(1), drain(done)}, witness.Lost},
		"what is acked must not":               {atLeastOnce, []step{enq(1), deq(1), ack(1), drain(done, 1)}, witness.VRepet},
	} {
		h := record(t, c.steps)
		if got, saved := violation(t, h, c.options), violation(t, throughFile(t, h), c.options); got != c.want || saved != c.want {
			t.Errorf("%s: got %q, and %q from a file; want %q", name, got, saved, c.want)
		}
	}
}

// The queue is empty when the drain begins, but not once it has taken 2: that came out after 1,
// and so after 3 went in.
func TestDrainEndsAfterItsValues(t *testing.T) {
	for _, repeated := range []bool{false, true} {
		var r history.Recorder[int]
		c, drainer := r.Client(), r.Client()
		if repeated {
			enq(2)(c)
			deq(2)(c)
			tick()
		}
		call := drainer.StartDrain()
		for _, s := range []step{enq(1), enq(2), enq(3), deq(1)} {
			tick()
			s(c)
		}
		take(call, done, []int{2})
		if result, err := obligations.Check(t.Context(), recorded(t, &r), obligations.Options{}); err != nil || result.Accepted {
			t.Errorf("with repeats %t: %s, %v", repeated, result.Verdict, err)
		}
	}
}

// A sliceQueue is a correct queue.
type sliceQueue struct {
	sync.Mutex
	values []int
}

func (q *sliceQueue) put(values ...int) {
	runtime.Gosched()
	q.Lock()
	defer q.Unlock()
	q.values = append(q.values, values...)
}

func (q *sliceQueue) take(most int) []int {
	runtime.Gosched()
	q.Lock()
	defer q.Unlock()
	n := min(most, len(q.values))
	taken := slices.Clone(q.values[:n])
	q.values = q.values[n:]
	return taken
}

// useAtRandom makes one call on q. Now and then the reply is lost.
func useAtRandom(c *history.Client[int], q *sliceQueue, random *rand.Rand, fresh func() int) {
	var call batchCall
	draining := false
	switch random.IntN(5) {
	case 0:
		call, draining = c.StartDrain(), true
	case 1:
		call = c.StartDequeueBatch(2)
	default:
		values := []int{fresh(), fresh()}
		enqueue := c.StartEnqueueBatch(values...)
		q.put(values...)
		values[0] = -1 // the recorder has a copy
		enqueue.Done()
		return
	}
	for more := true; more; {
		taken := q.take(2)
		if random.IntN(20) == 0 {
			call.InDoubt()
			return
		}
		call.Took(taken...)
		more = draining && len(taken) > 0
	}
	call.Done()
}

func TestCutsOfBatchesAndDrainsAreLinearizable(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for round := range 100 {
		r := history.Recorder[int]{UTC: round%2 == 0}
		names, queues := []string{"a", "b"}, new([2]sliceQueue)
		var wg sync.WaitGroup
		for client := range 6 {
			wg.Go(func() {
				c, random, last := r.ClientOf(names[client%2]), rand.New(rand.NewPCG(uint64(round), uint64(client))), client
				for range 20 {
					useAtRandom(c, &queues[client%2], random, func() int { last += 6; return last })
				}
				r.Note("a client is done")
			})
		}
		for notes := 0; notes < 6; runtime.Gosched() {
			cut, err := r.Histories()
			if err != nil {
				t.Fatal(err)
			}
			for _, h := range cut {
				if kind := violation(t, h, obligations.Options{}); kind != "" {
					t.Fatalf("%s in %s", kind, describe(h))
				}
				notes = len(h.Notes)
			}
		}
		wg.Wait()
		checkSaved(t, &r)
	}
}

// checkSaved writes all the queues of r to one file, in which each must be linearizable.
func checkSaved(t *testing.T, r *history.Recorder[int]) {
	t.Helper()
	var file bytes.Buffer
	queues, err := r.Histories()
	if err == nil {
		err = format.WriteQueues(&file, queues, format.JSONL)
	}
	if err != nil {
		t.Fatal(err)
	}
	text := file.String()
	saved, err := format.ReadQueues(t.Context(), &file, "saved", format.Options{})
	if err != nil || len(saved) != len(queues) {
		t.Fatalf("read %d queues of %d: %v", len(saved), len(queues), err)
	}
	for _, h := range saved {
		if kind := violation(t, h, obligations.Options{}); kind != "" || len(h.Notes) != len(queues[0].Notes) {
			t.Fatalf("%s has %d notes and the violation %q in\n%s", h.Queue, len(h.Notes), kind, text)
		}
	}
}

func TestRecorderKeepsQueuesApart(t *testing.T) {
	var r history.Recorder[int]
	orders, unnamed := r.ClientOf("orders"), r.Client()
	for _, c := range []*history.Client[int]{orders, unnamed, r.ClientOf("orders")} {
		enq(1)(c)
		tick()
	}
	r.Note("kill")
	queues, err := r.Histories()
	var got []string
	for _, h := range queues {
		got = append(got, fmt.Sprintf("%s: %s %v %s", h.Queue, describe(h), h.IDs, h.Notes[0].Text))
	}
	if want := []string{`"orders": enq 1, enq 1 [0 2] kill`, `"": enq 1 [1] kill`}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
	if _, err := r.History(); err == nil {
		t.Error("History took two queues for one")
	}
	if h := recorded(t, new(history.Recorder[int])); h.Queue != "" || len(h.Ops) > 0 {
		t.Errorf("an unused recorder has %+v", h)
	}
}

func TestRecorderTimes(t *testing.T) {
	for _, utc := range []bool{false, true} {
		start := time.Now()
		r := history.Recorder[int]{UTC: utc}
		r.Note("before any client")
		c := r.Client()
		c.StartEnqueue(1).Fail()
		enq(2)(c)
		c.StartDequeue()
		r.Note("last")
		recorded(t, &r) // taking a history leaves the recording as it is
		h := recorded(t, &r)
		from, to := int64(0), int64(time.Since(start))
		if utc {
			from, to = start.Add(-time.Second).UnixNano(), time.Now().Add(time.Second).UnixNano()
		}
		times := []int64{from, h.Notes[0].Time, h.Failed[0].Call, h.Failed[0].Return, h.Ops[0].Call, h.Ops[0].Return, h.Ops[1].Call, h.Notes[1].Time, to}
		if !slices.IsSorted(times) || h.Clock.Unit != time.Nanosecond || h.Clock.UTC != utc {
			t.Errorf("with UTC %t: times %v on %+v", utc, times, h.Clock)
		}
	}
}

func ExampleClient_StartDrain() {
	var r history.Recorder[string]
	c := r.Client()
	c.StartEnqueueBatch("a", "b").Done()
	c.StartDequeue().Took("a")
	c.StartAck("a").InDoubt() // the broker did not answer in time
	r.Note("kill -9")

	drain := c.StartDrain()
	drain.Took("b")
	drain.Done() // nothing is left

	h, err := r.History()
	if err != nil {
		fmt.Println(err)
		return
	}
	for i := range h.Ops {
		fmt.Println(h.Describe(history.Index(i)))
	}
	// Output:
	// enq "a"
	// enq "b"
	// deq -> "a"
	// ack "a"
	// drain -> "b"
	// drain -> empty
}
