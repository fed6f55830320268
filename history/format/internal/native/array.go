package native

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// isSpread reports whether native objects do not come one a line: they are in
// an array, or indented as jq prints them.
func isSpread(head []byte) bool {
	line, _ := lex.FirstLine(head)
	return string(line) == "{" || lex.At(line, 0) == '[' && lex.At(afterComments(afterComments(head)[1:]), 0) == '{'
}

// IsArray tells an array of native objects from one of other objects by
// the first key that the native format needs.
func IsArray(head []byte) bool {
	text := afterComments(head)
	return lex.At(text, 0) == '[' && slices.ContainsFunc(keyNames(afterComments(text[1:])), func(name []byte) bool {
		return record.OwnField(name) == record.OpField || record.ParseLabel(name).Meaning() == record.CallField
	})
}

// An objectStream reads JSON objects whatever their lines.
type objectStream struct {
	input.Cursor
	reader *objectReader
}

func readSpread(o *objectReader) error {
	s := objectStream{o.Input.Cursor(), o}
	c, err := s.next()
	if err != nil {
		return err
	}
	read := s.object
	if c == '[' {
		read = s.array
	}
	for err == nil {
		if err = read(); errors.Is(err, io.EOF) {
			return o.Input.Cut(s.Line)
		} else if err != nil {
			return err
		}
		if _, err = s.next(); err == nil && c == '[' {
			return input.AtLine(s.Line, errors.New("found more text after the array"))
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (s *objectStream) array() error {
	for c := byte(','); c != ']'; {
		if c != ',' {
			return input.AtLine(s.Line, jsontext.Unexpected(s.Text, 0, "',' or ']'"))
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

func (s *objectStream) object() error {
	end, err := jsontext.Skip(lex.WholeRunes(s.Text), 0)
	for ; errors.Is(err, jsontext.ErrCut); end, err = jsontext.Skip(lex.WholeRunes(s.Text), 0) {
		if len(s.Text) > input.MaxLineSize {
			return input.AtLine(s.Line, fmt.Errorf("the object is longer than %d MiB", input.MaxLineSize>>20))
		}
		if err := s.Refill(); err != nil {
			return err
		}
	}
	var r object
	if err == nil {
		err = s.reader.parse(s.Text[:end], &r)
	}
	if err == nil {
		err = s.reader.take(&r, int32(min(s.Line, input.MaxLines)))
	}
	if err != nil && !errors.Is(err, input.ErrSkip) {
		return input.AtLine(s.Line, err)
	}
	s.Skip(end)
	return nil
}

// next skips white space and comments, and returns the byte after them.
func (s *objectStream) next() (byte, error) {
	for idle := 0; idle <= input.MaxLineSize; {
		n := len(s.Text) - len(bytes.TrimLeft(s.Text, " \t\r\n"))
		if s.Skip(n); lex.HasPrefix(s.Text, "\ufeff") {
			n += len("\ufeff")
			s.Skip(len("\ufeff"))
		} else if lex.At(s.Text, 0) == '#' && bytes.IndexByte(s.Text, '\n') >= 0 { // a whole comment
			end := bytes.IndexByte(s.Text, '\n')
			n += end
			s.Skip(end)
		} else if lex.At(s.Text, 0) != '#' && (len(s.Text) >= len("\ufeff") || len(s.Text) > 0 && s.Err != nil) {
			return s.Text[0], nil
		} else if len(s.Text) > input.MaxLineSize {
			return 0, input.AtLine(s.Line, input.ErrLongLine)
		} else if err := s.Refill(); err != nil {
			return 0, err
		}
		idle += n
	}
	return 0, input.ErrIdle
}
