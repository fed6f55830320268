package output

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/expand"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// A Feature is something that only some formats hold, or a set of such.
type Feature uint8

// The features.
const (
	Answers Feature = 1 << iota // acks and nacks
	Batches
	Drains
	Notes
	Failed   // enqueues that did not happen
	Readings // a clock's readings beside the order of events
	Crashes  // the time at which a pending call gave up

	// BareLists says that a dequeue with a list has no place for a value. Without
	// that, it is read as a batch only if the file has other signs of a broker.
	BareLists
)

// An Output is what goes into one file: the calls of all its queues. Each is an
// operation in Ops, with a list if it is a batch or a drain.
type Output struct {
	*history.History
	Lists  map[history.Index]*List
	Queues int             // how many there are
	Keys   history.Values  // the keys that name them
	KeyOf  []history.Value // for each operation, its key; nil if the one queue has no name

	// The same for Failed, and for Notes, where input.NoQueue stands for every queue.
	// Each of those lists is in the order of time.
	FailedKeys, NoteKeys []history.Value

	Lost []error // says what is left out or restated
}

// ErrUnsettled refuses queues that are not [history.History.Settled], in a format that
// cannot leave the choice open.
var ErrUnsettled = errors.New("the verdict depends on what a drain or a crashed dequeue with no key took, which must be settled first; see obligations.Separate")

// Merge checks the queues, and puts their calls in the order of their ids. It restates or
// leaves out what the format does not hold, unless that could change a verdict.
func Merge(queues []*history.History, holds Feature) (*Output, error) {
	m := merger{holds: holds, last: -history.Never - 1}
	for _, h := range queues {
		if err := h.Validate(); err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(h.Ops, history.Op.Answers); i >= 0 && holds&Answers == 0 {
			return nil, fmt.Errorf("the format has no acks or nacks, and %s is %s; to drop them could change the verdict, but --skip ack --skip nack does so",
				h.Where(history.Index(i)), h.Describe(history.Index(i)))
		} else if i >= 0 {
			m.answered = true
		}
		m.last = max(m.last, expand.LastTime(h))
	}
	if holds&Crashes != 0 {
		m.last = history.Never
	}
	err := m.merge(queues)
	if err == nil && len(m.Lists) > 0 && !m.showsBatches() {
		m.holds &^= Batches
		err = m.merge(queues)
	}
	return m.Output, err
}

type merger struct {
	*Output
	holds, lost Feature
	answered    bool  // some queue has acks or nacks, so that linearizability is not in question
	acksAdded   bool  // to stand for a drain
	last        int64 // as in regrouping
	ids         []int32
	lists       []*List
}

// showsBatches reports whether a reader will see that the lists are batches.
func (m *merger) showsBatches() bool {
	for i := range m.Lists {
		if op := m.Ops[i]; op.Drain || op.Kind != history.Deq || !op.Pending && m.holds&BareLists != 0 {
			return true
		}
	}
	return m.answered || len(m.Notes) > 0
}

func (m *merger) merge(queues []*history.History) error {
	m.Output, m.ids, m.lists = &Output{History: new(history.History), Queues: len(queues)}, nil, nil
	if len(queues) == 1 && isPlain(queues[0]) {
		m.History = queues[0]
		return nil
	}
	keys, taken := make([]history.Value, len(queues)), map[history.Value]bool{}
	for q, h := range queues {
		key, err := m.key(h.Queue)
		if err != nil {
			return err
		} else if taken[key] {
			return fmt.Errorf("two queues have the name %s", m.Keys.Brief(key))
		}
		keys[q], taken[key], m.Clock = key, true, h.Clock
		if err := m.add(h, key); err != nil {
			return err
		}
	}
	order := history.SortBy(indexes(len(m.Ops)), func(i history.Index) int64 { return int64(m.ids[i]) })
	m.Ops, m.KeyOf, m.Lists = permute(m.Ops, order), permute(m.KeyOf, order), map[history.Index]*List{}
	for n, i := range order {
		if m.lists[i] != nil {
			m.Lists[history.Index(n)] = m.lists[i]
		}
	}
	order = history.SortBy(indexes(len(m.Failed)), func(i history.Index) int64 { return m.Failed[i].Call })
	m.Failed, m.FailedKeys = permute(m.Failed, order), permute(m.FailedKeys, order)
	m.addNotes(queues, keys)
	m.keeps(Readings, m.Clock.Readings != nil)
	m.explain()
	return nil
}

// isPlain reports whether h can be written as it is.
func isPlain(h *history.History) bool {
	return h.Queue == "" && h.IDs == nil && len(h.Notes)+len(h.Failed)+len(h.Clock.Readings) == 0 && h.Settled() && !hasDrain(h) && !hasBatch(h)
}

func hasDrain(h *history.History) bool {
	return slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Drain })
}

// keeps reports whether a feature is present and goes into the file, and notes if it is lost.
func (m *merger) keeps(f Feature, present bool) bool {
	if present && m.holds&f == 0 {
		m.lost |= f
	}
	return present && m.holds&f != 0
}

// regroup returns the calls of h, with as many of its drains and batches as come out right.
func (m *merger) regroup(h *history.History) ([]call, error) {
	batches, drains := m.keeps(Batches, hasBatch(h)), m.keeps(Drains, hasDrain(h))
	var (
		calls []call
		r     regrouping
		ok    bool
	)
	for _, r = range []regrouping{{h, batches, drains, m.last}, {h, false, drains, m.last}, {h, batches, false, m.last}, {h: h}} {
		if calls, ok = r.calls(); ok {
			break
		}
	}
	if batches && !r.batches {
		m.lost |= Batches
	}
	if drains && !r.drains {
		m.lost |= Drains
	}
	if !m.answered && slices.ContainsFunc(h.Ops, func(op history.Op) bool {
		return op.Role == history.Shared || op.Role == history.Unplaced && !r.drains
	}) {
		return nil, ErrUnsettled
	}
	if r.drains || !m.answered {
		return calls, nil
	}
	// What a drain takes needs no ack. An ack that never returns says just that: it keeps
	// its value from being lost, and makes no later delivery a repeat.
	for i, op := range h.Ops {
		if op.Drain && op.Took() {
			ack := history.Op{Kind: history.Ack, Value: op.Value, Call: op.Return, Return: history.Never, Pending: true, Process: op.Process}
			calls, m.acksAdded = append(calls, call{Op: ack, id: int32(h.ID(history.Index(i)))}), true
		}
	}
	return calls, nil
}

func (m *merger) add(h *history.History, key history.Value) error {
	calls, err := m.regroup(h)
	if err != nil {
		return err
	}
	unlimited := input.Budget{Most: math.MaxInt64}
	values, processes := input.NewCopier(&h.Values, &unlimited), input.NewCopier(&h.Processes, &unlimited)
	move := func(op history.Op) history.Op {
		op.Value, op.Process = values.To(&m.Values, op.Value), processes.To(&m.Processes, op.Process)
		return op
	}
	for _, c := range calls {
		m.Ops, m.ids, m.lists = append(m.Ops, move(c.Op)), append(m.ids, c.id), append(m.lists, c.list)
		if key != input.NoQueue {
			m.KeyOf = append(m.KeyOf, key)
		}
		for n := 0; c.list != nil && n < len(c.list.Values); n++ {
			c.list.Values[n] = values.To(&m.Values, c.list.Values[n])
		}
	}
	if m.keeps(Failed, len(h.Failed) > 0) {
		if err := (&history.History{Ops: h.Failed, Values: h.Values, Processes: h.Processes}).Validate(); err != nil {
			return fmt.Errorf("among the failed enqueues, %w", err)
		}
		for _, op := range h.Failed {
			m.Failed, m.FailedKeys = append(m.Failed, move(op)), append(m.FailedKeys, key)
		}
	}
	return errors.Join(values.Err, processes.Err)
}

// addNotes writes a note that every queue has only once.
func (m *merger) addNotes(queues []*history.History, keys []history.Value) {
	if !m.keeps(Notes, slices.ContainsFunc(queues, func(h *history.History) bool { return len(h.Notes) > 0 })) {
		return
	}
	first := queues[0].Notes
	sharesFirst := func(h *history.History) bool { // as a reader's queues do, so that many cost no more
		return len(h.Notes) == len(first) && (len(first) == 0 || &h.Notes[0] == &first[0])
	}
	holders, others := map[history.Note]int{}, 0 // of first's notes, in how many other lists in a row
	for _, n := range first {
		holders[n] = 0
	}
	for _, h := range queues {
		if !sharesFirst(h) {
			for _, n := range h.Notes {
				if count, known := holders[n]; known && count == others {
					holders[n]++
				}
			}
			others++
		}
	}
	for q, h := range queues {
		if q > 0 && others == 0 {
			break
		}
		for _, n := range h.Notes {
			if count, known := holders[n]; !known || count < others {
				m.Notes, m.NoteKeys = append(m.Notes, n), append(m.NoteKeys, keys[q])
			} else if q == 0 {
				m.Notes, m.NoteKeys = append(m.Notes, n), append(m.NoteKeys, input.NoQueue)
			}
		}
	}
	order := indexes(len(m.Notes))
	slices.SortStableFunc(order, func(a, b history.Index) int { return cmp.Compare(m.Notes[a].Time, m.Notes[b].Time) })
	m.Notes, m.NoteKeys = permute(m.Notes, order), permute(m.NoteKeys, order)
}

func (m *merger) explain() {
	drains := "drains are written as their dequeues"
	if m.acksAdded {
		drains += ", each value with an ack that never returns, since it needs none"
	}
	for _, loss := range []struct {
		Feature
		text string
	}{
		{Batches, "batches are written as an operation for each value"},
		{Drains, drains},
		{Notes, "the notes are left out, as the format has none"},
		{Failed, "the failed enqueues are left out, as the format has none; that changes no verdict, but a summary will count fewer attempts"},
		{Readings, "times are written as positions, without the clock's readings"},
	} {
		if m.lost&loss.Feature != 0 {
			m.Lost = append(m.Lost, errors.New(loss.text))
		}
	}
}

func (out *Output) key(name string) (history.Value, error) {
	if name == "" {
		if out.Queues > 1 {
			return 0, errors.New("one of several queues has no name")
		}
		return input.NoQueue, nil
	}
	key, err := out.Keys.JSON([]byte(name))
	if err != nil {
		return 0, fmt.Errorf("the name of the queue %s is not JSON: %w", lex.Quote([]byte(name)), err)
	}
	return key, nil
}

func indexes(n int) []history.Index {
	all := make([]history.Index, n)
	for i := range all {
		all[i] = history.Index(i)
	}
	return all
}

func permute[E any](s []E, order []history.Index) []E {
	if s == nil {
		return nil
	}
	sorted := make([]E, len(s))
	for n, i := range order {
		sorted[n] = s[i]
	}
	return sorted
}
