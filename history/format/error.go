package format

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"unicode"
	"unicode/utf8"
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

// A lineError is a cause and the line at fault, from 1. The caller of a reader
// adds the file's name.
type lineError struct {
	Line int
	Err  error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

func (e *lineError) Unwrap() error { return e.Err }

// atLine ties a cause to a line. A cause that already has a line keeps it.
func atLine(line int, cause error) error {
	if e, ok := errors.AsType[*lineError](cause); ok {
		return e
	}
	return &lineError{line, cause}
}

func inFile(name string, err error) error {
	if e, ok := errors.AsType[*lineError](err); ok {
		return &Error{File: name, Line: e.Line, Err: e.Err}
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == name {
		err = e.Err // or the message would name the file twice
	}
	return &Error{File: name, Err: err}
}

const maxQuoted = 60

// quote makes a piece of the input short, and safe to print on a terminal.
func quote(text []byte) string {
	if isBinary(text[:min(len(text), maxQuoted)]) {
		return "binary data"
	}
	if len(text) > maxQuoted {
		return fmt.Sprintf("%q...", text[:maxQuoted])
	}
	return fmt.Sprintf("%q", text)
}

// unquoted is quote for a piece that reads well as it is, such as a time.
func unquoted(text []byte) string {
	if !utf8.Valid(text) || len(text) > maxQuoted || bytes.ContainsFunc(text, unicode.IsControl) {
		return quote(text)
	}
	return string(text)
}
