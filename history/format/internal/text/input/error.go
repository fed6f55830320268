package input

import (
	"errors"
	"fmt"
)

// A LineError is a cause and the line at fault, from 1. The caller of a reader
// adds the file's name.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

func (e *LineError) Unwrap() error { return e.Err }

// AtLine ties a cause to a line. A cause that already has a line keeps it.
func AtLine(line int, cause error) error {
	if e, ok := errors.AsType[*LineError](cause); ok {
		return e
	}
	return &LineError{line, cause}
}

// ErrSkip is what a parser or a merge returns for a line that says nothing, such
// as a comment.
var ErrSkip = errors.New("the line is no record")

// Incomplete marks a parser's error for what could be the start of a good line.
// If nothing follows, the file is taken to be cut off.
func Incomplete(err error) error { return incompleteError{err} }

type incompleteError struct{ error }

// ErrEnqueueNull refuses an enqueue of the one value that a queue cannot hold.
var ErrEnqueueNull = errors.New("an enqueue of null, which stands for an empty queue")
