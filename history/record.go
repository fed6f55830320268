package history

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/qproof/qproof/history/internal/jsontext"
)

// A Recorder records what goroutines do to a queue of T, or to several, which
// must start empty. Each goroutine takes a [Client] of its own. Clients share no
// lock or counter, so recording neither serialises the queue nor hides its races
// from the race detector.
//
// Values are kept as they are until History passes them to [ValueOf]. The
// contents of a recorded slice or map must therefore not change.
//
// The zero Recorder is ready to use. It must not be copied after first use.
type Recorder[T any] struct {
	// UTC makes times count from the start of 1970, so that a report can be laid beside
	// a server's log. The wall clock is read once, at the start, and the monotonic clock
	// from then on: setting the system's time cannot reorder operations.
	UTC bool

	mu      sync.Mutex
	epoch   time.Time
	clients []*Client[T]
	notes   []Note
}

// Client returns a new client. Clients are numbered from 0, and the number is
// the Process of their operations.
func (r *Recorder[T]) Client() *Client[T] { return r.ClientOf("") }

// ClientOf returns a new client of the queue with the given name. A goroutine
// that uses several queues takes a client for each.
func (r *Recorder[T]) ClientOf(queue string) *Client[T] {
	r.mu.Lock()
	defer r.mu.Unlock()
	c := &Client[T]{epoch: r.started(), number: len(r.clients), queue: queue}
	r.clients = append(r.clients, c)
	return c
}

// Note records that something happens now, such as "kill -9 n1". Reports show
// the notes near a violation. They belong to every queue, and change no verdict.
func (r *Recorder[T]) Note(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.notes = append(r.notes, Note{Text: text, Time: int64(time.Since(r.started()))})
}

// started returns when the recording began, which is at its first client or note.
func (r *Recorder[T]) started() time.Time {
	if r.epoch.IsZero() {
		r.epoch = time.Now()
	}
	return r.epoch
}

// History returns the operations so far, in the order of their calls, with
// times in nanoseconds. It may be called at any moment, and more than once:
// operations that are still blocked or running are pending in the result.
// It fails on a value that [ValueOf] refuses, or if there are several queues.
func (r *Recorder[T]) History() (*History, error) {
	queues, err := r.Histories()
	if err != nil {
		return nil, err
	} else if len(queues) > 1 {
		return nil, fmt.Errorf("the clients use %d queues: call Histories", len(queues))
	}
	return queues[0], nil
}

// Histories is like History, but returns a history for each queue, in the order
// of their first clients. There is at least one. Each has its name in Queue, as
// JSON, except for an only queue that has none.
func (r *Recorder[T]) Histories() ([]*History, error) {
	logs, notes, origin := r.cut()
	queues := make([]*History, len(logs))
	for n, log := range logs {
		h := &History{Notes: slices.Clone(notes), Clock: Clock{Unit: time.Nanosecond, UTC: r.UTC}}
		if log.queue != "" || len(logs) > 1 {
			h.Queue = string(jsontext.AppendString(nil, log.queue))
		}
		slices.SortStableFunc(log.entries, func(a, b entry[T]) int { return cmp.Compare(a.call, b.call) })
		if err := expand(h, log.entries); err != nil {
			return nil, err
		}
		if queues[n] = h; r.UTC {
			h.shift(origin.UnixNano())
		}
	}
	if len(queues) > 1 {
		numberByCall(queues)
		MarkAcking(queues)
	}
	return queues, nil
}

// A queueLog is what all the clients of one queue have logged.
type queueLog[T any] struct {
	queue   string
	entries []entry[T]
}

// cut copies the logs while it holds every client's lock at once. Copied one
// after another, a late log could show the dequeue of a value whose enqueue
// began after an early log was copied. As it is, an operation that is missing
// has yet to touch the queue, and so has affected none that has returned.
func (r *Recorder[T]) cut() (logs []queueLog[T], notes []Note, epoch time.Time) {
	r.mu.Lock()
	defer r.mu.Unlock()
	sizes := map[string]int{}
	for _, c := range r.clients {
		c.mu.Lock()
		sizes[c.queue] += len(c.log)
	}
	places := map[string]int{}
	for _, c := range r.clients {
		n, seen := places[c.queue]
		if !seen {
			n, places[c.queue] = len(logs), len(logs)
			logs = append(logs, queueLog[T]{c.queue, make([]entry[T], 0, sizes[c.queue])})
		}
		logs[n].entries = append(logs[n].entries, c.log...)
		c.mu.Unlock()
	}
	if logs == nil {
		logs = make([]queueLog[T], 1)
	}
	return logs, r.notes, r.epoch
}

// shift adds the same amount to every time, which keeps their order.
func (h *History) shift(by int64) {
	for _, ops := range [][]Op{h.Ops, h.Failed} {
		for i := range ops {
			if ops[i].Call += by; !ops[i].Pending {
				ops[i].Return += by
			}
		}
	}
	for i := range h.Notes {
		h.Notes[i].Time += by
	}
}

// numberByCall gives the operations of all the queues one series of IDs, as a file does.
func numberByCall(queues []*History) {
	type slot struct {
		call int64
		id   *int32
	}
	var slots []slot
	for _, h := range queues {
		h.IDs = make([]int32, len(h.Ops))
		for i, op := range h.Ops {
			slots = append(slots, slot{op.Call, &h.IDs[i]})
		}
	}
	slices.SortStableFunc(slots, func(a, b slot) int { return cmp.Compare(a.call, b.call) })
	for id, s := range slots {
		*s.id = int32(id)
	}
}
