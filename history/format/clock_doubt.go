package format

import (
	"errors"
	"fmt"
	"math"

	"github.com/qproof/qproof/history"
)

// checkMidnight refuses times of day that may lie on both sides of midnight. It
// needs the operations' times in whole seconds.
func checkMidnight(h *history.History) error {
	const halfDay = 12 * 60 * 60
	first, last := int64(math.MaxInt64), int64(math.MinInt64)
	for e := range 2 * len(h.Ops) {
		if t := timeOf(h, e); t != nil {
			if first, last = min(first, *t), max(last, *t); last-first > halfDay {
				return atLine(int(h.Ops[e/2].Line), errors.New("the times of day span more than 12 hours, so the run may have passed midnight; give the times with their dates"))
			}
		}
	}
	return nil
}

// checkUptimes compares the order of Go's wall clock, which decides, with that of
// its monotonic clock. In one program the two differ only if the wall clock was
// set. Between programs the monotonic readings mean nothing.
func (c *clock) checkUptimes(in *input, h *history.History) error {
	// The two clocks are read one after the other, and a thread may be held up between.
	const slackMillis = 100
	var events []history.Index
	for e, uptime := range c.uptimes {
		if uptime != 0 {
			events = append(events, history.Index(e))
		}
	}
	history.SortBy(events, func(e history.Index) int64 { return int64(c.uptimes[e]) })
	history.SortBy(events, func(e history.Index) int64 { return *timeOf(h, int(e)) })
	latest, latestOfAll, doubted := make([]int64, h.Processes.Len()), int64(0), false
	for _, e := range events {
		op, uptime := h.Ops[e/2], int64(c.uptimes[e])
		if lead := latest[op.Process] - uptime; lead > slackMillis {
			return atLine(int(op.Line), fmt.Errorf("the date and the monotonic reading (m=) put this operation in different places, %d ms apart; "+
				"if the clock was set, keep only the readings, and if several programs wrote the file, keep only the dates", lead))
		}
		if latestOfAll-uptime > slackMillis && !doubted {
			doubted = true
			in.warn(int(op.Line), errors.New("the monotonic readings (m=) of different processes disagree with their dates; the dates decide"))
		}
		latest[op.Process], latestOfAll = max(latest[op.Process], uptime), max(latestOfAll, uptime)
	}
	return nil
}
