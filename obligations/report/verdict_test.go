package report_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/report"
)

// native spells out operations such as "enq 1 3 4 A": a name, a value or a list, a call, a return and a queue.
func native(ops string) (text string) {
	for op := range strings.SplitSeq(ops, ";") {
		f := append(strings.Fields(op), "")
		key, queue := "value", ""
		if f[1][0] == '[' {
			key = "values"
		}
		if f[4] != "" {
			queue = fmt.Sprintf(`,"queue":%q`, f[4])
		}
		text += fmt.Sprintf(`{"op":%q,%q:%s,"call":%s,"return":%s%s}`+"\n", f[0], key, f[1], f[2], f[3], queue)
	}
	return text
}

func TestWhatAVerdictSays(t *testing.T) {
	t.Parallel()
	broker := func(allow ...witness.Kind) obligations.Options {
		return obligations.Options{Guarantee: obligations.AtLeastOnce, Allow: allow}
	}
	for name, c := range map[string]struct {
		options   obligations.Options
		ops, want string
	}{
		"an accepted queue after a linearizable one": {
			obligations.Options{Allow: []witness.Kind{witness.VRepet}},
			"enq 1 1 2 A; enq 1 1 2 B; deq null 3 null B; deq null 5 6 B; deq 1 7 8 B", "f: accepted: not linearizable",
		},
		"a drain that can have taken a nacked copy": {
			broker(), "enq 1 1 2; deq 1 3 4; nack 1 5 6; drain [1] 10 20; enq 2 12 13; enq 1 15 16", "holds (8 operations); loss is not judged for 2 values",
		},
		"a drain that can have taken an expired lease": {
			broker(), "enq 1 1 2; deq 1 3 4; drain [1] 10 20; enq 2 12 13; enq 1 15 16", "holds (7 operations); loss is not judged for 1 value",
		},
		"a drain that took a newer value": {broker(), "drain [1] 10 20; enq 2 12 13; enq 1 15 16", "VIOLATED: a value was lost"},
		"acks in another queue": {
			broker(), "enq 1 1 2 A; deq 1 3 4 A; ack 1 5 6 A; drain [] 7 8 A; enq 2 1 2 B; deq 2 3 4 B; drain [] 7 8 B", "VIOLATED: a value was lost",
		},
		"a delivery during the last poll": {
			broker(), "enq 0 1 2; deq 0 3 4; ack 0 5 6; deq null 10 20; enq 1 12 14; deq 1 15 16", "holds (6 operations); loss is not judged for 1 value",
		},
		"loss in two queues":          {broker(), "enq 1 1 2 A; drain [] 3 4 A; enq [1,2] 1 2 B; drain [] 3 4 B", "; 3 values lost in all"},
		"a caveat of a second queue":  {broker(witness.Lost), "enq 1 1 2 A; drain [] 3 4 A; enq 1 1 2 B", `on queue "B", loss is not judged`},
		"an enqueue after the drain":  {broker(), "enq 1 1 2; drain [] 3 4; enq 2 5 null", "but the enq at line 3 may have come later"},
		"order that needs a time-out": {broker(), "deq null 0 null; enq 1 1 2; enq 2 3 4; deq 2 5 6; deq 1 7 8", "to have first delivered 1 late value"},
		"one allowed stranger":        {broker(witness.VFresh), "deq 9 1 2", "1 dequeue took what was never enqueued: 9"},
	} {
		queues, err := format.ReadQueues(t.Context(), strings.NewReader(native(c.ops)), "f", format.Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		queues, results, err := obligations.Settle(t.Context(), queues, c.options)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var checks report.Queues
		for n, h := range queues {
			checks = append(checks, report.Check{File: "f", History: h, Result: results[n]})
		}
		var text strings.Builder
		if err := checks.WriteText(&text, report.Options{}); err != nil || !strings.Contains(text.String(), c.want) {
			t.Errorf("%s: want %q, got %v and\n%s", name, c.want, err, &text)
		}
	}
}
