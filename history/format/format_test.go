package format_test

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

func TestRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		h := formattest.RandomHistory(t, r, 1+r.IntN(12))
		for _, f := range formattest.General {
			formattest.CheckRoundTrip(t, h, f)
		}
		formattest.WantOps(t, formattest.MustWrite(t, h, format.JSONL), formattest.Describe(h)...)
	}
}

func TestParse(t *testing.T) {
	for name, want := range map[string]format.Format{"jsonl": format.JSONL, "Violin": format.Violin, "xml": "", "": ""} {
		if got, err := format.Parse(name); got != want || (err != nil) != (want == "") {
			t.Errorf("Parse(%q) = %q, %v", name, got, err)
		}
	}
}

func TestWriteErrors(t *testing.T) {
	h := formattest.RandomHistory(t, rand.New(rand.NewPCG(3, 3)), 3)
	if format.Write(io.Discard, h, "xml") == nil {
		t.Error("wrote an unknown format")
	}
	r, closed := io.Pipe()
	_ = r.Close()
	for _, f := range formattest.Tested {
		if err := format.Write(closed, formattest.SteadyHistory(3, "integers"), f); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s to a closed pipe: %v", f, err)
		}
		if format.Write(io.Discard, &history.History{Ops: []history.Op{{Value: 9}}}, f) == nil {
			t.Errorf("%s: wrote an ill-formed history", f)
		}
	}
}

func TestFileErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "h: the file has no queue operations",
		"\ufeff\r\n":                         "h: the file has no queue operations",
		"# @object queue\n":                  "h: the file has no queue operations",
		formattest.Gzipped(""):               "h: the file has no queue operations",
		"[\n{}]":                             "h:1: cannot tell the format",
		"enq,1,1,2\n":                        "h:1: cannot tell the format from \"enq,1,1,2\"; the formats are edn, jepsen-json, jepsen-txt, jsonl, violin, csv, tsv, fastlin, fptlin, jepsen-log. A table needs a header",
		"\nhello\x1b":                        `h:2: cannot tell the format from "hello\x1b"`,
		strings.Repeat("\n", input.HeadSize): "h: cannot tell the format from the first 64 KiB",
		"\xff\xfe\x00\x00{\x00\x00\x00":      "h: the text is in UTF-32",
		formattest.Gzipped(formattest.ViolinSample) + "some more text": "h: the gzip stream is corrupt",

		formattest.InUTF16(formattest.ViolinSample, binary.BigEndian) + "x":              "h:9: the text is not valid UTF-16",
		formattest.InUTF16(formattest.ViolinSample, binary.BigEndian) + "\xd8\x00\x00\n": "h:9: the text is not valid UTF-16",
	} {
		formattest.WantError(t, strings.NewReader(text), format.Options{}, want)
	}
	formattest.WantError(t, strings.NewReader(formattest.ViolinSample), format.Options{Format: format.JSONL}, "h:2: expected a JSON object")
	formattest.WantError(t, strings.NewReader(formattest.ViolinSample), format.Options{Format: "xml"}, `h: unknown format "xml"`)
}

func TestCancelEndsABlockedRead(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	defer func() { _ = w.Close() }()
	go func() {
		_, _ = io.WriteString(w, formattest.ViolinSample)
		cancel()
	}()
	if _, err := format.Read(ctx, r, "h", format.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := input.Open(ctx, formattest.Endless{}, input.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("reading goes on after the context has ended: %v", err)
	}
}

func TestReadFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	if _, err := format.ReadFile(t.Context(), path, format.Options{}); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), path) != 1 {
		t.Errorf("a missing file gives %v", err)
	}
	if err := os.WriteFile(path, []byte(formattest.Gzipped(formattest.ViolinSample)), 0o600); err != nil {
		t.Fatal(err)
	}
	if h, err := format.ReadFile(t.Context(), path, format.Options{}); err != nil || len(h.Ops) != 4 {
		t.Errorf("got %v, %v", h, err)
	}
}

func TestWritersRefuse(t *testing.T) {
	for _, c := range []struct {
		format     format.Format
		rows, want string
	}{
		{format.Fastlin, "q,enq,1,1,", "cannot hold pending operations, such as enq 1 on line 2"},
		{format.Fptlin, "q,deq,,1,", "cannot hold pending operations"},
		{format.Fastlin, "q,enq,1,1,2\nq,enq,1,3,4", "repeated values"},
		{format.Fptlin, strings.Repeat("q,enq,1,1,2\n", 33), "room for 32 operations at a time, and enq 1 on line 34"},
		{format.Fastlin, "q,enq,1,1,2\nr,enq,2,3,4", "holds one queue"},
		{format.Violin, "q,enq,1,1,2\nr,enq,2,3,4", "holds one queue"},
	} {
		var text strings.Builder
		err := format.WriteQueues(&text, formattest.MustReadQueues(t, "queue,op,value,call,return\n"+c.rows, format.Options{}), c.format)
		if err == nil || !strings.Contains(err.Error(), c.want) || text.Len() > 0 {
			t.Errorf("%s: wrote %q with the error %v, want %s", c.format, text.String(), err, c.want)
		}
	}
}
