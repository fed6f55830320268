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
	cursor
	reader *objectReader
}

func readSpread(o *objectReader) error {
	s := objectStream{o.in.start(), o}
	c, err := s.next()
	if err != nil {
		return err
	}
	if c != '[' {
		for ; err == nil; _, err = s.next() {
			if err = s.object(); err != nil {
				return s.explain(err)
			}
		}
		return s.atEnd(err)
	}
	if err := s.array(); err != nil {
		return s.explain(err)
	}
	if _, err = s.next(); err == nil {
		return atLine(s.Line, errors.New("found more text after the array"))
	}
	return s.atEnd(err)
}

func (s *objectStream) array() error {
	for c := byte(','); c != ']'; {
		if c != ',' {
			return atLine(s.Line, jsontext.Unexpected(s.Text, 0, "',' or ']'"))
		}
		s.Skip(1)
		_, err := s.next()
		if err == nil {
			err = s.object()
		}
		if err == nil {
			c, err = s.next()
		}
		if err != nil {
			return err
		}
	}
	s.Skip(1)
	return nil
}

// explain handles an end of the text where more must follow.
func (s *objectStream) explain(err error) error {
	if errors.Is(err, io.EOF) {
		return s.reader.in.cut(s.Line)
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

func (s *objectStream) object() error {
	end, err := jsontext.Skip(wholeRunes(s.Text), 0)
	for ; errors.Is(err, jsontext.ErrCut); end, err = jsontext.Skip(wholeRunes(s.Text), 0) {
		if len(s.Text) > maxLineSize {
			return atLine(s.Line, fmt.Errorf("the object is longer than %d MiB", maxLineSize>>20))
		}
		if err := s.more(); err != nil {
			return err
		}
	}
	var r object
	if err == nil {
		err = s.reader.parse(s.Text[:end], &r)
	}
	if err == nil {
		err = s.reader.take(&r, int32(min(s.Line, maxLines)))
	}
	if err != nil {
		return atLine(s.Line, err)
	}
	s.Skip(end)
	return nil
}

// next skips white space and comments, and returns the byte after them.
func (s *objectStream) next() (byte, error) {
	for idle := 0; idle <= maxLineSize; {
		n := len(s.Text) - len(bytes.TrimLeft(s.Text, " \t\r\n"))
		if s.Skip(n); hasPrefix(s.Text, "\ufeff") {
			n += len("\ufeff")
			s.Skip(len("\ufeff"))
		} else if end := commentEnd(s.Text); end >= 0 {
			n += end
			s.Skip(end)
		} else if at(s.Text, 0) != '#' && (len(s.Text) >= len("\ufeff") || len(s.Text) > 0 && s.Err != nil) {
			return s.Text[0], nil
		} else if len(s.Text) > maxLineSize {
			return 0, atLine(s.Line, errLongLine)
		} else if err := s.more(); err != nil {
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

// more fetches more text, or says why there is none.
func (s *objectStream) more() error {
	if s.Err != nil {
		return s.Err
	}
	s.Refill()
	return nil
}
