package external

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/report"
)

const kill = "kill <b>n1</b>"

// brokerRun returns 10 seconds in which value n is enqueued at 2n ms, and then delivered and acked.
// A kill at 6s loses 3000 to 3002, 4000 is nacked once, and the last three are drained.
// After every 50 values, an enqueue crashes and its client goes on as a new process.
func brokerRun(t *testing.T) report.Check {
	t.Helper()
	h := &history.History{Clock: history.Clock{Unit: time.Microsecond}, Notes: []history.Note{{Text: kill, Time: 6_005_000}}}
	add := func(op history.Op, process, call int64) {
		op.Process, op.Call, op.Return = h.Processes.Int(process), call, call+100
		h.Add(op)
	}
	for n := range int64(5000) {
		v, now, producer := h.Values.Int(n), 2000*n, 1+n/50
		add(history.Op{Kind: history.Enq, Value: v}, producer, now)
		if n%50 == 49 {
			add(history.Op{Kind: history.Enq, Value: h.Values.Int(-n), Pending: true}, producer, now+200)
		}
		switch {
		case n >= 4997:
			add(history.Op{Kind: history.Deq, Value: v, Drain: true}, 0, 10_000_000)
		case n == 4000:
			add(history.Op{Kind: history.Deq, Value: v}, 0, now+400)
			add(history.Op{Kind: history.Nack, Value: v}, 0, now+600)
			fallthrough
		case n < 3000 || n > 3002:
			add(history.Op{Kind: history.Deq, Value: v}, 0, now+800)
			add(history.Op{Kind: history.Ack, Value: v}, 0, now+1000)
		}
	}
	add(history.Op{Kind: history.Deq, Drain: true}, 0, 10_000_200)
	r, err := obligations.Check(t.Context(), h, obligations.Options{Guarantee: obligations.AtLeastOnce})
	if err != nil {
		t.Fatal(err)
	}
	return report.Check{File: "broker", History: h, Result: r}
}

func TestPageOfABroker(t *testing.T) {
	c := brokerRun(t)
	b := openChecks(t, c)
	b.shows("h1.bad", "at-least-once VIOLATED")
	b.shows("#chart", "1 note", kill, "3 lost", "1 duplicated", "100 pending", "2s", "8s", "100µs", "/s")
	b.shows("#plot", "✗ enq 3000", "3001 lost", "drain ×3")
	b.inView(c.Result.Violation)
	if lost, note := b.boxes("#chart .strip.is-bad")[1], b.box("#chart path.note"); lost.Left > note.Left || lost.Right < note.Left {
		t.Errorf("the lost values are at %v, and the kill at %v", lost, note)
	}

	// By mouse, and then by keyboard, the lanes reach any part of the run.
	b.click("#chart .strip.is-open")
	b.shows("#status", "value: 4000", "call: 8.0008s", "duplicated", "same value: nack at 8.0006s", "2s after the note: "+kill)
	b.box(".bar.nack")
	b.do(chromedp.KeyEvent("."))
	b.shows("#status", "ack, id", "value: 4000")
	b.hover("#chart path.note")
	b.shows("#details", "note at 6.005s: "+kill, "3 lost", "backlog: 3")
	b.click("#chart path.note")
	b.shows("#axis", kill)
	b.do(chromedp.KeyEvent(kb.End))
	b.shows("#plot", "4997")
	if n := len(b.boxes(".bar.drain")); n != 2 {
		t.Errorf("the drain has %d bars, want one for its values and one for its end", n)
	}
	b.do(chromedp.KeyEvent(kb.Home))
	b.box(bar(0))

	// Pending operations share rows, and panning goes on past what is laid out at once.
	b.click("#all")
	if n := len(b.boxes("#plot .stripe")); n > 2 {
		t.Errorf("a producer and a consumer take some %d rows", 2*n)
	}
	b.do(chromedp.KeyEvent(strings.Repeat(kb.ArrowRight, 16)))
	if frame, chart := b.box("#frame"), b.box("#chart"); frame.Right < chart.Right-10 {
		t.Errorf("the lanes show %v of the overview %v, and not its end", frame, chart)
	}
}

func TestPageClock(t *testing.T) {
	b := openChecks(t)
	for _, c := range [][3]string{
		{`unit: 1, start: "0", length: 2e9`, "when(1288123456, 1e6)", "1.288s"},
		{`unit: 1e6, start: "0", length: 1e7`, "when(3725500, 100)", "1h2m5.5s"},
		{`unit: 1, start: "-5000", length: 1e4`, "when(0)", "-5µs"},
		{`unit: 1, utc: true, start: "1798147733000000001", length: 1e10`, "when(8e9)", "21:29:01.000000001"},
		{`unit: 0, start: "0", length: 2e9`, "when(1288123456, 1e7)", "1.28G"},
		{`unit: 0, start: "0", length: 900`, "when(123)", "123"},
		{`unit: 0, start: "1798147733000000001", length: 1e10`, "when(25e6)", "+25M"},
		{`unit: 1000, start: "0", length: 1`, "lasting(999.9)", "1ms"},
		{`unit: 1e9, start: "10", length: 200`, "ticks(4).map(tick => tick.label).join()", "1m0s,2m0s,3m0s"},
	} {
		if got := evaluate[string](b, fmt.Sprintf("new Clock({%s}).%s", c[0], c[1])); got != c[2] {
			t.Errorf("with %s, %s is %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
