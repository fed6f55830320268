package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// ErrUTF16 is the error for a lone surrogate, or half a character.
var ErrUTF16 = errors.New("the text is not valid UTF-16")

var errCutUTF16 = fmt.Errorf("%w: it is cut off inside a character; --allow-cut goes on without the last line", ErrUTF16)

// decodeUTF16 knows UTF-16 by its byte-order mark, or else by a zero byte in
// the first character, which is ASCII in every format.
func decodeUTF16(r *bufio.Reader) (io.Reader, error) {
	head, err := peek(r, 4)
	if len(head) < 4 {
		return r, err
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if u := order.Uint32(head); u == 0xfeff || 0 < u && u < utf8.RuneSelf {
			return nil, errors.New("the text is in UTF-32; save the file as UTF-8")
		}
		if u := order.Uint16(head); u == 0xfeff || 0 < u && u < utf8.RuneSelf {
			return &utf16Reader{r: r, order: order}, nil
		}
	}
	return r, nil
}

// A utf16Reader turns UTF-16 into UTF-8. It fails at a lone surrogate, since
// replacing those would make different values equal.
type utf16Reader struct {
	r      *bufio.Reader
	order  binary.ByteOrder
	buffer []byte
	unread []byte // the end of buffer
}

func (u *utf16Reader) Read(p []byte) (int, error) {
	if len(u.unread) == 0 {
		if err := u.refill(); err != nil {
			return 0, err
		}
	}
	n := copy(p, u.unread)
	u.unread = u.unread[n:]
	return n, nil
}

func (u *utf16Reader) refill() error {
	raw, err := peek(u.r, HeadSize)
	if err != nil {
		return err
	}
	if len(raw) == 0 {
		return io.EOF
	}
	used := u.decode(raw)
	if used == 0 && len(raw) < 4 {
		return errCutUTF16
	}
	if used == 0 {
		return ErrUTF16
	}
	_, err = u.r.Discard(used)
	return err
}

// decode converts raw up to the first character that is broken or incomplete.
func (u *utf16Reader) decode(raw []byte) (used int) {
	u.buffer = u.buffer[:0]
	for used+2 <= len(raw) {
		r, size := rune(u.order.Uint16(raw[used:])), 2
		if utf16.IsSurrogate(r) {
			if size = 4; used+size > len(raw) {
				break
			}
			if r = utf16.DecodeRune(r, rune(u.order.Uint16(raw[used+2:]))); r == utf8.RuneError {
				break
			}
		}
		u.buffer, used = utf8.AppendRune(u.buffer, r), used+size
	}
	u.unread = u.buffer
	return used
}

// decodeLineEnds handles text whose lines end in a carriage return alone.
func decodeLineEnds(r *bufio.Reader) (io.Reader, error) {
	head, err := peek(r, HeadSize)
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
			z.err = fmt.Errorf("the file has more than %d MiB of zero bytes in a row", MaxLineSize>>20)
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
