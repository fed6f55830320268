package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// ReadLines reads any format that has one record a line.
//
// parse fills in a zero R from a trimmed line that is not blank. It runs on
// many lines at once, so it may share nothing. merge then gets the records one
// at a time in the order of the file. A record may point into its line until
// merge returns. The error is that of the first line at fault.
func ReadLines[R any](in *Input, parse func(line []byte, r *R) error, merge func(r *R, line int32) error) error {
	// More chunks than this would only wait for the merge, and hold memory.
	most := 2 * min(runtime.GOMAXPROCS(0), 8)
	var (
		blocks = in.Blocks()
		m      = merger[R]{merge: merge, blocks: blocks}
		queue  []*chunk[R]
		c      = new(chunk[R])
	)
	for held := 0; blocks.Err == nil || len(queue) > 0; {
		if blocks.Err == nil && len(queue) < most && held < MaxLineSize {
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
	return blocks.Finish(m.lines)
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
		c.records = make([]R, 0, min(bytes.Count(c.text, []byte("\n"))*9/8, DefaultBlockSize/8))
	}
	var zero R
	done := 0
	for line := range bytes.Lines(c.text) {
		c.lines, done = c.lines+1, done+len(line)
		if line = lex.Trim(line); len(line) == 0 {
			continue
		}
		c.records = append(c.records[:len(c.numbers)], zero)
		if err := parse(line, &c.records[len(c.numbers)]); err == nil {
			c.numbers = append(c.numbers, int32(c.lines))
		} else if !errors.Is(err, ErrSkip) {
			c.err, c.rest = err, c.text[done:]
			return
		}
	}
}

// A merger takes the chunks of a file in order.
type merger[R any] struct {
	merge  func(*R, int32) error
	blocks *Blocks
	lines  int
	idle   int // bytes since the last chunk with a record
}

func (m *merger[R]) take(c *chunk[R]) error {
	switch {
	case m.blocks.Held != nil && len(lex.Trim(c.text)) > 0:
		return m.blocks.Held
	case c.lines > MaxLines-m.lines:
		return ErrManyLines
	}
	m.idle += len(c.text)
	for i, number := range c.numbers {
		line := m.lines + int(number)
		if err := m.merge(&c.records[i], int32(line)); err == nil {
			m.idle = 0
		} else if !errors.Is(err, ErrSkip) {
			return AtLine(line, err)
		}
	}
	if m.idle > MaxLineSize && c.err == nil {
		return ErrIdle
	}
	if m.lines += c.lines; c.err == nil {
		return nil
	}
	if len(lex.Trim(c.rest)) > 0 {
		return AtLine(m.lines, c.err)
	}
	return m.blocks.Fault(m.lines, c.err)
}

// SkipTitle blanks what stands above the first line that isHeader accepts, if
// there is such a line near the start and no line above it isRecord.
func (in *Input) SkipTitle(isHeader, isRecord func(line []byte) bool) {
	head, size, lines := in.Head(), 0, 0
	for line := range bytes.Lines(head) {
		switch text := lex.Trim(line); {
		case len(text) == 0:
		case isHeader(text):
			in.blank(head[:size], lines)
			return
		case text[0] != '#' && isRecord(text):
			return
		}
		size, lines = size+len(line), lines+1
	}
}

// blank replaces title, the start of the text, with as many empty lines.
func (in *Input) blank(title []byte, lines int) {
	if line, number := lex.FirstLine(title); line != nil {
		in.Warn(number, fmt.Errorf("the text above the header, from %s on, is taken as a title", lex.Quote(line)))
	}
	if lines > 0 {
		_, _ = in.text.Discard(len(title)) // it is in the buffer
		in.text = bufio.NewReaderSize(io.MultiReader(strings.NewReader(strings.Repeat("\n", lines)), in.text), HeadSize)
	}
}
