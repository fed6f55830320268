package format

import (
	"context"
	"io"
	"os"

	"github.com/qproof/qproof/history"
)

// Options says how to read a history. The zero Options suits most files.
type Options struct {
	Format Format // "" detects the format from the content
}

// Read reads the history in r, which errors call name. Its operations are in
// the order of their calls in the text, and have their Line set. A text with
// no operations is an error. Every error is an *Error.
//
// When ctx ends, Read returns at once with an error that wraps ctx.Err(). A
// call of r.Read may then still be under way.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*history.History, error) {
	return await(ctx, name, func() (*history.History, error) { return read(ctx, r, o, defaultBlockSize) })
}

// ReadFile is like Read, for the file at path.
func ReadFile(ctx context.Context, path string, o Options) (*history.History, error) {
	return await(ctx, path, func() (*history.History, error) {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = f.Close() }()
		return read(ctx, f, o, defaultBlockSize)
	})
}

// await runs load in a goroutine, since opening or reading a pipe can block
// for ever, and there is no portable way to interrupt either.
func await(ctx context.Context, name string, load func() (*history.History, error)) (*history.History, error) {
	var (
		h    *history.History
		err  error
		done = make(chan struct{})
	)
	go func() {
		defer close(done)
		h, err = load()
	}()
	select {
	case <-ctx.Done():
		return nil, inFile(name, ctx.Err())
	case <-done:
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return h, nil
}

func read(ctx context.Context, r io.Reader, o Options, blockSize int) (*history.History, error) {
	in, err := open(ctx, r, blockSize)
	if err != nil {
		return nil, err
	}
	c, err := choose(in, o.Format)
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
	return h, nil
}

func choose(in *input, f Format) (codec, error) {
	if f != "" {
		return lookup(f)
	}
	head, err := peek(in.text, headSize)
	if err != nil {
		return codec{}, err
	}
	return detect(head)
}
