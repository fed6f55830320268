package input

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// maxWindow bounds the memory of a zstd stream, as zstd(1) does by default.
const maxWindow = 128 << 20

// isZstd also knows the skippable frame with which pzstd starts a file.
func isZstd(head []byte) bool {
	return lex.HasPrefix(head, "\x28\xb5\x2f\xfd") || lex.At(head, 0)&0xf0 == 0x50 && lex.HasPrefix(head[1:], "\x2a\x4d\x18")
}

func (in *Input) decompress(r *bufio.Reader) (io.Reader, error) {
	// A whole stream may end in a few zero bytes. More are what a crash left, and
	// would be decoded as if they were data.
	const fewZeros = 16
	d := &decompressor{in: in, packed: zeroTail{r: r, least: fewZeros}}
	head, err := peek(r, 4)
	switch {
	case lex.HasPrefix(head, "\x1f\x8b"):
		d.name = "gzip"
		d.text, err = gzip.NewReader(&d.packed)
	case isZstd(head):
		d.name = "zstd" // it decodes in the caller's goroutine, so there is nothing to close
		d.text, err = zstd.NewReader(&d.packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	default:
		return r, err
	}
	return d, d.explain(err)
}

// A decompressor reads a compressed stream, and words its errors.
type decompressor struct {
	name   string
	in     *Input
	packed zeroTail
	text   io.Reader
}

func (d *decompressor) Read(p []byte) (int, error) {
	n, err := d.text.Read(p)
	if errors.Is(err, io.ErrUnexpectedEOF) && errors.Is(d.packed.err, io.EOF) {
		return n, d.in.endEarly("the " + d.name + " stream is cut off")
	}
	return n, d.explain(err)
}

func (d *decompressor) explain(err error) error {
	switch {
	case err == nil, errors.Is(err, d.packed.err):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the %s stream is cut off", d.name)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("the zstd stream needs a window of more than %d MiB; decompress it first", maxWindow>>20)
	}
	return fmt.Errorf("the %s stream is corrupt: %w", d.name, err)
}

const (
	decompressFirst = "; decompress it first, as only gzip and zstd are read"
	extractFirst    = "; extract the history from it first"
	exportFirst     = "; export the history from it as CSV"
)

// otherContents lists what files that are not text start with.
var otherContents = []struct {
	offset      int
	magic, what string
}{
	{0, "\xfd7zXZ\x00", "compressed with xz" + decompressFirst},
	{4, "1AY&SY", "compressed with bzip2" + decompressFirst},
	{4, "\x17rE8P\x90", "compressed with bzip2" + decompressFirst},
	{0, "\x04\x22\x4d\x18", "compressed with lz4" + decompressFirst},
	{0, "\x02\x21\x4c\x18", "compressed with lz4" + decompressFirst},
	{0, "\x5d\x00\x00", "compressed with lzma" + decompressFirst},
	{0, "LZIP\x01", "compressed with lzip" + decompressFirst},
	{0, "\x89LZO", "compressed with lzop" + decompressFirst},
	{0, "\x1f\x9d", "compressed with compress(1)" + decompressFirst},
	{4, "sNaPpY", "compressed with Snappy" + decompressFirst},
	{0, "\x78\x01", "compressed with zlib" + decompressFirst},
	{0, "\x78\x9c", "compressed with zlib" + decompressFirst},
	{0, "\x78\xda", "compressed with zlib" + decompressFirst},
	{0, "\x1f\x8b", "compressed twice, with gzip inside; decompress it first"},
	{0, "\x28\xb5\x2f\xfd", "compressed twice, with zstd inside; decompress it first"},
	{0, "PK\x03\x04", "a zip archive, or a spreadsheet in one; extract the history from it first, or export it as CSV"},
	{0, "PK\x05\x06", "an empty zip archive"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7z archive" + extractFirst},
	{0, "Rar!\x1a\x07", "a RAR archive" + extractFirst},
	{257, "ustar\x00", "a tar archive" + extractFirst},
	{257, "ustar  \x00", "a tar archive" + extractFirst},
	{0, "\xd0\xcf\x11\xe0", "an Office document" + exportFirst},
	{0, "PAR1\x15", "a Parquet table" + exportFirst},
	{0, "SQLite format 3\x00", "an SQLite database" + exportFirst},
	{0, "JEPSEN\x00", "in Jepsen's binary format; give the history.edn beside it"},
}

// sniffSize is how much of a file tells whether it is text.
const sniffSize = 512

// refuseKnownBinary names a compression or a container that is not read.
func refuseKnownBinary(r *bufio.Reader) (io.Reader, error) {
	head, err := peek(r, sniffSize)
	for _, c := range otherContents {
		if lex.HasPrefix(head[min(c.offset, len(head)):], c.magic) {
			return nil, errors.New("the file is " + c.what)
		}
	}
	return r, err
}

// refuseBinary keeps any other bytes that are not text out of error messages.
func refuseBinary(r *bufio.Reader) (io.Reader, error) {
	head, err := peek(r, sniffSize)
	if lex.IsBinary(head) {
		return nil, errors.New("the file holds binary data, not text; of compressed files, only gzip and zstd are read")
	}
	return r, err
}
