package native_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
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
	formattest.WantOps(t, arraySample, `2: null enq "é😀" 15..20`, `3: null deq null 30..`)
	formattest.WantOps(t, "{\n\"op\":\"deq\",\n\"call\":1\n}\n{\n\"op\":\"deq\",\"call\":2}", "1: null deq null 1..", "5: null deq null 2..")
}

func TestArrayRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for size := 1; size < 100; size++ {
		want := formattest.RandomHistory(t, r, 1+r.IntN(12))
		var text bytes.Buffer
		array := "[" + strings.ReplaceAll(strings.TrimSpace(formattest.MustWrite(t, want, format.JSONL)), "\n", ",") + "]"
		if err := json.Indent(&text, []byte(array), "", "\t"); err != nil {
			t.Fatal(err)
		}
		got, err := formattest.ReadOne(t.Context(), &text, format.Options{}, size)
		if err != nil {
			t.Fatal(err)
		}
		for i := range got.Ops {
			got.Ops[i].Line = int32(i + 1)
		}
		if !slices.Equal(formattest.Describe(got), formattest.Describe(want)) {
			t.Fatalf("%s reads as %q", array, formattest.Describe(got))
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
		formattest.WantError(t, strings.NewReader(start+rest), format.Options{}, "h:2: "+want)
	}
}

func FuzzArray(f *testing.F) {
	formattest.FuzzReader(f, format.JSONL, arraySample, "{\n\"op\":\"deq\",\"call\":1}")
}
