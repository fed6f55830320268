package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/qproof/qproof/history/internal/jsontext"
)

// isSpread reports whether native objects do not come one a line: they are in
// an array, or indented as jq prints them.
func isSpread(head []byte) bool {
	line, _ := firstLine(head)
	return string(line) == "{" || at(line, 0) == '[' && at(afterComments(afterComments(head)[1:]), 0) == '{'
}

// isNativeArray tells an array of native objects from one of other objects by
// the first key that the native format needs.
func isNativeArray(head []byte) bool {
	text := afterComments(head)
	return at(text, 0) == '[' && slices.ContainsFunc(keyNames(afterComments(text[1:])), func(name []byte) bool {
		return ownKey(name) == opKey || parseLabel(name).meaning() == callKey
	})
}

// An objectStream reads JSON objects whatever their lines.
type objectStream struct {
	blocks splitter
	buffer []byte
	text   []byte // the end of buffer, not yet read
	line   int    // of text[0]
}

func readSpread(b *objectReader) error {
	s := objectStream{blocks: splitter{in: b.in}, line: 1}
	c, err := s.next()
	if err != nil {
		return err
	}
	if c != '[' {
		for ; err == nil; _, err = s.next() {
			if err = s.object(b); err != nil {
				return s.explain(err)
			}
		}
		return s.atEnd(err)
	}
	if err := s.array(b); err != nil {
		return s.explain(err)
	}
	if _, err = s.next(); err == nil {
		return atLine(s.line, errors.New("found more text after the array"))
	}
	return s.atEnd(err)
}

func (s *objectStream) array(b *objectReader) error {
	for c := byte(','); c != ']'; {
		if c != ',' {
			return atLine(s.line, jsontext.Unexpected(s.text, 0, "',' or ']'"))
		}
		s.skip(1)
		_, err := s.next()
		if err == nil {
			err = s.object(b)
		}
		if err == nil {
			c, err = s.next()
		}
		if err != nil {
			return err
		}
	}
	s.skip(1)
	return nil
}

// explain handles an end of the text where more must follow.
func (s *objectStream) explain(err error) error {
	if errors.Is(err, io.EOF) {
		return s.blocks.in.cut(s.line)
	}
	return err
}

// atEnd handles an end of the text where none need follow.
func (s *objectStream) atEnd(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (s *objectStream) object(b *objectReader) error {
	end, err := jsontext.Skip(wholeRunes(s.text), 0)
	for ; errors.Is(err, jsontext.ErrCut); end, err = jsontext.Skip(wholeRunes(s.text), 0) {
		if len(s.text) > maxLineSize {
			return atLine(s.line, fmt.Errorf("the object is longer than %d MiB", maxLineSize>>20))
		}
		if err := s.refill(); err != nil {
			return err
		}
	}
	var r record
	if err == nil {
		err = b.naming.parseRecord(s.text[:end], &r)
	}
	if err == nil {
		err = b.take(&r, int32(s.line))
	}
	if err != nil {
		return atLine(s.line, err)
	}
	s.skip(end)
	return nil
}

func (s *objectStream) skip(n int) {
	s.line = min(s.line+bytes.Count(s.text[:n], []byte("\n")), maxLines)
	s.text = s.text[n:]
}

// next skips white space and comments, and returns the byte after them.
func (s *objectStream) next() (byte, error) {
	for idle := 0; idle <= maxLineSize; {
		n := len(s.text) - len(bytes.TrimLeft(s.text, " \t\r\n"))
		if s.skip(n); hasPrefix(s.text, "\ufeff") {
			n += len("\ufeff")
			s.skip(len("\ufeff"))
		} else if end := commentEnd(s.text); end >= 0 {
			n += end
			s.skip(end)
		} else if at(s.text, 0) != '#' && (len(s.text) >= len("\ufeff") || len(s.text) > 0 && s.blocks.err != nil) {
			return s.text[0], nil
		} else if len(s.text) > maxLineSize {
			return 0, atLine(s.line, errLongLine)
		} else if err := s.refill(); err != nil {
			return 0, err
		}
		idle += n
	}
	return 0, errIdle
}

// commentEnd returns the end of the comment that text starts with. It is -1 if
// there is none, or its line does not end.
func commentEnd(text []byte) int {
	if at(text, 0) != '#' {
		return -1
	}
	return bytes.IndexByte(text, '\n')
}

// refill at least doubles text, so that scanning it again stays linear.
func (s *objectStream) refill() error {
	if s.blocks.err != nil {
		return s.blocks.err
	}
	in, n := s.blocks.in, len(s.text)
	in.progress = in.source.share()
	s.buffer = s.blocks.fill(append(s.buffer[:0], s.text...), min(max(in.blockSize, n), maxLineSize+1-n))
	s.text = s.buffer
	return nil
}
