package format

import (
	"errors"
	"fmt"
	"io/fs"
)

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

// atLine ties a cause to a line. The file's name is added by inFile.
func atLine(line int, cause error) error { return &Error{Line: line, Err: cause} }

func inFile(name string, err error) error {
	if e, ok := errors.AsType[*Error](err); ok && e.File == "" {
		return &Error{File: name, Line: e.Line, Err: e.Err}
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == name {
		err = e.Err // or the message would name the file twice
	}
	return &Error{File: name, Err: err}
}

// quote makes a piece of the input short, and safe to print on a terminal.
func quote(text []byte) string {
	const most = 60
	if len(text) > most {
		return fmt.Sprintf("%q...", text[:most])
	}
	return fmt.Sprintf("%q", text)
}
