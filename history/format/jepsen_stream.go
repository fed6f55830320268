package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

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
	run     *jepsenRun
	scan    recordScanner
	buffer  []byte
	text    []byte // the part of buffer that is still to be read
	line    int    // where text starts
	err     error  // why no more text comes
	idle    int    // bytes since the last event of a client
	event   jepsenEvent
	doubted string // the syntax error that the last try at this record gave

	started bool // a record or the list has begun
	closer  byte // of the list, while it is open
	closed  bool
}

func readJepsenStream(in *input, scan recordScanner) (*history.History, error) {
	s := jepsenStream{run: newJepsenRun(in), scan: scan, line: 1}
	for {
		err := s.step()
		switch {
		case s.idle > maxLineSize:
			return nil, errIdle
		case err == nil:
		case !errors.Is(err, edn.ErrCut) && !errors.Is(err, jsontext.ErrCut):
			return nil, atLine(s.line, err)
		case len(s.text) > maxLineSize:
			if start, _ := edn.Start(s.text); start == len(s.text) {
				return nil, errIdle
			}
			return nil, atLine(s.line, errLongRecord)
		case s.err == nil:
			s.fill()
		default:
			if err := s.finish(); err != nil {
				return nil, err
			}
			return s.run.history()
		}
	}
}

// fill at least doubles an unfinished record, so scanning it anew stays linear.
func (s *jepsenStream) fill() {
	in, n := s.run.in, len(s.text)
	size := min(n+max(in.blockSize, n), maxLineSize+1)
	s.buffer = slices.Grow(append(s.buffer[:0], s.text...), size-n)[:size]
	for n < size && s.err == nil {
		var more int
		more, s.err = in.text.Read(s.buffer[n:])
		n += more
	}
	s.text = s.buffer[:n]
}

func (s *jepsenStream) advance(n int) {
	s.line += bytes.Count(s.text[:n], []byte("\n"))
	s.text, s.idle = s.text[n:], s.idle+n
}

// step reads one record or bracket.
func (s *jepsenStream) step() error {
	start, err := edn.Start(s.text)
	if err != nil {
		return s.confirm(err)
	}
	if start == len(s.text) { // keep what may be the start of a comment
		if !bytes.Contains(s.text, []byte("#_")) && bytes.IndexByte(s.text, '^') < 0 {
			s.advance(bytes.LastIndexByte(s.text, '\n') + 1)
		}
		return edn.ErrCut
	}
	if s.err == nil && len(s.text)-start < len("\ufeff") {
		return edn.ErrCut // it may be part of a byte-order mark
	}
	s.advance(start)
	switch c := s.text[0]; {
	case s.closed:
		return errors.New("there is text after the end of the list; a file must hold one history")
	case s.line > maxLines:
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
	end, err := s.scan(s.text, &s.event)
	if err != nil {
		return s.confirm(err)
	}
	if err = s.event.classify(); err == nil {
		err = s.run.take(&s.event, int32(s.line))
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
	if s.err == nil && (len(s.text) < defaultBlockSize || err.Error() != s.doubted) {
		s.doubted = err.Error()
		if len(s.text) <= maxLineSize {
			return edn.ErrCut
		}
	}
	return err
}

// finish judges what is left when no more text comes.
func (s *jepsenStream) finish() error {
	if errors.Is(s.err, errUTF16) {
		s.advance(len(s.text))
		return atLine(s.line, s.err)
	} else if !errors.Is(s.err, io.EOF) {
		return s.err
	}
	start, err := edn.Start(s.text)
	s.advance(start)
	switch in := s.run.in; {
	case len(s.text) == 0 && err == nil && s.closer == 0:
		return nil
	case s.swallowsRecord():
		return atLine(s.line, errors.New("the record is never closed, and more follow it"))
	case !in.options.AllowCut:
		return atLine(s.line, errors.New("the history is cut off, in its last record or before its closing bracket; --allow-cut goes on with the whole records"))
	default:
		in.warn(s.line, errors.New("the history is cut off here; only the whole records are read"))
		return nil
	}
}

// swallowsRecord tells a missing brace in mid-file from a cut: going on without
// the last record must not drop the rest of the history.
func (s *jepsenStream) swallowsRecord() bool {
	_, rest, _ := bytes.Cut(s.text, []byte("\n"))
	for line := range bytes.Lines(rest) {
		var e jepsenEvent
		if _, err := s.scan(trim(line), &e); err == nil && e.typeText != nil && e.process != nil {
			return true
		}
	}
	return false
}
