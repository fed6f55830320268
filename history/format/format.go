package format

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/jepsen"
	"github.com/qproof/qproof/history/format/internal/native"
	"github.com/qproof/qproof/history/format/internal/output"
	"github.com/qproof/qproof/history/format/internal/peers"
	"github.com/qproof/qproof/history/format/internal/table"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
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
	read func(*input.Input) (*history.History, error)

	// write may leave errors of w for the caller to find when it flushes. If
	// it refuses, it does so before the first byte. It is nil if there is none.
	write func(w *bufio.Writer, out *output.Output) error
	holds output.Feature
}

// What the families of formats hold.
const (
	inRecords = output.Answers | output.Batches | output.Drains | output.Notes
	inEvents  = output.Answers | output.Drains | output.Notes | output.Failed | output.Crashes
)

// codecs is in the order in which detection tries the formats.
var codecs = []codec{
	{EDN, jepsen.IsEDN, jepsen.ReadEDN, jepsen.WriteEDN, inEvents | output.Readings},
	{JepsenJSON, jepsen.IsJSON, jepsen.ReadJSON, jepsen.WriteJSON, inEvents | output.Readings},
	{JepsenText, jepsen.IsText, jepsen.ReadText, jepsen.WriteText, inEvents},
	{JSONL, isNative, native.Read, native.Write, inRecords | output.BareLists},
	{Violin, peers.IsViolin, peers.ReadViolin, oneQueue(peers.WriteViolin), output.Answers},
	{CSV, table.IsCSV, table.Read, table.WriteCSV, inRecords},
	{TSV, table.IsTSV, table.Read, table.WriteTSV, inRecords},
	{Fastlin, peers.IsFastlin, peers.Fastlin.Read, oneQueue(peers.WriteFastlin), 0},
	{Fptlin, peers.IsFptlin, peers.Fptlin.Read, oneQueue(peers.WriteFptlin), 0},
	{JepsenLog, jepsen.IsLog, jepsen.ReadLog, nil, 0},
}

// isNative leaves to Jepsen a log whose lines are JSON objects too.
func isNative(head []byte) bool {
	return native.IsLines(head) && !jepsen.IsJSONLog(head) || native.IsArray(head)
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
	line, number := lex.FirstLine(head)
	switch {
	case line != nil:
		return codec{}, input.AtLine(number, fmt.Errorf("cannot tell the format from %s; the formats are %s. %s", lex.Quote(line), formatNames(), headerHint))
	case len(head) == input.HeadSize:
		return codec{}, fmt.Errorf("cannot tell the format from the first %d KiB; name it", input.HeadSize>>10)
	}
	return codec{}, errNoOperations
}

// Write writes h in the format f. Reading the result gives a history with the
// same real-time order and the same verdict. If f cannot hold such a history,
// Write says why and writes nothing.
func Write(w io.Writer, h *history.History, f Format) error {
	return WriteQueues(w, []*history.History{h}, f)
}

// WriteQueues is like Write, for several queues, each with a Queue of its own.
// Their operations are merged in the order of their ids.
func WriteQueues(w io.Writer, queues []*history.History, f Format) error {
	return Convert(w, queues, f, nil)
}

// ErrUnsettled is why writing refuses queues that are not [history.History.Settled], if
// the format cannot leave the choice open. obligations.Separate settles them.
var ErrUnsettled = output.ErrUnsettled

// Convert is like WriteQueues. It then tells warn, unless that is nil, of what f had no
// place for and no verdict depends on, such as notes.
//
// If a drain takes a value that is enqueued twice, the verdict on at-least-once delivery can
// depend on more than the order of events. The command convert checks that case by reading back.
func Convert(w io.Writer, queues []*history.History, f Format, warn func(error)) error {
	c, err := lookup(f)
	if err != nil {
		return err
	}
	if c.write == nil {
		return fmt.Errorf("the format %s can be read, but not written", f)
	}
	out, err := output.Merge(queues, c.holds)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := c.write(buffered, out); err != nil {
		return err
	}
	if err = buffered.Flush(); err == nil && warn != nil {
		for _, loss := range out.Lost {
			warn(loss)
		}
	}
	return err
}

// oneQueue adapts the writer of a format that has no way to name a queue.
func oneQueue(write func(*bufio.Writer, *history.History) error) func(*bufio.Writer, *output.Output) error {
	return func(w *bufio.Writer, out *output.Output) error {
		if out.Queues > 1 {
			return fmt.Errorf("the format holds one queue, and there are %d; jsonl, csv, tsv and Jepsen's formats hold several", out.Queues)
		}
		return write(w, out.History)
	}
}
