package native_test

import (
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/native"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func TestJSONL(t *testing.T) {
	for line, want := range native.SampleLines {
		formattest.WantOps(t, line, "1: "+want)
	}
}

func TestJSONLErrors(t *testing.T) {
	for line, want := range map[string]string{
		`[1]`:                           `expected a JSON object, found "[1]"`,
		`{}`:                            `the operation has no "op"`,
		`{"op":"deq"}`:                  `the operation has no "call" time`,
		`{"op":"deq","call":1},`:        `found "," after the object`,
		`{"op":"deq","call":1,}`:        `invalid JSON: found '}', expected a key`,
		`{"op":"deq","call":01}`:        `invalid JSON: found '1', expected ',' or '}'`,
		`{"op":"deq","call":1`:          `the JSON object does not end`,
		`{"op":"pop","call":1}`:         `unsupported operation "pop"`,
		`{"op":1,"call":1}`:             `"op" must be a string`,
		`{"op":"deq","call":"1,500"}`:   `in the time "1,500", ',' may mark`,
		`{"op":"deq","call":null}`:      `the call time "null" is neither a number nor`,
		`{"op":"deq","return":""}`:      `the return time "" is neither`,
		`{"call":18446744073709551616}`: `the call time "18446744073709551616" does not fit`,
		`{"call":1,"Call" :1}`:          `the key "Call" appears twice`,
		`{"op":"enq","call":1}`:         `the enqueue has no "value"`,
		"{\"note\":\"\xe9\"}":           `the text is not valid UTF-8`,

		`{"op":"enq","value":null,"call":1}`:          `an enqueue of null`,
		`{"op":"deq","call":1,"return":2}`:            `the dequeue returned but has no "value"`,
		`{"op":"enq","value":1,"call":2,"return":1}`:  `the operation returns at 1, before its call at 2`,
		`{"op":"enq","value":{"a":1,"a":2},"call":1}`: `an object has the key "a" twice`,
		`{"value":` + strings.Repeat("[", 1001):       `a value is nested more than 1000 deep`,
	} {
		formattest.WantError(t, strings.NewReader(`{"op":"deq","call":1}`+"\n\n"+line+"\n{"), format.Options{}, "h:3: "+want)
	}
}

func FuzzJSONL(f *testing.F) {
	var seeds []string
	for line := range native.SampleLines {
		seeds = append(seeds, line)
	}
	seeds = append(seeds, formattest.BrokerSample)
	formattest.FuzzReader(f, format.JSONL, append(seeds, formattest.Layouts([4]string{"op", "item", "start_ms", "end_us"}, "1", "2000")...)...)
}
