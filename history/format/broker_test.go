package format_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func TestBrokerRecords(t *testing.T) {
	const two, twoOps = `enq 1 2 "value":1|enq 3 4 "value":2|`, "#0 enq 1 1-2, #1 enq 2 3-4, "
	for name, c := range map[string][2]string{
		"answers":         {`ack 1 2 "value":1|NACK 3 - "value":"a"`, `#0 ack 1 1-2, #1 nack "a" 3-`},
		"batches":         {`enq 1 2 "values":[1, 2]|ack 3 - "Values":[[1],2]|deq 5 6 "values":[]`, "#0 enq 1 1-2, #3 enq 2 1-2, #1 ack [1] 3-, #4 ack 2 3-, #2 deq empty 5-6"},
		"batch of none":   {`enq 1 2 "values":[]|deq 3 4 "values":null`, "#1 deq empty 3-4"},
		"note":            {`note 0.5 - "value":"a"|enq 1 2 "value":1|note 3 1 "value":7|deq 4 5 "value":1`, "#0 enq 1 10-20, #1 deq 1 40-50"},
		"drain":           {`drain 1 2 "values":[1,2,null]|enq 3 - "value":3`, "#0 drain 1 1-2, #2 drain 2 1-2, #3 drain empty 1-2, #1 enq 3 3-"},
		"drain by value":  {`drain 1 2 "value":[1]|drain 3 4 "value":null`, "#0 drain 1 1-2, #2 drain empty 1-2, #1 drain empty 3-4"},
		"touching drains": {`drain 2 3 "values":[]|drain 1 2 "values":[]`, "#1 drain empty 1-3"},
		"nack in drains":  {`drain 1 6 "values":[]|nack 1 2 "value":1|drain 3 4 "values":[]`, "#0 drain empty 1-6, #1 nack 1 1-2, #3 drain empty 3-4"},
		"pending drains":  {two + `drain 9 -|drain 5 - "values":[1]`, twoOps + "#3 drain 1 5-9, #4 drain ? 5-"},
		"pending batch":   {`enq 1 2 "values":[1,2]|deq 3 - "values":[]`, "#0 enq 1 1-2, #2 enq 2 1-2, #1 deq ? 3-, #3 deq ? 3-"},
		"pending single":  {`deq 1 2 "values":[1,2]|deq 3 -`, "warning 2, #0 deq 1 1-2, #2 deq 2 1-2, #1 deq ? 3-"},
		"said to be one":  {`deq 1 2 "values":[1,2]|deq 3 - "value":null`, "#0 deq 1 1-2, #2 deq 2 1-2, #1 deq ? 3-"},

		"beside a value":      {`enq 1 2 "value":1,"values":[7,8],"values":9`, "warning 1, #0 enq 1 1-2"},
		"beside null":         {two + `deq 5 6 "value":null,"values":[1,2]|deq 7 - "values":[]`, "warning 3, " + twoOps + "#2 deq empty 5-6, #3 deq ? 7-"},
		"beside null, surely": {`enq 1 2 "value":null,"values":[1]|deq 5 6 "value":null,"values":[1]`, "#0 enq 1 1-2, #1 deq 1 5-6"},
		"both, surely":        {`ack 1 2 "value":1|enq 1 2 "value":1,"values":[7]`, `h:2: the operation must have either a "value", or a JSON list`},

		"no list":       {`enq 1 2 "values":5`, `h:1: "values" must be a JSON list`},
		"list twice":    {`enq 1 2 "values":[1],"values":[2]`, `h:1: the key "values" appears twice`},
		"null in batch": {`enq 1 2 "values":[1,null]`, "h:1: the batch has null in it"},
		"ack of null":   {`ack 1 2 "value":null`, "h:1: an ack of null"},
		"bare nack":     {`nack 1 2`, `h:1: the nack has no "value"`},
		"bare drain":    {`drain 1 2`, `h:1: the drain returned but has no "values"`},
		"counted drain": {`drain 1 2 "value":2`, "h:1: the drain must list what it took"},
		"bare note":     {`note 1 - "text":"a"`, `h:1: the note has no "value"`},
		"only notes":    {`note 1 - "value":"a"`, "h: the file has no queue operations"},
		"keys":          {`enq 1 2 "value":1,"queue":1|drain 3 -`, "h:2: the operation names no queue"},
	} {
		formattest.WantOutline(t, name, formattest.Objects(c[0]), format.Options{}, c[1])
	}
}

func TestBrokerTables(t *testing.T) {
	const both = "op,value,values,call,return\n"
	for text, want := range map[string]string{
		both + "enq,,\"[1,2]\",1,2\nnote,kill,,3,\ndeq,NA,[1],4,5\nack,1,NA,6,7": "#0 enq 1 1-2, #3 enq 2 1-2, #1 deq 1 4-5, #2 ack 1 6-7",
		"op;values;call;return\nenq;[1,2];1;2\ndeq;;3;4":                         "#0 enq 1 1-2, #2 enq 2 1-2, #1 deq empty 3-4",
		"op,value,call,return\ndrain,[1],1,2\ndrain,,3,4":                        "#0 drain 1 1-2, #2 drain empty 1-2, #1 drain empty 3-4",
		both + "enq,,\"[\"\"none\"\"]\",1,2\ndeq,none,,3,4":                      `#0 enq "none" 1-2, #1 deq "none" 3-4`,
		both + "enq,1,x,1,2\ndeq,,[1],3,4":                                       "warning 2, warning 3, #0 enq 1 1-2, #1 deq empty 3-4",
		both + "enq,,[1],1,2\ndeq,,['a'],3,4":                                    "h:3: the operation must have either",
		both + "enq,,1 2,1,2":                                                    `h:2: "values" must be a JSON list`,
		both + "ack,,,1,2":                                                       "h:2: the ack has no value",
	} {
		formattest.WantOutline(t, text, text, format.Options{}, want)
	}
}

func TestBatchesOption(t *testing.T) {
	const want = "#0 enq 1 1-2, #4 enq 2 1-2, #1 deq empty 3-4, #2 ack 1 5-6, #3 deq ? 7-, #5 deq ? 7-"
	for _, text := range []string{
		formattest.Objects(`enq 1 2 "value":[1,2]|deq 3 4 "value":[]|ack 5 6 "value":1|deq 7 -`),
		"op,value,call,return\nenq,\"[1,2]\",1,2\ndeq,[],3,4\nack,1,5,6\ndeq,,7,",
		formattest.EDN("0 invoke enq #{1 2}|0 ok enq|0 invoke deq|0 ok deq []|0 invoke ack [1]|0 ok ack|0 invoke deq"),
		"[1] call add([1,2])\n[1] return\n[1] call remove\n[1] return []\n[1] call ack(1)\n[1] return ok\n[1] call remove",
	} {
		formattest.WantOutline(t, text, text, format.Options{Batches: true}, want)
	}
	formattest.WantOutline(t, "inside a drain", formattest.EDN("0 invoke drain|0 invoke deq|0 ok deq [1 2]|0 ok drain [1 2]"),
		format.Options{Batches: true}, "#0 drain empty 1-4, #1 drain 1 2-3, #2 drain 2 2-3")
}

func TestKeyedBatches(t *testing.T) {
	const want = "7#0 enq 1 1-2, 7#2 enq 2 1-2, 8#1 drain empty 3-4"
	for text, batches := range map[string]bool{
		formattest.Objects(`enq 1 2 "values":[[7,1],[7,2]]|note 2 - "value":1|drain 3 4 "values":[[8,null]]`): false,
		formattest.Objects(`enq 1 2 "value":[7,[1,2]]|drain 3 4 "value":[8,[]]`):                              true,
		formattest.EDN("0 invoke enq [7 [1 2]]|0 ok enq|0 invoke drain|0 ok drain [8 []]"):                    true,
	} {
		formattest.WantOutline(t, text, text, format.Options{Keyed: true, Batches: batches}, want)
	}
	formattest.WantOutline(t, "two keys", formattest.Objects(`drain 1 2 "values":[[7,1],[8,1]]`), format.Options{Keyed: true}, "h:1: with --keyed, the values of a drain")
}

func TestSkip(t *testing.T) {
	for text, want := range map[string]string{
		`{"op":"Count"}` + "\n" + formattest.Objects(`note 0 - "value":1|enq 1 2 "value":1`):                                "#1 enq 1 1-2",
		"[" + strings.ReplaceAll(formattest.Objects(`note 0 -|count 0 0|enq 1 2 "value":1`), "\n", ",") + `{"op":"count"}]`: "#1 enq 1 1-2",
		"op,value,call,return\ncount,,,\nnote,a,0,\nenq,1,1,2":                                                              "#1 enq 1 1-2",
		formattest.EDN("0 invoke count|0 ok count 3|0 invoke enq 1|0 ok enq"):                                               "#1 enq 1 1-2",
		"0 :invoke :count nil\n0 :ok :count 3\n0 :invoke :enq 1\n0 :ok :enq 1":                                              "#1 enq 1 1-2",
		"[1] call count\n[1] return 3\n[1] call add(1)\n[1] return":                                                         "#1 enq 1 3-4",
		"# queue\ncount 3 0 1\nenq 1 1 3":                                                                                   "#1 enq 1 1-2",
	} {
		formattest.WantOutline(t, text, text, format.Options{Skip: []string{":count", "note"}}, want)
		if got := formattest.Outline(t, text, format.Options{Skip: []string{"note"}}); !strings.Contains(strings.ToLower(got), `--skip "count"`) {
			t.Errorf("without it, %q gives %s", text, got)
		}
	}
	formattest.WantOutline(t, "a usual name", formattest.Objects(`ack 1 2 "value":1|enq 3 4 "value":1`), format.Options{Skip: []string{"ack"}}, "#1 enq 1 3-4")
	formattest.WantOutline(t, "fastlin", "# queue\nack 1 1 2", format.Options{}, `h:2: unsupported operation "ack"`)
}

func notesOf(h *history.History) (notes []string) {
	for _, n := range h.Notes {
		notes = append(notes, fmt.Sprint(n.Line, " ", h.Clock.When(n.Time), " ", n.Text))
	}
	return notes
}

func TestNotes(t *testing.T) {
	const timed = "{:process 0 :type :invoke :f :enq :value 1 :time 1000}\n" +
		`{:process :nemesis :type :info :f :start :value [:kill #{"n1"}] :time 2000000}` + "\n{:process 0 :type :fail :f :enq}\n{:process 0 :type :invoke :f :deq :time 5}"
	for text, want := range map[string][]string{
		formattest.Objects(`enq 1 2 "value":1|note 3 - "value":"a\u001b[0m\n\"é\""`): {`2 3 a\u001b[0m\n"é"`},
		timed: {"2 2ms start kill n1"},
		"0 :invoke :enq 1\n:nemesis :info :stop nil\n:other :info :ack 1":                      {"2 1 stop", "3 1 ack 1"},
		"INFO jepsen.util - :nemesis\t:info\t:kill\t:all\nINFO jepsen.util - 0 :invoke :enq 1": {"1 0 kill all"},
	} {
		if got := notesOf(formattest.MustRead(t, text)); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
	h := formattest.MustRead(t, timed)
	if len(h.Failed) != 1 || h.Failed[0].Line != 3 || h.Values.Text(h.Failed[0].Value) != "1" || h.ID(0) != 1 || h.Clock.When(h.Ops[0].Call) != "2ms" {
		t.Errorf("got %+v", h)
	}
}

func TestQueuesShareNotes(t *testing.T) {
	text := formattest.Objects(`note 0 - "value":"all"|enq 1 2 "value":1,"queue":7|note 3 - "value":"one","queue":8|enq 4 5 "value":1,"queue":8`)
	for _, f := range []format.Format{"", format.JSONL, format.CSV} {
		queues := formattest.MustReadQueues(t, text, format.Options{})
		if f != "" {
			written, _ := convert(t, queues, f)
			queues = formattest.MustReadQueues(t, written, format.Options{})
		}
		var got []string
		for _, h := range queues {
			for _, n := range h.Notes {
				got = append(got, fmt.Sprint(h.Queue, n.Text, n.Time))
			}
		}
		if want := []string{"7all0", "8all0", "8one3"}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q", f, got)
		}
	}
}

func TestClock(t *testing.T) {
	for _, c := range []struct {
		header, times string
		unit          time.Duration
		want          string
	}{
		{"call,return", "1500,1600", 0, "1500"},
		{"call,return", "1500,1600", time.Millisecond, "1.5s"},
		{"call,return", "1.5,1.75", time.Second, "1.5s"},
		{"call,return", "1.500000000000001,2", time.Second, "1.5s"},
		{"call,return", "1714564800.25,1714564801", time.Second, "12:00:00.25 UTC"},
		{"start_ms,end_us", "1500,1600000", time.Second, "1.5s"},
		{"call,return", "2024-05-01T14:00:00.25+02:00,", time.Millisecond, "12:00:00.25 UTC"},
		{"call,return", "12:00:01.5,", 0, "12h0m1.5s"},
		{"call,return", "1m2.5s,", 0, "1m2.5s"},
	} {
		h := formattest.MustReadQueues(t, "op,value,"+c.header+"\nenq,1,"+c.times, format.Options{Unit: c.unit})[0]
		if got := h.Clock.When(h.Ops[0].Call); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
