// Package format reads and writes histories as files.
//
// The readers take text in UTF-8 or UTF-16, plain or compressed with gzip or
// zstd, and return only well-formed histories.
package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/qproof/qproof/history"
)

// A Format names a way to spell a history.
type Format string

// The formats.
const (
	JSONL   Format = "jsonl"   // the native format: JSON Lines, one operation a line
	Violin  Format = "violin"  // Violin's logs: one call or return a line
	Fastlin Format = "fastlin" // fastlin's files: method, value, call, return
	Fptlin  Format = "fptlin"  // fptlin's files: process, call, return, method, value
	CSV     Format = "csv"     // a table with the native format's keys as its columns
	TSV     Format = "tsv"     // the same with tabs

	EDN        Format = "edn"         // Jepsen's history.edn
	JepsenJSON Format = "jepsen-json" // the same records as JSON objects
	JepsenText Format = "jepsen-txt"  // Jepsen's history.txt
	JepsenLog  Format = "jepsen-log"  // jepsen.log; it can be read, but not written
)

// A codec is all that the package knows of one format.
type codec struct {
	format Format
	detect func(head []byte) bool // given the start of the text

	// read returns the operations of all queues together. It sets their IDs if
	// those are not just their positions.
	read func(*input) (*history.History, error)

	// write may leave errors of w for the caller to find when it flushes. If
	// it refuses, it does so before the first byte. It is nil if there is none.
	write func(w *bufio.Writer, out *output) error
}

// codecs is in the order in which detection tries the formats.
var codecs = []codec{
	{EDN, isEDN, readEDN, writeEDN},
	{JepsenJSON, isJepsenJSON, readJepsenJSON, writeJepsenJSON},
	{JepsenText, isJepsenText, readJepsenText, writeJepsenText},
	{JSONL, isJSONL, readJSONL, writeJSONL},
	{Violin, isViolin, readViolin, oneQueue(writeViolin)},
	{CSV, isCSV, readTable, writeCSV},
	{TSV, isTSV, readTable, writeTSV},
	{Fastlin, isFastlin, fastlinLayout.read, oneQueue(writeFastlin)},
	{Fptlin, isFptlin, fptlinLayout.read, oneQueue(writeFptlin)},
	{JepsenLog, isJepsenLog, readJepsenLog, nil},
}

// Formats returns every format.
func Formats() []Format {
	formats := make([]Format, len(codecs))
	for i, c := range codecs {
		formats[i] = c.format
	}
	return formats
}

// Parse returns the format with the given name, in any letter case.
func Parse(name string) (Format, error) {
	c, err := lookup(Format(strings.ToLower(name)))
	return c.format, err
}

func lookup(f Format) (codec, error) {
	for _, c := range codecs {
		if c.format == f {
			return c, nil
		}
	}
	return codec{}, fmt.Errorf("unknown format %q; the formats are %s", f, formatNames())
}

func formatNames() string {
	names := make([]string, len(codecs))
	for i, c := range codecs {
		names[i] = string(c.format)
	}
	return strings.Join(names, ", ")
}

var errNoOperations = errors.New("the file has no queue operations")

const headerHint = `A table needs a header such as "op,value,call,return", and fastlin and fptlin need "# queue"`

// detect picks the format of the text that starts with head.
func detect(head []byte) (codec, error) {
	for _, c := range codecs {
		if c.detect(head) {
			return c, nil
		}
	}
	line, number := firstLine(head)
	switch {
	case line != nil:
		return codec{}, atLine(number, fmt.Errorf("cannot tell the format from %s; the formats are %s. %s", quote(line), formatNames(), headerHint))
	case len(head) == headSize:
		return codec{}, fmt.Errorf("cannot tell the format from the first %d KiB; name it", headSize>>10)
	}
	return codec{}, errNoOperations
}

// firstLine returns the first line of head that is neither blank nor a
// comment, and its number.
func firstLine(head []byte) (line []byte, number int) {
	for line := range bytes.Lines(head) {
		number++
		if line = trim(line); len(line) > 0 && line[0] != '#' {
			return line, number
		}
	}
	return nil, 0
}
