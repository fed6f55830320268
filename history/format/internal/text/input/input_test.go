package input_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

func TestVariationGivesTheSameResult(t *testing.T) {
	for _, f := range formattest.Tested {
		for _, n := range []int{1, 3000} {
			text := formattest.SampleText(t, f, 1, n)
			want := formattest.Describe(formattest.MustRead(t, text))
			for _, variant := range []string{
				"\ufeff" + text,
				text + "\n \t\n",
				strings.TrimSuffix(text, "\n"),
				strings.ReplaceAll(text, "\n", "\r\n"),
				strings.ReplaceAll(text, "\n", "\r"),
				strings.ReplaceAll(text, "\n", " \n "),
				formattest.InUTF16(text, binary.LittleEndian),
				formattest.InUTF16("\ufeff"+text, binary.BigEndian),
				formattest.Gzipped(text[:9]) + formattest.Gzipped(text[9:]),
				formattest.Gzipped(formattest.InUTF16("\ufeff"+text, binary.LittleEndian)),
			} {
				formattest.WantOps(t, variant, want...)
			}
		}
	}
}

func TestSurrogatePairAcrossBuffers(t *testing.T) {
	value := `"` + strings.Repeat("😀", input.HeadSize/2) + `"`
	for _, indent := range []string{"", " "} {
		formattest.WantOps(t, formattest.InUTF16(indent+"[1] call add("+value+")", binary.LittleEndian), "1: null enq "+value+" 1..")
	}
}

func TestChunkBorders(t *testing.T) {
	for _, f := range formattest.Tested {
		text := formattest.SampleText(t, f, 2, 30)
		text = strings.ReplaceAll(text, "\n", "\r\n\n")
		want := formattest.Describe(formattest.MustRead(t, text))
		firstFault := fmt.Sprintf("h:%d: ", strings.Count(text, "\n")+1)
		for size := 1; size < 300; size += 1 + size/8 {
			h, err := formattest.ReadOne(t.Context(), iotest.DataErrReader(iotest.HalfReader(strings.NewReader(strings.TrimSpace(text)))), format.Options{}, size)
			if err != nil || !slices.Equal(formattest.Describe(h), want) {
				t.Fatalf("%s in blocks of %d reads differently: %v", f, size, err)
			}
			_, err = formattest.ReadOne(t.Context(), strings.NewReader(text+"bad\n"+text+"worse\n"), format.Options{}, size)
			if err == nil || !strings.HasPrefix(err.Error(), firstFault) {
				t.Fatalf("%s in blocks of %d: got %v, want %s", f, size, err, firstFault)
			}
		}
	}
}

func TestBrokenStreamsAreErrors(t *testing.T) {
	const line = "{\"op\":\"deq\",\"call\":1}\n"
	for _, text := range []string{line, strings.Repeat(line, 4000)} {
		z := formattest.Gzipped(text)
		for n := 2; n < len(z); n++ {
			formattest.WantError(t, strings.NewReader(z[:n]), format.Options{}, "h: the gzip stream is cut off")
		}
		damaged := []byte(z)
		damaged[len(z)-6] ^= 1
		formattest.WantError(t, bytes.NewReader(damaged), format.Options{}, "h: the gzip stream is corrupt")
		for _, err := range []error{io.ErrUnexpectedEOF, fmt.Errorf("connection lost: %w", io.EOF)} {
			formattest.WantError(t, io.MultiReader(strings.NewReader(text), iotest.ErrReader(err)), format.Options{}, "h: "+err.Error())
		}
	}
}

func TestLongLineIsRefused(t *testing.T) {
	formattest.SkipIfShort(t)
	formattest.WantError(t, io.MultiReader(strings.NewReader(formattest.ViolinSample), formattest.Endless{}), format.Options{}, "h:9: the line is longer than 64 MiB")
}
