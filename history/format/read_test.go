package format

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

func gzipped(text string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = io.WriteString(z, text) // a Buffer cannot fail
	_ = z.Close()
	return b.String()
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func TestVariationGivesTheSameResult(t *testing.T) {
	for _, f := range tested {
		for _, n := range []int{1, 3000} {
			text := sampleText(t, f, 1, n)
			want := describe(mustRead(t, text))
			for _, variant := range []string{
				"\ufeff" + text,
				text + "\n \t\n",
				strings.TrimSuffix(text, "\n"),
				strings.ReplaceAll(text, "\n", "\r\n"),
				strings.ReplaceAll(text, "\n", "\r"),
				strings.ReplaceAll(text, "\n", " \n "),
				inUTF16(text, binary.LittleEndian),
				inUTF16("\ufeff"+text, binary.BigEndian),
				gzipped(text[:9]) + gzipped(text[9:]),
				gzipped(inUTF16("\ufeff"+text, binary.LittleEndian)),
			} {
				wantOps(t, variant, want...)
			}
		}
	}
}

func TestSurrogatePairAcrossBuffers(t *testing.T) {
	value := `"` + strings.Repeat("😀", headSize/2) + `"`
	for _, indent := range []string{"", " "} {
		wantOps(t, inUTF16(indent+"[1] call add("+value+")", binary.LittleEndian), "1: null enq "+value+" 1..")
	}
}

func TestChunkBorders(t *testing.T) {
	for _, f := range tested {
		text := sampleText(t, f, 2, 30)
		text = strings.ReplaceAll(text, "\n", "\r\n\n")
		want := describe(mustRead(t, text))
		firstFault := fmt.Sprintf("h:%d: ", strings.Count(text, "\n")+1)
		for size := 1; size < 300; size += 1 + size/8 {
			h, err := readOne(t.Context(), iotest.DataErrReader(iotest.HalfReader(strings.NewReader(strings.TrimSpace(text)))), Options{}, size)
			if err != nil || !slices.Equal(describe(h), want) {
				t.Fatalf("%s in blocks of %d reads differently: %v", f, size, err)
			}
			_, err = readOne(t.Context(), strings.NewReader(text+"bad\n"+text+"worse\n"), Options{}, size)
			if err == nil || !strings.HasPrefix(err.Error(), firstFault) {
				t.Fatalf("%s in blocks of %d: got %v, want %s", f, size, err, firstFault)
			}
		}
	}
}

func TestFileErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "h: the file has no queue operations",
		"\ufeff\r\n":                             "h: the file has no queue operations",
		"# @object queue\n":                      "h: the file has no queue operations",
		gzipped(""):                              "h: the file has no queue operations",
		"[\n{}]":                                 "h:1: cannot tell the format",
		"enq,1,1,2\n":                            "h:1: cannot tell the format from \"enq,1,1,2\"; the formats are edn, jepsen-json, jepsen-txt, jsonl, violin, csv, tsv, fastlin, fptlin, jepsen-log. A table needs a header",
		"\nhello\x1b":                            `h:2: cannot tell the format from "hello\x1b"`,
		strings.Repeat("\n", headSize):           "h: cannot tell the format from the first 64 KiB",
		"\xff\xfe\x00\x00{\x00\x00\x00":          "h: the text is in UTF-32",
		gzipped(violinSample) + "some more text": "h: the gzip stream is corrupt",

		inUTF16(violinSample, binary.BigEndian) + "x":              "h:9: the text is not valid UTF-16",
		inUTF16(violinSample, binary.BigEndian) + "\xd8\x00\x00\n": "h:9: the text is not valid UTF-16",
	} {
		wantError(t, strings.NewReader(text), Options{}, want)
	}
	wantError(t, strings.NewReader(violinSample), Options{Format: JSONL}, "h:2: expected a JSON object")
	wantError(t, strings.NewReader(violinSample), Options{Format: "xml"}, `h: unknown format "xml"`)
}

func TestBrokenStreamsAreErrors(t *testing.T) {
	const line = "{\"op\":\"deq\",\"call\":1}\n"
	for _, text := range []string{line, strings.Repeat(line, 4000)} {
		z := gzipped(text)
		for n := 2; n < len(z); n++ {
			wantError(t, strings.NewReader(z[:n]), Options{}, "h: the gzip stream is cut off")
		}
		damaged := []byte(z)
		damaged[len(z)-6] ^= 1
		wantError(t, bytes.NewReader(damaged), Options{}, "h: the gzip stream is corrupt")
		for _, err := range []error{io.ErrUnexpectedEOF, fmt.Errorf("connection lost: %w", io.EOF)} {
			wantError(t, io.MultiReader(strings.NewReader(text), iotest.ErrReader(err)), Options{}, "h: "+err.Error())
		}
	}
}

// endless is a line that never ends.
type endless struct{}

func (endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = 'a'
	}
	return len(p), nil
}

func TestLongLineIsRefused(t *testing.T) {
	skipIfShort(t)
	wantError(t, io.MultiReader(strings.NewReader(violinSample), endless{}), Options{}, "h:9: the line is longer than 64 MiB")
}

func TestCancelEndsABlockedRead(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	defer func() { _ = w.Close() }()
	go func() {
		_, _ = io.WriteString(w, violinSample)
		cancel()
	}()
	if _, err := Read(ctx, r, "h", Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := open(ctx, endless{}, settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("reading goes on after the context has ended: %v", err)
	}
}

func TestReadFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	if _, err := ReadFile(t.Context(), path, Options{}); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), path) != 1 {
		t.Errorf("a missing file gives %v", err)
	}
	if err := os.WriteFile(path, []byte(gzipped(violinSample)), 0o600); err != nil {
		t.Fatal(err)
	}
	if h, err := ReadFile(t.Context(), path, Options{}); err != nil || len(h.Ops) != 4 {
		t.Errorf("got %v, %v", h, err)
	}
}
