package formattest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

func SkipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("its input is too long for a short run")
	}
}

// ReadOne is Read with a choice of block size.
func ReadOne(ctx context.Context, r io.Reader, o format.Options, blockSize int) (*history.History, error) {
	queues, err := format.ReadQueues(ctx, input.InBlocks{Reader: r, Size: blockSize}, "h", o)
	if err != nil {
		return nil, err
	}
	return queues[0], nil
}

func MustRead(t testing.TB, text string) *history.History {
	t.Helper()
	h, err := format.Read(t.Context(), strings.NewReader(text), "h", format.Options{})
	if err == nil {
		err = h.Validate()
	}
	if err != nil {
		t.Fatalf("reading %.300q: %v", text, err)
	}
	return h
}

func MustReadQueues(t *testing.T, text string, o format.Options) []*history.History {
	t.Helper()
	queues, err := format.ReadQueues(t.Context(), strings.NewReader(text), "h", o)
	if err != nil {
		t.Fatalf("reading %.300q: %v", text, err)
	}
	for _, h := range queues {
		if err := h.Validate(); err != nil {
			t.Fatal(err)
		}
	}
	return queues
}

func MustWrite(t testing.TB, h *history.History, f format.Format) string {
	t.Helper()
	var text strings.Builder
	if err := format.Write(&text, h, f); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// Describe spells out everything that a reader records.
func Describe(h *history.History) []string {
	var ops []string
	for _, op := range h.Ops {
		end := fmt.Sprint(op.Return)
		if op.Pending {
			end = ""
		}
		ops = append(ops, fmt.Sprintf("%d: %s %s %s %d..%s", op.Line, h.Processes.Text(op.Process), op.Kind, h.Values.Text(op.Value), op.Call, end))
	}
	return ops
}

func WantOps(t *testing.T, text string, want ...string) {
	t.Helper()
	if got := Describe(MustRead(t, text)); !slices.Equal(got, want) {
		t.Errorf("reading %.300q:\ngot  %q\nwant %q", text, got, want)
	}
}

// WantError checks the start of the message for a file named h.
func WantError(t *testing.T, r io.Reader, o format.Options, want string) {
	t.Helper()
	h, err := format.Read(t.Context(), r, "h", o)
	if _, ok := errors.AsType[*format.Error](err); !ok || h != nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got  %v\nwant %s", err, want)
	}
}

// Outline gives the warnings, then the error or each operation as "id what call-return".
func Outline(t *testing.T, text string, o format.Options) string {
	t.Helper()
	var parts []string
	o.Warn = func(e *format.Error) { parts = append(parts, fmt.Sprint("warning ", e.Line)) }
	queues, err := format.ReadQueues(t.Context(), strings.NewReader(text), "h", o)
	if err != nil {
		return err.Error()
	}
	for _, h := range queues {
		if err := h.Validate(); err != nil {
			t.Error(err)
		}
		for i, op := range h.Ops {
			what := strings.Replace(h.Describe(history.Index(i)), " -> ", " ", 1)
			part := fmt.Sprintf("%s#%d %s %d-%d", h.Queue, h.ID(history.Index(i)), what, op.Call, op.Return)
			parts = append(parts, strings.TrimSuffix(part, fmt.Sprint(history.Never)))
		}
	}
	return strings.Join(parts, ", ")
}

func WantOutline(t *testing.T, name, text string, o format.Options, want string) {
	t.Helper()
	if got := Outline(t, text, o); got != want && (!strings.HasPrefix(want, "h:") || !strings.HasPrefix(got, want)) {
		t.Errorf("%s:\ngot  %s\nwant %s", name, got, want)
	}
}

// comparablePart returns h without the acks that may stand for what a drain took.
func comparablePart(h, other *history.History) *history.History {
	isDrain := func(op history.Op) bool { return op.Drain }
	part := *h
	part.Ops = slices.Clone(h.Ops)
	if slices.ContainsFunc(h.Ops, isDrain) || slices.ContainsFunc(other.Ops, isDrain) {
		part.Ops = slices.DeleteFunc(part.Ops, func(op history.Op) bool { return op.Kind == history.Ack && op.Pending })
	}
	return &part
}

// CheckRoundTrip checks all that a verdict depends on.
func CheckRoundTrip(t *testing.T, h *history.History, f format.Format) {
	t.Helper()
	text := MustWrite(t, h, f)
	back := MustRead(t, text)
	h, back = comparablePart(h, back), comparablePart(back, h)
	if len(back.Ops) != len(h.Ops) {
		t.Fatalf("%d operations became %d:\n%s", len(h.Ops), len(back.Ops), text)
	}
	inOrder := func(h *history.History) []history.Index {
		// This order depends neither on the times nor on how a file groups the operations.
		type place struct{ before, after int }
		places, all := make([]place, len(h.Ops)), h.Select(func(history.Op) bool { return true })
		for i, a := range h.Ops {
			for j, b := range h.Ops {
				if a.Precedes(b) {
					places[i].after++
					places[j].before++
				}
			}
		}
		key := func(i history.Index) string {
			return fmt.Sprint(places[i], h.Ops[i].Kind, h.Ops[i].Pending, h.Values.Text(h.Ops[i].Value))
		}
		slices.SortFunc(all, func(a, b history.Index) int { return strings.Compare(key(a), key(b)) })
		return all
	}
	before, after := inOrder(h), inOrder(back)
	for i := range before {
		a, b := h.Ops[before[i]], back.Ops[after[i]]
		if a.Kind != b.Kind || a.Pending != b.Pending || h.Values.Text(a.Value) != back.Values.Text(b.Value) {
			t.Fatalf("%+v became %+v:\n%s", a, b, text)
		}
		for j := range before {
			if a.Precedes(h.Ops[before[j]]) != b.Precedes(back.Ops[after[j]]) {
				t.Fatalf("operations %d and %d changed order:\n%s", before[i], before[j], text)
			}
		}
	}
}

// FuzzReader checks that any text gives an error that is safe to print, or a
// well-formed history that survives every format, at any block size.
func FuzzReader(f *testing.F, in format.Format, seeds ...string) {
	for _, seed := range append(seeds, SampleText(f, in, 2, 6)) {
		f.Add([]byte(seed), uint8(7))
		f.Add([]byte(seed), uint8(1))  // keyed
		f.Add([]byte(seed), uint8(39)) // batches
	}
	f.Fuzz(func(t *testing.T, text []byte, blockSize uint8) {
		o := format.Options{Format: in, AllowCut: blockSize&1 != 0, Keyed: blockSize&6 == 0, Batches: blockSize&32 != 0}
		if blockSize&24 == 0 {
			o.Format = ""
		}
		h, err := ReadOne(t.Context(), bytes.NewReader(text), o, 4096)
		again, errAgain := ReadOne(t.Context(), bytes.NewReader(text), o, 1+int(blockSize))
		if fmt.Sprint(err) != fmt.Sprint(errAgain) || err == nil && !slices.Equal(Describe(h), Describe(again)) {
			t.Fatalf("the block size changes the result: %v, %v", err, errAgain)
		}
		if err != nil {
			if strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' }) {
				t.Fatalf("control character in %q", err)
			}
			return
		}
		if err := h.Validate(); err != nil {
			t.Fatal(err)
		}
		if !h.Settled() { // no writer takes it
			return
		}
		for _, f := range General {
			CheckRoundTrip(t, h, f)
		}
	})
}
