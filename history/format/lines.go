package format

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"unicode/utf8"
)

var errCutLine = errors.New("the stream ends inside a line")

// errSkip is what a parser or a merge returns for a line that says nothing, such
// as a comment.
var errSkip = errors.New("the line is no record")

// incomplete marks a parser's error for what could be the start of a good line.
// If nothing follows, the file is taken to be cut off.
func incomplete(err error) error { return incompleteError{err} }

type incompleteError struct{ error }

// readLines reads any format that has one record a line.
//
// parse fills in a zero R from a trimmed line that is not blank. It runs on
// many lines at once, so it may share nothing. merge then gets the records one
// at a time in the order of the file. A record may point into its line until
// merge returns. The error is that of the first line at fault.
func readLines[R any](in *input, parse func(line []byte, r *R) error, merge func(r *R, line int32) error) error {
	// More chunks than this would only wait for the merge, and hold memory.
	most := 2 * min(runtime.GOMAXPROCS(0), 8)
	var (
		blocks = in.blocks()
		m      = merger[R]{merge: merge, blocks: blocks}
		queue  []*chunk[R]
		c      = new(chunk[R])
	)
	for held := 0; blocks.err == nil || len(queue) > 0; {
		if blocks.err == nil && len(queue) < most && held < maxLineSize {
			c.text, c.progress, c.parsed = blocks.next(c.text), in.source.share(), make(chan struct{})
			go c.parse(parse)
			queue, held, c = append(queue, c), held+len(c.text), new(chunk[R])
			continue
		}
		c, queue = queue[0], queue[1:] // its buffers serve the next block
		<-c.parsed
		if err := m.take(c); err != nil {
			return err
		}
		held, in.progress = held-len(c.text), c.progress
	}
	return blocks.finish(m.lines)
}

// A chunk is a block of whole lines and what they say.
type chunk[R any] struct {
	text     []byte
	progress float64
	parsed   chan struct{} // closed once the fields below are set

	records []R
	numbers []int32 // the line of each record, within the chunk
	lines   int
	err     error  // of the last line counted
	rest    []byte // what follows that line
}

func (c *chunk[R]) parse(parse func([]byte, *R) error) {
	defer close(c.parsed)
	c.records, c.numbers, c.lines, c.err = c.records[:0], c.numbers[:0], 0, nil
	if c.records == nil { // one step, with some to spare for later blocks
		c.records = make([]R, 0, min(bytes.Count(c.text, []byte("\n"))*9/8, defaultBlockSize/8))
	}
	var zero R
	done := 0
	for line := range bytes.Lines(c.text) {
		c.lines, done = c.lines+1, done+len(line)
		if line = trim(line); len(line) == 0 {
			continue
		}
		c.records = append(c.records[:len(c.numbers)], zero)
		if err := parse(line, &c.records[len(c.numbers)]); err == nil {
			c.numbers = append(c.numbers, int32(c.lines))
		} else if !errors.Is(err, errSkip) {
			c.err, c.rest = err, c.text[done:]
			return
		}
	}
}

// A merger takes the chunks of a file in order.
type merger[R any] struct {
	merge  func(*R, int32) error
	blocks *splitter
	lines  int
	idle   int // bytes since the last chunk with a record
}

func (m *merger[R]) take(c *chunk[R]) error {
	switch {
	case m.blocks.held != nil && len(trim(c.text)) > 0:
		return m.blocks.held
	case c.lines > maxLines-m.lines:
		return errManyLines
	}
	m.idle += len(c.text)
	for i, number := range c.numbers {
		line := m.lines + int(number)
		if err := m.merge(&c.records[i], int32(line)); err == nil {
			m.idle = 0
		} else if !errors.Is(err, errSkip) {
			return atLine(line, err)
		}
	}
	if m.idle > maxLineSize && c.err == nil {
		return errIdle
	}
	if m.lines += c.lines; c.err == nil {
		return nil
	}
	if len(trim(c.rest)) > 0 {
		return atLine(m.lines, c.err)
	}
	return m.blocks.fault(m.lines, c.err)
}

// A splitter cuts an input into blocks of whole lines.
type splitter struct {
	in   *input
	rest []byte // the start of a line that the last block had no room for
	err  error  // why there are no more blocks
	// held is the error of an incomplete line, which so far is the last. The
	// reader must return it if more text follows.
	held *lineError
}

// blocks starts to read the text in blocks of whole lines.
func (in *input) blocks() *splitter { return &splitter{in: in} }

// all yields the lines of the text one at a time, each valid until the next.
func (s *splitter) all(yield func(line []byte) bool) {
	for block := []byte(nil); s.err == nil; s.in.progress = s.in.source.share() {
		block = s.next(block)
		for line := range bytes.Lines(block) {
			if !yield(line) {
				return
			}
		}
	}
}

// fault ties err to its line, or holds it back if the line is incomplete.
func (s *splitter) fault(line int, err error) error {
	if _, ok := errors.AsType[incompleteError](err); ok {
		s.held = &lineError{line, err}
		return nil
	}
	return atLine(line, err)
}

// next returns the next block, reusing the memory of an earlier one.
func (s *splitter) next(block []byte) []byte {
	block = append(block[:0], s.rest...)
	for {
		start := len(block) // there is no newline before this
		// Reading no more at a time keeps a long line from bringing millions of
		// short ones into its block, each with a record.
		block, s.err = s.in.fill(block, min(s.in.blockSize, maxLineSize+1-start))
		end := 0
		if bytes.IndexByte(block[start:], '\n') >= 0 {
			end = bytes.LastIndexByte(block, '\n') + 1
		}
		switch {
		case end == 0 && len(block) > maxLineSize:
			s.err = errLongLine
			return nil
		case s.err != nil && s.in.streamCut && len(trim(block[end:])) > 0:
			s.err = errCutLine
			return block[:end]
		case errors.Is(s.err, io.EOF):
			return block
		case end > 0 || s.err != nil:
			s.rest = append(s.rest[:0], block[end:]...)
			return block[:end]
		}
	}
}

// finish explains why there are no more blocks after so many lines.
func (s *splitter) finish(lines int) error {
	clean := errors.Is(s.err, io.EOF)
	switch {
	case s.held != nil && clean:
		return s.in.cutOr(s.held.Line, s.held.Err)
	case s.held != nil:
		return s.held
	case clean:
		return nil
	case errors.Is(s.err, errCutLine), errors.Is(s.err, errCutUTF16) && s.in.AllowCut:
		return s.in.cut(lines + 1)
	case errors.Is(s.err, errLongLine), errors.Is(s.err, errUTF16):
		return atLine(lines+1, s.err)
	}
	return s.err
}

// fill appends n bytes to block, or fewer and says why. io.ReadFull will not do:
// it reports the end of a file as gzip reports a stream that is cut off.
func (in *input) fill(block []byte, n int) (_ []byte, err error) {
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

// A cursor reads a text whose records may span lines. A reader scans Text, and if
// a record is cut off there, it calls Refill and scans the record again.
type cursor struct {
	Text []byte // what has been fetched, and is still to be read
	Line int    // of Text[0]
	Err  error  // why no more text comes

	in     *input
	buffer []byte // Text is its end
}

// start returns a cursor at the start of the text, with nothing fetched.
func (in *input) start() cursor { return cursor{Line: 1, in: in} }

// Skip passes over n bytes of Text.
func (c *cursor) Skip(n int) {
	c.Line += bytes.Count(c.Text[:n], []byte("\n"))
	c.Text = c.Text[n:]
}

// Refill at least doubles Text, so that scanning it again stays linear, up to one
// byte more than maxLineSize. Err must be nil.
func (c *cursor) Refill() {
	in, n := c.in, len(c.Text)
	in.progress = in.source.share()
	c.buffer, c.Err = in.fill(append(c.buffer[:0], c.Text...), min(max(in.blockSize, n), maxLineSize+1-n))
	c.Text = c.buffer
}

// wholeRunes removes from the end of text a character that is cut off.
func wholeRunes(text []byte) []byte {
	for i := len(text) - 1; i > 0 && i > len(text)-utf8.UTFMax; i-- {
		if utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return text[:i]
		}
	}
	return text
}

// trim removes the white space round a line, and a byte-order mark. Files that
// were joined can have one on any line.
func trim(line []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
}
