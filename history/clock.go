package history

import (
	"strconv"
	"time"
)

// A Note is something that happened beside the operations, such as a fault that a test injected.
type Note struct {
	Text string
	Time int64 // on the same scale as the operations' times
	Line int32 // as in Op
}

// NearestNote returns the note that is nearest to time t by the Clock, the earlier of two.
func (h *History) NearestNote(t int64) (nearest Note, found bool) {
	var least uint64
	for _, n := range h.Notes {
		a, b := h.Clock.Reading(n.Time), h.Clock.Reading(t)
		if distance := uint64(max(a, b) - min(a, b)); !found || distance < least || distance == least && n.Time < nearest.Time {
			nearest, least, found = n, distance, true
		}
	}
	return nearest, found
}

// A Clock says what the times of a history mean to a person. The zero Clock says nothing.
type Clock struct {
	Unit time.Duration // of a reading; 0 if it is not known
	UTC  bool          // readings count from the start of 1970

	// Readings, unless nil, is for a history whose times are only positions, counted from 0. It has
	// the reading at each. Otherwise a time is its own reading.
	Readings []int64
}

// Reading returns what the clock said at time t.
func (c Clock) Reading(t int64) int64 {
	if len(c.Readings) == 0 {
		return t
	}
	return c.Readings[min(max(t, 0), int64(len(c.Readings)-1))]
}

// When describes a time: "1.288s", "12:00:01.25 UTC", or the bare number if there is no unit.
func (c Clock) When(t int64) string {
	if reading, ok := c.duration(c.Reading(t)); ok && c.UTC {
		return time.Unix(0, int64(reading)).UTC().Format("15:04:05.999999 UTC")
	} else if ok {
		return reading.Round(time.Microsecond).String()
	}
	return strconv.FormatInt(c.Reading(t), 10)
}

// Between describes how long it is from one time to a later one, to three or four digits.
func (c Clock) Between(from, to int64) string {
	ticks := c.Reading(to) - c.Reading(from)
	d, ok := c.duration(ticks)
	if !ok || ticks < 0 { // it has overflowed
		return strconv.FormatUint(uint64(ticks), 10)
	}
	step := time.Nanosecond
	for d/step >= 10_000 {
		step *= 10
	}
	return d.Round(step).String()
}

func (c Clock) duration(reading int64) (_ time.Duration, ok bool) {
	d := time.Duration(reading) * c.Unit
	return d, c.Unit > 0 && int64(d/c.Unit) == reading
}
