package input_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func describeQueues(queues []*history.History) (text []string) {
	for _, h := range queues {
		text = append(text, fmt.Sprintf("%s %v %d values", h.Queue, h.IDs, h.Values.Len()-1))
		for i := range h.Ops {
			text = append(text, h.Describe(history.Index(i)))
		}
	}
	return text
}

func TestQueues(t *testing.T) {
	want := []string{`"b" [0 2] 1 values`, "enq 7", "deq -> ?", "1 [1 3] 1 values", "enq [8]", "deq -> empty"}
	for _, text := range []string{
		`{"queue":"b","op":"enq","value":7,"call":1,"return":2}
		{"queue":1,"op":"enq","value":[8],"call":1,"return":2}
		{"Queue":"b","op":"deq","value":9,"call":3}
		{"queue":1.0,"op":"deq","value":null,"call":3,"return":4}`,
		`{"op":"enq","value":["b",7],"call":1,"return":2}
		{"op":"enq","value":[1,[8]],"call":1,"return":2}
		{"op":"deq","value":["b",null],"call":3}
		{"op":"deq","value":[1,null],"call":3,"return":4}`,
		"queue,op,value,call,return\nb,enq,7,1,2\n1,enq,[8],1,2\nb,deq,,3,\n1,deq,,3,4",
	} {
		if got := describeQueues(formattest.MustReadQueues(t, text, format.Options{Keyed: true})); !slices.Equal(got, want) {
			t.Errorf("%s\ngives %q", text, got)
		}
		formattest.WantError(t, strings.NewReader(text), format.Options{Keyed: true}, "h: the file has 2 queues")
	}
}

func TestQueueErrors(t *testing.T) {
	const named, unnamed = `{"queue":1,"op":"deq","call":1}` + "\n", `{"op":"deq","call":1}` + "\n"
	for text, want := range map[string]string{
		named + unnamed:                          "h:2: the operation names no queue",
		unnamed + named:                          "h:1: the operation names no queue",
		unnamed:                                  "h:1: with --keyed, an empty or pending dequeue must name its queue",
		`{"op":"enq","value":[1,2,3],"call":1}`:  "h:1: with --keyed, a value must have the form [key, value], not [1,2,3]",
		`{"op":"enq","value":[1,null],"call":1}`: "h:1: an enqueue of null",
	} {
		formattest.WantError(t, strings.NewReader(text), format.Options{Keyed: true}, want)
	}
	for _, names := range [][2]string{{"1", "1.0"}, {"null", "null"}, {"1", ""}, {"1", "a"}} {
		if format.WriteQueues(io.Discard, []*history.History{{Queue: names[0]}, {Queue: names[1]}}, format.JSONL) == nil {
			t.Errorf("wrote queues with the names %q", names)
		}
	}
}

func TestQueuesRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	keys := []string{`1`, `"1"`, `null`, `"null"`, `""`, `[1,2]`}
	for seed := range uint64(100) {
		var text string
		for line := range strings.Lines(formattest.SampleText(t, format.JSONL, seed, 20)) {
			text += `{"queue":` + keys[r.IntN(len(keys))] + "," + line[1:]
		}
		for _, f := range []format.Format{format.JSONL, format.CSV, format.TSV} {
			var there, back strings.Builder
			if err := format.WriteQueues(&there, formattest.MustReadQueues(t, text, format.Options{}), f); err != nil {
				t.Fatal(err)
			}
			if err := format.WriteQueues(&back, formattest.MustReadQueues(t, there.String(), format.Options{}), format.JSONL); err != nil || back.String() != text {
				t.Fatalf("through %s,\n%s\nbecame\n%s\n%v", f, text, back.String(), err)
			}
		}
	}
}
