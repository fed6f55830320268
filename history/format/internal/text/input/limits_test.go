package input_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

// A cycle repeats its text for ever.
type cycle struct {
	text string
	at   int
}

func (c *cycle) Read(p []byte) (int, error) {
	n := copy(p, c.text[c.at:])
	c.at = (c.at + n) % len(c.text)
	return n, nil
}

func TestEndlessInputIsRefused(t *testing.T) {
	formattest.SkipIfShort(t)
	const idle, table, array = "h: more than 64 MiB of the file in a row hold no operation", "op,value,call,return\n", `[{"op":"deq","call":1}`
	blank := strings.Repeat(" ", 999) + "\n"
	for _, c := range [][3]string{
		{`{"op":"deq","call":1}`, blank, idle},
		{"# queue\n", "#" + blank, idle},
		{table, blank, idle},
		{array, blank, idle},
		{formattest.EDN("0 invoke enq 1"), blank, idle},
		{"0 :invoke :enq 1\n0 :info :enq 1 failed:\n", "a" + blank, idle},
		{table + `enq,"`, blank, "h:2: the row is longer than 64 MiB"},
		{array + `,{"value":`, "[[[[", "h:1: a value is nested more than 1000 deep"},
		{array + `,{"value":"`, "aaaa", "h:1: the object is longer than 64 MiB"},
		{table, "deq,,1,2\n", "h:1002: the file has more than 1000 operations; --max-ops"},
	} {
		// Members of a gzip stream follow one another, so the bomb has no end.
		bomb := &cycle{text: formattest.Gzipped(strings.Repeat(c[1], 1<<20/len(c[1])))}
		formattest.WantError(t, io.MultiReader(strings.NewReader(formattest.Gzipped(c[0])), bomb), format.Options{MaxOperations: 1000}, c[2])
	}
}

func TestOperationLimit(t *testing.T) {
	for _, f := range formattest.Tested {
		text := formattest.SampleText(t, f, 1, 100)
		formattest.MustReadQueues(t, text, format.Options{MaxOperations: 100})
		if _, err := format.Read(t.Context(), strings.NewReader(text), "h", format.Options{MaxOperations: 99}); err == nil || !strings.Contains(err.Error(), "--max-ops") {
			t.Errorf("%s: got %v", f, err)
		}
	}
}

func TestValueLimit(t *testing.T) {
	h := new(history.History)
	for n := range 10 {
		h.Add(history.Op{Call: 1, Return: 2, Value: h.Values.String(fmt.Sprint(n, "1234567"))})
		h.Add(history.Op{Call: 3, Return: 4, Kind: history.Deq, Value: h.Ops[2*n].Value})
	}
	for _, f := range []format.Format{format.JSONL, format.Violin, format.CSV, format.EDN, format.JepsenJSON, format.JepsenText} {
		text := formattest.MustWrite(t, h, f)
		formattest.MustReadQueues(t, text, format.Options{MaxValueBytes: 100})
		if _, err := format.Read(t.Context(), strings.NewReader(text), "h", format.Options{MaxValueBytes: 99}); err == nil || !strings.Contains(err.Error(), "--max-value-mb") {
			t.Errorf("%s: got %v", f, err)
		}
	}
	// Each queue would get a copy of the one value.
	formattest.WantError(t, strings.NewReader("queue,op,value,call,return\n1,enq,abcdef,1,2\n2,enq,abcdef,1,2"), format.Options{MaxValueBytes: 15}, "h: the values take more")
}

func TestCutLastLine(t *testing.T) {
	for _, c := range [][2]string{
		{`{"op":"enq","value":1,"call":1,"return":2}` + "\n", `{"op":"enq","value":"é😀\u00e9","call":3.5,"return":null`},
		{"[1] call add(1)\n", `[22] call ad`},
		{"# queue\nenq 1 1 2\n", "deq -1 300 40"},
		{"# queue\n0 1 2 ENQ 1\n", "0 3 4 DEQ -"},
		{"op,value,call,return\nenq,1,1,2\n", `enq,"a,é",300`},
	} {
		want := formattest.Describe(formattest.MustRead(t, c[0]))
		for n := 1; n <= len(c[1]); n++ {
			for _, end := range []string{"", "\n"} {
				text, warnings := c[0]+c[1][:n]+end, 0
				if _, err := format.Read(t.Context(), strings.NewReader(text), "h", format.Options{}); err == nil || !strings.Contains(err.Error(), "cut off; --allow-cut") {
					t.Fatalf("%q gives %v", text, err)
				}
				warn := func(e *format.Error) {
					if e.Line == strings.Count(c[0], "\n")+1 {
						warnings++
					}
				}
				if got := formattest.Describe(formattest.MustReadQueues(t, text, format.Options{AllowCut: true, Warn: warn})[0]); !slices.Equal(got, want) || warnings != 1 {
					t.Fatalf("%q gives %q and %d warnings", text, got, warnings)
				}
			}
		}
	}
	formattest.WantError(t, strings.NewReader("{\"op\":\n{\"op\":\"deq\",\"call\":1}"), format.Options{AllowCut: true}, "h:1: the JSON object does not end")
}

func TestCutStreamKeepsWholeLines(t *testing.T) {
	for _, f := range []format.Format{format.JSONL, format.Fptlin, format.CSV} {
		text := formattest.MustWrite(t, formattest.SteadyHistory(300, "integers"), f)
		want, z := formattest.Describe(formattest.MustRead(t, text)), formattest.Gzipped(text)
		streams := []string{formattest.InUTF16(text, binary.LittleEndian)[:2*len(text)-5]}
		for n := len(z) / 2; n < len(z); n += 13 {
			streams = append(streams, z[:n])
		}
		for _, stream := range streams {
			warned := false
			h, err := format.Read(t.Context(), bytes.NewReader([]byte(stream)), "h", format.Options{AllowCut: true, Warn: func(*format.Error) { warned = true }})
			if err != nil || !warned || !slices.Equal(formattest.Describe(h), want[:len(h.Ops)]) {
				t.Fatalf("%s cut after %d bytes: %v, warned %v", f, len(stream), err, warned)
			}
		}
	}
}
