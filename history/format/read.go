package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// Options says how to read a history. The zero Options suits most files.
type Options struct {
	Format Format // "" detects the format from the content

	// Keyed says that each value has the form [key value], and that each key
	// names a queue of its own. It has no effect on a file that names its queues.
	Keyed bool

	// Batches says that a value that is a list is a batch: an operation for each element.
	// Any pending dequeue may then have taken any number of values.
	Batches bool

	// Skip names operations to ignore, in any letter case. The others keep their ids.
	Skip []string

	// Unit is what times count if they are bare numbers, and the file does not say.
	// It only goes into [history.Clock].
	Unit time.Duration

	// AllowCut drops a last line or record that is cut off, and accepts a
	// compressed stream that ends early, or zero bytes at the end of a file.
	// Without it each is an error.
	AllowCut bool

	// MaxOperations is the most that a file may hold. 0 means 50 million.
	MaxOperations int

	// MaxValueBytes is the most text that the distinct values, processes and keys
	// of a file may take in all. 0 means 512 MiB.
	MaxValueBytes int64

	// Warn, unless it is nil, is told of what was dropped or assumed. The calls
	// come one at a time.
	Warn func(*Error)
}

// Read reads the history in r, which errors call name. Its operations are in
// the order of their calls in the text, and have their Line set. A batch or a drain
// is several operations. A text with
// no operations, or with several queues, is an error. Every error is an *Error.
//
// When ctx ends, Read returns at once with an error that wraps ctx.Err(). A
// call of r.Read may then still be under way.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*history.History, error) {
	queues, err := ReadQueues(ctx, r, name, o)
	return only(name, queues, err)
}

// ReadFile is like Read, for the file at path.
func ReadFile(ctx context.Context, path string, o Options) (*history.History, error) {
	queues, err := ReadFileQueues(ctx, path, o)
	return only(path, queues, err)
}

// ReadQueues is like Read, but returns a history for each queue, in order of
// first appearance. Each has its own Values and Processes. Its Queue is the
// key that names it, if there is one, and its IDs count over the whole text.
func ReadQueues(ctx context.Context, r io.Reader, name string, o Options) ([]*history.History, error) {
	return await(ctx, name, func() ([]*history.History, error) { return read(ctx, r, name, o) })
}

// ReadFileQueues is like ReadQueues, for the file at path.
func ReadFileQueues(ctx context.Context, path string, o Options) ([]*history.History, error) {
	return await(ctx, path, func() ([]*history.History, error) {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = f.Close() }()
		return read(ctx, f, path, o)
	})
}

func only(name string, queues []*history.History, err error) (*history.History, error) {
	switch {
	case err != nil:
		return nil, err
	case len(queues) > 1:
		return nil, inFile(name, fmt.Errorf("the file has %d queues, where one is expected", len(queues)))
	}
	return queues[0], nil
}

// await runs load in a goroutine, since opening or reading a pipe can block
// for ever, and there is no portable way to interrupt either.
func await(ctx context.Context, name string, load func() ([]*history.History, error)) ([]*history.History, error) {
	var (
		queues []*history.History
		err    error
		done   = make(chan struct{})
	)
	go func() {
		defer close(done)
		queues, err = load()
	}()
	select {
	case <-ctx.Done():
		return nil, inFile(name, ctx.Err())
	case <-done:
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return queues, nil
}

func read(ctx context.Context, r io.Reader, name string, o Options) ([]*history.History, error) {
	in, err := input.Open(ctx, r, input.Options{
		Keyed: o.Keyed, AllowCut: o.AllowCut, MaxOperations: o.MaxOperations, MaxValueBytes: o.MaxValueBytes,
		Batches: o.Batches, Skip: o.Skip, Unit: max(o.Unit, 0),
		OnWarning: func(line int, cause error) {
			if o.Warn != nil {
				o.Warn(&Error{File: name, Line: line, Err: cause})
			}
		},
	})
	if err != nil {
		return nil, err
	}
	c, err := lookup(o.Format)
	if o.Format == "" {
		c, err = detect(in.Head())
	}
	if err != nil {
		return nil, err
	}
	h, err := c.read(in)
	if err != nil {
		return nil, err
	}
	if len(h.Ops) == 0 {
		return nil, errNoOperations
	}
	queues, err := in.Split(h)
	history.MarkAcking(queues)
	for i := 0; err == nil && i < len(queues); i++ {
		if record.SuggestBatches(in, queues[i]) {
			break
		}
	}
	return queues, err
}

// An Error says where and why a history could not be read.
type Error struct {
	File string
	Line int // from 1; 0 if no one line is at fault
	Err  error
}

// Error returns "file:line: cause", or "file: cause" if there is no line.
func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

func inFile(name string, err error) error {
	if e, ok := errors.AsType[*input.LineError](err); ok {
		return &Error{File: name, Line: e.Line, Err: e.Err}
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == name {
		err = e.Err // or the message would name the file twice
	}
	return &Error{File: name, Err: err}
}
