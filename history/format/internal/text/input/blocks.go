package input

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// ErrCutLine ends the blocks of a stream that was cut off inside a line.
var ErrCutLine = errors.New("the stream ends inside a line")

// Blocks cuts an input into blocks of whole lines.
type Blocks struct {
	in   *Input
	rest []byte // the start of a line that the last block had no room for
	Err  error  // why there are no more blocks
	// Held is the error of an incomplete line, which so far is the last. The
	// reader must return it if more text follows.
	Held *LineError
}

// Blocks starts to read the text in blocks of whole lines.
func (in *Input) Blocks() *Blocks { return &Blocks{in: in} }

// Lines yields the lines of the text one at a time, each valid until the next.
func (s *Blocks) Lines(yield func(line []byte) bool) {
	for block := []byte(nil); s.Err == nil; s.in.progress = s.in.source.share() {
		block = s.next(block)
		for line := range bytes.Lines(block) {
			if !yield(line) {
				return
			}
		}
	}
}

// Fault ties err to its line, or holds it back if the line is incomplete.
func (s *Blocks) Fault(line int, err error) error {
	if _, ok := errors.AsType[incompleteError](err); ok {
		s.Held = &LineError{line, err}
		return nil
	}
	return AtLine(line, err)
}

// next returns the next block, reusing the memory of an earlier one.
func (s *Blocks) next(block []byte) []byte {
	block = append(block[:0], s.rest...)
	for {
		start := len(block) // there is no newline before this
		// Reading no more at a time keeps a long line from bringing millions of
		// short ones into its block, each with a record.
		block, s.Err = s.in.fill(block, min(s.in.blockSize, MaxLineSize+1-start))
		end := 0
		if bytes.IndexByte(block[start:], '\n') >= 0 {
			end = bytes.LastIndexByte(block, '\n') + 1
		}
		switch {
		case end == 0 && len(block) > MaxLineSize:
			s.Err = ErrLongLine
			return nil
		case s.Err != nil && s.in.streamCut && len(lex.Trim(block[end:])) > 0:
			s.Err = ErrCutLine
			return block[:end]
		case errors.Is(s.Err, io.EOF):
			return block
		case end > 0 || s.Err != nil:
			s.rest = append(s.rest[:0], block[end:]...)
			return block[:end]
		}
	}
}

// Finish explains why there are no more blocks after so many lines.
func (s *Blocks) Finish(lines int) error {
	clean := errors.Is(s.Err, io.EOF)
	switch {
	case s.Held != nil && clean:
		return s.in.CutOr(s.Held)
	case s.Held != nil:
		return s.Held
	case clean:
		return nil
	case errors.Is(s.Err, ErrCutLine), errors.Is(s.Err, errCutUTF16) && s.in.AllowCut:
		return s.in.Cut(lines + 1)
	case errors.Is(s.Err, ErrLongLine), errors.Is(s.Err, ErrUTF16):
		return AtLine(lines+1, s.Err)
	}
	return s.Err
}

// fill appends n bytes to block, or fewer and says why. io.ReadFull will not do:
// it reports the end of a file as gzip reports a stream that is cut off.
func (in *Input) fill(block []byte, n int) (_ []byte, err error) {
	end := len(block) + n
	if end > cap(block) {
		block = slices.Grow(block, max(n, len(block)))
	}
	for len(block) < end && err == nil {
		n, err = in.text.Read(block[len(block):end])
		block = block[:len(block)+n]
	}
	return block, err
}

// A Cursor reads a text whose records may span lines. A reader scans Text, and if
// a record is cut off there, it calls Refill and scans the record again.
type Cursor struct {
	Text []byte // what has been fetched, and is still to be read
	Line int    // of Text[0]
	Err  error  // why no more text comes

	in     *Input
	buffer []byte // Text is its end
}

// Cursor returns a cursor at the start of the text, with nothing fetched.
func (in *Input) Cursor() Cursor { return Cursor{Line: 1, in: in} }

// Skip passes over n bytes of Text.
func (c *Cursor) Skip(n int) {
	c.Line += bytes.Count(c.Text[:n], []byte("\n"))
	c.Text = c.Text[n:]
}

// Refill at least doubles Text, so that scanning it again stays linear, up to one
// byte more than MaxLineSize. If no more text can come, it returns Err.
func (c *Cursor) Refill() error {
	if c.Err != nil {
		return c.Err
	}
	in, n := c.in, len(c.Text)
	in.progress = in.source.share()
	c.buffer, c.Err = in.fill(append(c.buffer[:0], c.Text...), min(max(in.blockSize, n), MaxLineSize+1-n))
	c.Text = c.buffer
	return nil
}
