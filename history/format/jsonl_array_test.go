package format

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const arraySample = `[
  {"op": "enq", "value": "é😀", "call": 1.5, "return": 2},
  {
    "op": "deq", "value": null,
    "call": 3
  }
]
`

func TestArrayLines(t *testing.T) {
	wantOps(t, arraySample, `2: null enq "é😀" 15..20`, `3: null deq null 30..`)
	wantOps(t, "{\n\"op\":\"deq\",\n\"call\":1\n}\n{\n\"op\":\"deq\",\"call\":2}", "1: null deq null 1..", "5: null deq null 2..")
}

func TestArrayRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for size := 1; size < 100; size++ {
		want := randomHistory(t, r, 1+r.IntN(12))
		var text bytes.Buffer
		array := "[" + strings.ReplaceAll(strings.TrimSpace(mustWrite(t, want, JSONL)), "\n", ",") + "]"
		if err := json.Indent(&text, []byte(array), "", "\t"); err != nil {
			t.Fatal(err)
		}
		got, err := readOne(t.Context(), &text, Options{}, size)
		if err != nil {
			t.Fatal(err)
		}
		for i := range got.Ops {
			got.Ops[i].Line = int32(i + 1)
		}
		if !slices.Equal(describe(got), describe(want)) {
			t.Fatalf("%s reads as %q", array, describe(got))
		}
	}
}

func TestArrayErrors(t *testing.T) {
	const start = `[{"op":"deq","call":1}` + "\n"
	for rest, want := range map[string]string{
		`{}]`:                      "invalid JSON: found '{', expected ',' or ']'",
		`,1]`:                      "expected a JSON object",
		`,{"op":"peek","call":1}]`: `unsupported operation "peek"`,
		`] []`:                     "found more text after the array",
		`,{"op"`:                   "the last line is cut off",
		``:                         "the last line is cut off",
	} {
		wantError(t, strings.NewReader(start+rest), Options{}, "h:2: "+want)
	}
}

func FuzzArray(f *testing.F) { fuzzReader(f, JSONL, arraySample, "{\n\"op\":\"deq\",\"call\":1}") }
