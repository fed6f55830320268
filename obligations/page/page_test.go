package page_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/page"
	"github.com/qproof/qproof/obligations/report"
)

type mark struct {
	Name  string
	Count int
}

type document struct {
	Omitted  int
	Sections []struct {
		Name, Headline string
		Tone           string
		Timeline       struct {
			Total, Culprit int
			Packed         []byte
			Marks          []mark
			Overview       *struct{ Backlog []int }
		}
	}
}

func check(t *testing.T, h *history.History) report.Check {
	t.Helper()
	return checkAs(t, h, "")
}

func checkAs(t *testing.T, h *history.History, g obligations.Guarantee) report.Check {
	t.Helper()
	r, err := obligations.Check(t.Context(), h, obligations.Options{Guarantee: g})
	if err != nil {
		t.Fatal(err)
	}
	return report.Check{File: "h", History: h, Result: r}
}

// embedded writes a page, checks its size, and returns its data.
func embedded(t *testing.T, checks ...report.Check) (d document) {
	t.Helper()
	var p page.Page
	var html strings.Builder
	if err := p.Add(checks); err != nil {
		t.Fatal(err)
	}
	if err := p.Write(&html); err != nil {
		t.Fatal(err)
	}
	if html.Len() >= 5_000_000 {
		t.Errorf("the page has %d bytes", html.Len())
	}
	_, data, _ := strings.Cut(html.String(), `type="application/json">`)
	data, _, _ = strings.Cut(data, "<")
	if err := json.Unmarshal([]byte(data), &d); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestManyQueuesOfLongValues(t *testing.T) {
	long, h := strings.Repeat("<\"\u202e", 200), new(history.History)
	for n := range int64(50) {
		v := h.Values.String(fmt.Sprint(long, n))
		h.Add(history.Op{Kind: history.Enq, Value: v, Process: h.Processes.String(long), Call: 4 * n, Return: 4*n + 1})
		h.Add(history.Op{Kind: history.Deq, Value: v, Call: 4*n + 2, Return: 4*n + 3})
	}
	good := check(t, h)
	good.File = long
	faulty := new(history.History)
	faulty.Add(history.Op{Kind: history.Deq, Value: faulty.Values.String(long)})
	d := embedded(t, append(slices.Repeat([]report.Check{good}, 120), check(t, faulty))...)
	if len(d.Sections) != 100 || d.Omitted != 21 || d.Sections[0].Timeline.Culprit != 1 {
		t.Errorf("%d sections and %d omitted, starting with %q", len(d.Sections), d.Omitted, d.Sections[0].Headline)
	}
	for n, s := range d.Sections {
		if len(s.Timeline.Packed) < 100 && n > 0 {
			t.Errorf("section %d has no operations", n)
		}
	}
}

func TestUnknownShowsTheHistory(t *testing.T) {
	h := new(history.History)
	h.Add(history.Op{Kind: history.Deq, Pending: true})
	unknown := obligations.Result{Verdict: obligations.Unknown, Reason: "out of time"}
	d := embedded(t, report.Check{History: h, Result: unknown}, report.Check{Result: unknown})
	if s := d.Sections[0]; s.Headline != "unknown: out of time" || s.Timeline.Total != 1 {
		t.Errorf("got %+v", s)
	}
}

// lossy returns a history that does not compress: it has random values of some length, and as many
// notes before them. A third of the values are lost, and a third are delivered twice.
func lossy(values, length int) *history.History {
	h, random, now := new(history.History), rand.New(rand.NewPCG(1, 2)), int64(0)
	noise := func() string {
		text := make([]byte, length)
		for n := range text {
			text[n] = byte(' ' + random.IntN(95))
		}
		return string(text)
	}
	add := func(kind history.Kind, v history.Value) {
		call := now + 1 + random.Int64N(1e9)
		now = call + random.Int64N(1e9)
		h.Add(history.Op{Kind: kind, Value: v, Process: v, Call: call, Return: now})
	}
	for n := range values {
		v := h.Values.String(noise())
		h.Processes.String(noise())
		h.Notes = append(h.Notes, history.Note{Text: noise(), Time: int64(-n)})
		add(history.Enq, v)
		for range n % 3 {
			add(history.Deq, v)
		}
	}
	add(history.Deq, history.Null)
	return h
}

func TestSizeIsBoundedAndUsed(t *testing.T) {
	for name, c := range map[string]struct{ queues, values, length int }{
		"many operations": {1, 90_000, 10},
		"long values":     {1, 6000, 1000},
		"many queues":     {120, 1500, 20},
	} {
		t.Run(name, func(t *testing.T) {
			one := checkAs(t, lossy(c.values, c.length), obligations.AtLeastOnce)
			d, packed := embedded(t, slices.Repeat([]report.Check{one}, c.queues)...), 0
			for _, s := range d.Sections {
				if packed += len(s.Timeline.Packed); len(s.Timeline.Packed) < 10_000 {
					t.Fatalf("a queue has only %d bytes of operations", len(s.Timeline.Packed))
				}
			}
			if packed < 2_000_000 || len(d.Sections)+d.Omitted != c.queues {
				t.Errorf("%d bytes of operations, in %d sections with %d omitted", packed, len(d.Sections), d.Omitted)
			}
		})
	}
}

func TestGuaranteesAreRankedAndMarked(t *testing.T) {
	d := embedded(t, checkAs(t, new(history.History), obligations.AtLeastOnce), checkAs(t, lossy(90, 10), obligations.AtLeastOnce))
	bad, good := d.Sections[0], d.Sections[1]
	if bad.Tone != "bad" || good.Tone != "good" || good.Timeline.Overview != nil {
		t.Fatalf("got %q as %s, and then %q as %s", bad.Headline, bad.Tone, good.Headline, good.Tone)
	}
	if got, want := bad.Timeline.Marks, []mark{{"lost", 30}, {"duplicated", 30}}; !slices.Equal(got, want) {
		t.Errorf("the marks are %v, want %v", got, want)
	}
	if backlog := bad.Timeline.Overview.Backlog; backlog[len(backlog)-1] != 30 {
		t.Errorf("the backlog is %v, and should end with the 30 lost values", backlog)
	}
}
