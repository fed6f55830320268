package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/qproof/qproof/history/format"
)

// longCovering returns one empty dequeue that only a chain of all the values covers.
func longCovering(values int) []byte {
	const line = `{"op":%q,"value":%s,"call":%d,"return":%d}` + "\n"
	end := 20 * values
	text := fmt.Appendf(nil, line, "deq", "null", 2, end)
	for i := range values {
		leaves := 4*i + 7
		if i == values-1 {
			leaves = end + 5
		}
		text = fmt.Appendf(text, line, "enq", fmt.Sprint(i), 4*i, 4*i+1)
		text = fmt.Appendf(text, line, "deq", fmt.Sprint(i), leaves, end+9)
	}
	return text
}

// To compare each value of this covering with each dequeue would take minutes.
func TestLongCoveringIsExplained(t *testing.T) {
	t.Parallel()
	const sentence = "then 99995 others was in it the whole time"
	page := filepath.Join(t.TempDir(), "page.html")
	o := qproof(t, longCovering(100_000), "check", "--json", "--html", page, "-")
	if got := o.verdict(t); got != [2]string{"not-linearizable", "VWit"} || !bytes.Contains(o.stdout, []byte(sentence)) {
		t.Errorf("got %v; stderr: %s", got, o.stderr)
	}
	if html, err := os.ReadFile(page); err != nil || !bytes.Contains(html, []byte(sentence)) {
		t.Errorf("the page does not explain it: %v", err)
	}
}

func TestLargeValuesAreRefusedInOneLine(t *testing.T) {
	t.Parallel()
	var bomb bytes.Buffer
	z, filler := gzip.NewWriter(&bomb), bytes.Repeat([]byte("a"), 1<<20)
	for i := range 5 {
		_, _ = fmt.Fprintf(z, `{"op":"enq","call":1,"return":2,"value":"%d%s"}`+"\n", i, filler) // a Buffer cannot fail
	}
	_ = z.Close()
	const want = "qproof: -:4: the values take more than 4 MiB in all; --max-value-mb raises the limit\n"
	if o := qproof(t, bomb.Bytes(), "check", "--max-value-mb", "4", "-"); o.status != failed || string(o.stderr) != want {
		t.Errorf("got %v and %q", o.status, o.stderr)
	}
}

func TestWorkThatDoesNotStopIsAbandoned(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	err := promptly(ctx, 0, func() error {
		stop()
		<-t.Context().Done()
		return nil
	})
	if !errors.Is(err, errAbandoned) {
		t.Errorf("got %v", err)
	}
	if err := promptly(t.Context(), 0, func() error { return violated }); !errors.Is(err, violated) {
		t.Errorf("finished work gives %v", err)
	}
}

func TestLimitsFitTheAddressSpace(t *testing.T) {
	for space, want := range map[uint64][2]int64{math.MaxUint64: {0, 0}, 4 << 30: {9_227_468, 512 << 20}, 2 << 30: {2_516_582, 153 << 20}, 1: {419_430, 25 << 20}} {
		var o format.Options
		if fitTo(space, &o); [2]int64{int64(o.MaxOperations), o.MaxValueBytes} != want {
			t.Errorf("%d bytes give %+v", space, o)
		}
	}
	asked := format.Options{MaxOperations: 1 << 30, MaxValueBytes: 1 << 40}
	if fitTo(2<<30, &asked); asked.MaxOperations != 1<<30 || asked.MaxValueBytes != 1<<40 {
		t.Errorf("the flags are overruled: %+v", asked)
	}
}
