package native

import (
	"bytes"
	"encoding/json"
	"math/big"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/clock"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

var SampleLines = map[string]string{
	`{"process":0,"op":"enq","value":"a","call":10,"return":20}`:                `0 enq "a" 10..20`,
	`{ "Return" : 2 , "CALL" : -1 , "Op" : "Dequeue" , "value" : 1.0 }`:         `null deq 1 -1..2`,
	`{"op": "deq", "value": null, "call": 1.5e1, "return": 15, "process": "a"}`: `"a" deq null 15..15`,
	`{"op":"deq","call":3}`:                                                           `null deq null 3..`,
	`{"op":"get","value":7,"call":3,"return":null}`:                                   `null deq null 3..`,
	`{"\u006fp":"p\u0075t","value":{"b":1,"a":[]},"call":0,"x":{"op":[1]},"x":2}`:     `null enq {"a":[],"b":1} 0..`,
	`{"op":"add","value":18446744073709551617,"call":1,"return ":2}`:                  `null enq 18446744073709551617 1..2`,
	`{"op":"enq","value":0,"call":-9223372036854775808,"return":9223372036854775807}`: `null enq 0 -9223372036854775808..9223372036854775807`,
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
		if fields[name] != nil && record.OwnField([]byte(name)) != 0 {
			return nil, false
		}
		fields[name] = value
	}
	return fields, true
}

func inRange(n *big.Rat) bool {
	least, _ := new(big.Rat).SetString("-9223372036854775809")
	most, _ := new(big.Rat).SetString("18446744073709551616")
	unit, _ := new(big.Rat).SetString("1e-36")
	return n.Cmp(least) > 0 && n.Cmp(most) < 0 && new(big.Rat).Quo(n, unit).IsInt()
}

func libraryTime(text json.RawMessage) (*big.Rat, bool) {
	if text == nil {
		return new(big.Rat), true
	}
	n, ok := new(big.Rat).SetString(string(text))
	return n, ok && inRange(n)
}

func isTime(m clock.Moment, n *big.Rat) bool {
	var want clock.Moment
	return want.Parse([]byte(n.FloatString(36)), "", 0) == nil && m == want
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
	verb, kindErr := record.AllVerbs.Parse([]byte(strings.TrimSpace(name)), nil)

	var r object
	err := r.scan(line, &record.Naming{})
	if (err == nil) != (ok && callOK && retOK && kindErr == nil) {
		t.Fatalf("scanning %q: %v, which encoding/json contradicts", line, err)
	}
	if err != nil {
		return
	}
	if !isTime(r.Call, call) || !isTime(r.Return, ret) || r.Verb != verb || r.Returned != (fields["return"] != nil) {
		t.Fatalf("scanning %q gives %+v", line, r)
	}
	for name, token := range map[string]record.Token{"value": r.Value, "process": r.Process} {
		var table history.Values
		want, _ := table.JSON(fields[name]) // Null if there is none
		if got, _ := token.Intern(&table, &input.Budget{}); got != want {
			t.Fatalf("scanning %q gives the %s %s", line, name, table.Text(got))
		}
	}
}

func TestScannerEqualsLibrary(t *testing.T) {
	for line := range SampleLines {
		for i := range len(line) {
			edits := []string{line[:i+1], line[:i] + line[i+1:]}
			for _, c := range []string{"{", "}", "[", ",", ":", `"`, `\`, " ", "\t", "0", "9", "-", ".", "E", "n", "\x00", "\xff"} {
				edits = append(edits, line[:i]+c+line[i:], line[:i]+c+line[i+1:])
			}
			for _, edit := range edits {
				checkScannerAgainstLibrary(t, lex.Trim([]byte(edit)))
			}
		}
	}
}

func BenchmarkParseRecord(b *testing.B) {
	line := []byte(`{"process":12,"op":"enq","value":123456,"call":2469120,"return":2469270}`)
	b.Run("scanner", func(b *testing.B) {
		o := objectReader{Builder: new(record.Builder)}
		for b.Loop() {
			if err := o.parse(line, new(object)); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("library", func(b *testing.B) {
		var r struct {
			Process, Value json.RawMessage
			Op             string
			Call, Return   int64
		}
		for b.Loop() {
			if err := json.Unmarshal(line, &r); err != nil {
				b.Fatal(err)
			}
		}
	})
}
