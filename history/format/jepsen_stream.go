package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/edn"
	"github.com/qproof/qproof/history/internal/jsontext"
)

var errLongRecord = fmt.Errorf("the record is longer than %d MiB", maxLineSize>>20)

// A recordScanner fills in e from the record that text starts with.
type recordScanner func(text []byte, e *jepsenEvent) (end int, err error)

// A jepsenStream reads records that may span lines, and may be in one list. EDN
// takes commas for white space, so what lies between records is alike in JSON.
type jepsenStream struct {
	cursor
	run     *jepsenRun
	scan    recordScanner
	idle    int // bytes since the last event of a client
	event   jepsenEvent
	doubted string // the syntax error that the last try at this record gave

	started bool // a record or the list has begun
	closer  byte // of the list, while it is open
	closed  bool
}

func readJepsenStream(in *input, scan recordScanner) (*history.History, error) {
	s := jepsenStream{cursor: in.start(), run: newJepsenRun(in), scan: scan}
	for {
		err := s.step()
		switch {
		case s.idle > maxLineSize:
			return nil, errIdle
		case err == nil:
		case !errors.Is(err, edn.ErrCut) && !errors.Is(err, jsontext.ErrCut):
			return nil, atLine(s.Line, err)
		case len(s.Text) > maxLineSize:
			if start, _ := edn.Start(s.Text); start == len(s.Text) {
				return nil, errIdle
			}
			return nil, atLine(s.Line, errLongRecord)
		case s.Err == nil:
			s.Refill()
		default:
			if err := s.finish(); err != nil {
				return nil, err
			}
			return s.run.history()
		}
	}
}

func (s *jepsenStream) advance(n int) {
	s.Skip(n)
	s.idle += n
}

// step reads one record or bracket.
func (s *jepsenStream) step() error {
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
	case s.Line > maxLines:
		return errManyLines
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

func (s *jepsenStream) record() error {
	s.event = jepsenEvent{}
	end, err := s.scan(s.Text, &s.event)
	if err != nil {
		return s.confirm(err)
	}
	if err = s.event.classify(); err == nil {
		err = s.run.take(&s.event, int32(s.Line))
	}
	if err != nil && !errors.Is(err, errSkip) {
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
func (s *jepsenStream) confirm(err error) error {
	if s.Err == nil && (len(s.Text) < defaultBlockSize || err.Error() != s.doubted) {
		s.doubted = err.Error()
		if len(s.Text) <= maxLineSize {
			return edn.ErrCut
		}
	}
	return err
}

// finish judges what is left when no more text comes.
func (s *jepsenStream) finish() error {
	if errors.Is(s.Err, errUTF16) {
		s.advance(len(s.Text))
		return atLine(s.Line, s.Err)
	} else if !errors.Is(s.Err, io.EOF) {
		return s.Err
	}
	start, err := edn.Start(s.Text)
	s.advance(start)
	switch in := s.run.in; {
	case len(s.Text) == 0 && err == nil && s.closer == 0:
		return nil
	case s.swallowsRecord():
		return atLine(s.Line, errors.New("the record is never closed, and more follow it"))
	case !in.AllowCut:
		return atLine(s.Line, errors.New("the history is cut off, in its last record or before its closing bracket; --allow-cut goes on with the whole records"))
	default:
		in.warn(s.Line, errors.New("the history is cut off here; only the whole records are read"))
		return nil
	}
}

// swallowsRecord tells a missing brace in mid-file from a cut: going on without
// the last record must not drop the rest of the history.
func (s *jepsenStream) swallowsRecord() bool {
	_, rest, _ := bytes.Cut(s.Text, []byte("\n"))
	for line := range bytes.Lines(rest) {
		var e jepsenEvent
		if _, err := s.scan(trim(line), &e); err == nil && e.typeText != nil && e.process != nil {
			return true
		}
	}
	return false
}
