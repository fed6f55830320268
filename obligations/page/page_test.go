package page_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/page"
	"github.com/qproof/qproof/obligations/report"
)

type operation struct {
	ID, Turn int
	Point    int64 `json:",string"`
	Culprit  bool
}

type document struct {
	Omitted  int
	Sections []struct {
		Name, Headline string
		Timeline       struct{ Ops []operation }
	}
}

func check(t *testing.T, h *history.History) report.Check {
	t.Helper()
	r, err := obligations.Check(t.Context(), h, obligations.Options{})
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

// The points lie inside their operations, and in their order a plain queue does
// what the history says.
func TestPointsAreALinearization(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		h := generate.Small(random, generate.SmallConfig{Operations: 8, Pending: true, EqualTimes: true, Empties: true})
		c := check(t, h)
		if !c.Result.Accepted {
			continue
		}
		ops := embedded(t, c).Sections[0].Timeline.Ops
		ops = slices.DeleteFunc(ops, func(o operation) bool { return o.Turn == 0 && h.Ops[o.ID].Pending })
		slices.SortFunc(ops, func(a, b operation) int { return a.Turn - b.Turn })
		var queue []history.Value
		for n, o := range ops {
			op, head := h.Ops[o.ID], history.Null
			if o.Turn != n+1 || o.Point < op.Call || o.Point > op.Return || n > 0 && o.Point < ops[n-1].Point {
				t.Fatalf("misplaced point %+v in %+v", o, h.Ops)
			}
			if op.Kind == history.Enq {
				queue = append(queue, op.Value)
				continue
			}
			if len(queue) > 0 {
				head, queue = queue[0], queue[1:]
			}
			if !op.Pending && op.Value != head {
				t.Fatalf("%+v does not take the head in %+v", o, h.Ops)
			}
		}
	}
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
	if len(d.Sections) != 100 || d.Omitted != 21 || !d.Sections[0].Timeline.Ops[0].Culprit {
		t.Errorf("%d sections and %d omitted, starting with %q", len(d.Sections), d.Omitted, d.Sections[0].Headline)
	}
	for n, s := range d.Sections {
		if len(s.Timeline.Ops) == 0 {
			t.Errorf("section %d has no operations", n)
		}
	}
}

func TestUnknownShowsTheHistory(t *testing.T) {
	h := new(history.History)
	h.Add(history.Op{Kind: history.Deq, Pending: true})
	unknown := obligations.Result{Verdict: obligations.Unknown, Reason: "out of time"}
	d := embedded(t, report.Check{History: h, Result: unknown}, report.Check{Result: unknown})
	if s := d.Sections[0]; s.Headline != "unknown: out of time" || len(s.Timeline.Ops) != 1 {
		t.Errorf("got %+v", s)
	}
}
