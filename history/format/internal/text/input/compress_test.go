package input_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func TestZstd(t *testing.T) {
	const skippable = "\x50\x2a\x4d\x18\x02\x00\x00\x00ab"
	text := formattest.MustWrite(t, formattest.SteadyHistory(300, "integers"), format.JSONL)
	want, z := formattest.Describe(formattest.MustRead(t, text)), formattest.InZstd(t, text[:5000], text[5000:])
	for _, stream := range []string{z, skippable + z, formattest.InZstd(t, text[:9]) + formattest.InZstd(t, text[9:])} {
		formattest.WantOps(t, stream, want...)
	}
	for n := 4; n < len(z); n += 97 {
		formattest.WantError(t, strings.NewReader(z[:n]), format.Options{}, "h: the zstd stream is cut off; --allow-cut")
	}
	if got := formattest.Describe(formattest.MustReadQueues(t, z[:len(z)-50], format.Options{AllowCut: true})[0]); !slices.Equal(got, want[:strings.Count(text[:5000], "\n")]) {
		t.Errorf("a cut stream gives %d operations", len(got))
	}
	formattest.WantError(t, strings.NewReader(z[:len(z)-1]+"?"), format.Options{}, "h: the zstd stream is corrupt")
	formattest.WantError(t, strings.NewReader("\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00a"), format.Options{}, "h: the zstd stream needs a window of more than 128 MiB")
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
		for _, file := range []string{start + string(noise), formattest.Gzipped(start + string(noise))} {
			for _, f := range []format.Format{"", format.JSONL, format.EDN} {
				formattest.WantError(t, strings.NewReader(file), format.Options{Format: f}, "h: the file "+want)
			}
		}
	}
	formattest.WantError(t, strings.NewReader(formattest.Gzipped(formattest.Gzipped(formattest.ViolinSample))), format.Options{}, "h: the file is compressed twice")
	for _, f := range []format.Format{format.JSONL, format.Violin, format.CSV, format.Fastlin, format.EDN, format.JepsenJSON, format.JepsenText} {
		text := formattest.MustWrite(t, formattest.SteadyHistory(100, "integers"), f) + "\x01\xff\x02\xfe\x03\xfd\x04\xfc\x05\n" + string(noise)
		if _, err := format.Read(t.Context(), strings.NewReader(text), "h", format.Options{}); err == nil || strings.Count(err.Error(), `\x`) > 1 {
			t.Errorf("%s followed by bytes: %v", f, err)
		}
	}
}

func TestZeroBytesAtTheEndAreACut(t *testing.T) {
	zeros := strings.Repeat("\x00", 70_000)
	for _, f := range []format.Format{format.JSONL, format.Violin, format.CSV, format.Fastlin, format.Fptlin, format.EDN, format.JepsenJSON, format.JepsenText} {
		text := formattest.MustWrite(t, formattest.SteadyHistory(200, "integers"), f)
		whole := text[:strings.LastIndexByte(text[:len(text)-1], '\n')+1]
		for padded, same := range map[string]string{text + "\x00": text, text + zeros: text, text[:len(text)-2] + zeros: whole, formattest.Gzipped(text) + zeros: text} {
			if _, err := format.Read(t.Context(), strings.NewReader(padded), "h", format.Options{}); err == nil || !strings.Contains(err.Error(), "cut off") || !strings.Contains(err.Error(), "--allow-cut") {
				t.Errorf("%s: got %v", f, err)
			}
			warned := false
			got := formattest.MustReadQueues(t, padded, format.Options{AllowCut: true, Warn: func(*format.Error) { warned = true }})
			if !warned || !slices.Equal(formattest.Describe(got[0]), formattest.Describe(formattest.MustRead(t, same))) {
				t.Errorf("%s with zero bytes reads differently; warned: %v", f, warned)
			}
		}
	}
}

func TestZeroBytesInsideAreKept(t *testing.T) {
	text := "op,value,call,return\nenq,a\x00\x00b,1,2\n"
	h, err := format.Read(t.Context(), iotest.OneByteReader(strings.NewReader(text)), "h", format.Options{})
	if err != nil || h.Values.Text(h.Ops[0].Value) != `"a\u0000\u0000b"` {
		t.Errorf("got %v, %v", h, err)
	}
}
