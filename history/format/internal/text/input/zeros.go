package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

var errManyZeros = fmt.Errorf("the file has more than %d MiB of zero bytes in a row", MaxLineSize>>20)

// A zeroTail drops the zero bytes at the end of a stream. A crash leaves those
// where the file had grown, but its data had not yet reached the disk.
type zeroTail struct {
	r       *bufio.Reader
	least   int // a shorter run is kept
	owed    int // zero bytes that were held back, and turned out to be data
	dropped bool
	err     error // why r has no more
}

func (z *zeroTail) Read(p []byte) (int, error) {
	if z.owed == 0 && z.err == nil {
		z.skipZeros()
	}
	if z.owed > 0 {
		n := min(z.owed, len(p))
		clear(p[:n])
		z.owed -= n
		return n, nil
	}
	if z.err != nil {
		return 0, z.err
	}
	data, _ := z.r.Peek(min(len(p), z.r.Buffered()))
	return z.r.Discard(copy(p, bytes.TrimRight(data, "\x00")))
}

// skipZeros reads up to a byte that is not zero, or to the end.
func (z *zeroTail) skipZeros() {
	for z.err == nil {
		if _, z.err = z.r.Peek(1); z.err != nil {
			break
		}
		data, _ := z.r.Peek(z.r.Buffered())
		n, _ := z.r.Discard(len(data) - len(bytes.TrimLeft(data, "\x00")))
		if z.owed += n; z.owed > MaxLineSize {
			z.err = errManyZeros
		} else if n < len(data) {
			return
		}
	}
	if z.owed >= z.least {
		z.owed, z.dropped = 0, true
	}
}

// dropZeros takes a text that ends in zero bytes to be cut off before them.
func (in *Input) dropZeros(r *bufio.Reader) (io.Reader, error) {
	return &unpaddedText{zeroTail{r: r, least: 1}, in}, nil
}

type unpaddedText struct {
	tail zeroTail
	in   *Input
}

func (u *unpaddedText) Read(p []byte) (int, error) {
	n, err := u.tail.Read(p)
	if u.tail.dropped && errors.Is(err, io.EOF) {
		err = u.in.endEarly("the file is cut off, and ends in zero bytes")
	}
	return n, err
}
