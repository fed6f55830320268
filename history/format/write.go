package format

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/qproof/qproof/history"
)

// Write writes h in the format f. Reading the result gives a history with the
// same real-time order and the same verdict. If f cannot hold such a history,
// Write says why and writes nothing.
func Write(w io.Writer, h *history.History, f Format) error {
	return WriteQueues(w, []*history.History{h}, f)
}

// WriteQueues is like Write, for several queues, each with a Queue of its own.
// Their operations are merged in the order of their ids.
func WriteQueues(w io.Writer, queues []*history.History, f Format) error {
	c, err := lookup(f)
	if err != nil {
		return err
	}
	if c.write == nil {
		return fmt.Errorf("the format %s can be read, but not written", f)
	}
	out, err := merge(queues)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := c.write(buffered, out); err != nil {
		return err
	}
	return buffered.Flush()
}

// An output is what goes into one file: the operations of all its queues.
type output struct {
	*history.History
	queues  history.Values  // the keys
	queueOf []history.Value // for each operation, its key; nil if the one queue has no name
	count   int             // of queues
	hasNull bool            // whether null is one of the keys
}

// oneQueue adapts the writer of a format that has no way to name a queue.
func oneQueue(write func(*bufio.Writer, *history.History) error) func(*bufio.Writer, *output) error {
	return func(w *bufio.Writer, out *output) error {
		if out.count > 1 {
			return fmt.Errorf("the format holds one queue, and there are %d; jsonl, csv, tsv and Jepsen's formats hold several", out.count)
		}
		return write(w, out.History)
	}
}

func merge(queues []*history.History) (*output, error) {
	for _, h := range queues {
		if err := h.Validate(); err != nil {
			return nil, err
		}
		if !h.Settled() {
			return nil, errors.New("the verdict depends on what a drain or a crashed dequeue with no key took, which must be settled first; see obligations.Separate")
		}
	}
	out := &output{History: new(history.History), count: len(queues)}
	if len(queues) == 1 && queues[0].Queue == "" && queues[0].IDs == nil {
		out.History = queues[0]
		return out, nil
	}
	for _, h := range queues {
		if err := out.add(h); err != nil {
			return nil, err
		}
	}
	out.sortByID()
	return out, nil
}

func (out *output) add(h *history.History) error {
	key, err := out.newKey(h.Queue)
	if err != nil {
		return err
	}
	unlimited := budget{most: math.MaxInt64}
	values, processes := newCopier(&h.Values, &unlimited), newCopier(&h.Processes, &unlimited)
	for i, op := range h.Ops {
		op.Value, op.Process = values.to(&out.Values, op.Value), processes.to(&out.Processes, op.Process)
		out.Ops, out.IDs = append(out.Ops, op), append(out.IDs, int32(h.ID(history.Index(i))))
		if key != noQueue {
			out.queueOf = append(out.queueOf, key)
		}
	}
	if key == history.Null {
		out.hasNull = true
	}
	return errors.Join(values.err, processes.err)
}

func (out *output) newKey(name string) (history.Value, error) {
	if name == "" {
		if out.count > 1 {
			return 0, errors.New("one of several queues has no name")
		}
		return noQueue, nil
	}
	known := out.queues.Len()
	key, err := out.queues.JSON([]byte(name))
	if err != nil {
		return 0, fmt.Errorf("the name of the queue %s is not JSON: %w", quote([]byte(name)), err)
	}
	if int(key) < known && (key != history.Null || out.hasNull) {
		return 0, fmt.Errorf("two queues have the name %s", out.queues.Brief(key))
	}
	return key, nil
}

func (out *output) sortByID() {
	order := history.SortBy(indexes(out.History), func(i history.Index) int64 { return int64(out.IDs[i]) })
	out.Ops, out.queueOf, out.IDs = permute(out.Ops, order), permute(out.queueOf, order), nil
}

func indexes(h *history.History) []history.Index {
	return h.Select(func(history.Op) bool { return true })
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

// kindNames gives a format's name for each kind of operation that it can hold.
type kindNames []string

// check refuses a history with an operation of any other kind.
func (names kindNames) check(h *history.History) error {
	for i, op := range h.Ops {
		if int(op.Kind) >= len(names) || names[op.Kind] == "" {
			return fmt.Errorf("the format cannot hold the kind of operation at %s", h.Where(history.Index(i)))
		}
	}
	return nil
}

// writeLines writes the header, and then a line for each operation of h, unless
// names lacks the kind of one.
func (names kindNames) writeLines(w *bufio.Writer, h *history.History, header string, appendLine func(b []byte, i int) []byte) error {
	err := names.check(h)
	if err == nil {
		_, err = w.WriteString(header)
	}
	for i := 0; i < len(h.Ops) && err == nil; i++ {
		_, err = w.Write(append(appendLine(w.AvailableBuffer(), i), '\n'))
	}
	return err
}
