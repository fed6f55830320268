package peers_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func TestViolin(t *testing.T) {
	for _, names := range [][2]string{{"add", "remove"}, {"enq", "deq()"}, {"Enqueue ", "DEQUEUE ( )"}, {"put", "get"}} {
		text := strings.NewReplacer("add", names[0], "remove", names[1], "[", "\t [").Replace(formattest.ViolinSample)
		formattest.WantOps(t, text, `2: null enq 1 1..3`, `3: null deq 1 2..5`, `5: null deq null 4..6`, `8: null enq "b" 7..`)
	}
}

func TestViolinReusedIDsAreProcesses(t *testing.T) {
	formattest.WantOps(t, "[7] call add(1)\n[t] call remove\n[7] return ok\n# a remark\n[7] call remove\n[7] return 1",
		`1: 7 enq 1 1..3`, `2: "t" deq null 2..`, `5: 7 deq 1 4..5`)
}

func TestViolinValues(t *testing.T) {
	for text, want := range map[string]string{
		`1.0`: `1`, `-3`: `-3`, `01`: `"01"`, `0x1f`: `"0x1f"`, `é`: `"é"`, `"a b"`: `"a b"`, `[1, 2]`: `[1,2]`,
		`true`: `true`, `tree`: `"tree"`, `EMPTY`: `null`, `nil`: `null`, `null`: `null`, `"empty"`: `"empty"`,
	} {
		formattest.WantOps(t, "[1] call remove\n[1] return "+text, "1: null deq "+want+" 1..2")
	}
}

func TestViolinErrors(t *testing.T) {
	for line, want := range map[string]string{
		"# @object stack":     `unsupported object "stack"`,
		"#@Object: set":       `unsupported object "set"`,
		"# @object queue":     `a second log starts here`,
		"[3] call push(1)":    `unsupported operation "push"`,
		"[3] call peek":       `unsupported operation "peek"`,
		"[3] ret":             `expected "[ID] call METHOD" or "[ID] return", found "[3] ret"`,
		"[] call remove":      `expected "[ID] call METHOD"`,
		"\x1b[2J":             `expected "[ID] call METHOD" or "[ID] return", found "\x1b[2J"`,
		"[3] call add(1":      `the call does not end in ')'`,
		"[3] call add":        `the enqueue has no value`,
		"[3] call add(empty)": `an enqueue of empty`,
		"[3] call add(1,2)":   `the value "1,2" is neither JSON nor one word`,
		"[3] call add(\xe9)":  `the text is not valid UTF-8`,
		"[3] call remove(1)":  `a dequeue takes no argument, but has "1"`,
		"[1] call remove":     `id 1 is called again, but its call on line 1 has not returned`,
		"[3] return":          `id 3 returns, but has no open call`,
		"[1] return false":    `the enqueue on line 1 returns a result other than ok or true`,
		"[2] return":          `the dequeue on line 2 returns nothing`,
	} {
		formattest.WantError(t, strings.NewReader("[1] call add(1)\n[2] call remove\n"+line+"\n[9] call remove"), format.Options{}, "h:3: "+want)
	}
	formattest.WantError(t, strings.NewReader("[1] call add(1)\n[1] return\n[1] return"), format.Options{}, "h:3: id 1 returns, but has no open call")
}

func TestViolinCorpus(t *testing.T) {
	paths, _ := filepath.Glob("../../../../../shared/violin/*.log")
	if len(paths) == 0 {
		t.Skip("Violin's logs are not in ../shared/violin")
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		text := string(data)
		h := formattest.MustRead(t, text)
		returned := h.Select(func(op history.Op) bool { return !op.Pending })
		if len(h.Ops) != strings.Count(text, "call") || len(returned) != strings.Count(text, "return") ||
			len(h.Select(history.Op.Empty)) != strings.Count(text, "empty") {
			t.Errorf("%s: the operations do not match the lines", path)
		}
		formattest.CheckRoundTrip(t, h, format.Violin)
	}
}

func FuzzViolin(f *testing.F) {
	formattest.FuzzReader(f, format.Violin, formattest.ViolinSample, "[1] call add([1,2])\n[2] call ack(1)\n[2] return\n[2] call nack(a)\n[3] call remove")
}
