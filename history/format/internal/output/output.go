package output

import (
	"bufio"
	"errors"
	"fmt"
	"iter"
	"math"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// An Output is what goes into one file: the operations of all its queues.
type Output struct {
	*history.History
	Queues int             // how many there are
	Keys   history.Values  // the keys that name them
	KeyOf  []history.Value // for each operation, its key; nil if the one queue has no name
}

// Merge checks the queues, and puts their operations in the order of their ids.
func Merge(queues []*history.History) (*Output, error) {
	for _, h := range queues {
		if err := h.Validate(); err != nil {
			return nil, err
		}
		if !h.Settled() {
			return nil, errors.New("the verdict depends on what a drain or a crashed dequeue with no key took, which must be settled first; see obligations.Separate")
		}
	}
	out := &Output{History: new(history.History), Queues: len(queues)}
	if len(queues) == 1 && queues[0].Queue == "" && queues[0].IDs == nil {
		out.History = queues[0]
		return out, nil
	}
	taken := map[history.Value]bool{}
	for _, h := range queues {
		key, err := out.key(h.Queue)
		if err != nil {
			return nil, err
		} else if taken[key] {
			return nil, fmt.Errorf("two queues have the name %s", out.Keys.Brief(key))
		}
		taken[key] = true
		if err := out.add(h, key); err != nil {
			return nil, err
		}
	}
	order := history.SortBy(indexes(out.History), func(i history.Index) int64 { return int64(out.IDs[i]) })
	out.Ops, out.KeyOf, out.IDs = permute(out.Ops, order), permute(out.KeyOf, order), nil
	return out, nil
}

func (out *Output) add(h *history.History, key history.Value) error {
	unlimited := input.Budget{Most: math.MaxInt64}
	values, processes := input.NewCopier(&h.Values, &unlimited), input.NewCopier(&h.Processes, &unlimited)
	for i, op := range h.Ops {
		op.Value, op.Process = values.To(&out.Values, op.Value), processes.To(&out.Processes, op.Process)
		out.Ops, out.IDs = append(out.Ops, op), append(out.IDs, int32(h.ID(history.Index(i))))
		if key != input.NoQueue {
			out.KeyOf = append(out.KeyOf, key)
		}
	}
	return errors.Join(values.Err, processes.Err)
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

// KindNames gives a format's name for each kind of operation that it can hold.
type KindNames []string

// Check refuses a history with an operation of any other kind.
func (names KindNames) Check(h *history.History) error {
	for i, op := range h.Ops {
		if int(op.Kind) >= len(names) || names[op.Kind] == "" {
			return fmt.Errorf("the format cannot hold the kind of operation at %s", h.Where(history.Index(i)))
		}
	}
	return nil
}

// WriteLines writes the header, and then a line for each operation of h, unless
// names lacks the kind of one.
func (names KindNames) WriteLines(w *bufio.Writer, h *history.History, header string, appendLine func(b []byte, i int) []byte) error {
	err := names.Check(h)
	if err == nil {
		_, err = w.WriteString(header)
	}
	for i := 0; i < len(h.Ops) && err == nil; i++ {
		_, err = w.Write(append(appendLine(w.AvailableBuffer(), i), '\n'))
	}
	return err
}

// AppendValue appends v as JSON.
func AppendValue(dst []byte, table *history.Values, v history.Value) []byte {
	if n, ok := table.AsInt(v); ok {
		return strconv.AppendInt(dst, n, 10)
	}
	return append(dst, table.Text(v)...)
}

// Events yields each operation at its call (true) and at its return (false). At
// equal times the call goes first, so that the two still overlap.
func Events(h *history.History) iter.Seq2[history.Index, bool] {
	byCall := h.ByCall(indexes(h))
	byReturn := h.ByReturn(h.Select(func(op history.Op) bool { return !op.Pending }))
	return func(yield func(history.Index, bool) bool) {
		calls, returns := byCall, byReturn
		for more := true; more && len(calls)+len(returns) > 0; {
			if len(calls) == 0 || len(returns) > 0 && h.Ops[returns[0]].Precedes(h.Ops[calls[0]]) {
				more, returns = yield(returns[0], false), returns[1:]
			} else {
				more, calls = yield(calls[0], true), calls[1:]
			}
		}
	}
}
