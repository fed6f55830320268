package format

import (
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
)

// inZstd compresses each of the pieces as a block of its own.
func inZstd(t testing.TB, pieces ...string) string {
	t.Helper()
	var b strings.Builder
	z, err := zstd.NewWriter(&b, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<16))
	if err != nil {
		t.Fatal(err)
	}
	for _, piece := range pieces {
		_, _ = io.WriteString(z, piece) // a Builder cannot fail
		_ = z.Flush()
	}
	_ = z.Close()
	return b.String()
}

func TestZstd(t *testing.T) {
	const skippable = "\x50\x2a\x4d\x18\x02\x00\x00\x00ab"
	text := mustWrite(t, steadyHistory(300, "integers"), JSONL)
	want, z := describe(mustRead(t, text)), inZstd(t, text[:5000], text[5000:])
	for _, stream := range []string{z, skippable + z, inZstd(t, text[:9]) + inZstd(t, text[9:])} {
		wantOps(t, stream, want...)
	}
	for n := 4; n < len(z); n += 97 {
		wantError(t, strings.NewReader(z[:n]), Options{}, "h: the zstd stream is cut off; --allow-cut")
	}
	if got := describe(mustReadQueues(t, z[:len(z)-50], Options{AllowCut: true})[0]); !slices.Equal(got, want[:strings.Count(text[:5000], "\n")]) {
		t.Errorf("a cut stream gives %d operations", len(got))
	}
	wantError(t, strings.NewReader(z[:len(z)-1]+"?"), Options{}, "h: the zstd stream is corrupt")
	wantError(t, strings.NewReader("\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00a"), Options{}, "h: the zstd stream needs a window of more than 128 MiB")
}

func TestOtherContentsAreNamed(t *testing.T) {
	noise := make([]byte, 400)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise) // it cannot fail
	tar := strings.Repeat("a", 257) + "ustar\x0000"
	for start, want := range map[string]string{
		"\xfd7zXZ\x00":       "is compressed with xz",
		"BZh91AY&SY":         "is compressed with bzip2",
		"\x04\x22\x4d\x18":   "is compressed with lz4",
		"PK\x03\x04":         "is a zip archive",
		"7z\xbc\xaf\x27\x1c": "is a 7z archive",
		tar:                  "is a tar archive",
		"":                   "holds binary data",
		"{":                  "holds binary data",
	} {
		for _, file := range []string{start + string(noise), gzipped(start + string(noise))} {
			for _, f := range []Format{"", JSONL, EDN} {
				wantError(t, strings.NewReader(file), Options{Format: f}, "h: the file "+want)
			}
		}
	}
	wantError(t, strings.NewReader(gzipped(gzipped(violinSample))), Options{}, "h: the file is compressed twice")
	for _, f := range []Format{JSONL, Violin, CSV, Fastlin, EDN, JepsenJSON, JepsenText} {
		text := mustWrite(t, steadyHistory(100, "integers"), f) + "\x01\xff\x02\xfe\x03\xfd\x04\xfc\x05\n" + string(noise)
		if _, err := Read(t.Context(), strings.NewReader(text), "h", Options{}); err == nil || strings.Count(err.Error(), `\x`) > 1 {
			t.Errorf("%s followed by bytes: %v", f, err)
		}
	}
}

func TestZeroBytesAtTheEndAreACut(t *testing.T) {
	zeros := strings.Repeat("\x00", 70_000)
	for _, f := range []Format{JSONL, Violin, CSV, Fastlin, Fptlin, EDN, JepsenJSON, JepsenText} {
		text := mustWrite(t, steadyHistory(200, "integers"), f)
		whole := text[:strings.LastIndexByte(text[:len(text)-1], '\n')+1]
		for padded, same := range map[string]string{text + "\x00": text, text + zeros: text, text[:len(text)-2] + zeros: whole, gzipped(text) + zeros: text} {
			if _, err := Read(t.Context(), strings.NewReader(padded), "h", Options{}); err == nil || !strings.Contains(err.Error(), "cut off") || !strings.Contains(err.Error(), "--allow-cut") {
				t.Errorf("%s: got %v", f, err)
			}
			warned := false
			got := mustReadQueues(t, padded, Options{AllowCut: true, Warn: func(*Error) { warned = true }})
			if !warned || !slices.Equal(describe(got[0]), describe(mustRead(t, same))) {
				t.Errorf("%s with zero bytes reads differently; warned: %v", f, warned)
			}
		}
	}
}

func TestZeroBytesInsideAreKept(t *testing.T) {
	text := "op,value,call,return\nenq,a\x00\x00b,1,2\n"
	h, err := Read(t.Context(), iotest.OneByteReader(strings.NewReader(text)), "h", Options{})
	if err != nil || h.Values.Text(h.Ops[0].Value) != `"a\u0000\u0000b"` {
		t.Errorf("got %v, %v", h, err)
	}
}
