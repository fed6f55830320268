package format_test

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
	"github.com/qproof/qproof/obligations"
)

func convert(t *testing.T, queues []*history.History, f format.Format) (text, warnings string) {
	t.Helper()
	var b strings.Builder
	if err := format.Convert(&b, queues, f, func(loss error) { warnings += loss.Error() + "\n" }); err != nil {
		t.Fatal(err)
	}
	return b.String(), warnings
}

// A brokerCall is a call with distinct times, which both Jepsen and the native format can spell.
type brokerCall struct {
	name      string
	values    []int
	call, ret int // ret is 0 if it is pending
}

// randomCalls loosely follows a queue, so that many of its histories pass.
func randomCalls(r *rand.Rand) (calls []brokerCall) {
	names := []string{"enq", "enq", "enq", "deq", "deq", "drain", "ack", "nack"}[:6+2*r.IntN(2)]
	var queue, out []int
	n, used := 2+r.IntN(7), map[int]bool{}
	for i := range n {
		c := brokerCall{name: names[r.IntN(len(names))], call: 100*i + 1, ret: 100*i + 2 + r.IntN(1+r.IntN(400))}
		switch i {
		case 0:
			c.name = "enq"
		case n - 1:
			c.name = "drain"
		}
		for c.ret%100 == 1 || used[c.ret] {
			c.ret++
		}
		size := min(1+r.IntN(2), len(queue))
		switch used[c.ret] = true; {
		case c.name == "enq":
			c.values = []int{r.IntN(20), r.IntN(20)}[:1+r.IntN(2)]
			queue = append(queue, c.values...)
		case c.name == "deq", c.name == "drain":
			if c.name == "drain" {
				size = max(len(queue)-r.IntN(6)/5, 0)
			}
			c.values, out, queue = slices.Clone(queue[:size]), append(out, queue[:size]...), queue[size:]
		case len(out) > 0:
			c.values, out = out[:1], out[1:]
		default:
			c.values = []int{0}
		}
		if r.IntN(8) == 0 {
			if c.ret = 0; c.name == "deq" || c.name == "drain" {
				c.values = nil
			}
		}
		calls = append(calls, c)
	}
	return calls
}

func asNative(calls []brokerCall) string {
	var lines []string
	for p, c := range calls {
		ret := strings.Replace(fmt.Sprint(" ", c.ret), " 0", " -", 1)
		lines = append(lines, fmt.Sprintf(`%s %d%s "process":%d,"values":%s`, c.name, c.call, ret, p, strings.ReplaceAll(fmt.Sprint(c.values), " ", ",")))
	}
	return formattest.Objects(strings.Join(lines, "|"))
}

func asJepsen(calls []brokerCall) string {
	events := make([]string, 2000)
	for p, c := range calls {
		events[c.call] = fmt.Sprint(p, " invoke ", c.name, " ", c.values)
		if c.ret != 0 {
			events[c.ret] = fmt.Sprint(p, " ok ", c.name, " ", c.values)
		}
	}
	return formattest.EDN(strings.Join(slices.DeleteFunc(events, func(e string) bool { return e == "" }), "|"))
}

// verdicts gives the verdict on at-least-once delivery, and that on linearizability if there is one.
func verdicts(t *testing.T, queues []*history.History) (text string) {
	t.Helper()
	for _, o := range []obligations.Options{{Guarantee: obligations.AtLeastOnce}, {}} {
		if o.Guarantee == "" && queues[0].OnlyQueue() != nil {
			break
		}
		if o.Guarantee != "" && !queues[0].Distinct() {
			continue // Convert makes no promise
		}
		results, err := obligations.CheckAll(t.Context(), queues, o)
		if err != nil {
			t.Fatal(err)
		}
		text += fmt.Sprint(results[0].Verdict, " ")
	}
	return text
}

func TestDrainsAndBatchesMeanWhatJepsensDo(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 2000 {
		calls := randomCalls(r)
		a, b := formattest.MustRead(t, asNative(calls)), formattest.MustReadQueues(t, asJepsen(calls), format.Options{Batches: true})[0]
		same := len(a.Ops) == len(b.Ops) && slices.Equal(a.IDs, b.IDs)
		for i := 0; same && i < len(a.Ops); i++ {
			same = a.Describe(history.Index(i)) == b.Describe(history.Index(i)) && a.Ops[i].Role == b.Ops[i].Role
			for j := range a.Ops {
				same = same && a.Ops[i].Precedes(a.Ops[j]) == b.Ops[i].Precedes(b.Ops[j])
			}
		}
		if !same {
			t.Fatalf("%s\ngives %q\nbut in Jepsen's format %q", asNative(calls), formattest.Describe(a), formattest.Describe(b))
		}
	}
}

func TestConvertKeepsVerdicts(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	seen, kept, all := map[string]bool{}, 0, 0
	for n := range 600 {
		calls := randomCalls(r)
		if n%2 == 0 { // for equal times, and lines in any order
			for i := range calls {
				calls[i].call, calls[i].ret = calls[i].call/150+1, (calls[i].ret+149)/150+min(calls[i].ret, 1)
			}
			r.Shuffle(len(calls), func(i, j int) { calls[i], calls[j] = calls[j], calls[i] })
		}
		source := asNative(calls)
		queues := formattest.MustReadQueues(t, source, format.Options{})
		if !queues[0].Distinct() && queues[0].OnlyQueue() == nil && (testing.Short() || n%8 > 1) {
			continue // a search takes longer
		}
		want := verdicts(t, queues)
		seen[want] = true
		for _, f := range []format.Format{format.JSONL, format.CSV, format.EDN, format.JepsenJSON, format.JepsenText, format.Violin} {
			if errors.Is(format.WriteQueues(io.Discard, queues, f), format.ErrUnsettled) {
				continue
			}
			text, warnings := convert(t, queues, f)
			if got := verdicts(t, formattest.MustReadQueues(t, text, format.Options{})); got != want {
				t.Fatalf("%s\nis %s, but\n%s\nis %s", source, want, text, got)
			}
			if all++; f == format.Violin || !strings.Contains(warnings, "drains") {
				kept++
			}
		}
	}
	if len(seen) < 5 || kept < all*95/100 {
		t.Errorf("the verdicts were only %v, or only %d of %d conversions kept their drains", seen, kept, all)
	}
}

func TestConvertKeepsOrTells(t *testing.T) {
	source := formattest.Objects(`enq 1 2 "values":["a",2]|deq 3 4 "value":"a"|note 5 - "value":":=kill"|nack 6 7 "value":"a"|deq 8 - "value":null|drain 9 10 "values":[2,"a"]`)
	queues := formattest.MustReadQueues(t, source, format.Options{})
	want, _ := convert(t, queues, format.JSONL)
	if strings.Count(want, "\n") != 6 {
		t.Errorf("wrote\n%s", want)
	}
	for f, losses := range map[format.Format][]string{
		format.JSONL: nil, format.CSV: nil, format.TSV: nil,
		format.EDN: {"batches"}, format.JepsenJSON: {"batches"}, format.JepsenText: {"batches"},
		format.Violin: {"batches", "an ack that never returns", "notes"},
	} {
		text, warnings := convert(t, queues, f)
		if strings.Count(warnings, "\n") != len(losses) || slices.ContainsFunc(losses, func(loss string) bool { return !strings.Contains(warnings, loss) }) {
			t.Errorf("%s warns %q, want %q", f, warnings, losses)
		}
		back := formattest.MustReadQueues(t, text, format.Options{Warn: func(e *format.Error) { t.Error(f, e) }})
		got, _ := convert(t, back, format.JSONL)
		if losses == nil && got != want || f != format.Violin && (!strings.Contains(got, `"op":"drain","values":[2,"a"]`) || !strings.Contains(got, `":=kill"`)) {
			t.Errorf("through %s:\n%s", f, got)
		}
	}
	for _, f := range formattest.Complete {
		if err := format.WriteQueues(io.Discard, queues, f); err == nil || !strings.Contains(err.Error(), `line 4 is nack "a"`) {
			t.Errorf("%s: %v", f, err)
		}
	}
}

func TestLoneDequeueBatchesSurviveATable(t *testing.T) {
	queues := formattest.MustReadQueues(t, formattest.Objects(`enq 1 2 "value":1|enq 1 2 "value":2|deq 3 4 "values":[1,2]`), format.Options{})
	text, warnings := convert(t, queues, format.CSV)
	formattest.WantOutline(t, text, text, format.Options{}, "#0 enq 1 1-2, #1 enq 2 1-2, #2 deq 1 3-4, #3 deq 2 3-4")
	if !strings.Contains(warnings, "batches") {
		t.Errorf("warned %q", warnings)
	}
}

func TestJepsenKeepsItsOwn(t *testing.T) {
	const want = `{:process 0, :type :invoke, :f :enqueue, :value [:a 1], :time 10}
{:process 0, :type :ok, :f :enqueue, :value [:a 1], :time 20}
{:process 2, :type :invoke, :f :enqueue, :value [:a 2], :time 30}
{:process 2, :type :fail, :f :enqueue, :value [:a 2], :time 30}
{:process :nemesis, :type :info, :f :note, :value "kill n1", :time 40}
{:process 0, :type :invoke, :f :drain, :value [:a nil], :time 50}
{:process 0, :type :info, :f :drain, :value [:a [1]], :time 60}
{:process 1, :type :invoke, :f :drain, :value [:b nil], :time 70}
{:process 1, :type :ok, :f :drain, :value [:b []], :time 80}
`
	queues := formattest.MustReadQueues(t, want, format.Options{Keyed: true})
	if got, warnings := convert(t, queues, format.EDN); got != want || warnings != "" {
		t.Errorf("got\n%s%s", got, warnings)
	}
	if _, warnings := convert(t, queues, format.JSONL); !strings.Contains(warnings, "failed enqueues") || !strings.Contains(warnings, "positions") {
		t.Errorf("warned %q", warnings)
	}
}

func TestDrainNeedsNoAckBesideAQueueThatHasThem(t *testing.T) {
	source := formattest.EDN("0 invoke enq [7 1]|0 ok enq|0 invoke drain [7 nil]|0 invoke deq|0 ok deq [7 1]|0 invoke deq|0 ok deq [7 nil]|0 ok drain [7 []]|0 invoke ack [8 1]")
	text, _ := convert(t, formattest.MustReadQueues(t, source, format.Options{Keyed: true}), format.JSONL)
	results, err := obligations.CheckAll(t.Context(), formattest.MustReadQueues(t, text, format.Options{}), obligations.Options{Guarantee: obligations.AtLeastOnce})
	if err != nil || !results[0].Accepted {
		t.Errorf("%v, %v for\n%s", results[0].Verdict, err, text)
	}
}
