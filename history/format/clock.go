package format

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qproof/qproof/history"
)

// A clock turns the moments of a file into integers in the same order. Until
// finish, an operation's times are only the whole parts.
type clock struct {
	sort      timeSort
	firstLine int32    // the one that set sort; 0 before it
	fines     []fine   // two for each operation, up to the last that needs them
	uptimes   []uint32 // likewise
}

// stamp gives op, which is to be operation i, the times of v.
func (c *clock) stamp(op *history.Op, i int, v *interval) error {
	if c.firstLine == 0 {
		c.sort, c.firstLine = v.call.sort, op.Line
	}
	sort := v.call.sort
	if sort == c.sort && v.returned {
		sort = v.ret.sort
	}
	if sort != c.sort {
		return fmt.Errorf("a time is %s, but the call on line %d is %s; the two cannot be ordered", sort, c.firstLine, c.sort)
	}
	op.Call, op.Return, op.Pending = v.call.whole, v.ret.whole, !v.returned
	if v.call.fine != (fine{}) || v.ret.fine != (fine{}) {
		if cap(c.fines) < 2*i+2 {
			c.fines = slices.Grow(c.fines, 4*i+2-len(c.fines))
		}
		c.fines = append(c.fines[:2*i], v.call.fine, v.ret.fine)
	}
	if v.call.uptime != 0 || v.ret.uptime != 0 {
		c.uptimes = append(append(c.uptimes, make([]uint32, 2*i-len(c.uptimes))...), v.call.uptime, v.ret.uptime)
	}
	return nil
}

// finish gives the operations their final times: the file's own in a smaller
// unit if those fit, or else their ranks.
func (c *clock) finish(in *input, h *history.History) error {
	if c.sort.wrapsAtMidnight() {
		if err := checkMidnight(h); err != nil {
			return err
		}
	}
	if c.sort == localTime {
		in.warn(int(c.firstLine), errors.New("the dates have no time zone, and are taken to share one offset from UTC"))
	}
	if c.fines == nil && c.sort == numberTime {
		return nil
	}
	if places, ok := c.places(h); ok {
		c.scale(h, places)
	} else {
		c.rank(h)
	}
	return c.checkUptimes(in, h)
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

func (c *clock) fine(e int) fine {
	if e < len(c.fines) {
		return c.fines[e]
	}
	return fine{}
}

// places returns how far to move the decimal point, and whether all times
// still fit. Times that are not numbers become nanoseconds.
func (c *clock) places(h *history.History) (places int, ok bool) {
	if c.sort != numberTime {
		places = 9
	}
	for _, f := range c.fines {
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

func (c *clock) scale(h *history.History, places int) {
	up, down := int64(powersOfTen[places]), int64(powersOfTen[limbDigits-places])
	for e := range 2 * len(h.Ops) {
		if t := timeOf(h, e); t != nil {
			*t = *t*up + c.fine(e).fraction[0]/down
		}
	}
}

// rankTimes replaces the times of h by their ranks, from 1.
func rankTimes(h *history.History) { new(clock).rank(h) }

// rank numbers the distinct moments from 1.
func (c *clock) rank(h *history.History) {
	events := make([]uint32, 0, 2*len(h.Ops))
	for e := range 2 * len(h.Ops) {
		if timeOf(h, e) != nil {
			events = append(events, uint32(e))
		}
	}
	momentOf := func(e uint32) moment { return moment{whole: *timeOf(h, int(e)), fine: c.fine(int(e))} }
	slices.SortFunc(events, func(a, b uint32) int { return momentOf(a).compare(momentOf(b)) })
	rank, previous := int64(0), moment{}
	for n, e := range events {
		if m := momentOf(e); n == 0 || m != previous {
			rank, previous = rank+1, m
		}
		*timeOf(h, int(e)) = rank
	}
}
