package input

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/pages"
)

// Sizes, in bytes.
const (
	HeadSize         = 64 << 10 // how much of the text detection sees
	DefaultBlockSize = 64 << 10 // small enough that its records stay in a core's cache
)

// Options are those of format.Options that concern a reader.
type Options struct {
	Keyed, AllowCut bool
	Batches         bool
	Skip            Names
	Unit            time.Duration
	MaxOperations   int
	MaxValueBytes   int64
	OnWarning       func(line int, cause error)
}

// Names is some names of operations.
type Names []string

// Has reports whether name is one of them, in any letter case. A keyword's colon makes no difference.
func (names Names) Has(name []byte) bool {
	return len(names) > 0 && slices.ContainsFunc(names, func(n string) bool {
		return strings.EqualFold(strings.TrimPrefix(n, ":"), strings.TrimPrefix(string(name), ":"))
	})
}

// An Input is a file as the readers see it: UTF-8 text with lines that end in \n.
type Input struct {
	Options
	Budget Budget // for the values, processes and keys together

	text      *bufio.Reader
	blockSize int
	source    *source

	Keys  history.Values  // the keys that name queues
	KeyOf []history.Value // for each operation, its key; nil if none has one

	failedKeys, noteKeys []history.Value // the same for History.Failed and History.Notes

	// streamCut says that the text ends where its stream was cut off, so its
	// last record may be incomplete and not look it. A warning has been given.
	streamCut bool

	// progress is the share of the file that has become operations, or 0 if
	// that is not known.
	progress float64
}

// InBlocks has Open cut a text into blocks of the given size. With small ones, a
// test meets every border between blocks.
type InBlocks struct {
	io.Reader
	Size int
}

// Open decompresses and decodes r. Reading stops when ctx ends.
func Open(ctx context.Context, r io.Reader, o Options) (*Input, error) {
	if o.MaxOperations <= 0 {
		o.MaxOperations = defaultMaxOperations
	}
	o.MaxOperations = min(o.MaxOperations, math.MaxInt32) // what an Index holds
	if o.MaxValueBytes <= 0 {
		o.MaxValueBytes = defaultMaxValueBytes
	}
	s := &source{ctx: ctx, r: r, size: sizeOf(r)}
	in := &Input{Options: o, Budget: Budget{Most: o.MaxValueBytes}, blockSize: DefaultBlockSize, source: s}
	if r, ok := r.(InBlocks); ok {
		in.blockSize = r.Size
	}
	text := bufio.NewReaderSize(s, HeadSize)
	for _, layer := range []func(*bufio.Reader) (io.Reader, error){
		in.decompress, refuseKnownBinary, decodeUTF16, in.dropZeros, refuseBinary, decodeLineEnds,
	} {
		next, err := layer(text)
		if err != nil {
			return nil, err
		}
		text = bufio.NewReaderSize(next, HeadSize) // text itself, if the layer had nothing to do
	}
	in.text = text
	return in, nil
}

// Head returns the first HeadSize bytes of the text, and leaves them to be read.
func (in *Input) Head() []byte {
	head, _ := in.text.Peek(HeadSize) // errors are kept, and reading meets them again
	return head
}

// Warn reports something that was dropped or assumed. line may be 0.
func (in *Input) Warn(line int, cause error) {
	if in.source.ctx.Err() == nil {
		in.OnWarning(line, cause)
	}
}

// Cut handles a last record that starts on line and is cut off. If it returns
// nil, the reader is to go on without the record.
func (in *Input) Cut(line int) error {
	if !in.AllowCut {
		return AtLine(line, errors.New("the last line is cut off; --allow-cut goes on without it"))
	}
	in.Warn(line, errors.New("the last line is cut off, and is left out"))
	return nil
}

// CutOr is Cut for a line that may as well have the given fault.
func (in *Input) CutOr(fault *LineError) error {
	if err := in.Cut(fault.Line); err != nil {
		return AtLine(fault.Line, fmt.Errorf("%w (%w)", errors.Unwrap(err), fault.Err))
	}
	return nil
}

// endEarly handles a stream that is cut off in the way that how says. It returns
// io.EOF if the reader is to go on with what came before the cut.
func (in *Input) endEarly(how string) error {
	if !in.AllowCut {
		return errors.New(how + "; --allow-cut goes on with what is there")
	}
	if !in.streamCut {
		in.streamCut = true
		in.Warn(0, errors.New(how+"; only what comes before the cut is read"))
	}
	return io.EOF
}

// Add appends op to h. It grows h.Ops to the size that the rest of the file is
// likely to need: growing by steps would double the peak memory.
func (in *Input) Add(h *history.History, op history.Op) error {
	if n := len(h.Ops); n == cap(h.Ops) {
		if err := in.CheckRoom(n + 1); err != nil {
			return err
		}
		h.Ops = pages.Grow(h.Ops, min(in.LikelySize(n), in.MaxOperations))
	}
	h.Add(op)
	return nil
}

// LikelySize returns how long a list is likely to grow that has n elements so far.
func (in *Input) LikelySize(n int) int {
	growth := 2.0
	if in.progress > 0 {
		growth = max(1.1/in.progress, 1.25)
	}
	for growth > 64 { // too little has been read to trust the estimate
		growth = math.Sqrt(growth)
	}
	return int(growth*float64(n)) + 64
}

// A source counts the bytes of a file, and stops at the end of a context.
type source struct {
	ctx        context.Context
	r          io.Reader
	size, used int64
	err        error // kept, or a terminal would want its end of file typed once for each peek
}

func (s *source) Read(p []byte) (n int, err error) {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.err == nil {
		n, s.err = s.r.Read(p)
		s.used += int64(n)
		if s.err != io.EOF && errors.Is(s.err, io.EOF) { //nolint:errorlint // only io.EOF itself is a clean end
			s.err = errors.New(s.err.Error())
		}
	}
	return n, s.err
}

// share returns how much of the file has been read, or 0 if that is not known.
func (s *source) share() float64 {
	if s.size == 0 {
		return 0
	}
	return float64(s.used) / float64(s.size)
}

func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case *os.File:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

// peek returns the next n bytes of r, or all that are left. Broken UTF-16 is
// left for the reader to meet again, since it knows the line.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	head, err := r.Peek(n)
	if errors.Is(err, io.EOF) || errors.Is(err, ErrUTF16) {
		err = nil
	}
	return head, err
}

// A LineError is a cause and the line at fault, from 1. The caller of a reader
// adds the file's name.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

func (e *LineError) Unwrap() error { return e.Err }

// AtLine ties a cause to a line. A cause that already has a line keeps it.
func AtLine(line int, cause error) error {
	if e, ok := errors.AsType[*LineError](cause); ok {
		return e
	}
	return &LineError{line, cause}
}

// ErrSkip is what a parser or a merge returns for a line that says nothing, such
// as a comment.
var ErrSkip = errors.New("the line is no record")

// Incomplete marks a parser's error for what could be the start of a good line.
// If nothing follows, the file is taken to be cut off.
func Incomplete(err error) error { return incompleteError{err} }

type incompleteError struct{ error }

// ErrNull refuses an enqueue, an ack or a nack of the one value that a queue cannot hold.
func ErrNull(kind history.Kind) error {
	return fmt.Errorf("%s of null, which stands for an empty queue", An(kind))
}

// An names a kind of operation in a message: "an enqueue".
func An(kind history.Kind) string {
	return [...]string{history.Enq: "an enqueue", history.Deq: "a dequeue", history.Ack: "an ack", history.Nack: "a nack"}[kind]
}

// The is like An: "the enqueue".
func The(kind history.Kind) string {
	_, noun, _ := strings.Cut(An(kind), " ")
	return "the " + noun
}
