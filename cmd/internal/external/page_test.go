package external

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/page"
	"github.com/qproof/qproof/obligations/page/verifypage"
	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/obligations/verify"
)

func checked(t *testing.T, name string, h *history.History) report.Check {
	t.Helper()
	r, err := obligations.Check(t.Context(), h, obligations.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return report.Check{File: name, History: h, Result: r}
}

func generated(t *testing.T, c generate.Config) report.Check {
	t.Helper()
	h, err := generate.History(c)
	if err != nil {
		t.Fatal(err)
	}
	return checked(t, "generated", h)
}

func openChecks(t *testing.T, checks ...report.Check) tab {
	t.Helper()
	var p page.Page
	if err := p.Add(checks); err != nil {
		t.Fatal(err)
	}
	return open(t, p.Write)
}

func bar[ID int | history.Index](id ID) string { return fmt.Sprintf(".bar[data-id='%d']", id) }

// inView checks that each operation of v is highlighted, legible and on the screen.
func (b tab) inView(v *witness.Violation) {
	b.t.Helper()
	lanes, names := b.box("#lanes"), b.box(".gutter")
	for _, i := range v.Ops {
		r := b.box(bar(i) + ".culprit")
		if r.Left < names.Right || r.Right > lanes.Right || r.Top < lanes.Top || r.Bottom > min(lanes.Bottom, 750) || r.width() < 10 {
			b.t.Errorf("operation %d is at %v, and the lanes at %v", i, r, lanes)
		}
	}
}

func TestPageControls(t *testing.T) {
	c := generated(t, generate.Config{Seed: 1, Operations: 600, Clients: 4, Fault: generate.VOrd})
	b, v := openChecks(t, c), c.Result.Violation
	b.shows("header", "NOT linearizable", "was enqueued before", "(VWit): none")
	b.inView(v)
	culprit := bar(v.Ops[1])
	wheel := func() {
		x, y := b.box(culprit).centre()
		// The browser wants both deltas, and the driver would omit a zero.
		b.do(chromedp.MouseEvent("mouseWheel", x, y, func(p *input.DispatchMouseEventParams) { p.DeltaX, p.DeltaY = 1, 100 }))
	}
	for name, zoomOut := range map[string]func(){"button": func() { b.click("#out") }, "key": func() { b.do(chromedp.KeyEvent("-")) }, "wheel": wheel} {
		before := b.box(culprit)
		if zoomOut(); b.box(culprit).width() >= before.width() {
			t.Errorf("the %s does not zoom out", name)
		}
	}
	before := b.box(culprit)
	if b.do(chromedp.KeyEvent(kb.ArrowRight)); b.box(culprit).Left >= before.Left {
		t.Error("the arrow does not pan")
	}

	b.click("#search")
	b.do(chromedp.KeyEvent("2"))
	b.shows("#found", "1 of 2")
	b.hover(".bar.current")
	b.shows("#details", "value: 2call")
	first := evaluate[string](b, "document.querySelector('.bar.current').dataset.id")
	b.click("#next")
	b.shows("#found", "2 of 2")
	b.click("#previous")
	b.box(".hit.current[data-id='" + first + "']")
	b.click("#focus")
	b.inView(v)
}

func TestPagePoints(t *testing.T) {
	h := new(history.History)
	for n := range int64(4) { // no process, and times that touch or coincide
		h.Add(history.Op{Kind: history.Enq, Value: h.Values.Int(n), Call: n / 2, Return: 1, Pending: n == 3})
		h.Add(history.Op{Kind: history.Deq, Value: h.Values.Int(n), Call: 1, Return: 1 << (20 * n)})
	}
	c := checked(t, "h", h)
	order, err := witness.Linearize(h, c.Result.Match)
	if err != nil {
		t.Fatal(err)
	}
	b, last := openChecks(t, c), 0.0
	var bars []box
	for _, i := range order {
		r := b.box(bar(i))
		x, y := b.box(fmt.Sprintf(".point[data-id='%d']", i)).centre()
		if x <= last || x < r.Left || x > r.Right || y < r.Top || y > r.Bottom {
			t.Errorf("the point of %d is at %v, %v; the last was at %v, and the bar is %v", i, x, y, last, r)
		}
		if slices.ContainsFunc(bars, func(o box) bool { return o.Top == r.Top || o.Right < r.Left || r.Right < o.Left }) {
			t.Errorf("%d should overlap all others, in a row of its own", i)
		}
		last, bars = x, append(bars, r)
	}
	if b.box(".pending").Right < b.box("#lanes").Right {
		t.Error("the pending operation has an end")
	}
	if n := evaluate[int](b, "document.querySelector('.match').getAttribute('d').split('M').length - 1"); n != 4 {
		t.Errorf("the Match has %d lines, want 4", n)
	}
}

func TestPageKeepsTextAsText(t *testing.T) {
	const markup = `</script><!--<script>console.error(1)</script><img src=x onerror='console.error(2)'>{{script}}`
	const hostile = markup + "\"\x00\u202e"
	h := new(history.History)
	h.Add(history.Op{
		Kind: history.Deq, Value: h.Values.String(hostile), Process: h.Processes.String(hostile),
		Call: math.MaxInt64 - 2, Return: math.MaxInt64 - 1, Line: 7,
	})
	b := openChecks(t, checked(t, "empty", new(history.History)), checked(t, hostile, h))
	b.shows("#name", markup+`"\x00\u202e`)
	b.hover(bar(0))
	b.shows("#details", "id 0, line 7", `value: "`+markup, `process: "`+markup, `\u202e`, "call: 9223372036854775805", "return: 9223372036854775806")
	if n := len(b.boxes("script, img")); n != 2 {
		t.Errorf("%d scripts and images, want the page's own 2 scripts", n)
	}
	evaluate[bool](b, "(s => { s.selectedIndex = 1; return s.dispatchEvent(new Event('change')) })(document.querySelector('select'))")
	b.shows("#headline", "linearizable (0 operations")
}

func TestPageOfAMillionOperations(t *testing.T) {
	c := generated(t, generate.Config{Seed: 1, Operations: 999_998, Clients: 60})
	// One value goes in before all else and comes out after, each in a new lane.
	h := c.History
	v := h.Values.String("overtaken")
	h.Add(history.Op{Kind: history.Enq, Value: v, Process: h.Processes.Int(1000), Call: -2, Return: -1})
	h.Add(history.Op{Kind: history.Deq, Value: v, Process: h.Processes.Int(2000), Call: 1 << 60, Return: 1<<60 + 1})
	c = checked(t, "million", h)
	b := openChecks(t, c)
	b.shows("#window", "of 1,000,000 operations", "round the violation", "left out")
	b.shows("#chart", "1 late")
	b.box(".omitted")
	b.inView(c.Result.Violation)
	b.click("#all")
	if n := len(b.boxes("#plot *")); n > 2000 {
		t.Errorf("zoomed out, the plot has %d elements", n)
	}
	b.do(chromedp.KeyEvent(strings.Repeat(kb.ArrowRight, 5)))
	b.shows("#axis", "left out")
}

func TestPageOfACounterexample(t *testing.T) {
	r, err := verify.Package(t.Context(), "../../../testdata/queues/loadstore", verify.Options{Ops: 3})
	if err != nil || r.Counterexample == nil {
		t.Fatalf("%s: %v", r.Verdict, err)
	}
	b := open(t, func(w io.Writer) error { return verifypage.Write(w, "loadstore", r, nil) })
	b.inView(r.Counterexample.Check.Violation)
	if b.box("#overview").width() > 0 {
		t.Error("three operations have an overview")
	}
	b.click("#step-0")
	for _, step := range r.Counterexample.Schedule {
		b.shows("#steps .selected", step.Action)
		if step.Position.Line > 0 {
			b.shows("#source .selected", fmt.Sprint(step.Position.Line, " "), step.Source)
		}
		b.do(chromedp.KeyEvent(kb.ArrowDown))
	}
}
