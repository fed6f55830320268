package format

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/qproof/qproof/history"
)

const (
	headSize         = 64 << 10  // how much of the text detection sees
	defaultBlockSize = 256 << 10 // small enough to stay in a core's cache
)

// An input is a file as the readers see it: UTF-8 text with lines that end in \n.
type input struct {
	text      *bufio.Reader
	blockSize int
	source    *source

	// progress is the share of the file that has become operations, or 0 if
	// that is not known.
	progress float64
}

func open(ctx context.Context, r io.Reader, blockSize int) (*input, error) {
	s := &source{ctx: ctx, r: r, size: sizeOf(r)}
	text := bufio.NewReaderSize(s, headSize)
	for _, layer := range []func(*bufio.Reader) (io.Reader, error){decompress, decodeUTF16, decodeLineEnds} {
		next, err := layer(text)
		if err != nil {
			return nil, err
		}
		text = bufio.NewReaderSize(next, headSize) // text itself, if the layer had nothing to do
	}
	return &input{text: text, blockSize: blockSize, source: s}, nil
}

// add appends op to h. It grows h.Ops to the size that the rest of the file is
// likely to need: growing by steps would double the peak memory.
func (in *input) add(h *history.History, op history.Op) {
	if n := len(h.Ops); n == cap(h.Ops) {
		growth := 2.0
		if in.progress > 0 {
			growth = max(1.1/in.progress, 1.25)
		}
		for growth > 64 { // too little has been read to trust the estimate
			growth = math.Sqrt(growth)
		}
		h.Ops = append(make([]history.Op, 0, int(growth*float64(n))+64), h.Ops...)
	}
	h.Add(op)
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
	if errors.Is(err, io.EOF) || errors.Is(err, errUTF16) {
		err = nil
	}
	return head, err
}

func decompress(r *bufio.Reader) (io.Reader, error) {
	if magic, err := peek(r, 2); string(magic) != "\x1f\x8b" {
		return r, err
	}
	z, err := gzip.NewReader(r)
	return gzipReader{z}, explainGzip(err)
}

type gzipReader struct{ z *gzip.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.z.Read(p)
	return n, explainGzip(err)
}

func explainGzip(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the gzip stream is cut off")
	case corrupt || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader):
		return fmt.Errorf("the gzip stream is corrupt: %w", err)
	}
	return err
}

// decodeLineEnds handles text whose lines end in a carriage return alone.
func decodeLineEnds(r *bufio.Reader) (io.Reader, error) {
	head, err := peek(r, headSize)
	if head = bytes.TrimRight(head, "\r\n"); bytes.IndexByte(head, '\n') >= 0 || bytes.IndexByte(head, '\r') < 0 {
		return r, err
	}
	return returnReader{r}, err
}

// A returnReader turns carriage returns into newlines.
type returnReader struct{ r io.Reader }

func (r returnReader) Read(p []byte) (int, error) {
	n, err := r.r.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}
