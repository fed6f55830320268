package view

import (
	"bufio"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations"
)

type row [columns]int32

func (r row) index() history.Index { return history.Index(r[placeColumn] + r[idColumn]) }

func (r row) time(column int) int64 { return int64(r[column+1])<<32 | int64(uint32(r[column])) }

func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// unpack reads a stream as the page does.
func unpack(t *testing.T, p packed) (rows []row, all words) {
	t.Helper()
	var stream []byte
	if err := json.Unmarshal(must(json.Marshal(p)), &stream); err != nil {
		t.Fatal(err)
	}
	in := bufio.NewReader(flate.NewReader(bytes.NewReader(stream)))
	for {
		size, err := binary.ReadUvarint(in)
		if errors.Is(err, io.EOF) {
			return rows, all
		}
		piece := make([]row, must(size, err))
		for c := range columns {
			coding := must(in.ReadByte())
			for n := 0; n < len(piece) && coding != allZero; n++ {
				if piece[n][c] = int32(must(binary.ReadVarint(in))); coding == differences && n > 0 {
					piece[n][c] += piece[n-1][c]
				}
			}
		}
		var w words
		if err := json.Unmarshal(must(io.ReadAll(io.LimitReader(in, int64(must(binary.ReadUvarint(in)))))), &w); err != nil {
			t.Fatal(err)
		}
		rows, all = append(rows, piece...), words{append(all.Texts, w.Texts...), append(all.Notes, w.Notes...)}
	}
}

func timeline(t *testing.T, h *history.History, o obligations.Options) (*Timeline, obligations.Result) {
	t.Helper()
	r := must(obligations.Check(t.Context(), h, o))
	return must(NewTimeline(h, r, r.Violation, r.Summary(h))), r
}

func TestEveryOperationIsPackedExactly(t *testing.T) {
	h := must(generate.History(generate.Config{Seed: 1, Operations: 20_000, Clients: 8, Crashes: 0.01}))
	for i := range h.Ops {
		if op := &h.Ops[i]; !op.Pending {
			op.Return = op.Return<<31 - 1<<62
		}
		h.Ops[i].Call = h.Ops[i].Call<<31 - 1<<62
	}
	drawn, _ := timeline(t, h, obligations.Options{})
	rows, _ := unpack(t, drawn.Packed)
	seen := map[history.Index]bool{}
	for _, r := range rows {
		op, value := h.Ops[r.index()], r[gotColumn]
		if op.Kind == history.Enq {
			value = r[putColumn]
		}
		want, has := h.Values.AsInt(op.Value)
		if r.time(callColumn) != op.Call || !op.Pending && r.time(lengthColumn) != op.Return-op.Call || has && int64(value) != want {
			t.Fatalf("%+v is packed as %v", op, r)
		}
		seen[r.index()] = true
	}
	if len(rows) != len(h.Ops) || len(seen) != len(h.Ops) {
		t.Errorf("%d rows for %d of %d operations", len(rows), len(seen), len(h.Ops))
	}
}

// The points lie inside their operations, and in their order a plain queue does
// what the history says.
func TestPointsAreALinearization(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		h := generate.Small(random, generate.SmallConfig{Operations: 8, Pending: true, EqualTimes: true, Empties: true})
		drawn, result := timeline(t, h, obligations.Options{})
		if !result.Accepted {
			continue
		}
		rows, _ := unpack(t, drawn.Packed)
		calls := map[int32]int64{}
		for _, r := range rows {
			calls[r[placeColumn]] = r.time(callColumn)
		}
		turn := func(r row) int { return int(r[placeColumn] + r[turnColumn]) }
		point := func(r row) int64 { return calls[r[placeColumn]+r[pointColumn]] }
		rows = slices.DeleteFunc(rows, func(r row) bool { return r[flagsColumn]&(hasPoint|isPending) == isPending })
		slices.SortFunc(rows, func(a, b row) int { return turn(a) - turn(b) })
		var queue []history.Value
		for n, r := range rows {
			op, head := h.Ops[r.index()], history.Null
			if turn(r) != n || point(r) < op.Call || point(r) > op.Return || n > 0 && point(r) < point(rows[n-1]) {
				t.Fatalf("misplaced point %v in %+v", r, h.Ops)
			}
			if op.Kind == history.Enq {
				queue = append(queue, op.Value)
				continue
			}
			if len(queue) > 0 {
				head, queue = queue[0], queue[1:]
			}
			if !op.Pending && op.Value != head {
				t.Fatalf("%v does not take the head in %+v", r, h.Ops)
			}
		}
	}
}

func TestACutKeepsWhatMatters(t *testing.T) {
	const values, noted = 50_000, 77_777
	h, random := new(history.History), rand.New(rand.NewPCG(1, 2))
	add := func(kind history.Kind, v history.Value) history.Index {
		call := int64(len(h.Ops)) * 1e6
		return h.Add(history.Op{Kind: kind, Value: v, Call: call, Return: call + random.Int64N(1e6)})
	}
	wanted := []history.Index{noted - 20, noted + 20}
	for n := range int64(values) {
		v := h.Values.Int(n)
		if e := add(history.Enq, v); n%9001 == 9000 {
			wanted = append(wanted, e-20, e, e+20) // it is lost
		} else {
			add(history.Deq, v)
		}
	}
	wanted = append(wanted, add(history.Deq, history.Null))
	h.Notes = []history.Note{{Text: "kill", Time: noted * 1e6}}

	drawn, _ := timeline(t, h, obligations.Options{Guarantee: obligations.AtLeastOnce})
	rows, words := unpack(t, drawn.Packed.cut(drawn.Packed.size()/5))
	kept, tenths := map[history.Index]bool{}, map[int]bool{}
	for _, r := range rows {
		kept[r.index()], tenths[int(r.index())*10/len(h.Ops)] = true, true
	}
	if len(kept) > len(h.Ops)/4 || len(tenths) != 10 || len(words.Notes) != 1 {
		t.Errorf("%d operations in %d tenths of the run, and %d notes", len(kept), len(tenths), len(words.Notes))
	}
	for _, i := range wanted {
		if !kept[i] {
			t.Errorf("operation %d is left out", i)
		}
	}
}

func TestWordsAloneCannotOverflowThePage(t *testing.T) {
	var wordy Section
	for range 40 {
		wordy.Say(strings.Repeat("word ", 1000))
	}
	var html strings.Builder
	if err := Write(&html, slices.Repeat([]Section{wordy}, MostSections), 0); err != nil {
		t.Fatal(err)
	}
	if html.Len() >= 5_000_000 || strings.Contains(html.String(), `"omitted":0`) {
		t.Errorf("the page has %d bytes, or omits nothing", html.Len())
	}
}

// However the data fills its budget, there is room for the rest.
func TestAssetsFitBesideTheBudget(t *testing.T) {
	var html strings.Builder
	if err := Write(&html, nil, 0); err != nil || html.Len()+budget+MostSections >= 5_000_000 {
		t.Errorf("an empty page has %d bytes: %v", html.Len(), err)
	}
}
