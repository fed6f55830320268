package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
)

// general lists the formats that hold any history of one queue, and complete
// those that hold only what has returned.
var (
	general  = []Format{JSONL, Violin, CSV, TSV}
	complete = []Format{Fastlin, Fptlin}
	tested   = slices.Concat(general, complete)
)

// sampleText spells a random history of n operations that f can hold.
func sampleText(t testing.TB, f Format, seed uint64, n int) string {
	r := rand.New(rand.NewPCG(seed, seed))
	if slices.Contains(complete, f) {
		return mustWrite(t, completeHistory(r, n), f)
	}
	return mustWrite(t, randomHistory(t, r, n), f)
}

// describe spells out everything that a reader records.
func describe(h *history.History) []string {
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

// readOne is Read with a choice of block size.
func readOne(ctx context.Context, r io.Reader, o Options, blockSize int) (*history.History, error) {
	queues, err := ReadQueues(ctx, inBlocks{Reader: r, Size: blockSize}, "h", o)
	if err != nil {
		return nil, err
	}
	return queues[0], nil
}

func mustRead(t testing.TB, text string) *history.History {
	t.Helper()
	h, err := Read(t.Context(), strings.NewReader(text), "h", Options{})
	if err == nil {
		err = h.Validate()
	}
	if err != nil {
		t.Fatalf("reading %.300q: %v", text, err)
	}
	return h
}

func mustWrite(t testing.TB, h *history.History, f Format) string {
	t.Helper()
	var text strings.Builder
	if err := Write(&text, h, f); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func wantOps(t *testing.T, text string, want ...string) {
	t.Helper()
	if got := describe(mustRead(t, text)); !slices.Equal(got, want) {
		t.Errorf("reading %.300q:\ngot  %q\nwant %q", text, got, want)
	}
}

// wantError checks the start of the message for a file named h.
func wantError(t *testing.T, r io.Reader, o Options, want string) {
	t.Helper()
	h, err := Read(t.Context(), r, "h", o)
	if _, ok := errors.AsType[*Error](err); !ok || h != nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got  %v\nwant %s", err, want)
	}
}

// randomHistory has equal and extreme times, and values that are easily confused.
func randomHistory(t testing.TB, r *rand.Rand, n int) *history.History {
	values := []string{
		`1`, `"1"`, `-1`, `1.5`, `1e99`, `-9223372036854775808`, `9223372036854775808`, `true`, `"true"`, `"empty"`, `"null"`,
		`""`, `" a "`, `"a)"`, `"(a"`, `"]"`, `"a\nb\r"`, `"\ud800"`, `"😀\u0085"`, `"# @object stack"`, `[]`, `[1,"a"]`, `{"a":null}`,
		`"a"`, `"=1+1"`, `"'1"`, `"007"`, `"1,5"`, `"a;b\t"`, `false`, `-0.5`, `1e-50`, `"none"`, `"op"`, `"#"`,
	}
	times := []int64{math.MinInt64, -1, 0, 1, 2, 3, 4, history.Never}
	h := new(history.History)
	pick := func(table *history.Values) history.Value {
		v, err := table.JSON([]byte(values[r.IntN(len(values))]))
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	for range n {
		a, b := times[r.IntN(len(times))], times[r.IntN(len(times))]
		op := history.Op{Call: min(a, b), Return: max(a, b), Kind: history.Kind(r.IntN(2)), Pending: r.IntN(5) == 0}
		if op.Kind == history.Enq || !op.Pending && r.IntN(3) > 0 {
			op.Value = pick(&h.Values)
		}
		if r.IntN(2) == 0 {
			op.Process = pick(&h.Processes)
		}
		op.Line = int32(len(h.Ops) + 1)
		h.Add(op)
	}
	return h
}

// checkRoundTrip checks all that a verdict depends on.
func checkRoundTrip(t *testing.T, h *history.History, f Format) {
	t.Helper()
	text := mustWrite(t, h, f)
	back := mustRead(t, text)
	if len(back.Ops) != len(h.Ops) {
		t.Fatalf("%d operations became %d:\n%s", len(h.Ops), len(back.Ops), text)
	}
	byCall := func(h *history.History) []history.Index {
		return h.ByCall(h.Select(func(history.Op) bool { return true }))
	}
	before, after := byCall(h), byCall(back)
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

func TestRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		h := randomHistory(t, r, 1+r.IntN(12))
		for _, f := range general {
			checkRoundTrip(t, h, f)
		}
		wantOps(t, mustWrite(t, h, JSONL), describe(h)...)
	}
}

// fuzzReader checks that any text gives an error that is safe to print, or a
// well-formed history that survives every format, at any block size.
func fuzzReader(f *testing.F, in Format, seeds ...string) {
	for _, seed := range append(seeds, sampleText(f, in, 2, 6)) {
		f.Add([]byte(seed), uint8(7))
		f.Add([]byte(seed), uint8(1)) // keyed
	}
	f.Fuzz(func(t *testing.T, text []byte, blockSize uint8) {
		o := Options{Format: in, AllowCut: blockSize&1 != 0, Keyed: blockSize&6 == 0}
		if blockSize&24 == 0 {
			o.Format = ""
		}
		h, err := readOne(t.Context(), bytes.NewReader(text), o, 4096)
		again, errAgain := readOne(t.Context(), bytes.NewReader(text), o, 1+int(blockSize))
		if fmt.Sprint(err) != fmt.Sprint(errAgain) || err == nil && !slices.Equal(describe(h), describe(again)) {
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
		for _, f := range general {
			checkRoundTrip(t, h, f)
		}
	})
}

func TestParse(t *testing.T) {
	for name, want := range map[string]Format{"jsonl": JSONL, "Violin": Violin, "xml": "", "": ""} {
		if got, err := Parse(name); got != want || (err != nil) != (want == "") {
			t.Errorf("Parse(%q) = %q, %v", name, got, err)
		}
	}
}

func TestWriteErrors(t *testing.T) {
	h := randomHistory(t, rand.New(rand.NewPCG(3, 3)), 3)
	if Write(io.Discard, h, "xml") == nil {
		t.Error("wrote an unknown format")
	}
	r, closed := io.Pipe()
	_ = r.Close()
	for _, f := range tested {
		if err := Write(closed, steadyHistory(3, "integers"), f); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s to a closed pipe: %v", f, err)
		}
		if Write(io.Discard, &history.History{Ops: []history.Op{{Value: 9}}}, f) == nil {
			t.Errorf("%s: wrote an ill-formed history", f)
		}
	}
}
