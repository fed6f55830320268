package format

import (
	"bytes"
	"encoding/json"
	"math/big"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/qproof/qproof/history"
)

var jsonlLines = map[string]string{
	`{"process":0,"op":"enq","value":"a","call":10,"return":20}`:                `0 enq "a" 10..20`,
	`{ "Return" : 2 , "CALL" : -1 , "Op" : "Dequeue" , "value" : 1.0 }`:         `null deq 1 -1..2`,
	`{"op": "deq", "value": null, "call": 1.5e1, "return": 15, "process": "a"}`: `"a" deq null 15..15`,
	`{"op":"deq","call":3}`:                                                           `null deq null 3..`,
	`{"op":"get","value":7,"call":3,"return":null}`:                                   `null deq null 3..`,
	`{"\u006fp":"p\u0075t","value":{"b":1,"a":[]},"call":0,"x":{"op":[1]},"x":2}`:     `null enq {"a":[],"b":1} 0..`,
	`{"op":"add","value":18446744073709551617,"call":1,"return ":2}`:                  `null enq 18446744073709551617 1..2`,
	`{"op":"enq","value":0,"call":-9223372036854775808,"return":9223372036854775807}`: `null enq 0 -9223372036854775808..9223372036854775807`,
}

func TestJSONL(t *testing.T) {
	for line, want := range jsonlLines {
		wantOps(t, line, "1: "+want)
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
		wantError(t, strings.NewReader(`{"op":"deq","call":1}`+"\n\n"+line+"\n{"), Options{}, "h:3: "+want)
	}
}

// libraryRecord reads a line with encoding/json.
func libraryRecord(line []byte) (fields map[string]json.RawMessage, ok bool) {
	if !json.Valid(line) || !utf8.Valid(line) || line[0] != '{' {
		return nil, false
	}
	fields = map[string]json.RawMessage{}
	d := json.NewDecoder(bytes.NewReader(line))
	_, _ = d.Token() // the line is valid, so nothing can fail
	for d.More() {
		token, _ := d.Token()
		name := strings.ToLower(strings.TrimSpace(token.(string)))
		var value json.RawMessage
		_ = d.Decode(&value)
		if fields[name] != nil && ownKey([]byte(name)) != 0 {
			return nil, false
		}
		fields[name] = value
	}
	return fields, true
}

func libraryTime(text json.RawMessage) (*big.Rat, bool) {
	if text == nil {
		return new(big.Rat), true
	}
	n, ok := new(big.Rat).SetString(string(text))
	return n, ok && inRange(n)
}

func isTime(m moment, n *big.Rat) bool {
	var want moment
	return want.parse([]byte(n.FloatString(36)), "", 0) == nil && m == want
}

func checkScannerAgainstLibrary(t *testing.T, line []byte) {
	t.Helper()
	fields, ok := libraryRecord(line)
	if string(fields["return"]) == "null" {
		delete(fields, "return")
	}
	call, callOK := libraryTime(fields["call"])
	ret, retOK := libraryTime(fields["return"])
	name := "enq"
	if fields["op"] != nil {
		name = ""
		_ = json.Unmarshal(fields["op"], &name) // anything but a string leaves no name
	}
	kind, kindErr := parseKind([]byte(strings.TrimSpace(name)))

	var r object
	err := r.scan(line, &naming{})
	if (err == nil) != (ok && callOK && retOK && kindErr == nil) {
		t.Fatalf("scanning %q: %v, which encoding/json contradicts", line, err)
	}
	if err != nil {
		return
	}
	if !isTime(r.call, call) || !isTime(r.ret, ret) || r.kind != kind || r.returned != (fields["return"] != nil) {
		t.Fatalf("scanning %q gives %+v", line, r)
	}
	for name, token := range map[string]token{"value": r.value, "process": r.process} {
		var table history.Values
		want, _ := table.JSON(fields[name]) // Null if there is none
		if got, _ := token.intern(&table, &budget{}); got != want {
			t.Fatalf("scanning %q gives the %s %s", line, name, table.Text(got))
		}
	}
}

func TestScannerEqualsLibrary(t *testing.T) {
	for line := range jsonlLines {
		for i := range len(line) {
			edits := []string{line[:i+1], line[:i] + line[i+1:]}
			for _, c := range []string{"{", "}", "[", ",", ":", `"`, `\`, " ", "\t", "0", "9", "-", ".", "E", "n", "\x00", "\xff"} {
				edits = append(edits, line[:i]+c+line[i:], line[:i]+c+line[i+1:])
			}
			for _, edit := range edits {
				checkScannerAgainstLibrary(t, trim([]byte(edit)))
			}
		}
	}
}

func FuzzJSONL(f *testing.F) {
	var seeds []string
	for line := range jsonlLines {
		seeds = append(seeds, line)
	}
	fuzzReader(f, JSONL, append(seeds, layouts([4]string{"op", "item", "start_ms", "end_us"}, "1", "2000")...)...)
}
