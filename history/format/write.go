package format

import (
	"bufio"
	"fmt"
	"io"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/output"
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
	out, err := output.Merge(queues)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := c.write(buffered, out); err != nil {
		return err
	}
	return buffered.Flush()
}

// oneQueue adapts the writer of a format that has no way to name a queue.
func oneQueue(write func(*bufio.Writer, *history.History) error) func(*bufio.Writer, *output.Output) error {
	return func(w *bufio.Writer, out *output.Output) error {
		if out.Queues > 1 {
			return fmt.Errorf("the format holds one queue, and there are %d; jsonl, csv, tsv and Jepsen's formats hold several", out.Queues)
		}
		return write(w, out.History)
	}
}
