package jepsen

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/jepsen/edn"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// firstRecord returns head from the start of its first record, if it is Jepsen's.
func firstRecord(head []byte) []byte {
	start, _ := edn.Start(head)
	if head = head[start:]; lex.At(head, 0) == '[' || lex.At(head, 0) == '(' {
		start, _ = edn.Start(head[1:])
		return head[1+start:]
	}
	return head
}

// IsEDN looks for a map, perhaps tagged, whose first key is a keyword.
func IsEDN(head []byte) bool {
	text, found := firstRecord(head), false
	if lex.At(text, 0) == '{' {
		start, _ := edn.Start(text[1:])
		return lex.At(text, 1+start) == ':'
	}
	_, _ = edn.Fields(text, func(key, _ []byte) error {
		found = key[0] == ':'
		return input.ErrSkip
	})
	return found
}

// ReadEDN reads history.edn.
func ReadEDN(in *input.Input) (*history.History, error) {
	return readStream(in, func(text []byte, e *event) (int, error) {
		e.isEDN = true
		return edn.Fields(text, e.set)
	})
}

// IsJSON goes by the keys of the first object, as far as head has them.
func IsJSON(head []byte) bool {
	var hasType, hasF, hasCall bool
	_, _ = lex.JSONFields(firstRecord(head), func(key, _ []byte) error {
		name := bareName(key)
		hasType, hasF, hasCall = hasType || lex.IsKeyword(name, "type"), hasF || lex.IsKeyword(name, "f"), hasCall || lex.IsKeyword(name, "call")
		return nil
	})
	return hasType && hasF && !hasCall
}

// ReadJSON reads the records of history.edn, spelled as JSON objects.
func ReadJSON(in *input.Input) (*history.History, error) {
	return readStream(in, func(text []byte, e *event) (int, error) { return lex.JSONFields(text, e.set) })
}

// A recordScanner fills in e from the record that text starts with.
type recordScanner func(text []byte, e *event) (end int, err error)

// A stream reads records that may span lines, and may be in one list. EDN
// takes commas for white space, so what lies between records is alike in JSON.
type stream struct {
	input.Cursor
	run     *run
	scan    recordScanner
	idle    int // bytes since the last event of a client
	event   event
	doubted string // the syntax error that the last try at this record gave

	started bool // a record or the list has begun
	closer  byte // of the list, while it is open
	closed  bool
}

func readStream(in *input.Input, scan recordScanner) (*history.History, error) {
	s := stream{Cursor: in.Cursor(), run: newRun(in), scan: scan}
	for {
		err := s.step()
		switch {
		case s.idle > input.MaxLineSize:
			return nil, input.ErrIdle
		case err == nil:
		case !errors.Is(err, edn.ErrCut) && !errors.Is(err, jsontext.ErrCut):
			return nil, input.AtLine(s.Line, err)
		case len(s.Text) > input.MaxLineSize:
			if start, _ := edn.Start(s.Text); start == len(s.Text) {
				return nil, input.ErrIdle
			}
			return nil, input.AtLine(s.Line, fmt.Errorf("the record is longer than %d MiB", input.MaxLineSize>>20))
		case s.Refill() != nil:
			return s.run.finish(s.finish())
		}
	}
}

func (s *stream) advance(n int) {
	s.Skip(n)
	s.idle += n
}

// step reads one record or bracket.
func (s *stream) step() error {
	start, err := edn.Start(s.Text)
	if err != nil {
		return s.confirm(err)
	}
	if start == len(s.Text) { // keep what may be the start of a comment
		if !bytes.Contains(s.Text, []byte("#_")) && bytes.IndexByte(s.Text, '^') < 0 {
			s.advance(bytes.LastIndexByte(s.Text, '\n') + 1)
		}
		return edn.ErrCut
	}
	if s.Err == nil && len(s.Text)-start < len("\ufeff") {
		return edn.ErrCut // it may be part of a byte-order mark
	}
	s.advance(start)
	switch c := s.Text[0]; {
	case s.closed:
		return errors.New("there is text after the end of the list; a file must hold one history")
	case s.Line > input.MaxLines:
		return input.ErrManyLines
	case !s.started && (c == '[' || c == '('):
		s.started, s.closer = true, edn.Closer(c)
	case s.closer != 0 && c == s.closer:
		s.closer, s.closed = 0, true
	default:
		return s.record()
	}
	s.advance(1)
	return nil
}

func (s *stream) record() error {
	s.event = event{}
	end, err := s.scan(s.Text, &s.event)
	if err != nil {
		return s.confirm(err)
	}
	if err = s.event.classify(s.run.in.Skip); err == nil {
		err = s.run.take(&s.event, int32(s.Line))
	}
	if err != nil && !errors.Is(err, input.ErrSkip) {
		return err
	}
	s.started, s.doubted = true, ""
	if s.advance(end); err == nil {
		s.idle = 0
	}
	return nil
}

// confirm holds a syntax error back until it stands with twice the text: the end
// of a block may have split a character, or the words that the message quotes.
func (s *stream) confirm(err error) error {
	if s.Err == nil && (len(s.Text) < input.DefaultBlockSize || err.Error() != s.doubted) {
		s.doubted = err.Error()
		if len(s.Text) <= input.MaxLineSize {
			return edn.ErrCut
		}
	}
	return err
}

// finish judges what is left when no more text comes.
func (s *stream) finish() error {
	if errors.Is(s.Err, input.ErrUTF16) {
		s.advance(len(s.Text))
		return input.AtLine(s.Line, s.Err)
	} else if !errors.Is(s.Err, io.EOF) {
		return s.Err
	}
	start, err := edn.Start(s.Text)
	s.advance(start)
	switch in := s.run.in; {
	case len(s.Text) == 0 && err == nil && s.closer == 0:
		return nil
	case s.swallowsRecord():
		return input.AtLine(s.Line, errors.New("the record is never closed, and more follow it"))
	case !in.AllowCut:
		return input.AtLine(s.Line, errors.New("the history is cut off, in its last record or before its closing bracket; --allow-cut goes on with the whole records"))
	default:
		in.Warn(s.Line, errors.New("the history is cut off here; only the whole records are read"))
		return nil
	}
}

// swallowsRecord tells a missing brace in mid-file from a cut: going on without
// the last record must not drop the rest of the history.
func (s *stream) swallowsRecord() bool {
	_, rest, _ := bytes.Cut(s.Text, []byte("\n"))
	for line := range bytes.Lines(rest) {
		var e event
		if _, err := s.scan(lex.Trim(line), &e); err == nil && e.typeText != nil && e.process != nil {
			return true
		}
	}
	return false
}
