package clock

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// A Clock turns the moments of a file into integers in the same order. Until
// Finish, an operation's times are only the whole parts.
type Clock struct {
	Base       Base
	firstLine  int32       // the one that set base; 0 before it
	remainders []remainder // two for each operation, up to the last that needs them
	uptimes    []uint32    // likewise
}

// Stamp gives op, which is to be operation i, the times of v.
func (c *Clock) Stamp(op *history.Op, i int, v *Interval) error {
	if c.firstLine == 0 {
		c.Base, c.firstLine = v.Call.Base, op.Line
	}
	base := v.Call.Base
	if base == c.Base && v.Returned {
		base = v.Return.Base
	}
	if base != c.Base {
		return fmt.Errorf("a time is %s, but the call on line %d is %s; the two cannot be ordered", base, c.firstLine, c.Base)
	}
	op.Call, op.Return, op.Pending = v.Call.Whole, v.Return.Whole, !v.Returned
	if v.Call.remainder != (remainder{}) || v.Return.remainder != (remainder{}) {
		if cap(c.remainders) < 2*i+2 {
			c.remainders = slices.Grow(c.remainders, 4*i+2-len(c.remainders))
		}
		c.remainders = append(c.remainders[:2*i], v.Call.remainder, v.Return.remainder)
	}
	if v.Call.uptime != 0 || v.Return.uptime != 0 {
		c.uptimes = append(append(c.uptimes, make([]uint32, 2*i-len(c.uptimes))...), v.Call.uptime, v.Return.uptime)
	}
	return nil
}

// Finish gives the operations their final times: the file's own in a smaller
// unit if those fit, or else their ranks. It sets h.Clock. unit is what a bare number
// counts, or 0 if that is not known.
func (c *Clock) Finish(in *input.Input, h *history.History, unit time.Duration) error {
	if c.Base.wrapsAtMidnight() {
		if err := checkMidnight(h); err != nil {
			return err
		}
	}
	if c.Base == localTime {
		in.Warn(int(c.firstLine), errors.New("the dates have no time zone, and are taken to share one offset from UTC"))
	}
	if c.Base != numberTime {
		unit = time.Second
	}
	if h.Clock.Unit = unit; unit != 0 {
		h.Clock.UTC = c.countsFrom1970(h, unit)
	}
	if c.remainders == nil && c.Base == numberTime {
		return nil
	}
	places, fits := c.places(h)
	tick := unit / time.Duration(powersOfTen[places])
	switch exact := tick*time.Duration(powersOfTen[places]) == unit; {
	case !fits, !exact && in.Unit != 0: // a Clock has no unit below a nanosecond
		c.rank(h)
	case exact:
		h.Clock.Unit = tick
		c.scale(h, places)
	default:
		h.Clock = history.Clock{}
		c.scale(h, places)
	}
	return c.checkUptimes(in, h)
}

// countsFrom1970 takes a number that stands for 30 years or more for a date.
func (c *Clock) countsFrom1970(h *history.History, unit time.Duration) bool {
	const long = 30 * 365 * 24 * time.Hour
	if c.Base == numberTime {
		return len(h.Ops) > 0 && h.Ops[0].Call >= int64(long/unit)
	}
	return c.Base == zonedTime || c.Base == localTime || c.Base > elapsedTime && c.Base&oneDayBit == 0
}

// timeOf returns the time of event e: the call of operation e/2, or if e is
// odd its return. It is nil for a return that never came.
func timeOf(h *history.History, e int) *int64 {
	switch op := &h.Ops[e/2]; {
	case e%2 == 0:
		return &op.Call
	case !op.Pending:
		return &op.Return
	}
	return nil
}

func (c *Clock) remainder(e int) remainder {
	if e < len(c.remainders) {
		return c.remainders[e]
	}
	return remainder{}
}

// places returns how far to move the decimal point, and whether all times
// still fit. Times that are not numbers become nanoseconds.
func (c *Clock) places(h *history.History) (places int, ok bool) {
	if c.Base != numberTime {
		places = 9
	}
	for _, f := range c.remainders {
		if f.huge || f.fraction[1] != 0 {
			return 0, false
		}
		for f.fraction[0]%int64(powersOfTen[limbDigits-places]) != 0 {
			places++
		}
	}
	most := math.MaxInt64/int64(powersOfTen[places]) - 1
	for e := range 2 * len(h.Ops) {
		if t := timeOf(h, e); t != nil && (*t > most || *t < -most) {
			return 0, false
		}
	}
	return places, true
}

func (c *Clock) scale(h *history.History, places int) {
	up, down := int64(powersOfTen[places]), int64(powersOfTen[limbDigits-places])
	for e := range 2 * len(h.Ops) {
		if t := timeOf(h, e); t != nil {
			*t = *t*up + c.remainder(e).fraction[0]/down
		}
	}
}

// RankTimes replaces the times of h by their ranks, from 1.
func RankTimes(h *history.History) { new(Clock).rank(h) }

// rank numbers the distinct moments from 1. If h.Clock has their unit, it keeps them as readings.
func (c *Clock) rank(h *history.History) {
	events := make([]uint32, 0, 2*len(h.Ops))
	for e := range 2 * len(h.Ops) {
		if timeOf(h, e) != nil {
			events = append(events, uint32(e))
		}
	}
	momentOf := func(e uint32) Moment { return Moment{Whole: *timeOf(h, int(e)), remainder: c.remainder(int(e))} }
	slices.SortFunc(events, func(a, b uint32) int { return momentOf(a).Compare(momentOf(b)) })
	rank, previous := int64(0), Moment{}
	readings, unit := []int64{0}, int64(h.Clock.Unit)
	for n, e := range events {
		if m := momentOf(e); n == 0 || m != previous {
			rank, previous = rank+1, m
			if unit != 0 && (m.huge || m.Whole >= math.MaxInt64/unit || m.Whole <= math.MinInt64/unit) {
				unit = 0
			} else if unit != 0 {
				readings = append(readings, m.Whole*unit+m.fraction[0]/(int64(powersOfTen[limbDigits])/unit))
			}
		}
		*timeOf(h, int(e)) = rank
	}
	if unit == 0 || rank == 0 {
		h.Clock = history.Clock{}
		return
	}
	readings[0] = readings[1]
	h.Clock.Unit, h.Clock.Readings = time.Nanosecond, readings
}

// checkMidnight refuses times of day that may lie on both sides of midnight. It
// needs the operations' times in whole seconds.
func checkMidnight(h *history.History) error {
	const halfDay = 12 * 60 * 60
	first, last := int64(math.MaxInt64), int64(math.MinInt64)
	for e := range 2 * len(h.Ops) {
		if t := timeOf(h, e); t != nil {
			if first, last = min(first, *t), max(last, *t); last-first > halfDay {
				return input.AtLine(int(h.Ops[e/2].Line), errors.New("the times of day span more than 12 hours, so the run may have passed midnight; give the times with their dates"))
			}
		}
	}
	return nil
}

// checkUptimes compares the order of Go's wall clock, which decides, with that of
// its monotonic clock. In one program the two differ only if the wall clock was
// set. Between programs the monotonic readings mean nothing.
func (c *Clock) checkUptimes(in *input.Input, h *history.History) error {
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
			return input.AtLine(int(op.Line), fmt.Errorf("the date and the monotonic reading (m=) put this operation in different places, %d ms apart; "+
				"if the clock was set, keep only the readings, and if several programs wrote the file, keep only the dates", lead))
		}
		if latestOfAll-uptime > slackMillis && !doubted {
			doubted = true
			in.Warn(int(op.Line), errors.New("the monotonic readings (m=) of different processes disagree with their dates; the dates decide"))
		}
		latest[op.Process], latestOfAll = max(latest[op.Process], uptime), max(latestOfAll, uptime)
	}
	return nil
}
