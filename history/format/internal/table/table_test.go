package table_test

import (
	"encoding/csv"
	"regexp"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

var tables = map[string]string{
	"RETURN, Call ,note,Value,OP\n2,1,\"a\nb\",x,Enq":                     `2: null enq "x" 1..2`,
	"sep=;\nop;value;call;return\nenq;1,5;0,25;1,5":                       `3: null enq 1.5 25..150`,
	"sep=:\nop:value:call:return\nenq:1:1:2":                              `3: null enq 1 1..2`,
	"Run 7,,,\n,,,\nop,value,call,return,,\ndeq,NULL,1,2,,\n,,,,,\n,,\n":  `4: null deq null 1..2`,
	"process\top\tvalue\tcall\treturn\n\tdeq\t\t1\t\n":                    `2: null deq null 1..`,
	"# op,value,call,return\n# a \"remark\ndeq,7,1,null":                  `3: null deq null 1..`,
	"op,value,call,return\nenq, \"a,\r\n\nb\" ,1,2\nop,value,call,return": `2: null enq "a,\n\nb" 1..2`,
	"op;value;call;return\nenq;1;1.250;1.5":                               `2: null enq 1 125..150`,
	",op,value,call,return,note\n0,enq,1,'1700000000000000001,":           `2: null enq 1 1700000000000000001..`,
}

func TestTables(t *testing.T) {
	for text, want := range tables {
		formattest.WantOps(t, text, want)
	}
}

func TestCells(t *testing.T) {
	for cell, want := range map[string]string{
		`1`: `1`, `"1"`: `1`, `"""1"""`: `"1"`, `1.0`: `1`, `007`: `"007"`, `'9007199254740993`: `9007199254740993`, `'tis`: `"'tis"`,
		`true`: `true`, `'true`: `true`, `True`: `"True"`, `"[1, 2]"`: `[1,2]`, `[a]`: `"[a]"`, `12e45`: `"12e45"`, `1.25E+02`: `125`,
		`"1,5"`: `"1,5"`, `a "b"`: `"a \"b\""`, `""""""`: `""`, `=1+1`: `"=1+1"`, `none`: `"none"`,
	} {
		formattest.WantOps(t, "op,value,call,return\nenq,"+cell+",1,2\ndeq,"+cell+",3,4", "2: null enq "+want+" 1..2", "3: null deq "+want+" 3..4")
	}
}

func TestTableErrors(t *testing.T) {
	const header = "op,value,call,return\n"
	for text, want := range map[string]string{
		"op,value,call,retrun\nenq,1,1,2":               `h:1: the header has no "return" column; it needs op, value, call and return (not recognised: "retrun")`,
		"op,value,call,return,Call\n":                   `h:1: the header has the column "Call" twice`,
		"enq,1,1,2\n" + header:                          "h:1: this looks like an operation",
		header + "push,1,1,2":                           `h:2: unsupported operation "push"`,
		header + "enq,,1,2":                             "h:2: the enqueue has no value",
		header + "enq,1,1.7E+18,1.7E+18":                `h:2: the number "1.7E+18" looks rounded`,
		header + "enq,9.0072E+15,1,2":                   `h:2: the number "9.0072E+15" looks rounded`,
		header + "enq,a,b,1,2":                          "h:2: the row has 5 cells, and the header 4",
		header + "enq,1,1\ndeq,,3,4":                    "h:2: the row has 3 cells",
		header + "enq,\"a\"b,1,2":                       `h:2: found "b,1,2" after a quoted cell`,
		header + "enq,\"a,1,2\ndeq,,3,4":                "h:2: a quote opens in this row and never closes",
		header + "enq,\xe9,1,2":                         "h:2: the text is not valid UTF-8",
		header + "deq,None,1,2":                         `h:2: "None" is never enqueued`,
		header + "enq,1.1,1,2\nenq,1.10,3,4":            "h:3: the number 1.1 was enqueued before in another spelling",
		header + "enq,1,999,\"1,000\"\n":                "h:2: the operation returns at 1,000",
		header + "enq,1,\"1,000\",\"1,200\"":            `h:2: in the time "1,000", ',' may mark decimals or thousands`,
		header + "enq,1,1.5,\"2,5\"":                    `h:2: the time "2,5" has ','`,
		"op;value;call;return\nenq;1;1.000;1.200":       `h:2: in the time "1.000"`,
		"op\tvalue\tcall\treturn\nenq\t1\t1.000\t1.200": `h:2: in the time "1.000"`,
		"process," + header + "#0,enq,1,1,2":            "h:2: the row starts with #",
		header + strings.Repeat(",", 1<<16):             "h:2: the row has more than",
	} {
		formattest.WantError(t, strings.NewReader(text), format.Options{}, want)
	}
}

func TestWrittenCellsAreInert(t *testing.T) {
	inert := regexp.MustCompile(`^(|0|-?[1-9][0-9]{0,10}|[a-z]+|['"[{].*)$`)
	rows, err := csv.NewReader(strings.NewReader(formattest.SampleText(t, format.CSV, 1, 500))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, cells := range rows {
		for _, cell := range cells {
			if !inert.MatchString(cell) || cell == "true" {
				t.Errorf("a spreadsheet may change or run %q", cell)
			}
		}
	}
}

func FuzzCSV(f *testing.F) {
	var seeds []string
	for text := range tables {
		seeds = append(seeds, text)
	}
	seeds = append(seeds, "op,item,start (ms),end_us\npoll,NA,1e+05,NA", "op,value,call,return\nenq,1,9:00:01,9:00:02.5",
		"op,value,call,return\nenq,1,2024-05-01 12:00:01 +0000 UTC m=+1,2024-05-01 12:00:02 +0000 UTC m=+2\x00", formattest.InZstd(f, "op,value,call,return\nenq,1,1,2"))
	seeds = append(seeds, formattest.MustWrite(f, formattest.MustRead(f, formattest.BrokerSample), format.CSV))
	formattest.FuzzReader(f, format.CSV, append(seeds, formattest.SampleText(f, format.TSV, 3, 6))...)
}
