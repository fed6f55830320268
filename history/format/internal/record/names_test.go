package record_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func TestOtherNames(t *testing.T) {
	for names, want := range map[[4]string]string{
		{"op", "value", "call", "end"}:                 "2-3000",
		{"op", "value", "Start", "Finish"}:             "2-3000",
		{"operation", "item", "invoke", "response"}:    "2-3000",
		{"method", "val", "startTime", "completed_at"}: "2-3000",
		{"op", "value", "call (ns)", "ret [ns]"}:       "2-3000",
		{"op", "value", "tstart", "tend"}:              "2-3000",
		{"op", "value", "enter (cycles)", "exit_tsc"}:  "2-3000",
		{"op", "value", "callms", "returnus"}:          "2000-3000",
		{"op", "value", "call..ms.", "return..µs."}:    "2000-3000",
		{"op", "value", "begin_ns", "endMicros"}:       "2-3000000",
	} {
		for _, text := range formattest.Layouts(names, "2", "3000") {
			formattest.WantOutline(t, text, text, format.Options{}, "#0 enq 7 "+want)
		}
	}
}

func TestMisspeltKeysAreNamed(t *testing.T) {
	for wrong, names := range map[string][4]string{
		"retrun": {"op", "value", "call", "retrun"}, "Retrn_ns": {"op", "value", "call", "Retrn_ns"}, "latency": {"op", "value", "call", "latency"},
		"clal": {"op", "value", "clal", "return"}, "vaule": {"op", "vaule", "call", "return"},
	} {
		for _, text := range formattest.Layouts(names, "2", "3") {
			if got := formattest.Outline(t, text, format.Options{}); !strings.HasPrefix(got, "h:") || !strings.Contains(got, `"`+wrong+`"`) {
				t.Errorf("%s: got %s", text, got)
			}
		}
	}
	for _, header := range []string{"op,value,call,end,finish", "op,value,start,end,return"} {
		formattest.WantError(t, strings.NewReader(header+"\nenq,1,1,2,3"), format.Options{}, "h:1: both ")
	}
}

func TestExtraKeys(t *testing.T) {
	const first, firstOp = `{"op":"enq","value":1,"call":1,"return":2,"took":1,"start":0}` + "\n", "#0 enq 1 1-2, "
	const refusal = `h:2: the operation has no "return", but has `
	for second, want := range map[string]string{
		`{"op":"enq","value":2,"call":3,"end":4}`:                 refusal + `"end"`,
		`{"op":"enq","value":2,"call":3,"retrun":"4"}`:            refusal + `"retrun"`,
		`{"op":"enq","value":2,"call":3,"op_finished_ns":4}`:      refusal + `"op_finished_ns"`,
		`{"op":"deq","value":1,"call":3,"fertig":4}`:              refusal + `"fertig"`,
		`{"op":"enq","value":2,"call":3,"fertig":4}`:              "warning 2, " + firstOp + "#1 enq 2 3-",
		`{"op":"enq","value":2,"call":3,"took":9}`:                "warning 2, " + firstOp + "#1 enq 2 3-",
		`{"op":"enq","value":2,"call":3,"end":4,"return":null}`:   "warning 2, " + firstOp + "#1 enq 2 3-",
		`{"op":"enq","value":2,"call":3,"end":9,"return":4}`:      firstOp + "#1 enq 2 3-4",
		`{"op":"enq","value":2,"call":3,"end":null,"done":false}`: firstOp + "#1 enq 2 3-",
		`{"op":"deq","value":1,"call":3,"timeout_ms":50}`:         "warning 2, " + firstOp + "#1 deq ? 3-",
		`{"op":"deq","call":3,"timeout_ms":50,"why":"lost"}`:      firstOp + "#1 deq ? 3-",
		`{"op":"enq","value":2,"call":3,"response_code":503}`:     firstOp + "#1 enq 2 3-",
		`{"op":"enq","value":2,"call":3,"worker_end":4}`:          refusal + `"worker_end"`,
		`{"op":"enq","value":2,"call":3,"end_index":4}`:           refusal + `"end_index"`,
		`{"op":"enq","value":2,"call":3,"index":4}`:               firstOp + "#1 enq 2 3-",
		`{"op":"enq","value":2,"call":3,"d":1}`:                   "warning 2, " + firstOp + "#1 enq 2 3-",
		`{"op":"enq","value":2,"call":3,"end":{"ns":4}}`:          "warning 2, " + firstOp + "#1 enq 2 3-",
		`{"op":"enq","value":2,"call":3,"span":[3,4]}`:            "warning 2, " + firstOp + "#1 enq 2 3-",
	} {
		formattest.WantOutline(t, second, first+second, format.Options{}, want)
		formattest.WantOutline(t, second, "["+strings.Replace(first, "\n", ",\n", 1)+second+"]", format.Options{}, want)
	}
	formattest.WantOutline(t, "none returns", strings.Repeat(`{"op":"enq","value":2,"call":3,"fertig":4}`+"\n", 2), format.Options{}, `h:1: the operation has no "return", but has "fertig"`)
	formattest.WantError(t, strings.NewReader(strings.Repeat(first, 2000)+`{"op":"deq","call":3,"end":4}`), format.Options{}, `h:2001: the operation has no "return"`)
}

func TestExtraColumns(t *testing.T) {
	for rows, want := range map[string]string{
		"enq,1,1,2,|enq,2,3,,4":     `h:3: the operation has no "return", but has "end"`,
		"enq,1,1,2,|enq,2,3,null,4": "warning 3, #0 enq 1 1-2, #1 enq 2 3-",
		"enq,1,1,2,2|enq,2,3,,4":    "warning 3, #0 enq 1 1-2, #1 enq 2 3-",
		"enq,1,1,2,9|enq,2,3,,NA":   "#0 enq 1 1-2, #1 enq 2 3-",
	} {
		formattest.WantOutline(t, rows, "op,value,call,return,end\n"+strings.ReplaceAll(rows, "|", "\n"), format.Options{}, want)
	}
}

func TestDoubtfulNames(t *testing.T) {
	const overlapping = "|enq,1,1,200|enq,2,3,200"
	for rows, want := range map[string]string{
		"op,value,call,response" + overlapping:                                               `if "response" is the time`,
		"op,value,start,end_ns" + overlapping:                                                `if "end_ns" is the time`,
		"op,value,start,end" + overlapping:                                                   "",
		"op,value,call,return" + overlapping:                                                 "",
		"op,value,call,response|enq,1,1,2|enq,2,3,4":                                         "",
		"op,value,call,return|enq,1,1700000001,1700000002000|enq,2,1700000003,1700000004000": "finer unit",
		"op,value,call,return,queue_id|enq,1,1,2,7":                                          `"queue_id" is ignored`,
		"op,value,call,return,qeue|enq,1,1,2,7":                                              `"qeue" is ignored`,
		"op,value,call,return,queue_id,queue|enq,1,1,2,7,7":                                  "",
		"op,value,call,return,queued,queue_size|enq,1,1,2,7,7":                               "",
	} {
		lines := strings.Split(rows, "|")
		var objects strings.Builder
		for _, line := range lines[1:] {
			members := strings.Split(strings.Replace(line, "enq", `"enq"`, 1), ",")
			for i, name := range strings.Split(lines[0], ",") {
				members[i] = fmt.Sprintf("%q:%s", name, members[i])
			}
			fmt.Fprintf(&objects, "{%s}\n", strings.Join(members, ","))
		}
		for _, text := range []string{strings.Join(lines, "\n"), objects.String()} {
			var got string
			formattest.MustReadQueues(t, text, format.Options{Warn: func(w *format.Error) { got += w.Error() }})
			if !strings.Contains(got, want) || want == "" && got != "" {
				t.Errorf("%s: warned %q, want %q", text, got, want)
			}
		}
	}
}

func TestTablesFromR(t *testing.T) {
	const header = `"","op","value","call","return"` + "\n"
	for rows, want := range map[string]string{
		`"1","enq",1e+05,1e+05,1.5e+07|"2","deq",100000,2e+07,2e+07`: "#0 enq 100000 100000-15000000, #1 deq 100000 20000000-20000000",
		`"1","deq",NA,1,2|"2","deq",NA,3,NA`:                         "#0 deq empty 1-2, #1 deq ? 3-",
		`"1","enq",NA,1,2|"2","deq",NA,3,4`:                          `#0 enq "NA" 1-2, #1 deq "NA" 3-4`,
		`"1","enq",1,1.7e+12,1700000000001`:                          "#0 enq 1 1700000000000-1700000000001",
		`"1","enq",1,1.71457e+12,1.71457e+12`:                        `h:2: the number "1.71457e+12" looks rounded`,
		`"1","enq",1,1.23457e+06,1.23457e+06`:                        `h:2: the number "1.23457e+06" looks rounded`,
		`"1","enq",1,1.7e+18,1.7e+18`:                                `h:2: the number "1.7e+18" looks rounded`,
		`"1","enq",1,NA,2`:                                           `h:2: the operation has no "call" time`,
	} {
		formattest.WantOutline(t, rows, header+strings.ReplaceAll(rows, "|", "\n"), format.Options{}, want)
	}
}
