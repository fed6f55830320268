package regression

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/obligations/verify"
)

// A call is a queuetest.Call as Go text, with what became of it in the counterexample.
type call struct{ Fields, Outcome string }

// scenarioOf returns the calls of c, the values that they enqueue, and how many dequeue.
func scenarioOf(c *verify.Counterexample) (calls []call, values []string, dequeues int) {
	for n, made := range c.Calls {
		var fields []string
		if !made.Enqueue {
			dequeues++
		} else {
			if !slices.Contains(values, made.Value) {
				values = append(values, made.Value)
			}
			fields = append(fields, fmt.Sprint("Enqueue: true, Value: ", slices.Index(values, made.Value)))
		}
		if after := justBefore(c.Calls, n); len(after) > 0 {
			fields = append(fields, fmt.Sprintf("After: %#v", after))
		}
		calls = append(calls, call{strings.Join(fields, ", "), fmt.Sprintf("%d: %s", n, report.Printable(outcome(made)))})
	}
	return calls, values, dequeues
}

func precedes(a, b verify.Call) bool { return !a.Pending && a.Return < b.Call }

// justBefore returns the calls that precede the n-th, with no other between.
func justBefore(calls []verify.Call, n int) (list []int) {
	for k, earlier := range calls {
		between := func(c verify.Call) bool { return precedes(earlier, c) && precedes(c, calls[n]) }
		if precedes(earlier, calls[n]) && !slices.ContainsFunc(calls, between) {
			list = append(list, k)
		}
	}
	return list
}

func outcome(c verify.Call) string {
	switch {
	case c.Enqueue && c.Pending:
		return "enqueue " + c.Value + " did not return"
	case c.Refused:
		return "enqueue " + c.Value + " was refused"
	case c.Enqueue:
		return "enqueue " + c.Value
	case c.Pending:
		return "dequeue did not return"
	case c.Value == "":
		return "dequeue found nothing"
	}
	return "dequeue took " + c.Value
}

// isConcurrent reports whether calls overlap, or the queue's own goroutines take part.
// Otherwise one run shows the fault.
func isConcurrent(c *verify.Counterexample) bool {
	for n := 1; n < len(c.Calls); n++ {
		if !precedes(c.Calls[n-1], c.Calls[n]) {
			return true
		}
	}
	return slices.ContainsFunc(c.Schedule, func(s verify.Step) bool { return s.Thread >= len(c.Calls) })
}
